"""`lipari push`."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from lipari_backend.cli.registries import say
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.cli.syncing.linked import Sides, find_link, signed_in_at, syncing
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError
from lipari_backend.local.wording import counted
from lipari_backend.syncing.comparing import Comparison, change_in, compare, moves
from lipari_backend.syncing.folder import NO_TEXT
from lipari_backend.syncing.link import Link, read_link, write_link
from lipari_backend.syncing.schemas import MOST_CHANGES, Push, PushedFile
from lipari_registry.package import sha256


@syncing
def push(url: str | None, folder: Path | None, name: str | None, force: bool, dry_run: bool) -> int:
    if folder and not folder.is_dir():
        raise UsageError(f"There is no folder {folder}.")
    if name is not None and dry_run:
        raise UsageError("--dry-run needs a project to compare with, and --new would make one.")
    root, link = find_link(url, folder) if name is None else _new_project(name, url, folder)
    sides = Sides(root, link, with_texts=False)
    for sentence in sides.folder.left_out:
        say(f"left out  {sentence}", sys.stderr)
    # A file that is no text now has not been deleted.
    known = {p: link.files.get(p) if d == NO_TEXT else d for p, d in sides.folder.digests.items()}
    given = {path: digest for path, digest in known.items() if digest}
    comparison = compare(link.files, given, sides.digests)
    if not dry_run:
        sides.keep(comparison)
    if not force:
        sides.refuse_conflicts(comparison, "pushed")
    changes = _changes(sides, comparison.due + comparison.conflicts, given)
    for batch in _batches(changes):
        if not dry_run:
            _send(sides, batch, comparison)
        for change in batch:
            if change.new_path:
                say(f"moved     {change.path} to {change.new_path}")
            else:
                is_forced = change.path in comparison.conflicts and change.replaces
                note = " (the project's is kept as a version)" if is_forced else ""
                say(f"{change_in(change.path, sides.digests, given):8}  {change.path}{note}")
    say(sides.summary(len(changes), "pushed to", dry_run=dry_run))
    if comparison.ahead:
        count = counted(len(comparison.ahead), "file")
        say(f"The project has changes to {count}, which `lipari pull` takes.")
    return ALL_WELL


def _new_project(name: str, url: str | None, folder: Path | None) -> tuple[Path, Link]:
    root = folder or Path()
    if known := read_link(root):
        raise UsageError(f"This folder has a project already: {known.url}. Leave out --new.")
    server = signed_in_at(url)
    link = Link(
        server.url, server.call("POST", "/projects", {"name": name, "is_empty": True})["id"]
    )
    write_link(root, link)
    return root, link


def _changes(sides: Sides, paths: list[str], given: dict[str, str]) -> list[PushedFile]:
    """Deletions first, to make room. A file that only moves keeps its comments and history."""
    moved = moves(paths, sides.digests, given)
    leaving = [
        PushedFile(path=path, replaces=sides.digests[path], new_path=moved.get(path))
        for path in paths
        if path not in given
    ]
    targets = {*moved.values()}
    written = [
        PushedFile(path=path, replaces=sides.digests.get(path), text=sides.folder.text(path))
        for path in paths
        if path in given and path not in targets
    ]
    return sorted(leaving, key=lambda change: change.new_path is not None) + written


def _batches(changes: Iterable[PushedFile]) -> Iterator[list[PushedFile]]:
    """A server takes a request with as much text as one file may have."""
    batch: list[PushedFile] = []
    total, most = 0, engine_limits().source_bytes
    for change in changes:
        size = len(change.model_dump_json().encode())
        if batch and (total + size > most or len(batch) == MOST_CHANGES):
            yield batch
            batch, total = [], 0
        batch.append(change)
        total += size
    if batch:
        yield batch


def _send(sides: Sides, batch: list[PushedFile], comparison: Comparison) -> None:
    sides.server.call("PATCH", sides.route, Push(files=batch).model_dump())
    for change in batch:
        comparison.settle(
            change.path, None if change.text is None else sha256(change.text.encode())
        )
        if change.new_path:
            comparison.settle(change.new_path, change.replaces)
    sides.keep(comparison)
