"""The production cell with 500 blocks, and its timeline. Needs the built page and Chromium."""

import json
import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import expect

from benchmarks.diagrams import workbench
from benchmarks.harness import Results, median_seconds, seconds
from lipari_backend.projects.gallery import examples
from tests.browser.workbench import Workbench

BLOCKS = 500
CELL = examples()["production-cell"].texts["cell.tasm"]
LONG_CELL = CELL.replace("BLOCKS := 5;", f"BLOCKS := {BLOCKS};")
LONGEST_WAIT_MS = 120_000
# One turn of the wheel in each frame, and the time from frame to frame.
PAN = """async (chart) => {
    const frame = () => new Promise(requestAnimationFrame);
    const gaps = [];
    let last = await frame();
    for (let turn = 0; turn < 120; turn++) {
        const deltaX = turn < 60 ? -4 : 4;
        chart.dispatchEvent(new WheelEvent("wheel", { deltaX, cancelable: true }));
        const now = await frame();
        gaps.push(now - last);
        last = now;
    }
    return gaps;
}"""


def commands(results: Results) -> None:
    with TemporaryDirectory() as folder:
        file = Path(folder) / "cell.tasm"

        def report(command: str) -> dict:
            call = [Path(sys.executable).with_name("lipari"), command, file, "--json"]
            return json.loads(subprocess.run(call, capture_output=True, check=True).stdout)

        def simulate() -> None:
            if report("run")["state"]["delivered"] != BLOCKS:
                raise RuntimeError("The cell has not delivered its blocks.")

        file.write_text(LONG_CELL, "utf-8")
        taken = median_seconds(simulate, 3)
        results.add(f"lipari run, {BLOCKS} blocks, with its invariants", taken, "s", at_most=2)
        file.write_text(CELL, "utf-8")
        results.add("lipari analyze, 5 blocks", median_seconds(lambda: report("analyze"), 3), "s")


def timeline(results: Results) -> None:
    with workbench() as (client, page):
        project = client.project({"cell.tasm": LONG_CELL})
        page.goto(f"{client.server.url}/p/{project.id}")
        bench = Workbench(page).ready()
        bench.command("Speed: Full speed")
        bench.button("Run").click()
        expect(bench.status("Outcome")).to_be_visible(timeout=LONGEST_WAIT_MS)

        def open_timeline() -> None:
            bench.panel("Timeline")
            expect(bench.status("At this step")).to_be_visible(timeout=LONGEST_WAIT_MS)

        results.add("Reading the whole run into the timeline", seconds(open_timeline), "s")
        chart = page.get_by_role("application", name="Timeline")
        for halvings, what in ((1, "half of the run"), (7, "two blocks")):
            for _ in range(halvings):
                chart.press("+")
            gap = statistics.quantiles(chart.evaluate(PAN), n=20)[-1]
            results.add(f"Panning over {what}, 95th percentile of frames", gap, "ms", at_most=34)


def main() -> None:
    results = Results("Timed ASM")
    commands(results)
    timeline(results)
    results.finish()


if __name__ == "__main__":
    main()
