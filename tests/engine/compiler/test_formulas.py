"""A formula whose inputs are tested once gives what it gives operation by operation."""

import random

import pytest

from tests.engine.compiler.comparing import assert_same
from tests.support.models import start

# At each end of the ranges that a formula may assume.
USUAL = [0, 1, 2, 7, 2**16 - 1, 2**24 - 1, 2**44 - 1]
ODD = [2**16, 2**24, 2**44, 2**53, "(-1)", "(-9007199254740991)", 0.5, "undef", '"s"']
LITERALS = [1, 3, 24, 511, 513, 1000003, "(-2)"]
HEADINGS = {"main.lip": "", "main.casm": "CoreASM Sums\nuse Standard\ninit Main\n"}


def random_formula(draw, size, leaves):
    if not size:
        return draw.choice([*leaves, *leaves, draw.choice(LITERALS)])
    left = draw.randrange(size)
    sign = draw.choice(["+", "+", "-", "*", "*", "%", "div"])
    sides = [random_formula(draw, each, leaves) for each in (left, size - 1 - left)]
    return f"({sides[0]} {sign} {sides[1]})"


def random_model(draw):
    a, b, x, cell = (draw.choice(ODD if draw.random() < 0.1 else USUAL) for _ in range(4))
    leaves = ["a", "b", "x", "cell(x % 2)", "cell(cell(2))", "mixed(a, x + 1)"]
    return f"""
        derived mixed(p, q) = {random_formula(draw, 2, ["p", "q", "b"])}
        rule Main =
          seq {{ a := {a} b := {b} cell(0) := {cell} cell(1) := 5 cell(2) := 1 }}
          next let x = {x} in print {random_formula(draw, draw.randint(3, 5), leaves)}
        """.replace("\n        ", "\n")


@pytest.mark.parametrize("file", HEADINGS)
def test_random_formulas(file):
    for seed in range(250):
        assert_same(HEADINGS[file] + random_model(random.Random(seed)), 1, file=file)


DOMAINS = ["[1..12]", "[0..12]", "[-3..9]", "[1..3]", "toSet([1..12])", "[5, 9] + [1..9]"]
DOMAINS += [f"[1..9] + [{each}]" for each in (*ODD, *USUAL[-3:])]
LOOPS = [
    "forall i in {} with {} do print i",
    "forall j in [0..2], i in {} with {} and j + 1 < 3 do print [j, i]",
    "choose i in {} with {} do print i",
    "print [i | i in {} with {}]",
]


def random_loop(draw):
    def comparison():
        sides = [random_formula(draw, size, ["i", "i", "x"]) for size in (draw.randint(1, 2), 0)]
        return f"({sides[0]} {draw.choice(['=', '!=', '<', '>='])} {sides[1]})"

    shape = draw.choice(["{}", "{}", "not {}", "({} or {})", "({} and {})"])
    loop = draw.choice(LOOPS).format(draw.choice(DOMAINS), shape.format(comparison(), comparison()))
    return f"rule Main = let x = {draw.choice(ODD + 3 * USUAL)} in {loop}"


@pytest.mark.parametrize("file", HEADINGS)
def test_random_conditions_of_loops(file):
    for seed in range(150):
        assert_same(HEADINGS[file] + random_loop(random.Random(seed)), 1, file=file)


@pytest.mark.parametrize("factor", [511, 513, 2**29 + 1, 2**37 + 1])
@pytest.mark.parametrize("value", USUAL[-3:])
def test_a_product_at_the_end_of_the_exact_doubles(value, factor):
    rule = f"rule Main = let x = {value} in print (x * {factor} + 0) % 1000"
    assert_same(HEADINGS["main.casm"] + rule, 1, file="main.casm")


@pytest.mark.parametrize("last", [2**24 - 1, 2**24, 2**30 + 1])
def test_a_loop_whose_last_member_is_past_the_exact_doubles(last):
    rule = f"rule Main = forall i in [1..9] + [{last}] with i * i % 2 = 1 do print i"
    assert_same(HEADINGS["main.casm"] + rule, 1, file="main.casm")


def test_a_small_derived_function_is_written_out():
    run = start("derived twice(k) = k + k\nrule Main = let x = 4 in y := twice(x) + twice(1) * x")
    run.step(), run.step()
    assert run.state["y"] == 16
    assert not [site for site in run.linker.program.sites if site.declaration == "twice"]
