"""A project's websocket: the Yjs documents of its open files, and news of the project."""

import asyncio
import time
from functools import partial
from typing import Final, NamedTuple, get_args

from fastapi import APIRouter, WebSocket
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import Access, Right, access_for, authorize
from lipari_backend.editing.room import Room
from lipari_backend.projects import files
from lipari_backend.projects.catalogue import describe_project
from lipari_backend.refusals import OutageError, RefusalError, not_found
from lipari_backend.schemas.presence import Here, Peer
from lipari_backend.schemas.project_socket import (
    AnyProjectEvent,
    CloseFile,
    EditFile,
    FileRefused,
    ListChanged,
    Listing,
    OpenFile,
    ProjectChanged,
    ProjectCommand,
)
from lipari_backend.schemas.projects import Person, Project
from lipari_backend.services import Services
from lipari_backend.storage.tables import new_id
from lipari_backend.web.dependencies import MayRead, Server, SignedIn
from lipari_backend.web.sockets import Channel

_SECONDS_BETWEEN_NEWS: Final = 0.25
_PERMIT_SECONDS: Final = 5

router = APIRouter()


@router.websocket("/projects/{project_id}/socket")
async def connect_to_project(
    socket: WebSocket, access: MayRead, person: SignedIn, server: Server
) -> None:
    await _Connection(Channel(socket), access, person, server).serve()


class _Permit(NamedTuple):
    """Leave to edit a file. It lasts a few seconds, and ends with any change to the project."""

    path: str
    size_of_other_files: int
    ends_at: float


class _Connection:
    """Rights belong to the connection, and are asked for again whenever they may have changed."""

    def __init__(self, channel: Channel, access: Access, person: Person, server: Services) -> None:
        self.person_id = access.person_id
        self._project_id = access.project_id
        self._person = Person(id=person.id, name=person.name)
        self._peer_id = new_id()
        self._channel = channel
        self._server = server
        self._rooms: dict[str, Room] = {}
        self._permits: dict[str, _Permit] = {}
        self._is_introduced = asyncio.Event()

    def tell(self, event: AnyProjectEvent) -> None:
        self._channel.tell(event)

    async def serve(self) -> None:
        lists = [partial(self._follow_list, name) for name in get_args(Listing)]
        try:
            await self._channel.serve(self._obey_commands, self._follow_project, *lists)
        finally:
            self._server.presence.leave(self._project_id, self._peer_id)
            for file_id in list(self._rooms):
                self._close(file_id)

    async def _obey_commands(self) -> None:
        await self._is_introduced.wait()
        with self._server.signals.listen(("project", self._project_id)) as changed:
            async for message in self._channel.commands(ProjectCommand):
                if changed.is_set():
                    changed.clear()
                    self._permits.clear()
                if isinstance(command := message.root, Here):
                    peer = Peer(id=self._peer_id, person=self._person, at=command.at)
                    self._server.presence.move(self._project_id, peer, self.tell)
                else:
                    await self._obey(command)

    async def _obey(self, command: OpenFile | EditFile | CloseFile) -> None:
        try:
            match command:
                case OpenFile():
                    await self._open(command)
                case EditFile():
                    await self._edit(command)
                case CloseFile():
                    self._close(command.file)
        except OutageError:
            # A refusal would make the page give its edits up. This way it sends them again.
            raise
        except RefusalError as refusal:
            self._refuse(command.file, refusal)

    async def _open(self, command: OpenFile) -> None:
        self._close(command.file)
        await self._find_file(Right.READ, command.file)
        self._rooms[command.file] = await self._server.rooms.join(
            self._project_id, command.file, self, command.state_vector
        )

    async def _edit(self, command: EditFile) -> None:
        # Edits that were on their way when the file was refused need no refusal of their own.
        if command.file not in self._rooms:
            return
        permit = self._permits.get(command.file)
        if permit is None or permit.ends_at < time.monotonic():
            permit = await self._find_file(Right.EDIT, command.file)
            self._permits[command.file] = permit
        path, others, _ = permit

        def check_growth(size: int) -> None:
            files.check_file_size(self._server.settings, path, size)
            files.check_project_size(self._server.settings, size=others + size)

        if room := self._rooms.get(command.file):
            room.edit(self, command.serial, command.update, check_growth)

    async def _find_file(self, right: Right, file_id: str) -> _Permit:
        database, project_id = self._server.database, self._project_id
        access = access_for(self.person_id, right, project_id=project_id)
        await database.look_up(access, for_edit=True)
        place = await database.look_up(files.place_of(project_id, file_id), for_edit=True)
        return _Permit(*place, time.monotonic() + _PERMIT_SECONDS)

    def _close(self, file_id: str) -> None:
        self._permits.pop(file_id, None)
        if room := self._rooms.pop(file_id, None):
            room.leave(self)

    def _refuse(self, file_id: str, refusal: RefusalError) -> None:
        self._close(file_id)
        self.tell(
            FileRefused(type="refused", file=file_id, code=refusal.code, message=str(refusal))
        )

    async def _follow_project(self) -> None:
        with self._server.signals.listen(("project", self._project_id)) as changed:
            while True:
                changed.clear()
                were_open = set(self._rooms)
                project = await self._server.database.read(self._describe)
                self.tell(ProjectChanged(type="project", project=project))
                self._is_introduced.set()
                for file_id in (were_open & set(self._rooms)) - {file.id for file in project.files}:
                    self._refuse(file_id, not_found("file"))
                await changed.wait()

    def _describe(self, session: Session) -> Project:
        access = authorize(session, self.person_id, Right.READ, project_id=self._project_id)
        return describe_project(session, access)

    async def _follow_list(self, name: Listing) -> None:
        with self._server.signals.listen((name, self._project_id)) as changed:
            await self._is_introduced.wait()
            while await changed.wait():
                changed.clear()
                self.tell(ListChanged(type=name))
                await asyncio.sleep(_SECONDS_BETWEEN_NEWS)
