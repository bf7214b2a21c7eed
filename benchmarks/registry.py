"""Search and fetch over HTTP, with 10,000 versions stored. An argument gives another number."""

import random
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.harness import Results, seconds
from lipari_backend.registry.publication import add_version
from lipari_registry.interface import Interface, Item
from lipari_registry.package import Package
from tests.support.people import People
from tests.support.server import Server

WORDS = [
    "cloud",
    "plan",
    "queue",
    "lock",
    "timer",
    "token",
    "ring",
    "vote",
    "cache",
    "lease",
    "clock",
    "route",
    "batch",
    "order",
]
REQUESTS = 300
VERSIONS_EACH = 4


def fill(people: People, versions: int, own_scope: str) -> list[str]:
    """Gives the names that the person may read. A third are private, some of them their own."""
    draw, readable = random.Random(1), []
    text = "\n".join(" ".join(draw.choices(WORDS, k=8)) for _ in range(200))
    with people.database.writing() as session:
        for number in range(versions // VERSIONS_EACH):
            scope = own_scope if number % 50 == 0 else f"team{number % 200}"
            name = f"{scope}/{draw.choice(WORDS)}-{number}"
            entries = tuple(Item("entry", f"{word}{number}") for word in draw.sample(WORDS, 5))
            for minor in range(VERSIONS_EACH):
                description = " ".join(draw.choices(WORDS, k=8))
                files = {"main.lip": text}
                package = Package(name, f"1.{minor}.0", description, "MIT", "", "main.lip", files)
                module = add_version(session, package, Interface("M", entries), None)
            module.visibility = ("teams", "server", "public")[number % 3]
            readable += [name] * (module.visibility != "teams" or scope == own_scope)
    return readable


def slow_case(requests: list[Callable[[], object]]) -> float:
    """The 95th percentile, in milliseconds."""
    return statistics.quantiles(map(seconds, requests), n=20)[-1] * 1000


def main(versions: int) -> None:
    results, draw = Results(f"The registry, with {versions:,} versions"), random.Random(2)
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "data")) as server,
        People(server) as people,
    ):
        person = people.add()
        client, names = people.program(person), fill(people, versions, person.handle)
        get = partial(partial, client.ok, "GET")
        queries = [" ".join(draw.sample(WORDS, draw.randrange(3))) for _ in range(REQUESTS)]
        searches = [get("/modules", params={"q": query}) for query in queries]
        results.add("Search, 95th percentile", slow_case(searches), "ms", at_most=100)
        chosen = draw.choices(names, k=REQUESTS)
        fetches = [get(f"{server.url}/m/{name}@1") for name in chosen]
        results.add("Fetch by range, 95th percentile", slow_case(fetches), "ms", at_most=20)
        pages = [get(f"/modules/{name}") for name in chosen]
        results.add("A module's page, 95th percentile", slow_case(pages), "ms")
    results.finish()


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10_000)
