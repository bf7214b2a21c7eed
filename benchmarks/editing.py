"""Fifty people typing in one file, and opening a file with a long history, on a real server."""

import asyncio
import base64
import json
import random
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright
from pycrdt import Doc, Text
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.harness import Results, seconds
from tests.browser.tools import launch_chromium
from tests.support.client import Client, Project
from tests.support.people import People
from tests.support.server import Server

EDITORS = 50
KEYS_A_SECOND = 5
KEYS_EACH = 100
KEYS_BETWEEN_MOVES = 10
HISTORY = 100_000
SITTINGS = 100
MODEL = "".join(f"rule Step{line} = count := count + {line}\n" for line in range(300))


def spelled(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode()


def keystrokes(document: Doc[Any], dice: random.Random) -> Iterator[bytes]:
    """The updates of someone who types in bursts at random places, and mends one key in seven."""
    text = document.get("text", type=Text)
    updates: list[bytes] = []
    document.observe(lambda event: updates.append(event.update))
    while True:
        at = dice.randint(0, len(text))
        for _ in range(dice.randint(1, 30)):
            if at and dice.random() < 1 / 7:
                at -= 1
                del text[at]
            else:
                text.insert(at, dice.choice("abcdefghijklmnopqrstuvwxyz     \n"))
                at += 1
            yield updates.pop()


class Crowd:
    """Notes when each edit is sent, and how long it takes to reach each of the others."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.delays: list[float] = []
        self._sent: dict[str, tuple[ClientConnection, float]] = {}
        self._start = asyncio.Barrier(EDITORS)

    async def take_part(self, person: Client, project: Project, dice: random.Random) -> None:
        address = f"ws://127.0.0.1:{person.server.port}/api/v1{project.path}/socket"
        cookie = "; ".join(f"{name}={value}" for name, value in person.cookies.items())
        async with connect(address, additional_headers={"Cookie": cookie}, proxy=None) as socket:
            await self._send(socket, type="open", state_vector="AA==")
            while (event := json.loads(await socket.recv()))["type"] != "opened":
                pass
            document: Doc[Any] = Doc()
            document.apply_update(base64.urlsafe_b64decode(event["update"]))
            await self._start.wait()
            await asyncio.gather(self._type(socket, document, dice), self._listen(socket))

    async def _send(self, socket: ClientConnection, **command: object) -> None:
        await socket.send(json.dumps({"file": self.file, **command}))

    async def _type(
        self, socket: ClientConnection, document: Doc[Any], dice: random.Random
    ) -> None:
        keys = keystrokes(document, dice)
        for serial in range(KEYS_EACH):
            await asyncio.sleep(dice.expovariate(KEYS_A_SECOND))
            update = spelled(next(keys))
            self._sent[update] = socket, time.perf_counter()
            await self._send(socket, type="edit", serial=serial, update=update)
            if serial % KEYS_BETWEEN_MOVES == 0:
                point = base64.b64encode(dice.randbytes(9)).decode()
                at = {"file": self.file, "cursor": {"anchor": point, "head": point}}
                await self._send(socket, type="here", at=at)

    async def _listen(self, socket: ClientConnection) -> None:
        """Until nothing has come for some time: two who delete one letter make only one edit."""
        while True:
            try:
                async with asyncio.timeout(3):
                    event = json.loads(await socket.recv())
            except TimeoutError:
                return
            arrived = time.perf_counter()
            if event["type"] == "refused":
                raise RuntimeError(event["message"])
            for sender, sent in map(self._sent.__getitem__, event.get("updates", ())):
                if sender is not socket:
                    self.delays.append(arrived - sent)


def measure_crowd(results: Results, owner: Client) -> None:
    project = owner.project({"main.lip": MODEL})
    file = project.files["main.lip"]

    async def type_together(editors: list[Client]) -> list[float]:
        crowd = Crowd(file)
        parts = (crowd.take_part(who, project, random.Random(n)) for n, who in enumerate(editors))
        await asyncio.gather(*parts)
        return crowd.delays

    with People(owner.server) as people:
        editors = [people.add(project=project, role="editor") for _ in range(EDITORS)]
        delays = asyncio.run(type_together(editors))
    expected = EDITORS * KEYS_EACH * (EDITORS - 1)
    percentiles = statistics.quantiles(delays, n=100)
    what = f"{EDITORS} editors, {KEYS_A_SECOND} keys a second each"
    results.add(f"{what}: edits that arrive", 100 * len(delays) / expected, "%", at_least=99)
    results.add("  from one to another, median", 1000 * percentiles[49], "ms")
    results.add("  95th percentile", 1000 * percentiles[94], "ms", at_most=100)


def measure_history(results: Results, owner: Client) -> None:
    project = owner.project({"main.lip": MODEL, "long.txt": MODEL})
    dice = random.Random(1)
    for _ in range(SITTINGS):
        tab = project.tab("long.txt")
        keys = keystrokes(tab.document, dice)
        for _ in range(HISTORY // SITTINGS):
            tab.send_edit(next(keys))
        tab.saved().socket.close()
    owner.server.restart()

    with sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page()
        url = owner.server.url
        page.context.add_cookies(
            [{"name": name, "value": value, "url": url} for name, value in owner.cookies.items()]
        )
        page.goto(f"{url}/p/{project.id}")
        page.get_by_role("region", name="Outline").get_by_role("button").first.wait_for()
        in_browser = page.locator("button[title='long.txt']").evaluate(
            """async file => {
                const start = performance.now();
                file.click();
                do await new Promise(requestAnimationFrame);
                while (!document.querySelector("[aria-label='Text of long.txt']"));
                return performance.now() - start;
            }"""
        )
    owner.server.restart()
    what = f"Opening a file of {HISTORY:,} edits on a fresh server"
    results.add(f"{what}: a program", 1000 * seconds(lambda: project.tab("long.txt")), "ms")
    results.add("  Chromium, from the click to the text", in_browser, "ms", at_most=500)


def main() -> None:
    results = Results("Editing together")
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "data")) as server,
        Client(server) as owner,
    ):
        measure_crowd(results, owner.sign_in())
        measure_history(results, owner)
    results.finish()


if __name__ == "__main__":
    main()
