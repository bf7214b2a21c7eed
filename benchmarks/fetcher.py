"""HTTP for simulated people. They share the server's cores, and httpx would take a tenth of one."""

import asyncio
import json
import re

_LENGTH = re.compile(rb"(?im)^content-length: (\d+)")


class Fetcher:
    """Like a browser, it keeps its connections, and opens another if they are in use or shut."""

    def __init__(self, port: int, cookie: str) -> None:
        self._port = port
        self._headers = f"Host: 127.0.0.1:{port}\r\nCookie: {cookie}\r\nAccept-Encoding: gzip\r\n"
        self._idle: list[tuple[asyncio.StreamReader, asyncio.StreamWriter]] = []

    async def get(self, path: str) -> bytes:
        return await self._ask(f"GET /api/v1{path} HTTP/1.1\r\n{self._headers}\r\n")

    async def post(self, path: str, content: object) -> bytes:
        body = json.dumps(content)
        described = f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n"
        return await self._ask(
            f"POST /api/v1{path} HTTP/1.1\r\n{self._headers}{described}\r\n{body}"
        )

    async def _ask(self, request: str) -> bytes:
        is_kept = bool(self._idle)
        reader, writer = (
            self._idle.pop() if is_kept else await asyncio.open_connection("127.0.0.1", self._port)
        )
        writer.write(request.encode())
        try:
            head = await reader.readuntil(b"\r\n\r\n")
        except (asyncio.IncompleteReadError, ConnectionError):
            writer.close()
            if not is_kept:
                raise
            return await self._ask(request)
        if not (head.startswith(b"HTTP/1.1 200") and (length := _LENGTH.search(head))):
            raise RuntimeError(f"{request.splitlines()[0]} was answered with {head.decode()}")
        body = await reader.readexactly(int(length[1]))
        self._idle.append((reader, writer))
        return body

    def close(self) -> None:
        for _, writer in self._idle:
            writer.close()
