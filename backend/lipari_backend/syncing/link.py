"""`.lipari/sync.json`: a folder's project, and the files as the two last agreed on them."""

import json
import re
from dataclasses import asdict, dataclass, field
from os.path import realpath
from pathlib import Path
from typing import Final

from lipari.core.decoding import decode
from lipari_registry.addresses import registry_url
from lipari_registry.errors import RegistryError
from lipari_registry.references import OWN_FOLDER
from lipari_registry.whole_files import write_whole

_FORMAT: Final = 1
LINK_FILE: Final = Path(OWN_FOLDER, "sync.json")
_PROJECT_ID: Final = r"[0-9a-z]{1,32}"
_PROJECT_URL: Final = re.compile(rf"(?i:(https?://[^/?#]+))/p/({_PROJECT_ID})(?:[/?#].*)?")


@dataclass(frozen=True)
class Link:
    server: str
    project: str
    files: dict[str, str] = field(default_factory=dict)

    @property
    def url(self) -> str:
        return f"{self.server}/p/{self.project}"


def link_to(url: str) -> Link:
    found = _PROJECT_URL.fullmatch(url.strip())
    if found is None:
        raise RegistryError(
            f"{url} is not the address of a project. Open the project in a browser, and copy "
            "the address, which looks like https://HOST/p/ID."
        )
    return Link(registry_url(found[1]), found[2])


def linked_folder(start: Path) -> Path | None:
    """The nearest from `start` upwards."""
    # `Path.resolve` would raise on a loop of links.
    start = Path(realpath(start))
    return next((each for each in (start, *start.parents) if (each / LINK_FILE).is_file()), None)


def read_link(folder: Path) -> Link | None:
    file = folder / LINK_FILE
    if not file.is_file():
        return None
    try:
        stored = json.loads(decode(file.read_bytes(), str(file)))
        if stored["format"] > _FORMAT:
            raise RegistryError(f"{file} was written by a newer Lipari. Upgrade to use it.")
        link = Link(registry_url(stored["server"]), stored["project"], stored["files"])
        is_whole = re.fullmatch(_PROJECT_ID, link.project) and all(
            re.fullmatch("[0-9a-f]{64}", digest) for digest in link.files.values()
        )
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        is_whole = False
    if not is_whole:
        raise RegistryError(f"{file} is damaged. Delete it, and give the project's address again.")
    return link


def write_link(folder: Path, link: Link) -> None:
    file = folder / LINK_FILE
    file.parent.mkdir(parents=True, exist_ok=True)
    # It tells of this copy alone, so it must not travel with a commit.
    write_whole(file.with_name(".gitignore"), b"*\n")
    text = json.dumps({"format": _FORMAT, **asdict(link)}, indent=2, sort_keys=True)
    write_whole(file, f"{text}\n".encode())
