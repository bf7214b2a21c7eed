"""A run's websocket: commands in, frames out."""

import asyncio
from typing import Final

from fastapi import APIRouter, WebSocket

from lipari_backend.accounts.rights import Right, authorize
from lipari_backend.refusals import RefusalError
from lipari_backend.runs.driver import FRAMES_PER_SECOND
from lipari_backend.schemas.runs import CommandRefused, Frame, Run, RunCommand
from lipari_backend.web.dependencies import MayReadRun, Server
from lipari_backend.web.sockets import Channel

_SECONDS_BETWEEN_EDITS: Final = 0.25
_LULL_SECONDS: Final = 1
_MOST_WAITS_FOR_A_LULL: Final = 10

router = APIRouter()


@router.websocket("/runs/{run_id}/socket")
async def connect_to_run(
    socket: WebSocket, run_id: str, access: MayReadRun, server: Server
) -> None:
    channel = Channel(socket)
    project_id, person_id = access.project_id, access.person_id
    shown: Run | None = None

    def refuse(refusal: RefusalError) -> None:
        channel.tell(CommandRefused(type="refused", code=refusal.code, message=str(refusal)))

    async def obey_commands() -> None:
        async for command in channel.commands(RunCommand):
            try:
                await server.database.read(authorize, person_id, Right.CONTROL, run_id=run_id)
                await server.runs.drivers.order(project_id, run_id, person_id, command.root)
            except RefusalError as refusal:
                refuse(refusal)

    async def send_frames() -> None:
        nonlocal shown
        while True:
            changed.clear()
            run = await server.runs.describe_for(access.person_id, run_id)
            if run != shown:
                shown = run
                channel.tell(Frame(type="frame", run=run))
                await channel.flush()
            await asyncio.sleep(1 / FRAMES_PER_SECOND)
            await changed.wait()

    async def follow_edits() -> None:
        while await edited.wait():
            # Typing can make a run outdated, and after that matters only if it is undone.
            for _ in range(_MOST_WAITS_FOR_A_LULL):
                if edited.is_set() and shown and shown.is_outdated:
                    edited.clear()
                    await asyncio.sleep(_LULL_SECONDS)
            edited.clear()
            changed.set()
            await asyncio.sleep(_SECONDS_BETWEEN_EDITS)

    listen = server.signals.listen
    with (
        listen(("run", run_id), ("project", project_id), ("person", person_id)) as changed,
        listen(("texts", project_id)) as edited,
        server.runs.drivers.watch(run_id, refuse),
    ):
        await channel.serve(obey_commands, send_frames, follow_edits)
