"""One version of a module, as it is stored, sent and hashed."""

import hashlib
import json
import posixpath
import unicodedata
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Final

from lipari_registry.addresses import check_name
from lipari_registry.errors import RegistryError, printable
from lipari_registry.versions import parse_version

MEDIA_TYPE: Final = "application/vnd.lipari.module+json"
_FORMAT: Final = 1
_TEXT_FIELDS: Final = ("name", "version", "description", "licence", "readme", "main")
_LONGEST_LINE: Final = 300
_LONGEST_PATH: Final = 400
_MOST_FILES: Final = 2_000


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@dataclass(frozen=True)
class Bundle:
    """What a package takes from a folder or a project."""

    main: str
    files: dict[str, str]
    readme: str


@dataclass(frozen=True)
class Package:
    """Making one checks it, so no package has a path that leaves it."""

    name: str
    version: str
    description: str
    licence: str
    readme: str
    main: str
    """The file that the module's address stands for."""
    files: Mapping[str, str]

    def __post_init__(self) -> None:
        check_name(self.name)
        parse_version(self.version)
        for field in ("description", "licence"):
            line = getattr(self, field)
            if len(line) > _LONGEST_LINE or not line.isprintable():
                raise RegistryError(f"The {field} is one line of up to {_LONGEST_LINE} characters.")
        if len(self.files) > _MOST_FILES:
            raise RegistryError(f"A module has at most {_MOST_FILES:,} files.")
        for path, text in self.files.items():
            _check_path(path)
            _check_text(path, text)
        _check_text("The README", self.readme)
        if self.main not in self.files:
            raise RegistryError(f"The main file, {printable(self.main)}, is not among the files.")

    @cached_property
    def content(self) -> bytes:
        fields = {"format": _FORMAT, **asdict(self)}
        text = json.dumps(fields, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
        return text.encode()

    @cached_property
    def digest(self) -> str:
        return sha256(self.content)


def read_package(content: bytes) -> Package:
    try:
        fields = json.loads(content)
        found_format = fields["format"]
        if isinstance(found_format, int) and found_format > _FORMAT:
            raise RegistryError("It was published by a newer Lipari. Upgrade to fetch it.")
        texts, files = [fields[name] for name in _TEXT_FIELDS], fields["files"]
        is_whole = all(isinstance(each, str) for each in (*texts, *files.values()))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        is_whole = False
    if not is_whole:
        raise RegistryError("It is not a module in Lipari's format.")
    return Package(**dict(zip(_TEXT_FIELDS, texts, strict=True)), files=files)


def path_within(reference: str, origin: str) -> str | None:
    """The path that the file at `origin` means, or None if that lies outside their common root."""
    # Composing takes quadratic time for a pile of accents.
    is_short = len(reference) <= _LONGEST_PATH * 4
    spelled = (unicodedata.normalize("NFC", reference) if is_short else reference).replace(
        "\\", "/"
    )
    path = posixpath.normpath(posixpath.join(posixpath.dirname(origin), spelled))
    return None if path.partition("/")[0] in ("", "..") else path


def _check_path(path: str) -> None:
    is_plain = path.isprintable() and len(path) <= _LONGEST_PATH and path != "."
    if not is_plain or path_within(path, "") != path:
        raise RegistryError(f"The path {printable(path)} does not lie inside the module.")


def _check_text(subject: str, text: str) -> None:
    if "\0" in text or "\r" in text or text.encode(errors="replace").decode() != text:
        raise RegistryError(f"{subject} is not text with LF line ends.")
