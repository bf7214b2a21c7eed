import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lipari.core import temporal, terms
from tests.engine.explorer.claims import HERE, checked, term
from tests.support.random_models import QUICK


def model_of(successors):
    table = ", ".join(f"{state} -> {sorted(targets)}" for state, targets in enumerate(successors))
    declarations = f"function s initially 0\nfunction at initially {{{table}}}"
    return f"{declarations}\nrule Main = choose t in at(s) do s := t"


# 0 leads to 1 and to 2. 1 and 3 alternate. 2 stays, or falls into 4 for good.
FORK = model_of([{1, 2}, {3}, {2, 4}, {1}, {4}])


@pytest.mark.parametrize(
    ("quantifier", "holding", "failing", "shown"),
    [
        ("some", ("next", "s = 1"), ("next", "s = 3"), [0]),
        ("all", ("next", "s > 0"), ("next", "s = 1"), [0, 2]),
        ("some", ("eventually", "s = 4"), ("eventually", "s = 5"), [0]),
        ("all", ("eventually", "s = 3 or s = 2"), ("eventually", "s = 3 or s = 4"), [0, 2]),
        ("some", ("always", "s != 2"), ("always", "s < 2"), [0]),
        ("all", ("always", "s < 5"), ("always", "s != 4"), [0, 2, 4]),
        ("some", ("until", "s < 3", "s = 4"), ("until", "s < 2", "s = 4"), [0]),
        ("all", ("until", "s < 2", "s > 1"), ("until", "s < 2", "s = 3"), [0, 2]),
        ("some", ("weak until", "s < 3", "s = 5"), ("weak until", "s < 2", "s = 5"), [0]),
        ("all", ("weak until", "s < 4", "s = 4"), ("weak until", "s < 3", "s = 4"), [0, 1, 3]),
        ("some", ("release", "s = 3", "s != 2"), ("release", "s = 3", "s < 2"), [0]),
        ("all", ("release", "s = 2", "s != 4"), ("release", "s = 1", "s != 4"), [0, 2, 4]),
    ],
)
def test_each_ctl_operator_where_it_holds_and_where_it_does_not(
    quantifier, holding, failing, shown
):
    outcome = checked(FORK, (quantifier, holding), (quantifier, failing))
    assert (outcome.verdict, outcome.statuses) == ("property", ["holds", "broken"])
    assert outcome.values("s") == shown


def test_a_nested_counterexample_goes_on_into_its_loop():
    response = ("implies", "s = 1", ("all", ("eventually", "s = 4")))
    outcome = checked(FORK, ("all", ("always", response)))
    assert (outcome.values("s"), outcome.traces[0].loop) == ([0, 1, 3], 1)
    assert outcome.message.endswith("a run can repeat steps 2 to 3 for ever.")
    assert [state["s"] for state in outcome.played()[1]] == [0, 1, 3, 1]


@pytest.mark.parametrize(
    ("shape", "reason"),
    [
        (("always", temporal.Unsupported(HERE, "it uses `ENABLED`")), "it uses `ENABLED`"),
        (("always", ("some", ("next", "true"))), "mixes linear operators"),
        (("all", ("always", ("eventually", "true"))), "mixes linear operators"),
        (("once", ("next", "true")), "future inside one of the past"),
    ],
)
def test_a_form_that_is_not_checked_never_passes(shape, reason):
    outcome = checked(FORK, shape, "true")
    assert (outcome.verdict, outcome.statuses) == ("incomplete", ["unchecked", "holds"])
    assert reason in outcome.message


def test_a_loop_starts_as_early_as_it_can():
    outcome = checked(model_of([{1}, {2}, {3}, {1}]), ("always", ("eventually", "s = 0")))
    assert (outcome.values("s"), outcome.traces[0].loop) == ([0, 1, 2, 3], 1)


def test_properties_are_unchecked_after_another_failure():
    outcome = checked(f"{FORK}\ninvariant s < 4", ("always", "true"))
    assert (outcome.verdict, outcome.statuses) == ("invariant", ["unchecked"])


def test_an_error_in_a_property_comes_with_a_run_to_its_state():
    outcome = checked(FORK, ("always", "s != 4 or head(s) = 1"))
    assert (outcome.verdict, outcome.values("s")) == ("error", [0, 2, 4])


# The lamp blinks for ever. The taker can move only while it is lit.
LAMP = """
    schedule one
    function lit initially false
    function taken initially false
    agent Blinker = lit := not lit
    agent Taker = await lit do taken := true
"""


@pytest.mark.parametrize(
    ("strengths", "loop"),
    [
        ({}, [False]),
        ({"Taker": "strong"}, [False]),
        ({"Blinker": "weak"}, [False, True]),
        ({"Blinker": "weak", "Taker": "weak"}, [False, True]),
        ({"Blinker": "weak", "Taker": "strong"}, None),
    ],
)
def test_only_strong_fairness_helps_an_agent_that_is_enabled_now_and_then(strengths, loop):
    def fairness(specification):
        for agent, strength in strengths.items():
            yield temporal.Fairness(HERE, strength, (), term(specification, agent))

    outcome = checked(LAMP, ("eventually", "taken"), fairness=fairness, may_stutter=True)
    assert (outcome.values("lit")[outcome.traces[0].loop :] if outcome.traces else None) == loop


def test_fairness_binds_only_where_its_condition_holds():
    def fairness(condition):
        return lambda spec: [temporal.Fairness(HERE, "weak", (), None, term(spec, condition))]

    chain, shape = model_of([{1}, {2}, {2}]), ("leads to", "s = 0", "s = 2")
    assert checked(chain, shape, fairness=fairness("s < 2"), may_stutter=True).verdict == "ok"
    outcome = checked(chain, shape, fairness=fairness("s = 0"), may_stutter=True)
    assert outcome.message.endswith("a run can stay for ever in the state after step 1.")


@pytest.mark.parametrize(
    ("response", "trigger", "status"),
    [
        ("s != 2", None, "holds"),
        ("s = 4", "s = 2", "holds"),
        ("s = 4", "s = 1", "broken"),
        ("s = 0", None, "unchecked"),
    ],
)
@pytest.mark.parametrize("path", [lambda f: f, lambda f: ("all", f)], ids=["ltl", "ctl"])
def test_justice_and_compassion_rule_behaviours_out(response, trigger, status, path):
    def fairness(spec):
        return [temporal.Recurrence(HERE, term(spec, response), trigger and term(spec, trigger))]

    assert checked(FORK, path(("eventually", "s > 2")), fairness=fairness).statuses == [status]


def test_a_property_sees_the_input_of_the_step_out_of_a_state():
    text = "monitored m : [1..2]\nfunction x initially 0\nrule Main = x := m"
    follows = ("always", ("implies", "m = 2", ("next", "x = 2")))
    outcome = checked(text, follows, ("always", ("implies", "m = 2", ("next", "x = 1"))))
    assert outcome.statuses == ["holds", "broken"]
    assert outcome.values("x")[:2] == [0, 2]


COUNTER = "function n initially 0\nrule Main = choose d in {1, 3} do n := n + d"


def growth(specification, most):
    n = term(specification, "n")
    change = terms.Operation(HERE, "-", (temporal.After(HERE, n), n))
    return terms.Operation(HERE, "<=", (change, terms.Literal(HERE, most)))


def below(bound, kind="state"):
    return lambda spec: [temporal.Constraint(HERE, None, term(spec, f"n < {bound}"), kind)]


@pytest.mark.parametrize(("kind", "verdict"), [("state", "invariant"), ("assumption", "ok")])
def test_a_state_outside_a_constraint_is_not_counted(kind, verdict):
    assert checked(COUNTER, constraints=below(5, kind)).distinct_states == 5
    assert checked(f"{COUNTER}\ninvariant n != 7", constraints=below(5, kind)).verdict == verdict


def test_a_constraint_on_steps_cuts_them_off():
    def constraints(spec):
        return [*below(5)(spec), temporal.Constraint(HERE, None, growth(spec, 1), "step")]

    outcome = checked(f"{COUNTER}\ninvariant n != 5", constraints=constraints)
    assert outcome.values("n") == [0, 1, 2, 5]


def test_an_assumption_limits_the_inputs():
    text = "monitored m : [1..5]\nrule Main = x := m"

    def constraints(spec):
        return [temporal.Constraint(HERE, None, term(spec, "m < 3"), "assumption")]

    assert checked(text, constraints=constraints).distinct_states == 3


def holds_on(shape, path, loop, at=0):
    """The definitions, on the path unrolled far enough for the past to repeat too."""
    if isinstance(shape, str):
        index = at if at < loop else loop + (at - loop) % (len(path) - loop)
        return str(path[index]) in shape
    operator, *parts = shape

    def value(part, position):
        return holds_on(parts[part], path, loop, position)

    future, past = range(at, max(at, 3 * len(path)) + len(path)), range(at, -1, -1)
    match operator:
        case "not":
            return not value(0, at)
        case "and" | "or" | "xor":
            return sum(value(part, at) for part in (0, 1)) in {"and": [2], "or": [1, 2]}.get(
                operator, [1]
            )
        case "next" | "previous":
            position = at + 1 if operator == "next" else at - 1
            return position >= 0 and value(0, position)
        case "eventually" | "once":
            return any(value(0, each) for each in (past if operator == "once" else future))
        case "always" | "historically":
            return all(value(0, each) for each in (future if operator == "always" else past))
    for position in past if operator == "since" else future:
        if value(1, position) or not value(0, position):
            return value(1, position)
    return operator == "weak until"


def lassos(successors, path):
    yield from ((path, loop) for loop, state in enumerate(path) if state in successors[path[-1]])
    for state in successors[path[-1]] if len(path) < 4 else ():
        yield from lassos(successors, [*path, state])


def grown(leaves, unary, binary):
    def grow(inner):
        return st.tuples(st.sampled_from(unary), inner) | st.tuples(
            st.sampled_from(binary), inner, inner
        )

    return st.recursive(leaves, grow, max_leaves=3)


atoms = st.sampled_from(["s in {0}", "s in {1}", "s in {2}", "s in {0, 1}", "s in {1, 2}"])
of_the_past = grown(atoms, ["previous", "once", "historically"], ["since"])
shapes = grown(
    atoms | of_the_past,
    ["not", "next", "eventually", "always"],
    ["and", "or", "xor", "until", "weak until"],
)
graphs = st.lists(st.sets(st.integers(0, 2), min_size=1, max_size=2), min_size=3, max_size=3)


@settings(QUICK, max_examples=120)
@given(graphs, shapes)
def test_linear_formulas_mean_what_their_definitions_say(successors, shape):
    outcome = checked(model_of(successors), shape)
    if outcome.verdict == "ok":
        assert all(holds_on(shape, *lasso) for lasso in lassos(successors, [0]))
        return
    path, loop = outcome.values("s"), outcome.traces[0].loop
    behaviours = lassos(successors, path) if loop is None else [(path, loop)]
    assert outcome.verdict == "property"
    assert not any(holds_on(shape, *lasso) for lasso in behaviours)
