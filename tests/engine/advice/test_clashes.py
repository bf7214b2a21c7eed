import pytest

from tests.engine.advice.support import assert_advice, codes

HEAD = """\
enum Mode = {A, B}
monitored up
monitored down
monitored mode : Mode
function n initially 0
function x initially 0
rule Set(place, value) = place := value
rule Give(value) = result := value
derived small = n < 3
// lipari: allow-file unused-rule, unused-function, never-written, update-changes-nothing
// lipari: allow-file impossible-guard
rule Main =
  n := n + 1
"""


def found(body):
    return codes(HEAD + "".join(f"  {line}\n" for line in body.split("; ")))


@pytest.mark.parametrize(
    "body",
    [
        "x := 1; x := 2",
        "x := x + 1; if up then x := x - 1",
        "if n > 2 then x := 1; if n > 5 then x := 2",
        "if small then x := 1; if small and up then x := 2",
        "if mode ≠ A then x := 1; if mode = B then x := 2",
        "if up or n = 1 then;   x := 1;   if not up then x := 2",
        "if y > 3 then seq;   y := 2;   par;     x := 1;     if y = 2 then x := 2",
        "Set(x, 1); Set(x, 2)",
        "x ← Give(1); x := 2",
        "let k = n in f(k) := 1; f(n) := 2",
        "x := 1; seq;   y := 0;   x := 2",
        "case mode of;   A: x := 1;   A: x := 2;   B: skip",
        "match v with;   | [T, a] → x := 1;   | [T, a] when a > 0 → x := 2",
        "do once;   x := 1; x := 2",
    ],
)
def test_updates_that_must_clash(body):
    assert found(body) == ["clashing-updates"]


@pytest.mark.parametrize(
    "body",
    [
        "x := 1; x := n",
        "if up then x := 1; if down then x := 2",
        "if n ≤ 5 then x := 1; if n ≥ 5 then x := 2",
        "if n ≤ x then y := 1; if x ≤ n then y := 2",
        "if n = 1 then x := 1; if up then x := 2",
        "flag := not flag; if flag then x := 1; if n = 2 then x := 2",
        "enqueue 1 into q; enqueue 2 into q",
        "add 1 to s; s := {}",
        "do any of;   x := 1;   x := 2",
        "forall i ∈ S do x := i",
        "forall i ∈ S, j ∈ S do f(i) := j",
        "forall i ∈ S with i > 1 do x := x + i",
    ],
)
def test_updates_that_may_clash(body):
    assert found(body) == ["possible-clash"]


@pytest.mark.parametrize(
    "body",
    [
        "x := n; x := n; s := {1, 2}; s := {2, 1}",
        "if up then x := 1 else x := 2",
        "if up then x := 1; if not up then x := 2",
        "if up = true then x := 1; if up = false then x := 2",
        "if n < 5 then x := 1; if n > 4 then x := 2",
        "if n < x then y := 1; if x ≤ n then y := 2",
        "if mode ≠ A then x := 1; if mode ≠ B then x := 2",
        "if n ∈ {1, 2} then x := 1; if n = 3 then x := 2",
        "if small then x := 1; if n = 7 then x := 2",
        "if up or down then x := 1; if not up and not down then x := 2",
        "if up or down then if not up and not down then x := 1; x := 2",
        "if not up and not down then x := 1; if up or down then if not up and not down then x := 2",
        "if n > 3 then;   x := 1;   if n = 2 then x := 2",
        "if up or n = 1 then;   x := 1;   if not up and n = 2 then x := 2",
        "if not (up and down) then;   if up then x := 1;   if down then x := 2",
        "if p then;   p := false;   q := true;   x := 1; if q then;   q := false;   x := 2",
        "seq;   x := 1;   x := 2",
        "x := 2; seq;   x := 1;   x := 2",
        "f(1) := 1; f(2) := 2; f(n) := 3",
        "Set(x, 1); Set(y, 2); Give(1); z ← Give(2)",
        "add 1 to s; add 2 to s; remove 3 from s",
        "s := {1}; add 1 to s; t := {}; remove 1 from t",
        "x := 1; local x in x := 2",
        "x := 1; ambient push 1 in x := 2; ambient push 2 in x := 3",
        "try;   x := 1;   x := 2; catch x;   x := 3",
        "do stepwise;   x := 1;   x := 2",
        "choose i ∈ S do x := 1 ifnone x := 2",
        "match v with;   | [T, a] → x := 1;   | [U, a] → x := 2;   | [] → x := 3;   | _ → x := 4",
        "match v with;   | h : t → x := 1;   | [] → x := 2;   | 0 → x := 3",
        "forall i ∈ S do f(i) := i; forall i ∈ S do x := 1; foreach i ∈ S do y := y + i",
        "forall i ∈ S with f(i) = self do x := i",
        "forall i ∈ S do import e do f(e) := i",
        "forall i ∈ S do local x in x := i",
    ],
)
def test_updates_that_are_left_alone(body):
    assert found(body) == []


def test_agents_clash_only_if_they_surely_move_together():
    agents = "agent P = x := 1\nagent Q = x := 2\nagent R = at(self) := 1\nagent S = at(self) := 2"
    assert codes(agents) == ["clashing-updates"]
    assert codes(f"schedule one\n{agents}") == []
    waiting = "monitored t\nagent P =\n  await t\n  x := 1\nagent Q =\n  await not t\n  x := 2"
    assert codes(waiting) == []


def test_parallel_accepts_share_the_state_but_not_their_results():
    assert_advice("""
        module Counter with
          entry up into now
          entry reset into now
          do
            accept up do
              n := n + 1
              now := 1
            accept reset do
              n := 0
              ^^^^^^ possible-clash: `0` here and `n + 1` in line 7
              now := 0
        """)


def test_the_guard_of_a_shared_rule_may_be_meant_for_its_other_call():
    model = """\
function tries initially 0
function isFirst initially true
rule Check =
  tries := tries + 1
  if tries = 3 then phase := 0
rule Main =
  if isFirst then
    isFirst := false
    phase := 1
    Check
"""
    assert codes(model) == ["clashing-updates"]
    assert codes(model + "  else Check\n") == []
    assert "clashing-updates" in codes(model.replace("tries = 3", "phase = 1") + "  else Check\n")
