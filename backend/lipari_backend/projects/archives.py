"""A project as a zip that runs at a terminal, with the modules that its lock names."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Final, NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import Access
from lipari_backend.projects.paths import is_clutter
from lipari_backend.refusals import RefusalError
from lipari_backend.registry.catalogue import find_content
from lipari_backend.registry.own_urls import is_own
from lipari_backend.settings import Settings
from lipari_backend.storage.tables import FileRow, ProjectRow
from lipari_registry.addresses import parse_address
from lipari_registry.cache import Cache
from lipari_registry.errors import RegistryError
from lipari_registry.lock import Pin, read_lock
from lipari_registry.package import sha256
from lipari_registry.references import LOCK_FILE, PACKED_MODULES

_READABLE_FILE: Final = 0o100644 << 16
_LONGEST_NAME: Final = 60


class Archive(NamedTuple):
    name: str
    """Of the folder around everything."""
    moment: tuple[int, int, int, int, int, int]
    files: dict[str, bytes]

    def zipped(self) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for path, content in sorted(self.files.items()):
                entry = zipfile.ZipInfo(f"{self.name}/{path}", self.moment)
                entry.external_attr = _READABLE_FILE
                archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
        return buffer.getvalue()


def archive_of(session: Session, settings: Settings, access: Access) -> Archive:
    project = session.get_one(ProjectRow, access.project_id)
    rows = session.execute(select(FileRow.path, FileRow.text).filter_by(project_id=project.id))
    texts = {path: text for path, text in rows if not is_clutter(path)}
    files = {path: text.encode() for path, text in texts.items()}
    for content in _locked_modules(session, settings, access, texts.get(LOCK_FILE)):
        files[f"{PACKED_MODULES}/{sha256(content)}"] = content
    # What Windows, or a shell, would take for something else.
    name = " ".join(re.sub(r"[^\w.()-]", " ", project.name).split())[:_LONGEST_NAME].strip(" .-")
    return Archive(name or "project", project.changed_at.timetuple()[:6], files)


def _locked_modules(
    session: Session, settings: Settings, access: Access, lock: str | None
) -> Iterator[bytes]:
    """Those that this server has and this person may read. A terminal fetches any others."""
    room = settings.max_project_bytes
    with suppress(RegistryError):
        for address, pin in read_lock(lock).items():
            content = _content(session, settings, access, address, pin)
            if content and (room := room - len(content)) < 0:
                return
            if content:
                yield content


def _content(
    session: Session, settings: Settings, access: Access, locked: str, pin: Pin
) -> bytes | None:
    with suppress(RegistryError, RefusalError):
        if pin.version and is_own(settings, (address := parse_address(locked)).registry):
            return find_content(session, access.person_id, address.at(pin.version))[1]
        return Cache(settings.data / "cache").get(pin.sha256)
    return None
