"""A run's websocket: commands in, frames out."""

import asyncio

from fastapi import APIRouter, WebSocket

from lipari_backend.accounts.rights import Right, access_for
from lipari_backend.refusals import RefusalError
from lipari_backend.runs.driver import FRAMES_PER_SECOND
from lipari_backend.schemas.runs import CommandRefused, Frame, Run, RunCommand
from lipari_backend.web.dependencies import MayReadRun, Server
from lipari_backend.web.sockets import Channel

router = APIRouter()


@router.websocket("/runs/{run_id}/socket")
async def connect_to_run(
    socket: WebSocket, run_id: str, access: MayReadRun, server: Server
) -> None:
    channel = Channel(socket)
    project_id, person_id = access.project_id, access.person_id

    def refuse(refusal: RefusalError) -> None:
        channel.tell(CommandRefused(type="refused", code=refusal.code, message=str(refusal)))

    async def obey_commands() -> None:
        async for command in channel.commands(RunCommand):
            try:
                await server.database.look_up(access_for(person_id, Right.CONTROL, run_id=run_id))
                await server.runs.drivers.order(project_id, run_id, person_id, command.root)
            except RefusalError as refusal:
                refuse(refusal)

    async def send_frames() -> None:
        shown: Run | None = None
        while True:
            changed.clear()
            run = await server.runs.describe_for(access.person_id, run_id)
            if run != shown:
                shown = run
                channel.tell(Frame(type="frame", run=run))
                await channel.flush()
            await asyncio.sleep(1 / FRAMES_PER_SECOND)
            await changed.wait()

    with (
        server.signals.listen(
            ("run", run_id), ("project", project_id), ("texts", project_id), ("person", person_id)
        ) as changed,
        server.runs.drivers.watch(run_id, refuse),
    ):
        await channel.serve(obey_commands, send_frames)
