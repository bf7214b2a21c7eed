"""The simulated people of `load.py`, and what each of their pages sends and expects."""

import asyncio
import base64
import json
import random
import time
from collections import defaultdict
from collections.abc import Coroutine, Iterator
from contextlib import AsyncExitStack
from typing import Any

from pycrdt import Doc, Text
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.fetcher import Fetcher
from tests.support.client import Client, Project, encoded

KEYS_A_BURST = 20
KEYS_A_SECOND = 5
QUIET_SECONDS = 0.25
QUICK_CHECK_SECONDS = 0.1
LONGEST_PAUSE_SECONDS = 2
MODEL = """\
function light initially Red
function waiting initially 0
function passed initially 0
invariant Counted: waiting >= 0
rule Switch =
  if light = Red then light := Green
  if light = Green then light := Amber
  if light = Amber then light := Red
agent Signal = Switch
agent Road =
  choose arriving in [0..3] do
    if light = Green then
      passed := passed + waiting
      waiting := arriving
    else
      waiting := waiting + arriving
// """

Delays = defaultdict[str, list[float]]


def clocks_in(state_vector: bytes) -> Iterator[tuple[int, int]]:
    """How many characters a document has from each editor."""
    numbers, number, shift = [], 0, 0
    for byte in state_vector:
        number, shift = number | (byte & 127) << shift, shift + 7
        if byte < 128:
            numbers.append(number)
            number = shift = 0
    return zip(numbers[1::2], numbers[2::2], strict=True)


class Group:
    """The people of one project, who have one file open and look at one run."""

    def __init__(self, project: Project) -> None:
        self.project, self.file = project, project.files["main.lip"]
        self.run = project.client.ok("POST", f"{project.path}/runs", json={"file": self.file})["id"]
        self.keys: dict[int, list[float]] = {}
        """For each editor, when it sent each of its keys."""
        self.steps: list[float] = []


class Page:
    def __init__(self, person: Client, group: Group, delays: Delays, number: int) -> None:
        self.group = group
        self._address = f"127.0.0.1:{person.server.port}/api/v1"
        self._cookie = {"Cookie": "; ".join(map("=".join, person.cookies.items()))}
        self._http = Fetcher(person.server.port, self._cookie["Cookie"])
        self._delays, self._dice = delays, random.Random(number)
        self._document: Doc[Any] = Doc(client_id=number + 1)
        self.text = self._document.get("text", type=Text)
        self._keys = group.keys[number + 1] = []
        self._seen: defaultdict[int, int] = defaultdict(int)
        self._saved = self._step = 0

    @property
    def backlog(self) -> int:
        """Keys and steps that have not reached it, and own keys that are not saved."""
        others = (each for each in self.group.keys.items() if each[1] is not self._keys)
        unseen = sum(len(sent) - self._seen[editor] for editor, sent in others)
        return unseen + len(self._keys) - self._saved + len(self.group.steps) - self._step

    async def open(self, held: AsyncExitStack) -> None:
        async def socket_to(path: str) -> ClientConnection:
            url = f"ws://{self._address}{path}/socket"
            # A browser answers pings, and sends none.
            return await held.enter_async_context(
                connect(url, additional_headers=self._cookie, proxy=None, ping_interval=None)
            )

        held.callback(self._http.close)
        self._project = await socket_to(self.group.project.path)
        self._run = await socket_to(f"/runs/{self.group.run}")
        await self._send(type="open", state_vector="AA==")
        while (event := json.loads(await self._project.recv()))["type"] != "opened":
            pass
        self._document.apply_update(base64.urlsafe_b64decode(event["update"]))

    async def _send(self, **command: object) -> None:
        await self._project.send(json.dumps({"file": self.group.file, **command}))

    async def work(self, rounds: int, round_seconds: float) -> None:
        """In each round, at a moment of its own: a burst of keys, a check of the file, a step."""
        start, burst = time.perf_counter(), KEYS_A_BURST / KEYS_A_SECOND
        for number in range(rounds):
            due = start + number * round_seconds + self._dice.uniform(0, round_seconds - burst)
            await self._burst(due)

    async def _burst(self, due: float) -> None:
        for key in range(KEYS_A_BURST):
            await asyncio.sleep(due + key / KEYS_A_SECOND - time.perf_counter())
            await self._press()
        await self._finish_burst()
        self.group.steps.append(time.perf_counter())
        await self._run.send('{"type": "step"}')

    async def _finish_burst(self) -> None:
        await self._check_saved_text()

    async def _check_saved_text(self) -> None:
        asked = time.perf_counter()
        await self._http.get(f"{self.group.project.path}/files/{self.group.file}/analysis")
        self._delays["check"].append(time.perf_counter() - asked)

    async def _press(self) -> None:
        before = self._document.get_state()
        self.text.insert(len(self.text), self._dice.choice("abcdefghij  "))
        self._keys.append(time.perf_counter())
        update = encoded(self._document.get_update(before))
        await self._send(type="edit", serial=len(self._keys), update=update)
        await self._finish_key()

    async def _finish_key(self) -> None:
        await self._move_cursor()

    async def _move_cursor(self) -> None:
        point = encoded(self._dice.randbytes(9))
        cursor = {"anchor": point, "head": point}
        await self._send(type="here", at={"file": self.group.file, "cursor": cursor})

    def readers(self) -> list[Coroutine[None, None, None]]:
        return [self.read_edits(), self.read_frames()]

    def _note_change(self) -> None:
        """Others' edits have come, or its own are saved."""

    async def read_edits(self) -> None:
        async for message in self._project:
            event, arrived = json.loads(message), time.perf_counter()
            if event["type"] in ("refused", "delayed"):
                raise RuntimeError(event["message"])
            self._saved = event.get("serial", self._saved)
            if event["type"] in ("edited", "saved"):
                self._note_change()
            if "updates" not in event:
                continue
            for update in event["updates"]:
                self._document.apply_update(base64.urlsafe_b64decode(update))
            for editor, clock in clocks_in(self._document.get_state()):
                if (sent := self.group.keys.get(editor, self._keys)) is not self._keys:
                    self._delays["edit"] += [
                        arrived - at for at in sent[self._seen[editor] : clock]
                    ]
                    self._seen[editor] = clock

    async def read_frames(self) -> None:
        async for message in self._run:
            event = json.loads(message)
            if event["type"] == "refused":
                raise RuntimeError(event["message"])
            if (step := event["run"]["step"]) > self._step:
                await self._http.get(f"/runs/{self.group.run}/steps/{step}")
                shown = time.perf_counter()
                self._delays["step"] += [shown - at for at in self.group.steps[self._step : step]]
                self._step = step


class EagerPage(Page):
    """Asks for checks as the editor does, one at a time: at each of its own keys, and whenever the
    text has come to rest. Like the editor's, its cursor needs no message to move with its typing.
    """

    def __init__(self, person: Client, group: Group, delays: Delays, number: int) -> None:
        super().__init__(person, group, delays, number)
        self._has_typed, self._is_at_rest = asyncio.Event(), asyncio.Event()
        self._resting: asyncio.TimerHandle | None = None

    def readers(self) -> list[Coroutine[None, None, None]]:
        return [*super().readers(), self._check_at_keys(), self._check_at_rest()]

    async def _finish_key(self) -> None:
        self._has_typed.set()
        self._note_change()

    async def _finish_burst(self) -> None:
        await self._move_cursor()

    def _note_change(self) -> None:
        if self._resting:
            self._resting.cancel()
        self._resting = asyncio.get_running_loop().call_later(QUIET_SECONDS, self._is_at_rest.set)

    async def _check_at_keys(self) -> None:
        question = {"type": "check", "path": "main.lip"}
        while await self._has_typed.wait():
            self._has_typed.clear()
            asked, body = time.perf_counter(), {"main.lip": str(self.text)}
            path = f"{self.group.project.path}/language"
            await self._http.post(path, {"question": question, "texts": body})
            self._delays["key check"].append(seconds := time.perf_counter() - asked)
            if self._has_typed.is_set():
                await asyncio.sleep(min(4 * (seconds - QUICK_CHECK_SECONDS), LONGEST_PAUSE_SECONDS))

    async def _check_at_rest(self) -> None:
        while await self._is_at_rest.wait():
            self._is_at_rest.clear()
            if self._saved == len(self._keys):
                await self._check_saved_text()
