import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lipari.core import nodes, rules
from lipari.core.nodes import children, descendants
from tests.engine.notations.support import HEADER, loaded, reading

LIPARI = """
data Job is Idle | Work of NUMBER, Job
function load(k) initially 0
invariant Sane: ∀ k ∈ [1..3] : load(k) ≥ 0
module Desk with
  entry take(job) into done
  do
    accept take(job) with |queue| < 3 do
      match job as Job with
        | [Work, n, _] when n > 0 → enqueue n into queue
        | "(?P<w>.+)" : done := w
rule Cost(n) = result := (n + 1) * -(n mod 2)
rule Main =
  do until fixpoint in sequence one of
    desk := fetch from Desk
    request desk to take([Idle]) into got
    let c = Cost(2) in
      if c > 1 then load(c) := {x -> c | x in s}
      else if c = 0 then halt
      else
        ambient push c in await not busy
  reset on true
  doend
  perform at most 2 times rulebyrule
    try a ← Cost(1) catch a skip
    case got of
      1 : choose p ⊆ {1, 2} do print p ifnone skip
"""
COREASM = f"""{HEADER}use Step use Bag use UniversalControl
option Signature.NoUndefinedId warning
universe Item = {{one}}
function f : NUMBER * Item -> SET initialized by g(x, y)
derived g(x, y) = return r in local t := <<x>> in r := [t | z in [1..x : 2]]
rule Main = seq
  par extend Item with i do add i to f(1, one) step skip then call h()(@g) endpar
  next case |Item| of 1 : perform atmost 1 times if a print "x" end endcase
"""
MODELS = [(LIPARI, "main.lip"), (COREASM, "main.casm")]
PIECES = sorted({*re.findall(r"\w+|[^\w\s]+", LIPARI + COREASM), "\n", "\t", " ", "/*", "“", "\\"})


@st.composite
def damaged(draw):
    text, file = draw(st.sampled_from(MODELS))
    pieces = re.findall(r"\w+|\s|[^\w\s]+", text)
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(pieces)))
        removed = draw(st.sampled_from([0, 1, 2, 9, len(pieces)]))
        pieces[start : start + removed] = draw(st.lists(st.sampled_from(PIECES), max_size=2))
    return "".join(pieces), file


def assert_sound(result, file):
    size = len(result.sources[file].text)
    assert all(0 <= p.span.start <= p.span.end <= size for p in result.diagnostics)
    for declaration in result.specification.declarations():
        assert all(type(n).__module__.startswith("lipari.core") for n in descendants(declaration))


@settings(max_examples=300)
@given(damaged())
def test_a_damaged_model_gives_a_core_tree_and_located_errors(model):
    assert_sound(reading(*model), model[1])


@pytest.mark.parametrize(("text", "file"), MODELS, ids=["lip", "casm"])
def test_every_beginning_of_a_model_can_be_read(text, file):
    for word in re.finditer(r"\w+|\S", text):
        assert_sound(reading(text[: word.end()], file), file)


@pytest.mark.parametrize(("text", "file"), MODELS, ids=["lip", "casm"])
def test_each_span_is_whole_tokens_inside_its_parent(text, file):
    for rule in loaded(text, file).rules.values():
        for parent in descendants(rule.body):
            written = text[parent.span.start : parent.span.end]
            assert written == written.strip() != ""
            assert written.count("(") == written.count(")")
            for child in children(parent):
                assert parent.span.start <= child.span.start <= child.span.end <= parent.span.end


def test_a_span_includes_the_closing_word():
    text = "rule Main =\n  if p then\n    (a)(1) := (b + 1) * 2\n  endif // done\n"
    body = loaded(text).rules["Main"].body
    assert text[body.span.start : body.span.end] == "if p then\n    (a)(1) := (b + 1) * 2\n  endif"
    assert text[body.then.value.span.start : body.then.value.span.end] == "(b + 1) * 2"


@pytest.mark.parametrize(
    ("header", "file"), [("", "main.lip"), (HEADER, "main.casm")], ids=["lip", "casm"]
)
def test_long_chains_are_not_nesting(header, file):
    chain = "\n  else ".join(f"if n = {k} then n := {k}" for k in range(2_000))
    conditional = " else ".join(f"if n = {k} then {k}" for k in range(2_000))
    total, items = " + ".join(["n"] * 10_000), ", ".join(["n"] * 10_000)
    text = f"rule Main =\n  {chain}\nderived d = [{total}, {items}, {conditional} else 0]"
    specification = loaded(header + text, file)
    assert sum(type(n) is rules.If for n in descendants(specification.rules["Main"])) == 2_000
    terms = [n for n in descendants(specification.derived["d"]) if isinstance(n, nodes.Term)]
    assert len(terms) == 1 + 19_999 + 10_000 + 10_001


@pytest.mark.parametrize(
    "body",
    [
        "a := " + "(" * 5_000 + "1" + ")" * 5_000,
        "a := " + "not " * 5_000 + "p",
        "if p then " * 5_000 + "skip",
        "do if return r in " * 5_000 + "skip",
        "match v with | " + "[" * 5_000 + "]" * 5_000 + " -> skip",
        "forall " + "x in s, " * 5_000 + "y in s do skip",
    ],
    ids=["brackets", "prefixes", "rules", "headings", "patterns", "ranges"],
)
def test_nesting_has_a_limit(body):
    (problem,) = reading(f"rule Main = {body}").diagnostics
    assert problem.message.endswith("the limit is 200 (LIPARI_MAX_NESTING).")


def test_an_endless_chain_is_refused_at_its_place():
    (problem,) = reading("rule Main = a := 1" + "+1" * 30_000).diagnostics
    assert (problem.code, problem.span.start) == ("nested-too-deeply", 18 + 2 * 25_000)


def test_looking_ahead_past_a_condition_does_not_read_it_again():
    body = "skip"
    for _ in range(40):
        body = f"do if (return r in {body}) then skip"
    tree = descendants(loaded(f"rule Main = {body}").rules["Main"])
    assert sum(type(node) is rules.If for node in tree) == 40
