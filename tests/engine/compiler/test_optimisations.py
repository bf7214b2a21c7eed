"""Every shortcut keeps the meaning: a run is the same with all of them as with none."""

from textwrap import dedent

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lipari.core.limits import Limits
from lipari.debugging.verifying import verify
from lipari.runtime import leaps, sprint
from tests.engine.compiler.comparing import assert_same, with_shortcuts
from tests.support import random_models as models
from tests.support.models import start
from tests.support.stored_runs import StoredRun

MANY = settings(models.QUICK, max_examples=120)


@pytest.fixture(autouse=True, scope="module")
def relays_at_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(leaps, "_STEPS_BETWEEN_SHORT_RELAYS", 1)
        yield


NUMBERS = ["0", "1", "3", "(-7)", "2.5", "9007199254740992", "(-9007199254740991)"]
operands = st.sampled_from([*NUMBERS, "undef", '"s"', "true", "[1]", "whole", "half", "none", "k"])
signs = st.sampled_from(["+", "-", "*", "%", "div", "<", ">=", "=", "!="])
formulas = st.recursive(
    operands,
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, signs, inner),
        st.builds("(if {} < {} then {} else 0)".format, inner, inner, inner),
    ),
    max_leaves=4,
)


@MANY
@given(st.lists(formulas, min_size=1, max_size=3), st.sampled_from(NUMBERS), st.booleans())
def test_arithmetic(terms, whole, as_coreasm):
    start_up = f"whole := {whole} half := 0.5"
    prints = " ".join(f"seq print {term} next" for term in terms)
    body = f"derived k = 2 * 4 - 1\nrule Main = seq {{ {start_up} }} next {prints} skip"
    if as_coreasm:
        assert_same(f"CoreASM Sums\nuse Standard\ninit Main\n{body}", 1, file="main.casm")
    else:
        assert_same(body, 1)


@pytest.mark.parametrize("sign", ["+", "-", "*", "mod", "<"])
@pytest.mark.parametrize("left", ["-7", "7", "undef"])
def test_asmetal_arithmetic(sign, left):
    term = "if a < b then 1 else 2 endif" if sign == "<" else f"idiv(a {sign} b, 2) {sign} 3"
    model = f"""asm main
        import StandardLibrary
        signature: controlled a: Integer controlled b: Integer controlled c: Integer
        definitions: main rule r_Main = par c := {term} b := b - 1 endpar
        default init s0: function a = {left} function b = 2"""
    assert_same(model, 5, file="main.asm")


RETURNS = """
    derived fib(n) = return r in Fib(n, r)
    rule Fib(n, out) =
      if n < 2 then out := n
      else let m = n - 1 in out := fib(m) + fib(n - 2)
    derived capped(n) = return r in if n > 3 then r := 3
    derived inverse(n) = return r in Invert(n, r)
    rule Invert(n, out) = if n then out := 1
    derived endless(n) = return r in Again(n, r)
    rule Again(n, out) = out := endless(n)
    function r initially 5
    """


@pytest.mark.parametrize("term", ["fib(9)", "[capped(1), capped(9)]", "inverse(2)", "endless(1)"])
def test_a_return_that_only_assigns(term):
    assert_same(f"{RETURNS}rule Main = x := {term}", 3)


FIRST_VALUES = models.DECLARATIONS + "function f(x) initially 2\n"
leaves = st.one_of(
    models.plain_leaves,
    st.builds("{0} := ({0} + 1) mod 5".format, models.names),
    st.builds("{} := pick v in [0..3]".format, models.names),
    st.builds("f({}) := f({}) + {}".format, models.names, models.names, models.terms),
    st.builds("{} := undef".format, st.sampled_from(["d", "f(a)"])),
    st.just("d := a"),
)
heads = st.one_of(models.plain_heads, st.sampled_from(["while b < c do", "choose j in {1, 2} do"]))
invariants = st.sampled_from(["", "invariant I: n < 17\n", "invariant I: 9 div (9 - n) < 99\n"])


@MANY
@given(st.lists(models.rules_of(leaves, heads), max_size=2), invariants)
def test_one_agent(rules, invariant):
    declarations = f"{FIRST_VALUES}function n initially 0\n{invariant}"
    text = models.model_of(["n := n + 1"], *rules, declarations=declarations)
    assert_same(text, limits=Limits(loop_iterations=20))


@pytest.mark.parametrize(
    "body",
    [
        "{ i := i + 1 total := total + i }",
        "{ i := i + 1 add i to held if i = 3 then remove 9 from held }",
        "{ i := i + 1 print i if i = 3 then i := 7 }",
        "seq i := i + 1 next while total < i * 4 do total := total + 1",
        "total := total + 1",
    ],
)
def test_a_loop_that_fires_into_the_sequence_around_it(body):
    first = "function total initially 0\nfunction held initially {}\n"
    rule = f"seq {{ i := 0 add 9 to held }} next while i < 5 do {{ {body} }} next print total"
    assert_same(f"{first}rule Main = {rule}", 2, limits=Limits(loop_iterations=5))
    assert_same(f"{first}rule Main = {rule}", 2, limits=Limits(loop_iterations=4))


ECHO = """\
module Echo with
  entry echo(x) into y
  do
    accept echo(x) do y := x
function echo initially fetch from Echo
"""
SCHEDULES = ["", "schedule one\n", "schedule subset\n"]
talking = st.one_of(
    models.lively_leaves,
    st.builds("request echo to echo({}) into {}".format, models.terms, models.names),
    st.builds("request echo to echo(({0} + 1) mod 4) into {0}".format, models.names),
    st.builds("{0} := ({0} + 1) mod 4".format, models.names),
)


@MANY
@given(
    st.lists(models.rules_of(talking, models.plain_heads), min_size=2, max_size=3),
    st.sampled_from(["", "invariant Apart: a + b < 6\n"]),
    st.sampled_from(SCHEDULES),
)
def test_agents_and_modules(bodies, invariant, schedule):
    agents = [models.nested(f"agent A{n} =", [body]) for n, body in enumerate(bodies)]
    lines = "\n".join(line for agent in agents for line in agent)
    assert_same(f"{schedule}{models.DECLARATIONS}{models.SERVICE}{ECHO}{invariant}{lines}\n")


RING = """
    function sent(member) initially if member in [1, 3, 4] then 1 else 0
    function taken(member) initially 0
    function bin initially {{}}
    agent Member in [1..7] =
      if sent(self) > taken(self) then
        taken(self) := taken(self) + 1
        sent(self mod 7 + 1) := sent(self mod 7 + 1) + 1
        {work}
      else {idle}
    """
WORK = [
    "skip",
    "mark(self) := taken(self)",
    "last := self",
    "choose other in [1..3] do mark(self) := other",
    "{ add self to bin if 3 memberof bin then remove 1 from bin }",
    "import e do mark(self) := e",
]
IDLE = [
    "skip",
    "await last = 9",
    "quiet := true",
    "choose i in {1, 2} do skip",
    "if mark(taken(self) mod 7 + 1) = -1 then halt",
]


@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("work", WORK)
def test_agents_that_wake_one_another(schedule, work):
    for idle in IDLE:
        assert_same(schedule + dedent(RING).format(work=work, idle=idle), 80)


@pytest.mark.parametrize("schedule", SCHEDULES)
def test_a_ring_is_relayed_under_any_schedule(schedule):
    text = schedule + dedent(RING).format(work="skip", idle="skip")
    (steps, *_), calls = with_shortcuts(text, 300)
    assert steps == 300
    assert calls < 20


@models.QUICK
@given(models.lively_models())
def test_models_with_every_kind_of_memory(text):
    assert_same(text, 8)


COUNTER = "function n initially 0\nrule Main = n := n + 1\n"
CALLER = f"{ECHO}function n initially 0\nrule Main = request echo to echo(n + 1) into n\n"


@pytest.mark.parametrize("text", [COUNTER, CALLER])
@pytest.mark.parametrize("steps", [900, 901, 902])
def test_the_shortcuts_are_taken(text, steps):
    assert assert_same(text, steps) < 20


def test_a_sprint_wakes_those_who_wait_for_it():
    text = "function n initially 0\nagent A = n := n + 1\nagent B = if flag = true then seen := n\n"
    assert_same(text.replace("n := n + 1", "{ n := n + 1 if n = 20 then flag := true }"))


@pytest.mark.parametrize("body", ["skip", "cell(n mod 3) := n", "choose i in [1..9] do last := i"])
def test_a_record_has_each_step_of_a_sprint(body, monkeypatch):
    monkeypatch.setattr(sprint, "_MOST_LOGGED", 100)
    text = models.model_of(["n := n + 1"], [body], declarations="function n initially 0\n")
    run, expected = start(text), []
    while run.steps < 300:
        run.step()
        expected.append(dict(run.state))
    stored = StoredRun(text).advance(300)
    assert stored.states() == expected
    assert verify(stored.playback(), 300) == (300, None)
