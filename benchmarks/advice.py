"""What advice adds to a keystroke, and how long formatting takes. Both should grow linearly."""

import statistics
import time
from collections.abc import Callable
from functools import partial

from harness import Results, Texts

from lipari.advice.advising import advised
from lipari.core.limits import Limits
from lipari.formatting.formatter import formatted
from lipari.loading import load

MACHINE = """\
function mode{n} initially Idle
function level{n} initially 0

rule Tank{n} =
  if mode{n} = Idle and request then
    mode{n} := Filling
    valve{n} := Open
  if mode{n} = Filling then
    if level{n} < {n} + 5 then
      level{n} := level{n} + 1
      last := {n}
    else
      mode{n} := Draining
      valve{n} := Shut
  if mode{n} = Draining then
    level{n} := max(0, level{n} - 2)
    if level{n} = 0 then mode{n} := Idle
    print "Tank {n} holds " + level{n}

"""


def model(lines: int) -> str:
    numbers = range(lines // (MACHINE.count("\n") + 1))
    calls = "".join(f"  Tank{n}\n" for n in numbers)
    return (
        "".join(MACHINE.format(n=n) for n in numbers) + f"monitored request\n\nrule Main =\n{calls}"
    )


def milliseconds(work: Callable[[], object]) -> float:
    """Of the processor's time, which other programs disturb less than the clock's."""
    figures = []
    for _ in range(5):
        start = time.process_time()
        work()
        figures.append(time.process_time() - start)
    return 1000 * statistics.median(figures)


def main() -> None:
    results = Results("Advice and formatting")
    for lines in 1_000, 10_000:
        reading = load("main.lip", Texts({"main.lip": model(lines)}), Limits())
        advice = milliseconds(partial(advised, reading))
        results.add(f"advice on {lines:,} lines", advice, "ms", at_most=lines // 25)
        formatting = milliseconds(partial(formatted, reading.sources["main.lip"]))
        results.add(f"formatting {lines:,} lines", formatting, "ms")
    results.finish()


if __name__ == "__main__":
    main()
