"""Laying out, redrawing and marking diagrams. Needs the built page and Chromium."""

import statistics
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import Results, Texts, median_seconds, seconds
from lipari.core.limits import Limits
from lipari.diagrams.catalogue import Catalogue
from lipari.diagrams.live.simulation import simulated
from lipari.diagrams.model import Model
from tests.browser.tools import launch_chromium
from tests.support.client import Client
from tests.support.server import Server

EDITS = 7
LAYOUT_MS = "performance.getEntriesByName('diagram layout').at(-1).duration"
# From the key's arrival to the frame that shows the new guard.
WATCH_EDIT = """guard => {
    window.redrawn = new Promise((resolve) => {
        let start;
        addEventListener("keydown", (event) => { start = event.timeStamp; }, { once: true });
        const look = () => {
            const node = document.querySelector(`[aria-label="Guard ${guard}"]`);
            if (!node) requestAnimationFrame(look);
            else setTimeout(() => resolve(performance.now() - start));
        };
        look();
    });
}"""


def machine(states: int) -> str:
    """A ring. Each state has a guard and a rule, and every third also a way a few states back."""
    lines = [
        "function mode initially S0",
        "function n initially 0",
        "rule Main =",
        "  case mode of",
    ]
    for state in range(states):
        lines += [
            f"    S{state}:",
            f"      if n mod 7 ≠ {state % 7} then",
            "        n := n + 1",
            f"        mode := S{(state + 1) % states}",
        ]
        if state % 3 == 2:
            lines.append(f"      else mode := S{max(0, state - 2 - state % 5)}")
    return "\n".join(lines) + "\n"


@contextmanager
def workbench() -> Iterator[tuple[Client, Page]]:
    with (
        TemporaryDirectory() as folder,
        Server(Path(folder) / "data") as server,
        Client(server) as client,
        sync_playwright() as playwright,
    ):
        browser = launch_chromium(playwright)
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        cookies = client.sign_in().cookies.items()
        page.context.add_cookies([{"name": n, "value": v, "url": server.url} for n, v in cookies])
        yield client, page


def edits(client: Client, page: Page, states: int) -> tuple[float, list[float], list[float]]:
    """In ms: the first layout; then for each key typed into a guard, its layout and the whole."""
    project = client.project({"main.lip": machine(states)})
    page.goto(f"{client.server.url}/p/{project.id}")
    page.locator(".shape").first.wait_for()
    first, layouts, redraws = page.evaluate(LAYOUT_MS), [], []
    guard = "n mod 7 ≠ 0"
    page.get_by_role("button", name=f"Guard {guard}", exact=True).first.press("Enter")
    page.keyboard.press("ArrowRight")
    for _ in range(EDITS):
        guard += "1"
        page.wait_for_timeout(600)
        page.evaluate(WATCH_EDIT, guard)
        page.keyboard.press("1")
        redraws.append(page.evaluate("window.redrawn"))
        layouts.append(page.evaluate(LAYOUT_MS))
    return first, layouts, redraws


def in_the_page(results: Results) -> None:
    with workbench() as (client, page):
        first, layouts, redraws = edits(client, page, 200)
        results.add("web workers that do the layout", len(page.workers), "", at_least=1)
        results.add("200 states: first layout, with the worker's start", first, "ms")
        results.add("200 states: layout", statistics.median(layouts), "ms", at_most=1_000)
        results.add("200 states: from a key to the new picture", statistics.median(redraws), "ms")
        _, _, redraws = edits(client, page, 20)
        median = statistics.median(redraws)
        results.add("20 states: from a key to the new picture", median, "ms", at_most=300)


def in_the_engine(results: Results, steps: int) -> None:
    files = Texts({"main.lip": machine(200)})

    def draw() -> None:
        Catalogue(Model("main.lip", files, Limits())).diagram("control:mode")

    results.add(
        "200 states: reading the text and finding the diagram", 1e3 * median_seconds(draw), "ms"
    )
    ring = Texts({"main.lip": machine(20).replace("n mod 7 ≠", "n ≥ -")})
    run, last = simulated("main.lip", ring, Limits(), steps=steps, seed=1)
    reading = seconds(lambda: run.marks("control:mode", last))
    results.add(f"counting the edges of {last:,} steps, once", reading, "s")
    jumps = iter(range(last // 11, last, last // 11))
    jump = median_seconds(lambda: run.marks("control:mode", next(jumps)), 9)
    results.add("then the marks and counts at any step", 1e3 * jump, "ms", at_most=100)


if __name__ == "__main__":
    figures = Results("Diagrams")
    in_the_page(figures)
    in_the_engine(figures, int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
    figures.finish()
