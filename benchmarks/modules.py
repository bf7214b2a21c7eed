"""Synchronous requests, and whether idle instances or served requests slow a step."""

from benchmarks.harness import Results, advance, seconds, started
from lipari.runtime.run import Run

MODEL = """\
module Echo with
  entry echo(x) into y
  do
    accept echo(x) do y := x
function idle initially [fetch from Echo | i in [1..{idle}]]
function server initially fetch from Echo
function trips initially 0
rule Main = request server to echo(trips + 1) into trips
"""
STEPS = 30_000
ROUNDS = 7


def warmed(idle: int, steps: int) -> Run:
    run = started(MODEL.format(idle=idle))
    advance(run, steps)
    return run


def trips_a_second() -> float:
    run = warmed(0, 300)
    trips_before = run.state["trips"]
    best = min(seconds(lambda: advance(run, STEPS)) for _ in range(ROUNDS))
    return float((run.state["trips"] - trips_before) / ROUNDS / best)


def main() -> None:
    results = Results("Modules")
    # First, while the process holds no other run.
    results.add("Synchronous round trips", trips_a_second(), "a second", at_least=20_000)
    runs = [warmed(0, 300), warmed(10_000, 300), warmed(0, 900_000)]
    # In turn, and the best of each, so that a busy moment of the machine favours none.
    rounds = [[seconds(lambda r=run: advance(r, STEPS)) for run in runs] for _ in range(ROUNDS)]
    alone, crowded, late = map(min, zip(*rounds, strict=True))
    results.add(
        "A step with 10,000 waiting instances, to none", crowded / alone, "times", at_most=1.2
    )
    results.add("A step after 300,000 requests, to after 100", late / alone, "times", at_most=1.2)
    results.finish()


if __name__ == "__main__":
    main()
