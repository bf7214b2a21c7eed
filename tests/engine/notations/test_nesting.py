"""The probe for nesting in long texts agrees with the parsers, on both sides of the limit."""

import random

import pytest

from lipari.core.limits import Limits
from lipari.core.recursion import allow_deep_recursion
from lipari.core.source import Source
from lipari.loading import load
from lipari.notations.avalla.reading import read_scenario
from lipari.notations.nesting import probing
from lipari.notations.nesting.shapes import SHAPES
from lipari.notations.problems import Problems
from lipari.notations.recognition import by_extension
from tests.engine.notations.deep_models import RULES, TERMS, indented, late, nest, nests, spread
from tests.support.long_models import NOTATIONS, model
from tests.support.models import loader_for

LAYOUTS = (lambda level: "", indented, lambda level: "\n  ")


def errors(text, notation, limit):
    file = f"deep.{notation}"
    problems = Problems()
    SHAPES[by_extension(file)].parse(Source(file, text), Limits(nesting=limit), problems)
    return [each for each in problems.found if each.severity == "error"]


def depth_of(text, notation):
    """The least limit that the parser accepts."""
    allow_deep_recursion()
    low, high = 0, 64
    assert errors(text, notation, high) == []
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if errors(text, notation, middle) else (low, middle)
    return high


def probed(text, notation, limit):
    file = f"deep.{notation}"
    return probing.deep_nesting(Source(file, text), by_extension(file), Limits(nesting=limit))


def assert_agreement(text, notation, unseen=0):
    """`unseen` levels may lie before the part that is probed."""
    depth = depth_of(text, notation)
    assert probed(text, notation, depth) is None, text
    assert probed(text, notation, depth - 1 - unseen) is not None, text
    return depth


def layouts(notation):
    return LAYOUTS[:2] if notation == "lip" else LAYOUTS


@pytest.mark.parametrize("notation", NOTATIONS)
def test_each_form_is_refused_at_the_very_depth_at_which_the_parser_does(notation):
    for layout in layouts(notation):
        for form in RULES[notation]:
            assert_agreement(model(notation, nest([form] * 9, [], layout)), notation)
        for form in TERMS[notation]:
            assert_agreement(model(notation, nest([], [form] * 9, layout)), notation)


@pytest.mark.parametrize("notation", NOTATIONS)
def test_so_it_is_late_in_a_long_rule_but_for_the_block_around_it(notation, monkeypatch):
    monkeypatch.setattr(probing, "_REACH", 500)
    # Without what is before it, CoreASM's first brace may be no level.
    unseen = {"asm": 1, "casm": 2}.get(notation, 0)
    for rule in nests(notation, 9):
        assert_agreement(late(notation, rule, 1_000), notation, unseen)


@pytest.mark.parametrize("notation", NOTATIONS)
def test_mixed_forms_are_too_and_a_part_alone_is_never_deeper_than_in_its_place(
    notation, monkeypatch
):
    draw = random.Random(notation)
    for _ in range(12):
        rules = draw.choices(RULES[notation], k=draw.randrange(24)) if RULES[notation] else []
        terms = draw.choices(TERMS[notation], k=24 - len(rules))
        text = model(notation, nest(rules, terms, draw.choice(layouts(notation))))
        depth = assert_agreement(text, notation)
        with monkeypatch.context() as patch:
            for reach in (100, 200, 300):
                patch.setattr(probing, "_REACH", reach)
                assert probed(text, notation, depth) is None, text


@pytest.mark.parametrize(
    ("notation", "text", "form"),
    [
        ("asm", "asm m signature: controlled f: § definitions:", "Seq(§)"),
        ("asm", "asm m signature: definitions: compassion(§, true)", "(§)"),
        ("asm", "asm m signature: definitions: function f = 1 - §", "(§)"),
        ("lip", "function f: {§}", "(§)"),
        ("lip", "derived d = n - §", "(§)"),
        ("lip", "Main ≡ match n with | § -> skip", "[§]"),
        ("tasm", "INVARIANTS: safe: 1 - §;", "(§)"),
        ("tasm", "MAIN MACHINE: M RULES: R: { t := [1, §]; if True then skip; }", "(§)"),
        ("tasm", "MAIN MACHINE: M RULES: R: Its title ( { if § then skip; }", "(§)"),
        ("tla", "---- MODULE M ----\nD == n /\\ §\n====", "(§)"),
        ("tla", "---- MODULE M ----\n====\n--algorithm M begin Macro(§); end algorithm", "(§)"),
        ("tla", "---- MODULE M ----\n====\n--algorithm M { variable x; { § } }", "{ § }"),
    ],
)
def test_a_bracket_that_is_no_level_is_not_taken_for_one(notation, text, form):
    inner = nest([form] * 18, [], innermost="§").replace("{ n }", "{ skip }")
    assert_agreement(text.replace("§", inner), notation, unseen=2)


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize("reach", [200, 40_000])
def test_what_only_looks_deep_is_not_refused(notation, reach, monkeypatch):
    monkeypatch.setattr(probing, "_REACH", reach)
    is_tla = notation.endswith("tla")
    comment = "(* (* *) {} *) skip" if is_tla else "/* {} */ skip"
    rules = [comment.format(rule) for rule in nests(notation, 13)]
    rules.append("x := " + (" /\\ ~ n" if is_tla else " and not n") * 40)
    if notation == "lip":
        # As rules these would nest, but as a term they are a chain.
        stairs = (f"if n then n else{indented(level)}" for level in range(20))
        rules.append(f"print {''.join(stairs)}n")
    if is_tla:
        # Only their columns keep the items of a list from nesting.
        item = "/\\ \\A i \\in {1} : ~ ~ ~ ~ ~ ~ ~ i = n"
        rules.append("\nx := " + "\n     ".join([item] * 13))
    assert [rule for rule in rules if probed(model(notation, rule), notation, 12)] == []


@pytest.mark.parametrize("notation", NOTATIONS)
def test_operators_and_the_braces_of_a_branch_are_no_levels(notation):
    def depth(rules, terms):
        return depth_of(model(notation, nest(rules, terms)), notation)

    assert depth([], ["n = 1 + 2 * (§)"] * 9) == depth([], ["(§)"] * 9)
    if notation == "tasm":
        assert depth([], ["n implies §"] * 300) == 1
    if notation == "c.tla":
        assert depth(["if (n = 1) { § }"] * 9, []) == depth(["if (n = 1) §"] * 9, [])


@pytest.mark.parametrize("notation", NOTATIONS)
def test_nesting_late_in_a_long_text_is_refused_without_reading_up_to_it(notation):
    for rule in nests(notation, 201)[::5]:
        text, file = late(notation, rule, 120_000), f"deep.{notation}"
        reading = load(file, loader_for(text, file), Limits())
        (problem,) = reading.diagnostics
        assert "the limit is 200 (LIPARI_MAX_NESTING)" in problem.message
        assert 0 < problem.span.start - text.index(rule) < len(rule)
        assert not [*reading.specification.declarations()]


def test_nesting_late_in_an_included_file_is_refused_there():
    deep = late("lip", nests("lip", 201)[0], 120_000)
    loader = loader_for('include "deep.lip"', "main.lip", {"deep.lip": deep})
    reading = load("main.lip", loader, Limits())
    (problem,) = reading.diagnostics
    assert (problem.code, problem.span.file) == ("nested-too-deeply", "deep.lip")
    assert reading.sources["deep.lip"].text == deep
    assert not reading.specification.functions


@pytest.mark.parametrize("notation", NOTATIONS)
def test_levels_far_apart_are_refused_at_the_same_depth(notation, monkeypatch):
    monkeypatch.setattr(probing, "_REACH", 5_000)
    for text in spread(notation, 12, 16_000):
        assert_agreement(text, notation)


@pytest.mark.parametrize(
    "rule",
    [
        "if n = 1 then x := 1 x := 2 x := 3 x := 4 x := 5 x := (n) ",
        "if n = 1 then\n   x := 1\n   x := 2\n   x := 3\n   x := 4\n   ",
        "seq skip next\n   x := 1\n   x := 2\n   x := 3\n   x := 4\n   ",
        "x := [not n, 1, 2, 3, 4, not n + 1 + 2 + 3 + 4 and not n and n and n and n] ",
    ],
)
def test_thinning_does_not_put_a_rule_inside_the_one_before(rule, monkeypatch):
    monkeypatch.setattr(probing, "_REACH", 700)
    stairs = "".join(rule.replace("\n", "\n" + " " * step) for step in range(40))
    text = model("casm", f"par {stairs} endpar")
    assert probed(text, "casm", depth_of(text, "casm")) is None


def long_scenario(last):
    commands = "set n := 1; // Again.\nstep\ncheck x = 0 or n > 0;\n" * 3_000
    return f"scenario deep\nload deep.asm\n{commands}{last}\n"


@pytest.mark.parametrize(
    "last",
    [f"check {'(' * 201}true{')' * 201};", "begin b\n" * 201, f"step until {'-' * 201}n > 0;"],
)
def test_nesting_late_in_a_scenario_is_refused_without_reading_up_to_it(last):
    text = long_scenario(last).replace("set n := 1;", "set unknown := 1;", 1)
    loader = loader_for(text, "deep.avalla", {"deep.asm": model("asm", "skip")})
    reading = load("deep.avalla", loader, Limits())
    (problem,) = reading.diagnostics
    assert "the limit is 200 (LIPARI_MAX_NESTING)" in problem.message
    assert 0 < problem.span.start - text.index(last) < len(last)
    assert reading.sources["deep.avalla"].text == text


def test_a_long_scenario_within_the_limit_keeps_all_its_commands():
    source = Source("deep.avalla", long_scenario(f"check {'(' * 190}true{')' * 190};"))
    loader = loader_for(model("asm", "skip"), "deep.asm")
    scenario = read_scenario(source, loader, Limits())
    assert (scenario.diagnostics, len(scenario.commands)) == ((), 9_001)


@pytest.mark.parametrize("file", ["long.cfg", "long.tla"])
def test_nesting_late_in_a_configuration_is_refused_without_reading_up_to_it(file):
    text = "CONSTANT ?\n" + "  N = {1, 2} \\* A note {\n" * 5_000 + f"  D = {'{' * 201}{'}' * 201}"
    loader = loader_for(model("tla", "skip"), "long.tla", {"long.cfg": text})
    (problem,) = load(file, loader, Limits()).diagnostics
    assert (problem.code, problem.span.file) == ("nested-too-deeply", "long.cfg")
    assert problem.span.start == text.rindex("{")
