"""Recording a long run, moving through it in a browser, and looking at a large state.

`python benchmarks/debugger.py 10` tries it at a tenth of the size.
"""

import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.harness import Results, Texts, advance, seconds, started
from benchmarks.modules import MODEL as ECHO
from lipari.core.limits import Limits
from lipari.recording.recorded_run import RecordedRun
from tests.browser.tools import launch_chromium
from tests.support.client import Client
from tests.support.server import Server

SCALE = int(sys.argv[1]) if sys.argv[1:] else 1
STEPS = 1_000_000 // SCALE
LOCATIONS = 100_000 // SCALE

COUNTER = "function n initially 0\nrule Main = n := n + 1\n"
LARGE = f"""\
function n initially 0
rule Main =
  n := n + 1
  if n = 0 then forall i in [1..{LOCATIONS}] do cell(i) := i
"""

# Milliseconds from an action until the frame after the one in which the state shows `text`.
TIMED = """async ([action, value, text]) => {
  const frame = () => new Promise(requestAnimationFrame);
  const state = () => document.querySelector(".locations");
  const actions = {
    click: () => [...document.querySelectorAll("button")].find(b => b.innerText === value).click(),
    scroll: () => state().scrollTo({ top: value }),
    filter() {
      const field = document.querySelector("[aria-label='Filter the state']");
      Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(field, value);
      field.dispatchEvent(new Event("input", { bubbles: true }));
    },
  };
  await new Promise(rest => setTimeout(rest, 250));
  const start = performance.now();
  actions[action]();
  do await frame();
  while (!state()?.textContent.includes(text) && performance.now() - start < 10000);
  await new Promise(painted => setTimeout(painted));
  return performance.now() - start;
}"""
SCROLLED = """async () => {
  const gaps = [];
  for (let frame = 0, last = performance.now(); frame < 180; frame++) {
    document.querySelector(".locations").scrollBy({ top: 60 });
    await new Promise(requestAnimationFrame);
    gaps.push(performance.now() - last);
    last = performance.now();
  }
  return gaps;
}"""


def processor_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def record(steps: int) -> None:
    run = RecordedRun.start("main.lip", Texts({"main.lip": COUNTER}), seed=1, limits=Limits())
    while run.step < steps:
        run.advance(steps - run.step, 0.1)
        run.flush()


def recording(results: Results) -> None:
    steps = STEPS // 10
    works = (lambda: advance(started(COUNTER), steps), lambda: record(steps))
    rounds = [[processor_seconds(work) for work in works] for _ in range(7)]
    plain, recorded = map(min, zip(*rounds, strict=True))
    results.add(
        "Speed while recording, to the plain run's", plain / recorded, "times", at_least=0.5
    )


def open_run(page: Page, client: Client, run: Any) -> None:
    url, cookies = client.server.url, client.cookies.items()
    page.context.add_cookies([{"name": name, "value": v, "url": url} for name, v in cookies])
    page.goto(f"{url}/p/{run.frame['project']}?run={run.id}")
    expect(page.get_by_role("table", name="Locations")).to_be_visible(timeout=60_000)


def long_run(results: Results, client: Client, page: Page) -> None:
    run = client.run(COUNTER)
    run.step(1)
    served = seconds(partial(run.step, STEPS - 1))
    results.add(f"Making and storing {STEPS:,} steps", served, "s")
    plain = seconds(partial(advance, started(COUNTER), STEPS))
    results.add("  its speed, to that at a terminal", plain / served, "times", at_least=0.5)
    size = sum(file.stat().st_size for file in client.server.data.iterdir())
    results.add("The whole database, per step", size / STEPS, "bytes", at_most=200)
    run.view(0)
    targets = random.Random(1).sample(range(STEPS), 100)
    jumps = [1000 * seconds(partial(run.view, step)) for step in targets]
    results.add("A jump, the median of 100", statistics.median(jumps), "ms")
    results.add("  the slowest", max(jumps), "ms", at_most=100)

    open_run(page, client, run)
    for what, button, steps in [
        ("A new step", "Step", range(STEPS + 1, STEPS + 22)),
        ("A step back", "Back", range(STEPS + 20, STEPS - 1, -1)),
    ]:
        times = [page.evaluate(TIMED, ["click", button, f"→ {step}"]) for step in steps]
        results.add(f"{what}, click to paint, median", statistics.median(times), "ms", at_most=50)


def streamed_requests(results: Results, client: Client) -> None:
    steps, text = STEPS // 10, ECHO.format(idle=0)
    run = client.run(text)
    run.step(1)
    served = seconds(partial(run.step, steps))
    plain = seconds(partial(advance, started(text), steps))
    results.add(
        "Requests to a module: the page's speed, to a terminal's",
        plain / served,
        "times",
        at_least=0.5,
    )


def large_state(results: Results, client: Client, page: Page) -> None:
    run = client.run(LARGE)
    run.step(2)
    open_run(page, client, run)
    gaps = page.evaluate(SCROLLED)
    late = 100 * sum(gap > 34 for gap in gaps) / len(gaps)
    results.add(f"Scrolling {LOCATIONS:,} locations: frames over 34 ms", late, "%", at_most=5)
    rows = random.Random(1).sample(range(LOCATIONS // 10, LOCATIONS - 100), 11)
    leaps = [page.evaluate(TIMED, ["scroll", row * 28, f"cell({row + 2})"]) for row in rows]
    results.add("  a leap to any row, median", statistics.median(leaps), "ms", at_most=100)
    filters = [page.evaluate(TIMED, ["filter", f"({row})", f"cell({row})"]) for row in rows]
    results.add("  a change of the filter, median", statistics.median(filters), "ms", at_most=100)


def main() -> None:
    results = Results("The debugger")
    recording(results)
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "data")) as server,
        Client(server) as client,
        sync_playwright() as playwright,
    ):
        page = launch_chromium(playwright).new_page()
        long_run(results, client.sign_in(), page)
        streamed_requests(results, client)
        large_state(results, client, page)
    results.finish()


if __name__ == "__main__":
    main()
