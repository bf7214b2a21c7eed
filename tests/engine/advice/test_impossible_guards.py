import pytest

from tests.engine.advice.support import assert_advice, codes

DECLARED = """\
monitored a
monitored b
monitored side : {Left, Right}
function n initially 0
derived lucky = pick x in {true, false}
"""


def is_reported(body, declared=DECLARED):
    return "impossible-guard" in codes(f"{declared}rule Main =\n  " + body.replace("\n", "\n  "))


def test_the_tutorials_rule_indented_too_far():
    assert_advice("""
        monitored event : {Coin, Push}
        function gate initially Locked
        rule Main =
          if gate = Locked and event = Coin then
            gate := Open
            if gate = Open and event = Push then
               ^^^^^^^^^^^^^^^^^^^^^^^^^^^^ impossible-guard: `gate = Locked and event = Coin`
              if event = Push then print "its outer guard is to blame"
    """)


@pytest.mark.parametrize(
    "body",
    [
        "if a then if not a then skip",
        "if a = 1 and a = 2 then skip",
        "if a > 2 then if b then if a ≤ 2 then skip",
        "if a = 1 then skip\nelse if b then skip\nelse if a = 1 then skip",
        "if a = 1 or a = 2 then if a ∈ {3, 4} then skip",
        "if a ≠ 1 then if b ≠ 1 then if a = 1 or b = 1 then skip",
        "case a of\n  1: if a = 2 then skip",
        "match a with\n  | 1 → if a = 2 then skip",
        "if a = 1 then choose x ∈ {1} with a = 2 do skip",
        "if a = 1 then forall x ∈ {1} do let y = x in if a = 2 then skip",
        "if a = 1 then\n  seq\n    if a = 2 then skip\n    skip",
    ],
)
def test_a_contradiction(body):
    assert is_reported(body)


@pytest.mark.parametrize(
    "body",
    [
        "if a = 1 then if b = 2 then skip",
        "if a > 0 then if a < 1 then skip",
        "if a > 0.2 and a < 0.3 then skip",
        "if a > 0.5 and a > 1e300 then skip",
        pytest.param(f"if a ≥ {10**400} and a ≤ {10**400 + 1} then skip", id="beyond doubles"),
        "if a < 5 then skip\nelse if a = undef then skip",
        "if side ≠ Left then if side ≠ Right then skip",
        "if a = 1 or b then if a = 2 then skip",
        "if false then if false then skip",
        "if lucky then if not lucky then skip",
        "if n = 0 then\n  seq\n    n := 1\n    if n = 1 then skip",
        "if n = 0 then iterate if n = 1 then skip else n := 1",
        "if n = 0 then foreach x ∈ [1, 2] do if n = 1 then skip else n := 1",
        "if n = 0 then local n in if n = undef then skip",
        "forall x ∈ {1, 2} with x = 1 do forall x ∈ {1, 2} with x = 2 do skip",
        "choose x ∈ {1} with a = 1 do skip ifnone if a = 2 then skip",
    ],
)
def test_what_can_hold(body):
    assert not is_reported(body)


def test_terms_are_compared_where_nothing_is_drawn():
    declared = "monitored a\nmonitored b\nderived full = a > 9\n"
    assert is_reported("if full then if not full then skip", declared)
    assert is_reported("if a < b then if b < a then skip", declared)


def test_a_macro_may_test_what_one_of_its_callers_has_settled():
    text = """\
---- MODULE m ----
(* --algorithm m
variables x \\in {1, 2};
macro tell() begin if x = 2 then print x end if end macro;
begin
  A: if x = 1 then tell() end if;
  B: if x = 1 then {} end if;
end algorithm *)
====
"""
    assert codes(text.replace("{}", "tell()"), "m.tla") == []
    nested = text.replace("{}", "if x = 2 then tell() end if")
    assert codes(nested, "m.tla") == ["impossible-guard"]
