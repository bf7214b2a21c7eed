import pytest

from lipari.language import models as keeping
from lipari.language.answers import CannotError
from lipari.language.models import Models
from lipari.language.vocabularies import asmeta, native
from lipari.notations.asmeta.tokens import KEYWORDS as ASMETAL_KEYWORDS
from lipari.notations.native.dialect import LIPARI
from lipari.notations.nesting.guard import LONG_TEXT
from tests.engine.language.editing import Editing
from tests.support import long_models

LIBRARY = """
    // How many have come in.
    // It never falls.
    function count initially 0
    rule Bump(place, by) = place := place + by  // Adds to any location.
    rule Report = print count + offset
"""
COUNTER = """
    module Counter with
      entry add(amount) into total
      do
        accept add(amount) do
          total := amount
          eval count in global := 0
"""
MAIN = """
    include "lib.lip"
    function offset initially 1
    rule Main =
      counter := fetch from "counter.lip"
      request counter to add(count) into got
      Bump(count, 2)
      forall count ∈ [1] do print count
"""
PROJECT = {"main.lip": MAIN, "lib.lip": LIBRARY, "counter.lip": COUNTER}
DOORS = """module doors
import TimeLibrary
export *
signature:
  // Whether it lets people through.
  derived isOpen: Integer -> Boolean
  derived isOpen: Boolean
  controlled width: Integer
definitions:
  function isOpen($at in Integer) = width > $at
  function isOpen = isOpen(0)
  rule r_widen($by in Integer, $most in Integer) = width := width + $by
"""
LIFT = """asm lift
import doors
signature:
  static dwell: Timer
definitions:
  main rule r_Main =
    if isOpen(1) and expired(dwell) then r_widen[1, 2] endif
default init s0:
  function width = 0
"""
ASMETA = {
    "lift.asm": LIFT,
    "doors.asm": DOORS,
    "s.avalla": "scenario s\nload lift.asm\ncheck width = 0;",
}
PLUSCAL = {
    "Base.tla": "---- MODULE Base ----\n\\* Twice as much.\nDouble(n) == 2 * n\n====",
    "M.tla": """
        ---- MODULE M ----
        EXTENDS Integers, Base
        CONSTANT N
        (*--algorithm M {
          variables x = [x |-> 0], y = 0;
          macro raise(v) { v := Double(N); }
          process (P \\in 1..N) {
            Start: raise(y);
            Again: x.x := y; goto Start;
          }
        } *)
        Safe == \\A p \\in 1..N : pc[p] = "Again" => x.x >= 0
        ====
    """,
    "M.cfg": "CONSTANT N = 2\nINVARIANT Safe",
}
TIMED = {
    "m.tasm": """
        ENVIRONMENT:
          RESOURCES: power := [0, 9];
          VARIABLES: Integer level := 0;  // In litres.
        MAIN MACHINE: Pump
          CONTROLLED VARIABLES: level;
          RULES: R1: Raise the level { t := 2; power := 4;
            if level < 3 then level := raised(level); }
        FUNCTION MACHINE: raised
          INPUT VARIABLES: Integer from;
          OUTPUT VARIABLE: Integer to;
          RULES: R1: One up { if True then to := from + 1; }
    """
}


def at(project, marked):
    """The project with the cursor in the first text that has `marked`, less its `‸`."""
    plain = marked.replace("‸", "")
    file = next(name for name, text in project.items() if plain in text)
    return Editing({**project, file: project[file].replace(plain, marked, 1)})


@pytest.mark.parametrize(
    ("project", "cursor", "definition"),
    [
        (PROJECT, "B‸ump(count", "lib.lip: rule «Bump»(place, by) = place := place + by  // Adds"),
        (PROJECT, "to a‸dd", "counter.lip: entry «add»(amount) into total"),
        (PROJECT, "do print count‸", "main.lip: forall «count» ∈"),
        (PROJECT, "request c‸ounter", "main.lip: «counter» := fetch"),
        (PROJECT, "count + o‸ffset", "main.lip: function «offset»"),
        (PROJECT, "t‸otal := amount", "counter.lip: entry add(amount) into «total»"),
        (PROJECT, '"cou‸nter.lip"', "counter.lip: «»module Counter"),
        (ASMETA, "if i‸sOpen(1)", "doors.asm: function «isOpen»($at in Integer)"),
        (ASMETA, "e‸xpired(", "<TimeLibrary>: function «expired»("),
        (ASMETA, "import d‸oors", "doors.asm: «»module doors"),
        (ASMETA, "check w‸idth", "doors.asm: controlled «width»"),
        (PLUSCAL, "D‸ouble(N)", "Base.tla: «Double»(n)"),
        (PLUSCAL, '"Ag‸ain"', "M.tla: «Again»: x.x"),
        (PLUSCAL, "INVARIANT S‸afe", "M.tla: «Safe» =="),
        (PLUSCAL, "Integers, B‸ase", "Base.tla: «»---- MODULE Base"),
        (TIMED, ":= r‸aised(", "m.tasm: FUNCTION MACHINE: «raised»"),
    ],
)
def test_a_name_leads_to_its_definition(project, cursor, definition):
    [found] = at(project, cursor).definition()
    assert found.startswith(definition)


def test_references_tell_who_writes_and_who_reads_across_files():
    assert at(PROJECT, "function c‸ount").uses() == [
        ("counter.lip", "Counter", "write"),
        ("lib.lip", None, "declaration"),
        ("lib.lip", "Report", "read"),
        ("main.lip", "Main", "read"),
        ("main.lip", "Main", "write", "read"),
    ]
    assert at(ASMETA, "controlled w‸idth").uses() == [
        ("doors.asm", None, "declaration"),
        ("doors.asm", "isOpen", "read"),
        ("doors.asm", "r_widen", "write"),
        ("doors.asm", "r_widen", "read"),
        ("lift.asm", None, "write"),
        ("s.avalla", None, "read"),
    ]
    roles = [use[2:] for use in at(PLUSCAL, ", y‸ = 0").uses()]
    assert roles == [("declaration",), ("write", "read"), ("read",)]
    roles = [use[2] for use in at(TIMED, "Integer l‸evel").uses()]
    assert roles == ["declaration", "mention", "read", "write", "read"]


@pytest.mark.parametrize(
    ("project", "cursor", "signature", "words"),
    [
        (PROJECT, "add(c‸ount)", "function count initially 0", "How many have come in. It never"),
        (
            PROJECT,
            "add(c‸ount)",
            "function count",
            "Written by `Counter`, `Main`. Read by `Report`",
        ),
        (PROJECT, "B‸ump(count", "rule Bump(place, by)", "Adds to any location."),
        (PROJECT, "r‸equest", "request", "suspends the move"),
        ({"m.lip": "rule R = x := size({})"}, "s‸ize", "size(", "The number of items"),
        (ASMETA, "if i‸sOpen(1)", "derived isOpen: Integer -> Boolean", "lets people through"),
        (PLUSCAL, "D‸ouble(N)", "Double(n) == 2 * n", "Twice as much."),
        (PLUSCAL, "g‸oto", "goto", "Ends the step."),
        (TIMED, "if l‸evel", "VARIABLES: Integer level := 0", "In litres."),
    ],
)
def test_hover_gives_the_signature_and_the_comment(project, cursor, signature, words):
    hover = at(project, cursor).ask("hover")
    assert hover.signature.startswith(signature)
    assert words in " ".join(hover.paragraphs)


@pytest.mark.parametrize(
    ("file", "text", "sign", "words"),
    [
        ("m.lip", "rule R = x := 1 ‸∈ {1}", "∈", "is in a collection"),
        ("m.lip", "rule R = x :‸= 1", ":=", "seen after the step"),
        ("m.lip", "rule R = x := {1 ‸→ 2}", "→", "from a key to its value"),
        ("m.asm", "asm m signature: static f: Integer -‸> Integer", "->", "codomain"),
        ("m.tasm", "ENVIRONMENT: VARIABLES: Integer n ‸:= 0;", ":=", "the rule's time"),
        ("m.tla", "---- MODULE m ----\nD == 1 \\i‸n {1}\n====", "\\in", "is in a set"),
        ("m.tla", "---- MODULE m ----\nD == {} ‸\\intersect {}\n====", "\\intersect", "both sets"),
        ("m.tla", "---- MODULE m ----\nD == [a |-‸> 1]\n====", "|->", "record's field"),
    ],
)
def test_hover_explains_a_sign(file, text, sign, words):
    hover = at({file: text.replace("‸", "")}, text.splitlines()[file == "m.tla"]).ask("hover")
    assert hover.signature == sign
    assert words in hover.paragraphs[0]


@pytest.mark.parametrize(
    "line", ["D == 1 \\* ‸\\in", 'D == "‸/\\\\"', "D == 1 ‸\\sqcup 2", "=‸==="]
)
def test_what_only_looks_like_an_explained_sign_has_no_hover(line):
    text = f"---- MODULE m ----\n{line}\n".replace("‸", "")
    assert at({"m.tla": text}, line).ask("hover") is None


def test_every_reserved_word_is_explained():
    assert LIPARI.words - {"CoreASM", "CoreModule", "use", "init", "check"} <= {
        word for word, doc in native.lipari().keywords.items() if doc
    }
    explained = {word.lower() for word in asmeta.ASMETAL.keywords}
    assert {word.lower() for word in ASMETAL_KEYWORDS} <= explained


@pytest.mark.parametrize(
    ("project", "old", "typed", "parameters", "argument"),
    [
        (PROJECT, "Bump(count, 2)", 'Bump(["a,b", 1], ‸', ("place", "by"), 1),
        (PROJECT, "add(count) into got", "add(‸", ("amount",), 0),
        (PROJECT, "Bump(count, 2)", "Bump(take([1],\n  ‸", ("sequence", "count"), 1),
        (ASMETA, "r_widen[1, 2]", "r_widen[1, ‸", ("$by in Integer", "$most in Integer"), 1),
        (PLUSCAL, "raise(y);", "raise(‸", ("v",), 0),
        (TIMED, "raised(level); }", "raised(‸", ("Integer from",), 0),
    ],
)
def test_signature_help_follows_an_unfinished_call(project, old, typed, parameters, argument):
    editing = Editing({name: text.replace(old, typed) for name, text in project.items()})
    answer = editing.ask("signature_help")
    assert (answer.signatures[0].parameters, answer.argument) == (parameters, argument)


def test_the_outline_nests_and_outlasts_a_half_typed_line():
    assert at(PROJECT, "‸module").outline() == [("module Counter", ["entry add"])]
    broken = {**PLUSCAL, "M.tla": PLUSCAL["M.tla"].replace("raise(y);", "if (y = ‸")}
    assert Editing(broken).outline() == [
        *("constant N", "function x", "function y", "macro raise"),
        ("agent P", ["label Start", "label Again"]),
        "derived Safe",
    ]
    assert at(TIMED, "‸ENV").outline()[2:] == [
        ("agent Pump", ["label R1"]),
        ("derived raised", ["label R1"]),
    ]


def test_a_label_is_under_its_body_also_in_its_first_and_last_line():
    body = "process P = 1 begin A: skip;\nB: skip;\nend process;"
    text = f"---- MODULE M ----\n(* --algorithm ‸M\n{body}\nend algorithm *)\n====\n"
    assert Editing(text, "M.tla").outline() == [("agent P", ["label A", "label B"])]


def test_folds_follow_closing_words_where_nothing_is_indented():
    text = (
        "CoreASM M\nuse Standard\ninit A\n// One,\n// two.\nrule A =\npar\nx := 1\ny := 2\nendpar\n"
    )
    folds = Editing(text, "m.casm").service.folds("m.casm")
    assert [(each.first_line, each.last_line, each.is_comment) for each in folds] == [
        (4, 5, True),
        (6, 10, False),
        (7, 10, False),
    ]


def test_search_finds_text_and_declarations_in_every_file():
    editing = Editing({**PROJECT, "README.md": "😀 Counter, counters"})

    def found(query, **options):
        spans = editing.service.search(query, **options)
        return [editing.shown(each) for each in spans if each.file == "README.md"]

    assert found("counter", whole_word=True) == ["README.md: 😀 «Counter», counters"]
    assert found(r"c\w+s$", is_regex=True) == ["README.md: 😀 Counter, «counters»"]
    assert found("COUNTER", match_case=True) == found("c.unter") == []
    with pytest.raises(CannotError, match="not a valid regular expression"):
        found("(", is_regex=True)
    assert [each.name for each in editing.service.declarations("coun")] == ["Counter", "count"]


def test_search_finds_text_in_the_forms_of_a_pdf_and_with_accents_apart():
    lines = ['derived café = "a" - 1', "derived cafe\u0301s\xa0= “a” \u2212 1"]
    editing = Editing("\n".join(lines))

    def found(query, **options):
        return [
            editing.shown(each).split("«")[1] for each in editing.service.search(query, **options)
        ]

    assert len(found("CAFÉ")) == len(found("cafe\u0301")) == len(found(' = "a" - 1')) == 2
    assert found("cafe") == found("s", whole_word=True) == []
    assert found("café", whole_word=True) == ['café» = "a" - 1']
    assert [each.name for each in editing.service.declarations("fés")] == ["cafés"]


def test_a_timed_outline_keeps_a_rule_and_a_variable_beside_a_half_typed_line():
    text = """ENVIRONMENT:
  VARIABLES:
    Integer ha
    Integer n := 0;
MAIN MACHINE: M
  RULES:
    R1: Count on {
      if n < then n :=
    }
"""
    assert Editing(text, "m.tasm").outline() == ["function n", ("agent M", ["label R1"])]


def test_only_the_files_that_may_matter_are_read_for_their_names(monkeypatch):
    read = []
    build = keeping.build_index
    monkeypatch.setattr(
        keeping,
        "build_index",
        lambda source, *rest: read.append(source.name) or build(source, *rest),
    )
    editing = Editing(
        {
            "main.lip": "rule Main = ‸count := 1",
            "user.lip": 'include "MAIN.lip"',
            "other.lip": "rule Main = account := 1",
        }
    )
    editing.uses()
    assert read == ["main.lip", "user.lip"]


def too_deep_and_long(notation):
    return long_models.brackets(notation, 300) + "\n" * LONG_TEXT


@pytest.mark.parametrize("notation", ["lip", "casm", "asm", "tasm", "tla"])
def test_a_long_file_that_is_refused_for_its_nesting_is_not_read_for_its_names(notation):
    editing = Editing(too_deep_and_long(notation).replace("x := (", "‸x := ("), f"long.{notation}")
    answers = [editing.ask(each) for each in ("hover", "references", "signature_help")]
    assert (answers, editing.outline()) == ([None] * 3, [])
    assert "n" not in editing.labels()
    short = Editing(long_models.brackets(notation, 300), f"long.{notation}")
    assert short.outline()


def test_no_name_is_changed_that_an_unread_file_may_use():
    texts = {"main.lip": "rule Main = ‸x := 1", "long.lip": too_deep_and_long("lip")}
    editing = Editing(texts)
    assert editing.uses() == [("main.lip", "Main", "write")]
    with pytest.raises(CannotError, match=r"long\.lip may use `x`, but is nested too deeply"):
        editing.renamed("y")


def test_a_reading_is_kept_only_while_every_text_that_it_read_is_the_same():
    models = Models()
    first = Editing(PROJECT, models=models).service.check("main.lip")
    assert Editing(PROJECT, models=models).service.check("main.lip") is first
    without = {name: text for name, text in PROJECT.items() if name != "counter.lip"}
    assert Editing(without, models=models).service.check("main.lip").has_errors
    assert not Editing(PROJECT, models=models).service.check("main.lip").has_errors


def test_formatting_edits_only_blanks():
    editing = Editing("rule Main =\n     x:=1\n")
    edits = editing.service.format("main.lip")
    assert [each.text for each in edits] == ["\n  ", " ", " "]
    with pytest.raises(CannotError, match="Line 2 keeps the file"):
        Editing("rule Main =\n  x := )\n").service.format("main.lip")


@pytest.mark.parametrize(
    ("file", "text", "listed"),
    [
        ("m.lip", "invariant n <\n  3\ninvariant Low: n < 9‸", ["n < 3", "Low"]),
        ("m.lip", f"invariant {'n + ' * 20}n > 0‸", ["n + " * 11 + "n +…"]),
        (
            "m.asm",
            "asm m import StandardLibrary signature: controlled n: Integer definitions:\n"
            "invariant over n: n >= 0\nmain rule r_m = skip‸",
            ["n >= 0"],
        ),
        ("m.tasm", "ENVIRONMENT:\nVARIABLES: Integer n := 0;\nINVARIANTS: n < 3;‸", ["n < 3"]),
    ],
)
def test_an_invariant_without_a_name_is_listed_by_its_formula(file, text, listed):
    found = [each for each in Editing(text, file).outline() if each[:9] == "invariant"]
    assert found == [f"invariant {each}" for each in listed]


@pytest.mark.parametrize(
    ("texts", "alone", "together"),
    [
        (
            {
                "part.lip": "rule Go =\n  Log(1)\n  Missing\n",
                "between.lip": 'include "part.lip"\n',
                "main.lip": 'include "between.lip"\nrule Log(x) = Absent\nrule Main = Go\n',
            },
            ["unknown-rule", "unknown-rule"],
            ["unknown-rule"],
        ),
        (
            {
                "Part.tla": "---- MODULE Part ----\nOne == 1\n====",
                "M.tla": "---- MODULE M ----\nEXTENDS Part\n"
                "(* --algorithm M begin A: print One; end algorithm *)\n====",
            },
            ["no-algorithm"],
            [],
        ),
    ],
)
def test_a_part_is_checked_with_the_model_that_has_what_it_lacks(texts, alone, together):
    part = next(iter(texts))
    for project, codes in (({part: texts[part]}, alone), (texts, together)):
        assert [each.code for each in Editing(project).service.check(part).diagnostics] == codes
