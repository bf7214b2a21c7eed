"""`lipari pull`."""

import os
import sys
from pathlib import Path

from lipari_backend.cli.registries import say
from lipari_backend.cli.status import ALL_WELL, BAD_CALL
from lipari_backend.cli.syncing.linked import Sides, find_link, syncing
from lipari_backend.local.wording import counted
from lipari_backend.syncing.comparing import change_in, compare, moves
from lipari_backend.syncing.folder import NO_TEXT
from lipari_registry.errors import RegistryError


@syncing
def pull(url: str | None, folder: Path | None, force: bool, dry_run: bool) -> int:
    sides = Sides(*find_link(url, folder), with_texts=True)
    here = sides.folder
    comparison = compare(sides.link.files, sides.digests, here.digests)
    if not dry_run:
        # Even after a conflict, so that the next command needs no address.
        sides.keep(comparison)
    if not force:
        sides.refuse_conflicts(comparison, "pulled")
    for path in sides.hidden if not sides.link.files else ():
        say(f"left out  {path}: hidden files stay where they are", sys.stderr)
    moved = moves(comparison.due, here.digests, sides.digests)
    targets = {*moved.values()}
    # Deletions come first, since a folder may be about to take a file's name.
    paths = sorted(
        (path for path in comparison.due + comparison.conflicts if path not in targets),
        key=lambda path: (path in sides.stored, path in moved),
    )
    pulled = 0
    try:
        for path in paths:
            line = f"{change_in(path, here.digests, sides.digests):8}  {path}"
            if path in moved:
                line = f"moved     {path} to {moved[path]}"
            elif path in comparison.conflicts and path in here.digests:
                copy = "a copy" if dry_run else os.path.relpath(here.keep_copy(path))
                line += f" (yours is kept as {copy})"
            if not dry_run:
                if not _take(sides, path, moved.get(path)):
                    continue
                for each in {path, moved.get(path, path)}:
                    comparison.settle(each, sides.digests.get(each))
            pulled += 1
            say(line)
    finally:
        if not dry_run:
            sides.keep(comparison)
    if pulled < len(paths):
        say(f"lipari: {counted(len(paths) - pulled, 'file')} could not be pulled.", sys.stderr)
        return BAD_CALL
    say(sides.summary(pulled, "pulled from", dry_run=dry_run))
    if own := [path for path in comparison.ahead if here.digests.get(path) != NO_TEXT]:
        say(f"This folder has changes to {counted(len(own), 'file')}, which `lipari push` sends.")
    return ALL_WELL


def _take(sides: Sides, path: str, new_path: str | None) -> bool:
    try:
        if new_path:
            sides.folder.move(path, new_path)
        elif path not in sides.stored:
            sides.folder.delete(path)
        elif (text := sides.stored[path].text) is None:
            raise RegistryError(f"The server sent no text for {path}.")
        else:
            sides.folder.write(path, text)
    except RegistryError as error:
        say(str(error), sys.stderr)
    except OSError as error:
        say(f"{path} cannot be changed: {error.strerror}.", sys.stderr)
    else:
        return True
    return False
