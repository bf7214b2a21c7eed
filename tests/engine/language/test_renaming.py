import random
import re
from pathlib import Path

import pytest

from lipari.language.answers import CannotError
from lipari.notations.recognition import is_source
from tests.engine.language.editing import Editing
from tests.engine.language.test_navigation import ASMETA, PLUSCAL, PROJECT, TIMED, at

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.mark.parametrize(
    "texts",
    [
        {
            "a.lip": 'include "lib.lip"\nrule Main = «x» := «x» // x\nrule R(x) = print "x" + x',
            "b.lip": 'include "lib.lip"\nrule Main = local «x» in forall x ∈ {«x»} do print x',
            "lib.lip": "derived twice = 2 * «x»",
            "other.lip": "rule Main = x := 1",
        },
        {
            "main.lip": 'rule Main =\n  m := fetch from "m.lip"\n  request m to «add»(1)\n'
            '  u := fetch from "user.lip"\n  add 1 to s',
            "user.lip": "module U with entry go(m) do\n  accept go(m) do request m to «add»(2)",
            "m.lip": "module M with\n  entry «add»(n)\n  do\n    accept «add»(n) do skip",
        },
        {"m.lip": 'rule R(s) =\n  match s with\n    | "(?<«n»>.)": x := «n»\n    | [n]: x := n'},
        {"m.lip": "rule R(«n») =\n  m := module M with entry e do\n    accept e do print «n»"},
        {"m.lip": "data D is «Tag» | B\nrule Main =\n  match [«Tag»] with\n    | [«Tag»] → skip"},
        {"m.lip": "rule Main =\n  «é» := 1\n  print «e\u0301» +\n  if «é» > \n"},
        {"m.casm": "CoreASM M\nuse Standard\ninit «A»\nrule «A» = program(self) := @«A»"},
        {
            "m.asm": "asm m\nsignature:\n  controlled a: Integer\ndefinitions:\n"
            "  rule r_x($v in Integer) = a := $v\n"
            "  main rule r_Main = choose «$v» in {1} with «$v» > 0 do a := «$v»\n",
            "s.avalla": "scenario s\nload m.asm\npick «$v» in r_Main := 1;",
        },
    ],
)
def test_a_rename_changes_every_use_and_nothing_else_from_any_of_them(texts):
    expected = {name: re.sub(r"«(\$?).*?»", r"\1Fresh", text) for name, text in texts.items()}
    places = [(name, each.end()) for name, text in texts.items() for each in re.finditer("«", text)]
    for file, offset in places:
        marked = {**texts, file: f"{texts[file][:offset]}‸{texts[file][offset:]}"}
        editing = Editing({name: re.sub("[«»]", "", text) for name, text in marked.items()})
        assert editing.renamed("Fresh") == expected


def test_a_rename_reaches_scenarios_configurations_and_quoted_labels_but_no_fields_or_titles():
    assert at(ASMETA, "controlled w‸idth").renamed("gap")["s.avalla"].endswith("check gap = 0;")
    assert at(PLUSCAL, "CONSTANT N‸").renamed("Size")["M.cfg"].startswith("CONSTANT Size = 2")
    assert '= "Later" =>' in at(PLUSCAL, "Ag‸ain:").renamed("Later")["M.tla"]
    tla = at(PLUSCAL, "variables x‸").renamed("r")["M.tla"]
    assert "r = [x |-> 0]" in tla and "r.x := y" in tla and "=> r.x >= 0" in tla
    timed = at(TIMED, "Integer l‸evel").renamed("depth")["m.tasm"]
    assert re.findall(r"\w+ level", timed) == ["the level"]


@pytest.mark.parametrize(
    ("project", "cursor", "name", "reason"),
    [
        (PROJECT, "function c‸ount", "offset", "already declared"),
        (PROJECT, "function c‸ount", "got", "is taken"),
        (PROJECT, "function c‸ount", "then", "would be an error"),
        (PROJECT, "function c‸ount", "two words", "only letters"),
        ({"m.lip": "rule R(a) = x := a + b"}, "R(a‸", "b", "is taken"),
        ({"m.lip": "rule R = x := Idle"}, "I‸dle", "idle", "by how it is spelt"),
        (PROJECT, "rule M‸ain", "Start", "by how it is spelt"),
        (PROJECT, "r‸equest", "ask", "Put the cursor on a name"),
        (ASMETA, "e‸xpired(", "over", "not yours to change"),
        (ASMETA, "r‸_widen[", "widen", "begins with `r_`"),
    ],
)
def test_a_rename_that_would_change_the_meaning_is_refused(project, cursor, name, reason):
    with pytest.raises(CannotError, match=reason):
        at(project, cursor).renamed(name)


def projects():
    for folder in sorted(EXAMPLES.iterdir()):
        files = [path for path in sorted(folder.rglob("*")) if is_source(path.name)]
        yield {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in files}


def test_renaming_in_the_examples_leaves_the_same_tree_and_the_same_problems():
    def meaning(editing, file):
        reading = editing.service.check(file)
        tree = repr(reading.specification.declarations()).replace("Q7", "")
        return sorted(re.findall(r"\w+", tree)), [each.code for each in reading.diagnostics]

    dice = random.Random(1)
    for texts in projects():
        editing = Editing(texts)
        file = editing.file = dice.choice([name for name in texts if not name.endswith(".cfg")])
        words = re.finditer(r"\b(?!Main\b)[^\W\d]\w*", editing.texts[file])
        editing.offset = dice.choice(
            [each.start() for each in words if editing.service.highlights(file, each.start())]
        )
        try:
            after = Editing(editing.renamed(editing.ask("references").name + "Q7"))
        except CannotError as error:
            assert "not yours to change" in str(error)
        else:
            assert [meaning(after, f) for f in texts] == [meaning(editing, f) for f in texts]


def test_every_question_has_an_answer_wherever_an_example_is_cut():
    dice = random.Random(2)
    for texts in projects():
        file = dice.choice(list(texts))
        text = texts[file]
        cut = dice.randrange(len(text))
        rest = dice.choice(["", "\n" + text[cut:].partition("\n")[2]])
        editing = Editing({**texts, file: f"{text[:cut]}‸{rest}"})
        assert editing.ask("complete").replaces.end == editing.offset
        for question in ("hover", "signature_help", "references"):
            editing.ask(question)
        lines = editing.texts[file].count("\n") + 1
        assert all(f.first_line < f.last_line <= lines for f in editing.service.folds(file))
        for heading in editing.service.outline(file):
            assert (
                heading.extent.start <= heading.span.start < heading.span.end <= heading.extent.end
            )
