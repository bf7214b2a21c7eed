"""Edits in PlusCal and Timed ASM, which have no rules to put beside one another."""

from collections import Counter

import pytest

from lipari.diagrams.editing import requests as ask
from lipari.diagrams.editing.requests import EditError
from tests.engine.diagrams.support import drawn
from tests.engine.diagrams.test_editing import edited

WORDS = """\
---- MODULE M ----
EXTENDS Naturals
(*--algorithm M
variable n = 0;
begin
  a: n := n + 1; \\* count
  b: if n < 3 then
       goto a;
     end if;
  c: n := 0;
end algorithm; *)
\\* BEGIN TRANSLATION
\\* a == pc = "a"
\\* END TRANSLATION
Early == pc \\in {"b", "a"}
====
"""
BRACES = """\
---- MODULE M ----
(*--algorithm M { variable n = 0; { a: n := 1; b: n := 2; c: n := 3 } } *)
====
"""
LOOP = BRACES.replace("n := 2;", "goto a;")
CLOSED = WORDS.replace("goto a;", "n := 7;")
TIMED = """\
ENVIRONMENT:
  USER-DEFINED TYPES:
    Mode := {a, b, c};
  VARIABLES:
    Mode mode := a;
    Integer n := 0;
MAIN MACHINE: M
  RULES:
    R1: Start { t := 2; if mode = a then mode := b; } // slowly
    R2: Count { t := 1; if mode = b and n < 3 then n := n + 1; mode := c; }
    R3: Wait { t := next; else then skip; }
"""


def file_of(text):
    return "m.tasm" if text is TIMED else "M.tla"


def state(text, name):
    return f"state:{name}" if text is TIMED else f'state:"{name}"'


def way(text, source, target):
    return f"{state(text, source)}→{state(text, target)}#1"


def ends(text, file):
    diagram = drawn(text, "control:pc" if file == "M.tla" else "control:mode", file=file)
    names = {node.id: node.label for node in diagram.nodes}
    moving = (each for each in diagram.transitions if not each.stays)
    return Counter(f"{names[each.source]}>{names[each.target]}" for each in moving)


def draw(text, source, target, guard):
    return text, ask.AddTransition(state(text, source), state(text, target), guard)


def redirect(text, source, target, new):
    return text, ask.RedirectTransition(way(text, source, target), state(text, new))


@pytest.mark.parametrize(
    ("text", "edit", "old", "new", "lost", "gained"),
    [
        (WORDS, ask.AddState("d"), "goto a;", "goto a;\n       d: goto d;", "", "d>d"),
        (BRACES, ask.AddState("d"), "3 }", "3; goto Done; d: goto d }", "", "d>d"),
        (
            *draw(WORDS, "a", "c", "n = 2"),
            *("count", "count\n     if n = 2 then goto c; end if;", "", "a>c"),
        ),
        (
            *draw(LOOP, "b", "c", "n = 1"),
            "goto a",
            "if (n = 1) { goto c } else { goto a }",
            "",
            "b>c",
        ),
        (*redirect(WORDS, "b", "a", "Done"), "goto a", "goto Done", "b>a", "b>Done"),
        (*redirect(CLOSED, "b", "c", "a"), "end if;", "end if;\n     goto a;", "b>c", "b>a"),
        (*redirect(BRACES, "a", "b", "c"), "n := 1", "n := 1; goto c", "a>b", "a>c"),
        (LOOP, ask.SetGuard(way(LOOP, "b", "a"), "n = 1"), "goto", "await n = 1; goto", "", ""),
        (WORDS, ask.SetGuard(way(WORDS, "b", "a"), "n # 9"), "n < 3", "n # 9", "", ""),
        (TIMED, ask.AddState("d"), "b, c}", "b, c, d}", "", ""),
        (
            *draw(TIMED, "c", "a", "n = 1 or n = 2"),
            "    R3",
            "    R4: From c to a { if mode = c and (n = 1 or n = 2) then mode := a; }\n    R3",
            *("", "c>a"),
        ),
        (*redirect(TIMED, "a", "b", "c"), "mode := b", "mode := c", "a>b", "a>c"),
        (
            TIMED,
            ask.SetGuard(way(TIMED, "a", "b"), "n = 0"),
            "= a then",
            "= a and n = 0 then",
            "",
            "",
        ),
        (
            *(TIMED, ask.DeleteTransition(way(TIMED, "a", "b"))),
            *("R1: Start { t := 2; if mode = a then mode := b; } ", "", "a>b", ""),
        ),
        (TIMED, ask.DeleteTransition(way(TIMED, "b", "c")), " mode := c;", "", "b>c", ""),
    ],
)
def test_an_edit_makes_that_change_and_no_other(text, edit, old, new, lost, gained):
    file = file_of(text)
    after = edited(text, edit, file=file)
    assert after == text.replace(old, new)
    assert ends(after, file) == ends(text, file) - Counter(lost.split()) + Counter(gained.split())


def test_values_that_are_no_labels_or_names_are_left_alone():
    with pytest.raises(EditError, match="not a variable's values"):
        edited(BRACES, ask.AddState("4"), "control:n", "M.tla")
    flag = "function lit initially false\nrule Main = if lit = false then lit := true"
    for edit in (ask.AddState("Dim"), ask.RenameState("state:true", "On")):
        with pytest.raises(EditError, match="`true` and `false`"):
            edited(flag, edit, "control:lit")


def test_a_label_is_renamed_in_jumps_and_claims_but_not_in_the_translation():
    after = edited(WORDS, ask.RenameState('state:"a"', "up"), file="M.tla")
    assert after == WORDS.replace("a:", "up:").replace("to a", "to up").replace('"a"}', '"up"}')


@pytest.mark.parametrize(
    ("text", "edit", "message", "at"),
    [
        (WORDS, ask.AddState("two words"), "A label has letters", None),
        (*draw(WORDS, "b", "c", "n = 1"), "no one end", "b"),
        (WORDS, ask.DeleteTransition(way(WORDS, "b", "a")), "ends at some label", "goto a"),
        (
            WORDS.replace("Early ==", 'Word == "c"\nEarly =='),
            *(ask.RenameState('state:"c"', "d"), "may or may not", "c"),
        ),
        (*draw(TIMED, "c", "a", "late"), "late", None),
    ],
)
def test_an_edit_with_no_safe_form_points_at_the_source(text, edit, message, at):
    with pytest.raises(EditError, match=message) as refusal:
        edited(text, edit, file=file_of(text))
    span = refusal.value.span
    assert (span and text[span.start : span.end]) == at
