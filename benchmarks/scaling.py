"""A step costs what it reads and writes, however large the rest of the model is."""

from functools import partial

from benchmarks.harness import Results, advance, seconds, started

COUNTER = "function n initially 0\nrule Main =\n  n := n + 1\n"
UNTOUCHED = COUNTER + "  if n = 0 then forall i in [1..{size}] do cell(i) := i\n"
IDLE = (
    COUNTER
    + """\
  if n = 0 then
    forall i in [1..{size}] do
      Agents(i) := true
      program(i) := @Wait
rule Wait = if called(self) = true then called(self) := false
"""
)
ADDING = "function held initially {start}\n" + COUNTER + "  {rule}\n"
STEPS = 5_000
ROUNDS = 7


def ratio(model: str, small: int, large: int) -> float:
    runs = [started(model.replace("{size}", str(size))) for size in (small, large)]
    for run in runs:
        advance(run, 100)
    # In turn, and the best of each, so that a busy moment of the machine favours none.
    rounds = [[seconds(partial(advance, run, STEPS)) for run in runs] for _ in range(ROUNDS)]
    few, many = map(min, zip(*rounds, strict=True))
    return many / few


def main() -> None:
    results = Results("The cost of a step, in a large model to that in a small one")
    add = partial(results.add, unit="times", at_most=1.25)
    add("1,000,000 untouched locations, to 1", ratio(UNTOUCHED, 1, 1_000_000))
    add("10,000 idle agents, to 1", ratio(IDLE, 1, 10_000))
    for kind, start, rules in (
        ("set", "toSet([1..{size}])", ("add -n to held", "held := held union {-n}")),
        ("list", "[1..{size}]", ("add n to held", "held := held + [n]")),
    ):
        for rule in rules:
            model = ADDING.format(start=start, rule=rule)
            add(f"`{rule}` on a {kind} of 100,000, to 1,000", ratio(model, 1_000, 100_000))
    results.finish()


if __name__ == "__main__":
    main()
