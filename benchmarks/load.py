"""A whole course at work: people who type, step and watch, on the cluster of docker-compose.yml.

It starts all that it talks to, on loopback, and ends by itself.
"""

import asyncio
import gc
import statistics
import sys
import tempfile
import time
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from contextlib import AsyncExitStack, ExitStack, suppress
from pathlib import Path
from typing import Any

import psutil
import pytest
import uvloop

from benchmarks.course import MODEL, Delays, EagerPage, Group, Page
from benchmarks.harness import Results
from tests.support.cluster import Cluster
from tests.support.people import People
from tests.support.server import Server

PULSE_SECONDS = 0.1
SECONDS_TO_SETTLE = 60
SECONDS_BETWEEN_SAMPLES = 10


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
