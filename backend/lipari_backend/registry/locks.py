"""A project's `lipari.lock`, which is a file like its others."""

from contextlib import suppress

from sqlalchemy import select
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import Access, Right, authorize
from lipari_backend.cluster.bus import Bus
from lipari_backend.editing.rewriting import rewrite
from lipari_backend.editing.rooms import Rooms
from lipari_backend.projects.files import check_file_size, create_file
from lipari_backend.refusals import RefusalError
from lipari_backend.registry.catalogue import readable_module, refusal, versions_of
from lipari_backend.registry.own_urls import name_here
from lipari_backend.registry.schemas import LockedModule
from lipari_backend.settings import Settings
from lipari_backend.signals import Signals
from lipari_backend.storage.database import Database
from lipari_backend.storage.tables import FileRow, RunRow
from lipari_registry.addresses import parse_address
from lipari_registry.errors import RegistryError
from lipari_registry.lock import Pin, Pins, lock_text, read_lock
from lipari_registry.references import LOCK_FILE
from lipari_registry.versions import Version


class Locks:
    def __init__(
        self, settings: Settings, database: Database, signals: Signals, rooms: Rooms, bus: Bus
    ) -> None:
        self._settings, self._database = settings, database
        self._signals, self._rooms = signals, rooms
        self._bus = bus

    async def note_fetched(self, run_id: str, pins: Pins) -> None:
        """Adds what a run has fetched, if its starter may edit. The run goes on in any case."""
        if pins:
            with suppress(RefusalError):
                access = await self._database.read(_starter_as_editor, run_id)
                await self.write(access, pins, replacing=False)

    async def note_fetched_by(self, project_id: str, person_id: str, pins: Pins) -> None:
        """As `note_fetched`, for a scenario or a search."""
        if pins:
            with suppress(RefusalError):
                editor = await self._database.read(
                    authorize, person_id, Right.EDIT, project_id=project_id
                )
                await self.write(editor, pins, replacing=False)

    async def write(self, access: Access, pins: Pins, *, replacing: bool) -> None:
        project_id = access.project_id
        async with self._bus.alone(f"{LOCK_FILE} {project_id}"):
            file_id, locked = await self._database.read(_lock_of, project_id)
            text = lock_text({**locked, **pins} if replacing else {**pins, **locked})
            if _pins_in(text) == locked:
                return
            check_file_size(self._settings, LOCK_FILE, len(text))
            if file_id:
                await rewrite(self._rooms, project_id, file_id, access.person_id, text)
            else:
                await self._database.write(create_file, self._settings, project_id, LOCK_FILE, text)
        self._signals.notify(("project", project_id), ("texts", project_id))


def _starter_as_editor(session: Session, run_id: str) -> Access:
    run = session.get(RunRow, run_id)
    starter, project = (run.starter_id, run.project_id) if run else ("", None)
    return authorize(session, starter, Right.EDIT, project_id=project)


def _lock_of(session: Session, project_id: str) -> tuple[str | None, dict[str, Pin]]:
    file = session.scalar(select(FileRow).filter_by(project_id=project_id, path=LOCK_FILE))
    return (file.id, _pins_in(file.text)) if file else (None, {})


def _pins_in(text: str | None) -> dict[str, Pin]:
    try:
        return read_lock(text)
    except RegistryError as error:
        raise refusal("invalid", error) from None


def locked_modules(session: Session, settings: Settings, access: Access) -> list[LockedModule]:
    _, pins = _lock_of(session, access.project_id)
    return [_describe(session, settings, access, *each) for each in sorted(pins.items())]


def _describe(
    session: Session, settings: Settings, access: Access, address: str, pin: Pin
) -> LockedModule:
    name = name_here(settings, address) if pin.version else None
    if name and not readable_module(session, access.person_id, name):
        name = None
    rows = {row.version: row for row in versions_of(session, name)} if name else {}
    usable = [Version.parse(version) for version, row in rows.items() if not row.is_yanked]
    newest = parse_address(address).range.newest(usable) if name else None
    locked = rows.get(pin.version or "")
    return LockedModule(
        address=address,
        version=pin.version,
        module=name,
        newer=None if newest is None or str(newest) == pin.version else str(newest),
        is_yanked=bool(locked and locked.is_yanked),
        deprecation=locked.deprecation if locked else None,
    )
