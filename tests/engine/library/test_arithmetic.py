from math import e, inf, nan, pi

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.engine.library.calling import Refused, call, table
from tests.engine.values.samples import bag

HUGE = 10**400

test_exact_arithmetic = table(
    ("+", 2**53, 1, 2**53 + 1),
    ("+", 0.5, 1.5, 2),
    ("+", HUGE, 0.5, inf),
    ("-", inf, inf, nan),
    ("*", 3**40, 3**40, 3**80),
    ("*", 2 ** (2**22), 0, 0),
    ("*", 2 ** (2**21), 2 ** (2**21), Refused("more than 1,000,000 digits")),
    ("/", 3 * HUGE + 3, 3, HUGE + 1),
    ("/", 7, 2, 3.5),
    ("/", -HUGE, 3, -inf),
    ("/", HUGE, 4 * HUGE, 0.25),
    ("div", -HUGE - 1, 10, -(10**399) - 1),
    ("%", -7, 3, -1),
    ("%", 7, -3, 1),
    ("%", -7.5, 2, -1.5),
    ("%", 7, 0, nan),
    ("%", 7, inf, 7),
    ("mod", -7, 3, 2),
    ("mod", -7, -3, 2),
    ("mod", -7.5, 2, 0.5),
    ("^", 3, 100, 3**100),
    ("^", -1, HUGE + 1, -1),
    ("^", 9, 9**99, Refused("more than 1,000,000 digits")),
    ("negate", 2.5, -2.5),
    ("negate", None, None),
    ("negate", "a", Refused('`-` needs a number, but got "a".')),
)

test_double_arithmetic = table(
    ("double+", 2**53, 1, 2**53),
    ("double+", 2**53, 3, 2**53 + 4),
    ("double-", -(2**53), 1, -(2**53)),
    ("double*", 94906267, 94906267, 9007199515875288),
    ("double*", 10**200, -(10**200), -inf),
    ("double/", 2**53 + 1, 1, 2**53),
    ("double^", 3, 40, 12157665459056928768),
    ("double^", 9, 9**99, inf),
    ("double^", -10, 401, -inf),
)

BOTH = [
    ("+", 0.1, 0.2, 0.30000000000000004),
    ("+", "n", [1, "b"], "n[1, b]"),
    ("+", None, "a", "undefa"),
    ("+", [1], [2], [1, 2]),
    ("+", range(400), range(400, 800), range(800)),
    ("+", bag(1, 1), bag(1, 2), bag(1, 1, 1, 2)),
    ("+", [1], None, None),
    ("+", None, None, None),
    ("+", {1}, None, Refused("but got {1} and undef")),
    ("+", 1, True, Refused("but got 1 and true")),
    ("-", 1, None, None),
    ("-", "a", None, Refused("`-` needs two numbers")),
    ("*", 1.5, 2, 3),
    ("*", "a", 2, Refused("`*` needs two numbers")),
    ("/", 8, 2, 4),
    ("/", -1, 0, -inf),
    ("/", 0, 0, nan),
    ("/", 1, inf, 0),
    ("div", 7, 2, 3),
    ("div", 7, -2, -4),
    ("div", 7.5, 2, 3),
    ("div", 1, 0, inf),
    ("^", 0, 0, 1),
    ("^", 2, -1, 0.5),
    ("^", 9, 0.5, 3),
    ("^", -8, 0.5, nan),
    ("^", 0, -1, inf),
    ("^", 1, inf, nan),
]
test_both_kinds_agree = table(*BOTH, *((f"double{sign}", *rest) for sign, *rest in BOTH))


@given(st.integers(), st.integers().filter(bool))
def test_remainders_fit_their_divisions(left, right):
    for sign in "%", "mod":
        rest = call(sign, left, right)
        assert (left - rest) % right == 0
        assert abs(rest) < abs(right)
    assert call("mod", left, right) >= 0
    assert call("%", left, right) * left >= 0
    assert call("/", left * right, right) == left


test_comparisons = table(
    ("=", True, 1, False),
    ("=", None, None, True),
    ("=", nan, nan, True),
    ("=", set(), [], False),
    ("!=", [1, {2}], [1, {2}], False),
    ("!=", 1, "1", True),
    ("<", 1, 1, False),
    ("<", HUGE, inf, True),
    ("<", "a", "b", True),
    ("<=", 1, 1, True),
    ("<=", nan, 1, False),
    (">", 2.5, 2, True),
    (">=", "a", "b", False),
    (">=", None, 1, None),
    ("<", 1, "a", Refused("`<` needs two numbers or two strings")),
    (">", True, None, Refused("but got true and undef")),
)


@pytest.mark.parametrize(
    ("name", "holds"),
    [
        ("xor", lambda left, right: left != right),
        ("strict-and", lambda left, right: left and right),
        ("strict-or", lambda left, right: left or right),
        ("strict-implies", lambda left, right: not left or right),
    ],
)
def test_truth_tables(name, holds):
    for left in True, False:
        assert call(name, left, None) is None
        assert call(name, None, left) is None
        for right in True, False:
            assert call(name, left, right) is call("not", not holds(left, right))


test_logic = table(
    ("not", True, False),
    ("not", False, True),
    ("not", None, None),
    ("not", 0, Refused("`not` needs true or false, but got 0.")),
    ("strict-and", False, 1, Refused("`and` needs true or false")),
)

test_numbers = table(
    ("infinity", inf),
    ("isNaturalNumber", 0, False),
    ("isNaturalNumber", 1, True),
    ("isIntegerNumber", -3, True),
    ("isIntegerNumber", "3", False),
    ("isRealNumber", HUGE, True),
    ("isRealNumber", inf, False),
    ("isEvenNumber", -2, True),
    ("isEvenNumber", None, False),
    ("isOddNumber", -3, True),
    ("toNumber", " -42\n", -42),
    ("toNumber", "+.5e1f", 5),
    ("toNumber", "-Infinity", -inf),
    ("toNumber", "1" + "0" * 9000 + "7", 10**9001 + 7),
    ("toNumber", 2.5, 2.5),
    *(("toNumber", text, None) for text in ("", "abc", "inf", "1_0", "٣", ".", True, [1])),
)

test_mathematics = table(
    ("MathPI", pi),
    ("MathE", e),
    ("abs", -HUGE, HUGE),
    ("abs", "a", None),
    ("signum", -0.5, -1),
    ("floor", -2.2, -3),
    ("floor", inf, inf),
    ("ceil", 2.1, 3),
    ("round", 2.5, 3),
    ("round", -2.5, -2),
    ("round", 0.49999999999999994, 0),
    ("round", nan, 0),
    ("round", inf, inf),
    ("sqrt", 16, 4),
    ("sqrt", -1, nan),
    ("sqrt", None, None),
    ("cbrt", 27, 3),
    ("cuberoot", -3375, -15),
    ("exp", 1000, inf),
    ("expm1", 0, 0),
    ("log", 0, -inf),
    ("log", e, 1),
    ("log10", 1000, 3),
    ("log1p", -1, -inf),
    ("sin", inf, nan),
    ("cos", 0, 1),
    ("tan", 0, 0),
    ("asin", 1, pi / 2),
    ("acos", -1, pi),
    ("atan", 1, pi / 4),
    ("atan2", 1, 0, pi / 2),
    ("sinh", -1000, -inf),
    ("cosh", -1000, inf),
    ("tanh", inf, 1),
    ("toDegrees", pi, 180),
    ("toRadians", 180, pi),
    ("hypot", 3, 4, 5),
    ("pow", 2, 10, 1024),
    ("pow", 2, None, None),
    ("IEEEremainder", 7, 2, -1),
    ("IEEEremainder", 7, 0, nan),
    ("max", 2, 5, 5),
    ("max", 2, nan, nan),
    ("max", {-3, -1}, -1),
    ("max", set(), -inf),
    ("max", [1], None, None),
    ("min", 2, 1.5, 1.5),
    ("min", [3, nan, 2], 2),
    ("min", [], inf),
    ("min", [1, "a"], None),
    ("min", 1, None),
)
