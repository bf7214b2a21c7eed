"""Finds the file that a path means where Windows or macOS would, whatever this system does."""

import os
from collections.abc import Callable, Iterable
from typing import TypeAlias

from lipari.core.source import UnreadableSourceError
from lipari.notations.typography import composed, plain

NamesIn: TypeAlias = Callable[[str], Iterable[str]]
"""The names in a folder, whose path is empty or ends in a slash."""


def as_stored(path: str, names_in: NamesIn) -> str:
    """The path that differs only in letter case and the form of accents, or else `path` itself."""
    found = [""]
    for part in path.replace(os.sep, "/").split("/"):
        found = [f"{folder}{name}/" for folder in found for name in _like(part, folder, names_in)]
    paths = sorted(each[:-1] for each in found)
    if len(paths) > 1:
        raise UnreadableSourceError(
            f"{path} could mean {paths[0]} or {paths[1]}. Spell it exactly as one of them."
        )
    return paths[0] if paths else path


def _like(part: str, folder: str, names_in: NamesIn) -> list[str]:
    if part in ("", ".", "..") or part.endswith(":"):
        return [part]
    names, wanted = set(names_in(folder)), _folded(part)
    return [part] if part in names else [name for name in names if _folded(name) == wanted]


def _folded(name: str) -> str:
    return composed(plain(name)).casefold()


def names_among(paths: Iterable[str], folder: str) -> set[str]:
    """For files that are kept by their whole paths."""
    return {path[len(folder) :].partition("/")[0] for path in paths if path.startswith(folder)}
