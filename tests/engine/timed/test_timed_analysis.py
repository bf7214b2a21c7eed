"""Gaps and overlaps, best and worst times, and peaks: on chosen models, and against brute force."""

import math
from itertools import combinations, product
from random import Random

import pytest

from lipari.core.limits import Limits
from lipari.explorer.exploring import TaskError, explore
from lipari.explorer.monitor import Monitor
from lipari.explorer.timed.gaps import MOST_GAPS
from lipari.explorer.timed.views import TimingQuestion
from lipari.explorer.views import Bounds, Task
from lipari.loading import Files
from lipari.runtime.run import Run
from lipari.runtime.search import Search
from lipari.runtime.timed.layout import Usage
from lipari.values.atoms import TRUE
from tests.support.explorations import explored
from tests.support.models import loader_for, start
from tests.support.timed import model

FLAGS = "Boolean a := False; Boolean b := False; Boolean done := False; Integer n := 0;"
WAIT = "W: { t := next; else then skip; }"


class Analysed:
    def __init__(self, text, begin=None, end=None, states=None):
        self._files = Files(loader_for(text, "main.tasm"), Limits())
        self._reading, bounds = self._files.runnable("main.tasm"), Bounds(states=states)
        task = Task(bounds, timing=TimingQuestion(begin, end))
        found = explore(self._reading, self._files, Limits(), task, Monitor(bounds))
        self.verdict, self.message = found.result.verdict, found.result.finding.message
        self._trails = found.trails
        vars(self).update(vars(found.result.timing))

    def played(self, part):
        """The report of the run that shows an extreme or a peak."""
        trail = self._trails[part.trace]
        run = Run(self._reading, self._files, trail.oracle(), Limits())
        run.usage = Usage()
        list(trail.played(run))
        return {"state": run.state, **run.usage.report(run.state)}

    def flaws(self, machine):
        return next(each.flaws for each in self.machines if each.machine == machine)


def race(first):
    """The job is slow only if `a` is set strictly between the instants 1 and 2."""
    return model(
        f"R1: {{ t := {first}; if not a then a := True; }}",
        "R1: { t := 1; if n = 0 then n := 1; } R2: { t := 1; if n = 1 then n := 2; b := a; }",
        "R1: { t := 10; if a and n = 1 and not b and not done then done := True; }"
        f"R2: {{ if a and (n != 1 or b) and not done then done := True; }} {WAIT}",
        variables=FLAGS,
    )


def test_the_worst_time_may_lie_inside_an_interval():
    ends = [Analysed(race(end), end="done").worst.time for end in (0, 3)]
    result = Analysed(race("[0, 3]"), end="done")
    assert (ends, result.worst.time, result.worst.is_reached) == ([0, 3], 12, False)
    assert 11.99 < result.played(result.worst)["time"] < 12


def test_a_loop_that_may_take_no_time_does_not_make_the_time_unbounded():
    text = model(
        "R1: { t := [0, 1]; if True then a := not a; }",
        "R1: { t := [2, 5]; if not done then done := True; }",
        variables=FLAGS,
    )
    result = Analysed(text, end="done")
    assert (result.best.time, result.worst.time) == (2, 5)


def test_there_is_no_bound_if_a_run_can_retry_for_ever_or_halt_first():
    succeed = "R1: { t := [1, 2]; if not done then done := True; }"
    retry = Analysed(model(succeed + "R2: { t := 1; if not done then skip; }", variables=FLAGS))
    assert (retry.best.time, retry.worst.time) == (1, None)
    assert retry.worst.remark == "a run can go on for ever"
    assert retry.played(retry.worst)["time"] == 1
    halting = Analysed(model(succeed, variables=FLAGS), end="a")
    assert (halting.best.remark, halting.worst.remark) == (
        "no run gets there",
        "a run can halt first",
    )
    assert Analysed(model(succeed, variables=FLAGS), "a").best.remark == "`a` is never true"


def test_a_model_that_reads_the_clock_is_analysed_on_a_stated_grid():
    text = model("R1: { t := [2, 6]; if now < 5 then n := n + 1; }")
    result = Analysed(text)
    assert (result.grid, result.best.time, result.worst.time) == (2, 6, 10)
    assert explored(text, file="main.tasm").verdict == "incomplete"


def test_a_peak_above_the_size_is_told_in_full():
    user = "R1: {{ t := [1, 2]; power := [10, 70]; if not {0} then {0} := True; }}"
    text = model(user.format("a"), user.format("b"), variables=FLAGS)
    result = Analysed(text)
    assert (result.verdict, result.peaks[0].amount) == ("exhausted", 140)
    assert result.played(result.peaks[0])["resources"] == {"power": [[0, 140]]}
    assert explored(text, file="main.tasm").verdict == "exhausted"


def test_failures_and_bounds_end_the_search_but_leave_the_check_of_the_rules():
    spinning = model("R1: { if True then a := not a; }", variables=FLAGS)
    assert Analysed(spinning).message.startswith("Time never passes")
    assert explored(spinning, file="main.tasm").verdict == "error"
    assert (
        Analysed(model("R1: { t := [1, 2]; if n < 2 then n := 1 / (1 - n); }")).verdict == "error"
    )
    counting = Analysed(model("R1: { t := 1; if n >= 0 then n := n + 1; }"), states=50)
    assert (counting.verdict, counting.best) == ("incomplete", None)
    assert counting.flaws("A")[0].state == {"n": "-1"}
    with pytest.raises(TaskError, match="no condition"):
        Analysed(model("R1: { if n = 0 then n := 1; }"), end="n + 1")


def test_guards_are_decided_over_numbers_types_functions_and_invariants():
    text = model(
        "R1: { t := 1; if sign(x) = up then skip; } R2: { t := 1; if x < 0.5 then skip; }",
        "R1: { t := 1; if n / 2 = 0 then skip; } R2: { t := 1; if n > 1 then skip; }",
        variables="Float x := 0; Integer n := 0;",
        more="""INVARIANTS: n >= -1; USER-DEFINED TYPES: Sign := {up, down};
            FUNCTION MACHINE: sign INPUT VARIABLES: Float v; OUTPUT VARIABLE: Sign s; RULES:
            R1: { if v > 0 then s := up; } R2: { if v < 0 then s := down; }""",
    )
    result = Analysed(text)
    (overlap,), (gap,) = result.flaws("A"), result.flaws("sign")
    assert overlap.rules == ("R1", "R2")
    assert 0 < float(overlap.state["x"]) < 0.5
    assert (gap.kind, gap.state, result.flaws("B")) == ("gap", {"v": "0"}, ())


def machine_with(*guards):
    rules = " ".join(f"R{i}: {{ t := 1; if {g} then skip; }}" for i, g in enumerate(guards))
    return Analysed(model(rules, variables=FLAGS)).machines[0]


@pytest.mark.parametrize(
    ("guards", "gaps"),
    [
        (["n < 0", "n > 2 and n < 5", "n > 9"], ["n >= 0 and n <= 2", "n >= 5 and n <= 9"]),
        (["a and b", "not a and not b"], ["a and not b", "not a and b"]),
        (["a implies b or done"], ["a and not b and not done"]),
        (["n != 0 and 6 / n > 1"], ["n = 0", "6 / n <= 1"]),
        (["(n + 1) // < 2\n < (2)", "a != (n = 1)"], ["(n + 1) >= (2) and a = (n = 1)"]),
        (["n < n"], ["True"]),
    ],
)
def test_each_gap_is_told_in_the_words_of_the_guards(guards, gaps):
    assert [f.condition for f in machine_with(*guards).flaws if f.kind == "gap"] == gaps


@pytest.mark.parametrize("count", [MOST_GAPS, MOST_GAPS + 1])
def test_only_so_many_gaps_are_listed(count):
    machine = machine_with(" and ".join(f"n != {hole}" for hole in range(count)))
    assert len({flaw.state["n"] for flaw in machine.flaws}) == MOST_GAPS
    assert machine.has_more_gaps == (count > MOST_GAPS)


def random_guard(random, depth=2):
    """It reads the same in Python, once `=` is doubled."""
    if depth and random.random() < 0.7:
        left, right = random_guard(random, depth - 1), random_guard(random, depth - 1)
        return random.choice([f"({left} and {right})", f"({left} or {right})", f"(not {left})"])
    number = random.choice(["n", "m", "n + m", "n - m", "2 * n"])
    compared = f"{number} {random.choice(['<', '>', '=', '!='])} {random.randint(-2, 2)}"
    return random.choice([compared, compared, "a", f"hue = {random.choice(['red', 'green'])}"])


@pytest.mark.parametrize("seed", range(30))
def test_gaps_and_overlaps_are_those_of_brute_force(seed):
    random = Random(seed)
    guards = {f"R{index}": random_guard(random) for index in range(random.randint(2, 4))}
    text = model(
        " ".join(
            f"{label}: {{ t := 1; if {guard} then skip; }}" for label, guard in guards.items()
        ),
        variables="Integer n := 0; Integer m := 0; Boolean a := False; Hue hue := red;",
        more="USER-DEFINED TYPES: Hue := {red, green, blue};"
        "INVARIANTS: n * n <= 4; -2 <= m and m <= 2;",
    )
    hues = {hue: hue for hue in ("red", "green", "blue")}
    states = set(product(range(-2, 3), range(-2, 3), (False, True), hues))

    def where(condition):
        holds = eval(f"lambda n, m, a, hue: {condition.replace(' = ', ' == ')}", dict(hues))
        return {state for state in states if holds(*state)}

    def shown_by(flaw):
        state = {"n": "0", "m": "0", "a": "False", "hue": "red"} | flaw.state
        return tuple(eval(value, dict(hues)) for value in state.values())

    enabled = {label: where(guard) for label, guard in guards.items()}
    flaws = Analysed(text).flaws("A")
    overlaps = {pair: enabled[pair[0]] & enabled[pair[1]] for pair in combinations(guards, 2)}
    assert [flaw.rules for flaw in flaws if flaw.rules] == [p for p in overlaps if overlaps[p]]
    assert all(shown_by(flaw) in overlaps[flaw.rules] for flaw in flaws if flaw.rules)

    stuck = states.difference(*enabled.values())
    gaps = [flaw for flaw in flaws if not flaw.rules]
    assert set().union(*(where(gap.condition) for gap in gaps)) == stuck
    for gap in gaps:
        assert [other for other in gaps if shown_by(gap) in where(other.condition)] == [gap]
        parts = gap.condition.split(" and ")
        for fewer in combinations(parts, len(parts) - 1) if parts != ["True"] else ():
            assert not where(" and ".join(["True", *fewer])) <= stuck


def random_model(random):
    """Machines of two stages each race for two flags. At most three tasks have intervals."""
    machines, intervals, count = [], 3, random.randint(2, 3)
    for index in range(count):
        rules = []
        for stage in range(2):
            flag, is_interval = random.choice("ab"), intervals and random.random() < 0.7
            intervals -= bool(is_interval)
            for test in random.choice([["True"], [flag, f"not {flag}"], [flag, "True"], [flag]]):
                least = random.randint(0, 3)
                time = f"[{least}, {least + random.randint(1, 2)}]" if is_interval else least
                rules.append(
                    f"R{len(rules)}: {{ t := {time}; power := {random.randint(0, 9)}; "
                    f"if at{index} = {stage} and {test} then "
                    f"at{index} := {stage + 1}; {random.choice('ab')} := True; }}"
                )
        machines.append(" ".join(rules) + WAIT)
    stages = "".join(f"Integer at{index} := 0;" for index in range(count))
    return model(*machines, variables=FLAGS + stages)


class Quarters(Search):
    """Every answer in turn. Quarters are fine enough to put three instants in any order."""

    def choose(self, choice):
        if choice.kind != "duration":
            return super().choose(choice)
        choice.count = (choice.count - 1) // 250 + 1
        return super().choose(choice) * 250


def brute_force(text):
    """Of every run: the time from `a` to `b`, or None; and the total time; and the peak."""
    run = start(text, file="main.tasm")
    run.step()
    spans, totals, peak, seen = set(), set(), 0, set()
    pending = [(dict(run.state), None)]
    while pending:
        state, since = pending.pop()
        run.evaluation.oracle = oracle = Quarters(None, 10**6)
        while True:
            run.state.clear()
            run.state.update(state)
            run.outcome, run.usage = None, Usage()
            run.step()
            report = run.usage.report(run.state)
            now, began = report["time"], since
            peak = max([peak, *(amount for _, amount in report["resources"]["power"])])
            if began is None and run.state["a"] is TRUE:
                began = now
            if began not in (None, "over") and run.state["b"] is TRUE:
                spans.add(now - began)
                began = "over"
            if run.outcome:
                totals.add(now)
                spans |= set() if began in (None, "over") else {math.inf}
            elif (key := (frozenset(run.state.items()), began)) not in seen:
                seen.add(key)
                pending.append((dict(run.state), began))
            if not oracle.advance():
                break
    return spans, totals, peak


def assert_extremes(result, times):
    """A bound that is not reached is whole, and the quarters come within less than 1 of it."""
    for extreme, found, rounded in (
        (result.best, min(times, default=math.inf), math.floor),
        (result.worst, max(times, default=math.inf), math.ceil),
    ):
        assert extreme.time == (None if found == math.inf else rounded(found))
        assert extreme.is_reached == (extreme.time == found)


@pytest.mark.parametrize("seed", range(24))
def test_times_and_peaks_are_those_of_brute_force(seed):
    text = random_model(Random(seed))
    spans, totals, peak = brute_force(text)
    assert_extremes(Analysed(text, "a", "b"), spans)
    whole = Analysed(text)
    assert_extremes(whole, totals)
    for extreme in (whole.best, whole.worst):
        slack = 0 if extreme.is_reached else 0.01
        assert abs(whole.played(extreme)["time"] - extreme.time) <= slack
    assert whole.peaks[0].amount == peak
    if peak:
        assert whole.played(whole.peaks[0])["resources"]["power"][-1][1] == peak
