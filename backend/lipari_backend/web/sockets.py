"""What the websockets share: reading commands, and a bounded queue of events."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from starlette.websockets import WebSocket, WebSocketDisconnect, WebSocketState

from lipari_backend.refusals import RefusalError
from lipari_backend.web.standing import keep_standing

Command = TypeVar("Command", bound=BaseModel)


class Channel:
    def __init__(self, socket: WebSocket) -> None:
        self._socket = socket
        self._queue: asyncio.Queue[str] = asyncio.Queue()
        self._queued_bytes = 0
        self._overflowed = asyncio.Event()

    def tell(self, event: BaseModel) -> None:
        """Never waits. A page that stops reading is cut off, and catches up on reconnecting."""
        if self._queued_bytes > self._socket.state.services.settings.max_unread_bytes:
            self._overflowed.set()
            return
        text = event.model_dump_json()
        self._queued_bytes += len(text)
        self._queue.put_nowait(text)

    async def flush(self) -> None:
        """Waits until the network has taken all that was told."""
        await self._queue.join()

    async def commands(self, kind: type[Command]) -> AsyncIterator[Command]:
        while (message := await self._socket.receive())["type"] == "websocket.receive":
            try:
                yield kind.model_validate_json(message.get("text") or "")
            except ValidationError as error:
                raise RefusalError("invalid", "That is not a message of this protocol.") from error

    async def serve(self, *duties: Callable[[], Awaitable[None]]) -> None:
        """Accepts, and runs the duties until one of them returns or refuses, or a right is lost."""
        await self._socket.accept()
        duties += (self._send, self._cut_off, partial(keep_standing, self._socket))
        tasks = [asyncio.ensure_future(duty()) for duty in duties]
        try:
            done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
        done.pop().result()

    async def _send(self) -> None:
        while True:
            text = await self._queue.get()
            # Only the reading ends a connection, so that the commands already sent are obeyed.
            if self._socket.application_state is WebSocketState.CONNECTED:
                with suppress(WebSocketDisconnect):
                    await self._socket.send_text(text)
            self._queued_bytes -= len(text)
            self._queue.task_done()

    async def _cut_off(self) -> None:
        await self._overflowed.wait()
