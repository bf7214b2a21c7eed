"""The speed of a step, the start of the command, and memory over a long run."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import Results, advance, median_seconds, started

COUNTER = "function n initially 0\nrule Main = n := n + 1\n"
ONE_STEP = 'rule Main =\n  print "done"\n  halt\n'
LIPARI = str(Path(sys.executable).with_name("lipari"))
STEPS = 200_000


def plain_counter() -> None:
    state = {"n": 0}
    for _ in range(STEPS):
        state["n"] = state["n"] + 1


def peak_memory(*arguments: str) -> int:
    """Of one run of the command, in the system's unit."""
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([LIPARI, "run", *arguments], stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"lipari run {arguments} has failed.")
    return usage.ru_maxrss


def main() -> None:
    results = Results("The engine")
    run = started(COUNTER)
    taken = median_seconds(lambda: advance(run, STEPS))
    results.add("A one-agent counter", STEPS / taken, "steps/s", at_least=100_000)
    results.add("  its time, to a Python loop's", taken / median_seconds(plain_counter), "times")
    with tempfile.TemporaryDirectory() as folder:
        counter, one_step = Path(folder, "counter.lip"), Path(folder, "one-step.lip")
        counter.write_text(COUNTER)
        one_step.write_text(ONE_STEP)
        start = median_seconds(lambda: peak_memory(str(one_step)), 9)
        python = median_seconds(lambda: subprocess.run([sys.executable, "-c", ""], check=True), 9)
        results.add("`lipari run` of a one-step file", start, "s", at_most=0.5)
        results.add("  its time, to an empty Python's", start / python, "times")
        short, long = (peak_memory(str(counter), "--steps", n) for n in ("1000", "1000000"))
        results.add("Peak memory, 1,000,000 steps to 1,000", long / short, "times", at_most=1.05)
    results.finish()


if __name__ == "__main__":
    main()
