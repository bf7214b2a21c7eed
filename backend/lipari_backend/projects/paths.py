"""The paths of a project's files."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Final

from lipari.notations.recognition import is_model
from lipari_backend.refusals import RefusalError
from lipari_registry.references import OWN_FOLDER

_LONGEST_PATH: Final = 400
_STARTS_AGENTS: Final = re.compile(
    r"(?m)^[ \t]*+(?:rule +Main\b|Main *≡|(?:agent|init) +\w"
    r"|main\s+(?:macro\s+)?rule|MAIN +MACHINE)|--(?:fair +)?algorithm\b"
)
_CLUTTER: Final = frozenset(
    {OWN_FOLDER, ".git", ".svn", ".hg", "node_modules", "__pycache__", ".venv"}
    | {"__macosx", ".ds_store", "thumbs.db", "desktop.ini"}
    | {".project", ".classpath", ".settings", ".metadata", ".idea", ".vscode"}
)


def clean_path(typed: str) -> str:
    """The one spelling of a path inside a project."""
    # Composing takes quadratic time for a pile of accents.
    is_short = len(typed) <= _LONGEST_PATH * 4
    spelled = (unicodedata.normalize("NFC", typed) if is_short else typed).replace("\\", "/")
    parts = [name for part in spelled.split("/") if (name := part.strip()) not in ("", ".")]
    path = "/".join(parts)
    if not path:
        raise RefusalError("invalid", "A file needs a name.")
    if len(path) > _LONGEST_PATH:
        raise RefusalError("invalid", f"{path[:40]!r}… is longer than {_LONGEST_PATH} characters.")
    if ".." in parts:
        raise RefusalError("invalid", f"{path!r} is not a path inside the project.")
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in path):
        raise RefusalError("invalid", f"{path!r} holds a control character.")
    return path


def is_clutter(path: str) -> bool:
    """What systems and tools leave in a folder."""
    return not _CLUTTER.isdisjoint(path.lower().replace("\\", "/").split("/"))


def looks_runnable(path: str, text: str) -> bool:
    """Whether it sets agents going, unlike a module or a library. It is not read for that."""
    return is_model(path) and _STARTS_AGENTS.search(text) is not None


def lies_in(path: str, file_or_folder: str) -> bool:
    return path == file_or_folder or path.startswith(f"{file_or_folder}/")


class Tree:
    """A set of paths in which no name is taken twice, by files or by a file and a folder."""

    def __init__(self, paths: Iterable[str] = ()) -> None:
        self._files: set[str] = set()
        self._folders: set[str] = set()
        for path in paths:
            self.add(path)

    def add(self, path: str) -> None:
        folders = [path[:at] for at, letter in enumerate(path) if letter == "/"]
        if path in self._folders:
            raise RefusalError("conflict", f"There is already a folder called {path}.")
        for name in (*folders, path):
            if name in self._files:
                raise RefusalError("conflict", f"There is already a file called {name}.")
        self._files.add(path)
        self._folders.update(folders)
