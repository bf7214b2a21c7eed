"""A page that leaves while its websocket is being opened is no fault of the server."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from uvicorn.protocols.utils import ClientDisconnected

from lipari_backend.web.witness import Witness


@pytest.mark.parametrize(("error", "is_fault"), [(ClientDisconnected, False), (OSError, True)])
def test_only_a_real_fault_in_accepting_is_logged(caplog, error, is_fault):
    async def accept(scope, receive, send):
        await send({"type": "websocket.accept"})

    async def send(message):
        raise error

    scope = {"type": "websocket", "path": "/socket", "headers": [], "state": {}}
    # A browser's driver may have left an event loop running in this thread.
    with ThreadPoolExecutor(1) as elsewhere:
        elsewhere.submit(asyncio.run, Witness(accept)(scope, None, send)).result()
    assert ("A request failed." in caplog.messages) == is_fault
