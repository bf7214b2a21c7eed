"""A whole course at work: people who type, step and watch, on the cluster of docker-compose.yml.

It starts all that it talks to, on loopback, and ends by itself.
"""

import asyncio
import base64
import gc
import json
import random
import statistics
import sys
import tempfile
import time
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Coroutine, Iterator
from contextlib import AsyncExitStack, ExitStack, suppress
from pathlib import Path
from typing import Any

import psutil
import pytest
import uvloop
from pycrdt import Doc, Text
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.fetcher import Fetcher
from benchmarks.harness import Results
from tests.support.client import Client, Project, encoded
from tests.support.cluster import Cluster
from tests.support.people import People
from tests.support.server import Server

KEYS_A_BURST = 20
KEYS_A_SECOND = 5
QUIET_SECONDS = 0.25
PULSE_SECONDS = 0.1
SECONDS_TO_SETTLE = 60
SECONDS_BETWEEN_SAMPLES = 10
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
            self._delays["key check"].append(time.perf_counter() - asked)

    async def _check_at_rest(self) -> None:
        while await self._is_at_rest.wait():
            self._is_at_rest.clear()
            if self._saved == len(self._keys):
                await self._check_saved_text()


async def keep_taking_pulse(delays: list[float]) -> None:
    """How late this process is. That counts in every delay that it measures."""
    while True:
        due = time.perf_counter() + PULSE_SECONDS
        await asyncio.sleep(PULSE_SECONDS)
        delays.append(max(0, time.perf_counter() - due))


def own_share_of_memory(process: psutil.Process) -> int:
    """Workers share most of their pages. To count those again for each would hide any growth."""
    return process.memory_full_info().pss


class Meter:
    """The memory and the processor time of each part, with the processes that it has started."""

    def __init__(self, parts: dict[str, list[int]]) -> None:
        self._parts = {name: list(map(psutil.Process, ids)) for name, ids in parts.items()}
        self.memory: defaultdict[str, list[float]] = defaultdict(list)
        self.lags: list[float] = []

    def _total(self, name: str, measure: Any) -> float:
        total = 0.0
        for root in self._parts[name]:
            for process in (root, *root.children(recursive=True)):
                with suppress(psutil.NoSuchProcess):
                    total += measure(process)
        return total

    def seconds(self) -> dict[str, float]:
        used = {name: self._total(name, lambda p: sum(p.cpu_times()[:4])) for name in self._parts}
        return {**used, "the simulated people": time.process_time()}

    async def keep_sampling(self, seconds: float) -> None:
        for _ in range(samples := max(5, round(seconds / SECONDS_BETWEEN_SAMPLES))):
            for name in self._parts.keys() & {"web servers", "workers"}:
                size = await asyncio.to_thread(self._total, name, own_share_of_memory)
                self.memory[name].append(size / 1e6)
            await asyncio.sleep(seconds / samples)


async def hold(pages: list[Page], meter: Meter, options: Namespace) -> dict[str, float]:
    """Gives the cores that each part has used on average."""
    rounds = max(1, round(options.seconds / options.round))
    async with AsyncExitStack() as held:
        for page in pages:
            await page.open(held)
        # A pause of this process would count as a delay of every page.
        gc.freeze()
        before, began = meter.seconds(), time.perf_counter()
        async with (
            asyncio.timeout(2 * options.seconds + 5 * SECONDS_TO_SETTLE),
            asyncio.TaskGroup() as tasks,
        ):
            lasting = [meter.keep_sampling(rounds * options.round), keep_taking_pulse(meter.lags)]
            lasting += [reader for page in pages for reader in page.readers()]
            readers = list(map(tasks.create_task, lasting))
            await asyncio.gather(*(page.work(rounds, options.round) for page in pages))
            deadline = time.perf_counter() + SECONDS_TO_SETTLE
            while any(page.backlog for page in pages) and time.perf_counter() < deadline:
                await asyncio.sleep(0.1)
            for reader in readers:
                reader.cancel()
        elapsed = time.perf_counter() - began
        return {name: (used - before[name]) / elapsed for name, used in meter.seconds().items()}


def start(held: ExitStack, options: Namespace) -> tuple[Any, Meter]:
    folder = Path(held.enter_context(tempfile.TemporaryDirectory()))
    if options.alone:
        server = held.enter_context(Server(folder / "data"))
        return server, Meter({"web servers": [server.process.pid]})
    cluster = Cluster(folder, is_durable=True, processes=options.processes)
    held.enter_context(cluster)
    parts = {
        "web servers": cluster.webs,
        "workers": cluster.workers,
        "PostgreSQL": [cluster.postgresql],
        "Redis and nginx": [cluster.redis, cluster.proxy],
    }
    return cluster, Meter({name: [each.process.pid for each in parts[name]] for name in parts})


def measure(results: Results, options: Namespace) -> None:
    delays: Delays = defaultdict(list)
    kind_of_page = EagerPage if options.eager else Page
    with ExitStack() as held:
        server, meter = start(held, options)
        people, groups, pages = held.enter_context(People(server)), [], []
        for number in range(options.people):
            if number < options.projects:
                person = people.add(f"Student {number}")
                groups.append(Group(person.project({"main.lip": MODEL})))
            else:
                project = groups[number % options.projects].project
                person = people.add(f"Student {number}", project=project, role="editor")
            pages.append(kind_of_page(person, groups[number % options.projects], delays, number))
        cores = uvloop.run(hold(pages, meter, options))
        stored = {group: group.project.text() for group in groups}

    keys = {group: sum(map(len, group.keys.values())) for group in groups}
    wrong = sum(abs(len(MODEL) + keys[group] - len(stored[group])) for group in groups)
    results.add("Keys typed", sum(keys.values()))
    results.add("  missing from the database, or there twice", wrong, at_most=0)
    unlike = sum(str(page.text) != stored[page.group] or page.backlog != 0 for page in pages)
    results.add("Pages that end with another text or step", unlike, at_most=0)
    delays["lag"] = meter.lags
    for kind, what, target in (
        ("edit", "From a key to a colleague's page", 200),
        ("step", "From a step to its state on each page", None),
        ("check", "A check of the file", None),
        *([("key check", "A check at a key", None)] if options.eager else []),
        ("lag", "The simulated people's own lateness", None),
    ):
        percentiles = statistics.quantiles(delays[kind], n=100, method="inclusive")
        results.add(f"{what}: median", 1000 * percentiles[49], "ms")
        results.add("  95th percentile", 1000 * percentiles[94], "ms", at_most=target)
    for name, samples in sorted(meter.memory.items()):
        fifth = max(1, len(samples) // 5)
        middle, last = map(statistics.mean, (samples[2 * fifth : 3 * fifth], samples[-fifth:]))
        results.add(f"Memory of the {name} in the last fifth", last, "MB")
        results.add("  to that in the middle fifth", last / middle, at_most=1.05)
    for name, used in cores.items():
        results.add(f"Processor time of {name}", used, "cores")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=300)
    parser.add_argument("--projects", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--round", type=float, default=30, help="seconds for one person's round")
    parser.add_argument("--processes", type=int, help="as for `lipari worker`")
    parser.add_argument("--alone", action="store_true", help="one server with SQLite instead")
    parser.add_argument("--eager", action="store_true", help="ask for checks at every key")
    options = parser.parse_args()
    if (
        not 0 < options.projects < options.people <= 5_000
        or not 5 <= options.round <= options.seconds <= 3_600
    ):
        parser.error(
            "give fewer projects than people, and rounds of 5 s or more, for up to an hour"
        )
    where = "one server" if options.alone else "a cluster"
    size = f"{options.people} people in {options.projects} projects for {options.seconds:.0f} s"
    results = Results(f"Load: {size}, on {where}")
    try:
        measure(results, options)
    except pytest.skip.Exception as missing:
        sys.exit(str(missing))
    results.finish()


if __name__ == "__main__":
    main()
