import pytest

from lipari.notations.reader import read
from tests.engine.notations.support import HEADER, Files, loaded, reading, shape


def test_declarations():
    specification = loaded("""
        schedule subset
        enum Colour = {red, green}
        function grid(x, y) initially x + y
        function on : Colour × set → BOOLEAN initially false
        monitored die : [1..6]
        monitored colour : Colour
        product Point is NUMBER, NUMBER
        data Pair is Element, Element
        data Tree is Leaf
                   | Fork of Tree, Tree
        invariant Small: die < 7
        abstract rule Later(x)
        Tick(n) ≡ skip
        agent Clock = Tick(Clock)
    """)
    assert [shape(declaration) for declaration in specification.declarations()] == [
        "FunctionDeclaration(grid [x y] (+ $x $y))",
        "FunctionDeclaration(on [TypeName(Colour) TypeName(SET)] TypeName(BOOLEAN) [_ _] false)",
        "FunctionDeclaration(die monitored (interval 1 6))",
        "FunctionDeclaration(colour monitored TypeName(Colour))",
        "RuleDeclaration(Later [x] Skip True)",
        "RuleDeclaration(Tick [n] Skip)",
        "RuleDeclaration(Clock [] Call(Tick [Clock]))",
        "EnumerationDeclaration(Colour [red green])",
        "DataDeclaration(Point [Variant([TypeName(NUMBER) TypeName(NUMBER)])])",
        "DataDeclaration(Pair [Variant([TypeName(ELEMENT) TypeName(ELEMENT)])])",
        "DataDeclaration(Tree [Variant(Leaf []) Variant(Fork [TypeName(Tree) TypeName(Tree)])])",
        "AgentDeclaration(Clock Clock)",
        "Invariant(Small (< die 7))",
    ]
    assert (specification.schedule, specification.avoids_clashes) == ("subset", True)


@pytest.mark.parametrize(
    ("policy", "schedule"), [("default", "subset"), ("allfirst", "all"), ("onebyone", "turns")]
)
def test_coreasm_policies(policy, schedule):
    options = f"use SchedulingPoliciesPlugin\noption SchedulingPolicies.policy {policy}\n"
    specification = loaded(f"{HEADER}{options}rule Main = skip", "main.casm")
    assert (specification.schedule, specification.avoids_clashes) == (schedule, True)
    assert not specification.checks_initial_state
    assert shape(specification.agents) == "[AgentDeclaration(InitAgent Main)]"


@pytest.mark.parametrize("extension", ["lip", "casm"])
def test_a_file_is_included_once_however_many_ways_lead_to_it(extension):
    header = f"{HEADER}use Modularity\n" if extension == "casm" else ""
    others = {
        f"parts/left.{extension}": f'include "shared.{extension}"\nrule Left = Shared',
        f"parts/shared.{extension}": f'include "../main.{extension}"\nrule Shared = skip',
    }
    includes = f'include "parts/left.{extension}"\ninclude "parts/shared.{extension}"\n'
    specification = loaded(f"{header}{includes}rule Main = Left", f"main.{extension}", others)
    assert list(specification.rules) == ["Shared", "Left", "Main"]


def test_an_included_file_can_bring_a_plugin():
    text = f"{HEADER}use Modularity\ninclude part.casm\nrule Main = enqueue 1 into q"
    specification = loaded(text, "main.casm", {"part.casm": "CoreModule Part\nuse Queue"})
    assert shape(specification.rules["Main"].body) == "Assign(q (enqueued q 1))"


@pytest.mark.parametrize("file", ["MAIN.CASM", "main.CoreASM", "pasted", "notes.txt"])
def test_the_text_tells_the_notation_where_the_name_does_not(file):
    specification = loaded(f"/* about */ // more\n{HEADER}rule Main = skip", file)
    assert specification.agents[0].name == "InitAgent"


@pytest.mark.parametrize("file", ["library.lip", "library.casm"])
def test_a_library_loads_with_nothing_to_run(file):
    assert loaded("rule Helper = if p then print 1", file).agents == ()


@pytest.mark.parametrize(
    ("file", "text", "code", "words"),
    [
        ("a.lip", " // nothing\n", "empty-file", "no declarations"),
        ("a.lip", HEADER, "wrong-notation", "should end in .casm"),
        ("a.asm", HEADER, "wrong-notation", "written in CoreASM"),
        ("a.casm", "rule Main =\n  halt", "wrong-notation", "should end in .lip"),
        ("a.casm", "asm Lift\nsignature:", "wrong-notation", "should end in .asm"),
        ("a.lip", 'include "b.lip"\nrule Main = FromB', "unavailable-file", "no file b.lip"),
        (
            "a.casm",
            f"{HEADER}use TreePlugin rule Main = make x into tree",
            "unsupported-plugin",
            "Tree",
        ),
        ("a.casm", f"{HEADER}use Qeueu rule Main = enqueue 1 into q", "unknown-plugin", "`Queue`"),
        ("a.casm", "CoreASM A use Standard rule R = skip", "missing-init", "`init`"),
    ],
)
def test_one_sentence_for_a_file_that_cannot_be_read(file, text, code, words):
    (problem,) = reading(text, file).diagnostics
    assert (problem.code, problem.severity, problem.span.file) == (code, "error", file)
    assert words in problem.message


def test_a_missing_file_is_a_diagnostic():
    assert [p.message for p in read("a.lip", Files()).diagnostics] == ["There is no file a.lip."]


def test_the_limit_on_size_counts_included_files():
    others = {"part.lip": "rule Part = skip // " + "∈" * 20}
    (problem,) = reading('include "part.lip"', others=others, source_bytes=90).diagnostics
    assert problem.message.endswith("the limit is 90 (LIPARI_MAX_SOURCE_BYTES)")
    assert reading("rule Main = skip", source_bytes=9).diagnostics[0].code == "file-too-large"


CLEAN = 'rule Main =\n  if é >= 1 then\n    é := é - 1\n    print "né"\n  halt\n'


@pytest.mark.parametrize(
    "pasted",
    [
        CLEAN.replace(" ", "\xa0"),
        CLEAN.replace("  ", "\t"),
        CLEAN.replace("\n", "  \n").rstrip(),
        CLEAN.replace('"né"', "“né”").replace("-", "−").replace(">=", "≥"),
        CLEAN.replace("é", "e\u0301"),
        CLEAN.replace("    print", "    /* aloud */ print"),
        "\ufeff" + CLEAN,
    ],
)
def test_pasted_forms_mean_what_the_clean_text_does(pasted):
    assert shape(loaded(pasted).rules["Main"]) == shape(loaded(CLEAN).rules["Main"])
