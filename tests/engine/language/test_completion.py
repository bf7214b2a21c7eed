import re

import pytest

from tests.engine.language.editing import Editing

BUFFER = """
    module Buffer with
      // Waits for room.
      entry put(item)
      entry get into oldest
      do
        accept put(item) do last := item
"""
SHAPES = "data Shape is Circle of NUMBER | Box of NUMBER, NUMBER | Dot\ndata Other is Leaf | Twig\n"
MACHINE = """asm m
signature:
  enum domain Mode = {ON | OFF}
  controlled level: Mode -> Integer
definitions:
  macro rule r_raise($by in Integer) = skip
  main rule r_Main =
    %s
default init s0:
"""
ALGORITHM = """---- MODULE m ----
Limit == 3
(*--algorithm m
variables turn = 0;
process Worker \\in 1..2
variable mine = 0;
begin
  Enter: with step \\in 1..2 do
    %s
  end with;
  Leave: skip;
end process;
process Boss = 0 begin Watch: skip; end process;
end algorithm; *)
====
"""
TIMED = """ENVIRONMENT:
  USER-DEFINED TYPES: Switch := {on, off};
  RESOURCES: power := [0, 9];
  VARIABLES: Switch pump := off;
MAIN MACHINE: Pump
  RULES: R1: Fill the pump { t := 2; power := 4; if %s
"""


@pytest.mark.parametrize(
    ("file", "text", "offered", "withheld"),
    [
        (
            "main.lip",
            "rule A(amount) =\n  forall k ∈ [1..3] do\n    total := ‸\nrule B(other) = seen := 1\n",
            "k amount total seen B size if",
            "other use",
        ),
        ("main.lip", "rule A =\n  choose pal ∈ {1} with ‸\n", "pal", ""),
        ("main.lip", "rule A =\n  let x = 1 in\n    skip\n    ‸\n", "x", ""),
        ("main.lip", "rule A =\n  let x = 1 in\n    skip\n  ‸\n", "A", "x"),
        ("main.lip", "rule A = count := cou‸\n", "count", "cou"),
        (
            "m.casm",
            "CoreASM M\nuse Standard\ninit A\nrule A(n) = forall k in {1} do if ‸\n",
            "k n head endif",
            "sqrt request agent",
        ),
        ("m.asm", MACHINE % "forall $m in Mode do if ‸", "$m level ON r_raise abs endif", "$by"),
        ("m.tla", ALGORITHM % "turn := ‸", "step mine turn Limit Len await", "Enter"),
        ("m.tla", ALGORITHM % "if turn = ‸", "step mine turn Boss", ""),
        ("m.tla", ALGORITHM.replace("Limit", "EXTENDS Bags, ‸\nLimit"), "Sequences TLC", "turn"),
        ("m.tla", ALGORITHM % "print 1..‸", "turn", ""),
        ("m.casm", "CoreASM M\nuse ‸\nrule A = skip", "Standard Queue", "A"),
        ("m.tasm", TIMED % "pump = ‸", "pump on off power then", "Fill the"),
    ],
)
def test_names_in_scope_keywords_and_library_are_offered_in_half_typed_text(
    file, text, offered, withheld
):
    labels = set(Editing(text, file).labels())
    assert set(offered.split()) <= labels
    assert not labels.intersection(withheld.split())


@pytest.mark.parametrize(
    ("file", "text", "labels"),
    [
        ("m.tla", ALGORITHM % "goto ‸", ["Enter", "Leave"]),
        ("m.tla", ALGORITHM % "turn := [up |-> 1, on |-> 2]; print turn.‸", ["up", "on"]),
        ("m.tasm", TIMED % "True then skip; }\n  CONTROLLED VARIABLES: ‸", ["pump"]),
        ("main.lip", "rule Main = skip // the Ma‸", []),
        ("main.lip", 'rule Main = print "Ma‸', []),
        ("main.lip", "rule Main = skip\nrule Ma‸", []),
        ("main.lip", BUFFER + "        accept ‸", ["put", "get"]),
    ],
)
def test_where_only_some_things_can_stand_no_others_are_offered(file, text, labels):
    assert Editing(text, file).labels() == labels


def test_a_request_gets_the_entries_of_the_module_that_it_goes_to():
    main = """
        rule Main =
          buffer := fetch from "buffer.lip"
          log := module Log with entry write(line) do skip
          let alias = buffer in
            request %s to ‸
    """
    for holder, entries in (("buffer", "put get"), ("alias", "put get"), ("log", "write")):
        editing = Editing({"main.lip": main % holder, "buffer.lip": BUFFER})
        assert editing.labels() == entries.split()
    put = Editing({"main.lip": main % "buffer", "buffer.lip": BUFFER}).suggestions()["put"]
    assert (put.template, put.doc) == ("put(${1:item})", "Waits for room.")


def test_a_match_gets_the_tags_of_its_type_with_the_unused_first():
    editing = Editing(SHAPES + "rule A(s) =\n  match s with\n    | [Circle, r] → skip\n    | ‸\n")
    assert editing.labels() == ["Box", "Dot", "Circle"]
    assert editing.suggestions()["Box"].template == "[Box, ${1:number1}, ${2:number2}]"
    cast = Editing(SHAPES + "rule A(s) =\n  match s as Other with\n    | [‸]\n")
    assert [each.template for each in cast.ask("complete").suggestions] == ["Leaf", "Twig"]


def test_a_scenario_and_a_configuration_get_the_names_of_their_model():
    machine = (MACHINE % "skip").replace("signature:", "signature:\n  monitored button: Boolean")
    scenario = Editing({"m.asm": machine, "s.avalla": "scenario s\nload m.asm\nset ‸"})
    assert scenario.labels() == ["button", "level"]
    configuration = Editing({"m.tla": ALGORITHM % "skip;", "m.cfg": "INVARIANT ‸"})
    assert configuration.labels() == ["Limit"]


ALL_PLUGINS = "Standard DoBlock Modules Ambient ADT Await UniversalControl Queue Stack ForeachRule"
COREASM = "CoreASM M\n" + "".join(f"use {each}\n" for each in f"{ALL_PLUGINS} Assertion".split())
PLUSCAL = "---- MODULE m ----\n(*--algorithm m %s *)\n===="
# For each notation, the surroundings in one of which every snippet must be good grammar.
SURROUNDINGS = [
    ("m.lip", "%s", "rule R =\n  %s"),
    ("m.casm", COREASM + "%s", COREASM + "rule R =\n  %s", "%s"),
    ("m.asm", MACHINE % "%s", "asm m\nsignature:\n%s", "asm m\nsignature:\ndefinitions:\n%s", "%s"),
    ("m.avalla", "scenario s\nload m.asm\n%s", "%s"),
    ("m.tasm", "%s", "MAIN MACHINE: M\nRULES:\n%s"),
    (
        "m.tla",
        PLUSCAL % "begin\n%s\nend algorithm;",
        PLUSCAL % "\n%s\nprocess P = 0 begin L: skip; end process; end algorithm;",
        "---- MODULE m ----\n%s\n====",
        "%s",
    ),
    ("m.tla", PLUSCAL % "{ {\n%s\n} }", PLUSCAL % "{\n%s\nprocess (P = 0) { L: skip; } }", "%s"),
]
GRAMMAR = {"syntax", "unclosed-block", "unmatched-word", "bad-indentation", "unexpected-character"}


@pytest.mark.parametrize("case", SURROUNDINGS, ids=lambda case: case[0])
def test_every_snippet_is_good_grammar(case):
    file, *surroundings = case

    def fits(text, surrounding):
        margin = re.search(r"( *)%s", surrounding)[1]
        whole = surrounding % text.replace("\t", "  ").replace("\n", f"\n{margin}")
        problems = Editing(whole, file).service.check(file).diagnostics
        return not any(each.code in GRAMMAR | {"wrong-notation"} for each in problems)

    offered = Editing(surroundings[0] % "‸", file).ask("complete").suggestions
    snippets = [
        re.sub(r"\$\{\d+:(.*?)\}", r"\1", s.template) for s in offered if s.kind == "snippet"
    ]
    assert len(snippets) >= 8
    assert [text for text in snippets if not any(fits(text, each) for each in surroundings)] == []


@pytest.mark.parametrize(
    ("file", "text", "typed", "offered"),
    [
        ("a/main.lip", 'include "../my l‸', "../my l", ["../my lib/x.lip", "y.CASM"]),
        ("m.lip", "rule A = x := fetch from “‸”", "", ["a/y.CASM", "my lib/x.lip"]),
        ("m.asm", "asm m\nimport a/‸", "a/", ['"my lib/z"', "StandardLibrary"]),
        ("m.asm", 'asm m\nimport "my ‸', "my ", ["my lib/z", "StandardLibrary"]),
        ("a/s.avalla", "scenario s\nload ‸", "", ["../Top.tla", '"../my lib/x.lip"']),
        ("M.tla", "---- MODULE M ----\nEXTENDS Naturals, T‸", "T", ["Top", "Bags"]),
    ],
)
def test_the_name_of_another_file_is_completed(file, text, typed, offered):
    others = dict.fromkeys(["my lib/x.lip", "a/y.CASM", "my lib/z.asm", "Top.tla", "a/Low.tla"], "")
    editing = Editing({**others, file: text})
    completion = editing.ask("complete")
    assert editing.texts[file][completion.replaces.start : editing.offset] == typed
    assert [each.template or each.label for each in completion.suggestions][:2] == offered
    assert Editing({**others, "m.lip": '// include "‸'}).labels() == []
