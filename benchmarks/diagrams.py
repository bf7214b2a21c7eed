"""Laying out, redrawing and marking diagrams. Needs the built page and Chromium."""

import statistics
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import Results, Texts, median_seconds, seconds
from lipari.core.limits import Limits
from lipari.diagrams.catalogue import Catalogue
from lipari.diagrams.live.simulation import simulated
from lipari.diagrams.model import Model
from tests.browser.tools import launch_chromium
from tests.browser.workbench import Workbench
from tests.support.client import Client
from tests.support.server import Server

EDITS = 7
FIRST_GUARD = "n mod 7 ≠ 0"
LAYOUT_MS = "performance.getEntriesByName('diagram layout').at(-1).duration"
# From the input's arrival to the end of the frame that shows the new guard.
WATCH_EDIT = """guard => {
    window.redrawn = new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error(`${guard} is not drawn.`)), 20_000);
        let start;
        for (const type of ["keydown", "beforeinput"]) {
            const options = { once: true, capture: true };
            addEventListener(type, (event) => { start ??= event.timeStamp; }, options);
        }
        const stage = document.querySelector(".diagram-stage");
        const observer = new MutationObserver(() => {
            if (!stage.querySelector(`.shape[aria-label="Guard ${guard}"]`)) return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
        });
        observer.observe(stage, { subtree: true, childList: true, attributes: true });
    });
}"""
WATCH_LAYOUT = """() => {
    window.laidOut = new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error("Nothing is laid out.")), 20_000);
        new PerformanceObserver((list, observer) => {
            observer.disconnect();
            resolve(list.getEntriesByName("diagram layout")[0].duration);
        }).observe({ type: "measure" });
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


def opened(client: Client, page: Page, states: int) -> float:
    """Leaves the cursor after the first guard. Gives the time of the first layout, in ms."""
    project = client.project({"main.lip": machine(states)})
    page.goto(f"{client.server.url}/p/{project.id}")
    page.get_by_role("button", name=f"Guard {FIRST_GUARD}", exact=True).first.press("Enter")
    page.keyboard.press("ArrowRight")
    return page.evaluate(LAYOUT_MS)


def redraw(page: Page, guard: str, edit: Callable[[], None]) -> float:
    page.wait_for_timeout(600)
    page.evaluate(WATCH_EDIT, guard)
    edit()
    return page.evaluate("window.redrawn")


def new_words(page: Page) -> list[float]:
    """Keys typed into a guard."""
    key = partial(page.keyboard.press, "1")
    return [redraw(page, FIRST_GUARD + "1" * count, key) for count in range(1, EDITS + 1)]


def new_transitions(page: Page) -> Iterator[tuple[str, Callable[[], None]]]:
    """Each as its guard, and the pasting of its line. Every other one leads to a new state."""
    for number in range(EDITS):
        page.get_by_text(f"S{number + 1}:", exact=True).click()
        page.keyboard.press("End")
        guard, target = f"n = {100 + number}", f"S{1_000 + number if number % 2 else number + 4}"
        yield guard, partial(page.keyboard.insert_text, f"\n      if {guard} then mode := {target}")


def layout_after(page: Page, edit: Callable[[], None]) -> float:
    page.evaluate(WATCH_LAYOUT)
    edit()
    return page.evaluate("window.laidOut")


def in_the_page(results: Results) -> None:
    def report(what: str, times: list[float], most: int | None = None) -> None:
        results.add(f"{what}, median", statistics.median(times), "ms", at_most=most)
        results.add("  the slowest", max(times), "ms")

    with workbench() as (client, page):
        first = opened(client, page, 200)
        results.add("web workers that do the layout", len(page.workers), "", at_least=1)
        results.add("200 states: the first layout of a new page", first, "ms")
        report("200 states: from a key in a guard to the picture", new_words(page))
        tidy = partial(Workbench(page).command, "Tidy the diagram")
        pairs = [
            (layout_after(page, edit), layout_after(page, tidy))
            for _, edit in new_transitions(page)
        ]
        report("200 states: placing a new transition or state", [each for each, _ in pairs], 1_000)
        report("200 states: a whole layout after that", [whole for _, whole in pairs], 1_000)
        opened(client, page, 20)
        report("20 states: from a key in a guard to the picture", new_words(page), 300)
        redraws = [redraw(page, guard, edit) for guard, edit in new_transitions(page)]
        report("20 states: from a new transition or state to it", redraws, 300)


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
