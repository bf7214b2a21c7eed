"""What `lipari push` and `lipari pull` share: finding both sides, and telling of conflicts."""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from os.path import realpath
from pathlib import Path
from typing import Final, ParamSpec

from pydantic import ValidationError

from lipari_backend.cli.registries import say, talking_to_a_registry
from lipari_backend.local.environment import engine_limits, positive_setting
from lipari_backend.local.errors import UsageError
from lipari_backend.local.fetching import registry_at
from lipari_backend.local.wording import counted
from lipari_backend.syncing.comparing import Comparison, Digests, change_in, moves
from lipari_backend.syncing.folder import Folder, is_synced
from lipari_backend.syncing.link import (
    LINK_FILE,
    Link,
    link_to,
    linked_folder,
    read_link,
    write_link,
)
from lipari_backend.syncing.schemas import Contents
from lipari_registry.remote import RefusedError, RemoteRegistry

Options = ParamSpec("Options")

_PROJECT_BYTES: Final = 100_000_000
_JSON_GROWTH: Final = 3


def syncing(command: Callable[Options, int]) -> Callable[Options, int]:
    @wraps(command)
    def explained(*arguments: Options.args, **options: Options.kwargs) -> int:
        try:
            return command(*arguments, **options)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise UsageError(
                f"{error.filename or 'The folder'} cannot be used: {error.strerror}."
            ) from None
        except ValidationError:
            raise UsageError("The server's answer is not what was expected.") from None

    return talking_to_a_registry(explained)


def find_link(url: str | None, folder: Path | None) -> tuple[Path, Link]:
    """With an address the folder is the one given; without, the nearest that has a project."""
    start = folder or Path()
    if url is not None:
        wanted, known = link_to(url), read_link(start)
        return start, known if known and known.url == wanted.url else wanted
    root = linked_folder(start)
    if root and (link := read_link(root)):
        return root, link
    raise UsageError(
        f"{realpath(start)} has no project yet. Give the project's address, or make one with "
        "`lipari push --new NAME`."
    )


def signed_in_at(url: str | None) -> RemoteRegistry:
    most = positive_setting("LIPARI_MAX_PROJECT_BYTES", _PROJECT_BYTES) * _JSON_GROWTH
    server = registry_at(url, patient=True, most_bytes=most)
    if not server.has_token:
        raise UsageError(f"There is no token for {server.url}. Run `lipari login {server.url}`.")
    return server


class Sides:
    """A folder and its project, as both are now."""

    def __init__(self, root: Path, link: Link, *, with_texts: bool) -> None:
        self.link, self.server = link, signed_in_at(link.server)
        self.route = f"/projects/{link.project}/contents"
        try:
            answer = self.server.call("GET", f"{self.route}?with_texts={str(with_texts).lower()}")
        except RefusedError as error:
            if error.failure.get("code") != "not-found" or read_link(root) != link:
                raise
            advice = f"To untie the folder from it, delete {root / LINK_FILE}."
            raise UsageError(f"{link.url}: {error} {advice}") from None
        contents = Contents.model_validate(answer)
        self.name = contents.name
        self.stored = {file.path: file for file in contents.files if is_synced(file.path)}
        self.hidden = [file.path for file in contents.files if file.path not in self.stored]
        self.digests = {path: file.sha256 for path, file in self.stored.items()}
        self.folder = Folder(root, engine_limits().source_bytes, {*link.files, *self.stored})

    def keep(self, comparison: Comparison) -> None:
        write_link(self.folder.root, replace(self.link, files=comparison.agreed))

    def refuse_conflicts(self, comparison: Comparison, outcome: str) -> None:
        if not comparison.conflicts:
            return
        for path in comparison.conflicts:
            here, there = (self._change(path, each) for each in (self.folder.digests, self.digests))
            say(f"conflict  {path}: {here} here, and {there} in the project", sys.stderr)
        raise UsageError(
            f"Nothing was {outcome}, because {counted(len(comparison.conflicts), 'file')} changed "
            "on both sides. `lipari pull --force` takes the project's and keeps a copy of yours; "
            "`lipari push --force` sends yours and keeps the project's as a version."
        )

    def _change(self, path: str, now: Digests) -> str:
        agreed = self.link.files
        moved = moves(sorted({*agreed, *now}), agreed, now) if path not in now else {}
        return f"moved to {moved[path]}" if path in moved else change_in(path, agreed, now)

    def summary(self, count: int, done: str, *, dry_run: bool) -> str:
        """`done` is such as `pushed to`."""
        project = f"“{self.name}” ({self.link.url})"
        if count == 0:
            return f"There is nothing to be {done} {project}."
        return f"{counted(count, 'file')} {'would be ' * dry_run}{done} {project}."
