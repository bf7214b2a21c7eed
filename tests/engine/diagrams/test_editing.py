"""Each edit is made, and the text that comes of it is given in full as a difference."""

from collections import Counter
from difflib import ndiff
from pathlib import Path

import pytest

from lipari.diagrams.editing import requests as ask
from lipari.diagrams.editing.apply import changed_texts, changes_for
from lipari.diagrams.editing.requests import EditError
from tests.engine.diagrams.support import catalogue_of, drawn

EXAMPLES = Path(__file__).parents[3] / "examples"
CASE = """\
enum Mode = {Idle, Busy, Done}
function mode initially Idle
invariant Calm: mode ≠ Busy or n < 9

rule Main =
  case mode of
    Idle: if go then mode := Busy // wake up
    // The work is done here.
    Busy:
      print "Busy" // a string, not the state
      if n < 3 then
        n := n + 1
      else
        mode := Done
    Done:
      n := 0
      mode := Idle // round again
"""
CHAIN = """\
function mode initially "a"
rule Main =
  if mode = "a" and go then
    mode := "b"
  else if mode = "b" then
    print "b"
    mode := "c"
"""
COREASM = """\
CoreASM M
use Standard
enum Mode = {Idle, Busy}
function mode : -> Mode initially Idle
init Main
rule Main = par
  if mode = Idle then
    if go then mode := Busy
  if mode = Busy then mode := Idle
endpar
"""
MATCH = """\
function mode initially Idle
rule Enter(next) = mode := next
rule Main =
  match mode with
    | Idle → Enter(Busy)
    | Busy → Enter(Idle)
"""
BLOCK = """\
rule Main =
  do until done stepwise // the main loop
    // First things first.
    a := 1 // one
    do one of
      b := 1
      b := 2
    reset on true
    perform at most 2 times c := 1
"""
MODULE = """\
module Store with
  entry put(item) // adds one
  do
    accept put(item) do last := item
"""


def edited(text, edit, diagram=None, file="main.lip"):
    catalogue = catalogue_of(text, file)
    changes = changes_for(catalogue, diagram or catalogue.suggested[0].id, edit)
    return changed_texts(catalogue.model, changes)[file]


def difference(before, after):
    changed = ndiff(before.splitlines(), after.splitlines())
    return sorted(
        (line[0] + line[2:] for line in changed if line[0] in "+-"), key=lambda s: s[0] == "+"
    )


def ways(text, file="main.lip"):
    found = drawn(text, file=file).transitions
    return Counter((t.source[6:], t.target[6:], *t.guards) for t in found if not t.stays)


def way(source, target):
    return f"state:{source}→state:{target}#1"


@pytest.mark.parametrize(
    ("text", "edit", "lines", "lost", "gained"),
    [
        (
            CASE,
            ask.AddState("Off"),
            [
                "-enum Mode = {Idle, Busy, Done}",
                "+enum Mode = {Idle, Busy, Done, Off}",
                "+    Off:",
                "+      skip",
            ],
            [],
            [],
        ),
        (
            CHAIN,
            ask.AddState('say "d"'),
            ['+  else if mode = "say \\"d\\"" then', "+    skip"],
            [],
            [],
        ),
        (MATCH, ask.AddState("Off"), ["+    | Off → skip"], [], []),
        (
            CASE,
            ask.RenameState("state:Busy", "Working"),
            [
                "-enum Mode = {Idle, Busy, Done}",
                "-invariant Calm: mode ≠ Busy or n < 9",
                "-    Idle: if go then mode := Busy // wake up",
                "-    Busy:",
                "+enum Mode = {Idle, Working, Done}",
                "+invariant Calm: mode ≠ Working or n < 9",
                "+    Idle: if go then mode := Working // wake up",
                "+    Working:",
            ],
            [("Idle", "Busy", "go"), ("Busy", "Done", "not (n < 3)")],
            [("Idle", "Working", "go"), ("Working", "Done", "not (n < 3)")],
        ),
        (
            CHAIN,
            ask.RenameState('state:"c"', "end"),
            ['-    mode := "c"', '+    mode := "end"'],
            [('"b"', '"c"')],
            [('"b"', '"end"')],
        ),
        (
            CASE,
            ask.AddTransition("state:Idle", "state:Done", "n > 5"),
            [
                "-    Idle: if go then mode := Busy // wake up",
                "+    Idle:",
                "+      if go then mode := Busy // wake up",
                "+      if n > 5 then mode := Done",
            ],
            [],
            [("Idle", "Done", "n > 5")],
        ),
        (
            CASE,
            ask.AddTransition("state:Done", "state:Busy", "go"),
            [
                "-      mode := Idle // round again",
                "+      if go then mode := Busy",
                "+      else mode := Idle // round again",
            ],
            [("Done", "Idle")],
            [("Done", "Busy", "go"), ("Done", "Idle", "not go")],
        ),
        (
            CHAIN,
            ask.AddTransition('state:"c"', 'state:"a"'),
            ['+  else if mode = "c" then', '+    mode := "a"'],
            [],
            [('"c"', '"a"')],
        ),
        (
            COREASM,
            ask.AddTransition("state:Idle", "state:Idle", "stuck"),
            [
                "-  if mode = Idle then",
                "+  if mode = Idle then par",
                "+    if stuck then mode := Idle",
                "+  endpar",
            ],
            [],
            [("Idle", "Idle", "stuck")],
        ),
        (
            MATCH,
            ask.RedirectTransition(way("Busy", "Idle"), "state:Busy"),
            ["-    | Busy → Enter(Idle)", "+    | Busy → Enter(Busy)"],
            [("Busy", "Idle")],
            [("Busy", "Busy")],
        ),
        (
            CASE,
            ask.DeleteTransition(way("Idle", "Busy")),
            ["-    Idle: if go then mode := Busy // wake up", "+    Idle: skip // wake up"],
            [("Idle", "Busy", "go")],
            [],
        ),
        (
            CASE,
            ask.DeleteTransition(way("Busy", "Done")),
            ["-      else", "-        mode := Done"],
            [("Busy", "Done", "not (n < 3)")],
            [],
        ),
        (
            CASE,
            ask.DeleteTransition(way("Done", "Idle")),
            ["-      mode := Idle // round again", "+      // round again"],
            [("Done", "Idle")],
            [],
        ),
        (
            MATCH,
            ask.DeleteTransition(way("Idle", "Busy")),
            ["-    | Idle → Enter(Busy)", "+    | Idle → skip"],
            [("Idle", "Busy")],
            [],
        ),
        (
            CHAIN,
            ask.SetGuard('state:"a"/guard1', "go or late"),
            ['-  if mode = "a" and go then', '+  if mode = "a" and (go or late) then'],
            [('"a"', '"b"', "go")],
            [('"a"', '"b"', "go or late")],
        ),
        (
            COREASM,
            ask.SetGuard(way("Busy", "Idle"), "n > 1"),
            [
                "-  if mode = Busy then mode := Idle",
                "+  if mode = Busy then if n > 1 then mode := Idle",
            ],
            [("Busy", "Idle")],
            [("Busy", "Idle", "n > 1")],
        ),
    ],
)
def test_an_edit_of_control_states_makes_that_change_and_no_other(text, edit, lines, lost, gained):
    file = "main.casm" if text is COREASM else "main.lip"
    after = edited(text, edit, file=file)
    assert difference(text, after) == lines
    assert ways(after, file) == ways(text, file) - Counter(lost) + Counter(gained)


@pytest.mark.parametrize(
    ("edit", "old", "new"),
    [
        (ask.AddMember("b", 1, "z := 0"), "// one\n", "// one\n    z := 0\n"),
        (ask.AddMember("b", 0, "z := 0"), "    // First", "    z := 0\n    // First"),
        (ask.AddMember("b.2", 2, "b := 3"), "b := 2\n", "b := 2\n      b := 3\n"),
        (ask.AddMember("b.3", 1, "d := 1"), "times c := 1", "times\n      c := 1\n      d := 1"),
        (ask.RemoveMember("b", 1), "a := 1 // one", "// one"),
        (ask.RemoveMember("b.2", 1), "      b := 1\n", ""),
        (ask.RemoveMember("b.3", 1), "c := 1", "skip"),
        (ask.MoveMember("b.2", 2, 1), "b := 1\n      b := 2", "b := 2\n      b := 1"),
        (ask.SetClause("b", "condition", "while n < 3"), "until done", "while n < 3"),
        (ask.SetClause("b", "condition", "(n + 1) times"), "until done", "(n + 1) times"),
        (ask.SetClause("b", "condition", ""), " until done", ""),
        (ask.SetClause("b.2", "condition", "ready"), "do one of", "do if ready one of"),
        (
            ask.SetClause("b.3", "condition", "until no change"),
            "at most 2 times",
            "until no change",
        ),
        (ask.SetClause("b", "strategy", "in sequence"), "stepwise", "in sequence"),
        (ask.SetClause("b.2", "strategy", "stepwise"), "one of", "one of stepwise"),
        (ask.SetClause("b.2", "selection", "any of"), "one of", "any of"),
        (
            ask.SetClause("b.3", "selection", "single fixed selection"),
            "times",
            "times single fixed selection",
        ),
        (ask.SetClause("b.2", "reset", "b = 2"), "on true", "on b = 2"),
        (ask.SetClause("b.2", "reset", ""), "    reset on true\n", ""),
        (ask.SetClause("b", "reset", "late"), "c := 1\n", "c := 1\n  reset on late\n"),
    ],
)
def test_an_edit_of_a_block_makes_that_change_and_no_other(edit, old, new):
    assert edited(BLOCK, edit) == BLOCK.replace(old, new)


def test_a_member_takes_its_comments_along():
    first = "    // First things first.\n    a := 1 // one\n"
    assert edited(BLOCK, ask.MoveMember("b", 1, 3)) == BLOCK.replace(first, "") + first


def test_an_entry_joins_the_others():
    after = edited(MODULE, ask.AddEntry("instance:Store#1", "get(key) into item"))
    assert after == MODULE.replace("one\n", "one\n  entry get(key) into item\n")
    assert drawn(after).nodes[0].notes == ("put(item)", "get(key) into item")


SHARED = """\
function mode initially Idle
rule Main =
  if mode ∈ {Idle, Busy} then mode := Done
  if mode = Done then mode := next(n)
"""


@pytest.mark.parametrize(
    ("text", "edit", "message", "at"),
    [
        (SHARED, ask.RedirectTransition(way("Idle", "Done"), "state:Busy"), "makes others", "Done"),
        (SHARED, ask.DeleteTransition(way("Idle", "Done")), "makes others", "mode := Done"),
        (SHARED, ask.SetGuard(way("Idle", "Done"), "go"), "other transitions", "mode := Done"),
        (
            SHARED,
            ask.RedirectTransition("state:Done→unknown#1", "state:Idle"),
            "worked out",
            "mode := next(n)",
        ),
        (CASE, ask.DeleteTransition(way("Busy", "Busy")), "no update to change", "n := n + 1"),
        (CASE, ask.SetGuard("state:Idle/guard1", "go then n := 1 else if go"), "other", "go"),
        (CASE, ask.SetGuard("state:Idle/guard1", "n <"), "Expected", None),
        (CASE, ask.SetGuard("state:Idle/guard1", "go // c"), "without a comment", None),
        (CASE, ask.AddTransition("state:Idle", "state:Done"), "needs a guard", None),
        (CASE, ask.AddState("Idle"), "already", None),
        (CASE, ask.AddState("A B"), "letters, digits", None),
        (CASE, ask.RenameState("state:Idle", "Calm"), "means something else", None),
        (BLOCK, ask.AddMember("b", 1, "Missing"), "no rule `Missing`", None),
        (BLOCK, ask.AddMember("b", 1, "a := 1\nhalt"), "on one line", None),
        (BLOCK, ask.RemoveMember("b", 9), "no longer", None),
        (BLOCK, ask.SetClause("b", "strategy", "sideways"), "one of: in parallel", None),
        (BLOCK, ask.AddState("Idle"), "does not suit", None),
        (MODULE, ask.AddEntry("instance:Store#1", "put"), "already has an entry", None),
    ],
)
def test_an_edit_with_no_safe_form_says_so_and_points_at_the_source(text, edit, message, at):
    with pytest.raises(EditError, match=message) as refusal:
        edited(text, edit)
    span = refusal.value.span
    assert (span and text[span.start : span.end]) == at


@pytest.mark.parametrize(
    "example",
    ["traffic-lights/main.lip", "coffee-machine/main.lip", "philosophers/philosophers.casm"],
)
def test_in_the_gallery_each_transition_can_be_led_to_a_new_state_and_deleted(example):
    file, original = Path(example).name, (EXAMPLES / example).read_text("utf-8")
    text = edited(original, ask.AddState("Fresh"), file=file)
    comments = [line.partition("//")[2] for line in text.splitlines() if "//" in line]
    before = ways(text, file)
    assert before == ways(original, file)
    for each in drawn(text, file=file).transitions:
        if not each.stays and each.source != "start":
            source, guards = each.source[6:], each.guards
            rest = before - Counter([(source, each.target[6:], *guards)])
            led = edited(text, ask.RedirectTransition(each.id, "state:Fresh"), file=file)
            assert ways(led, file) == rest + Counter([(source, "Fresh", *guards)])
            deleted = edited(text, ask.DeleteTransition(each.id), file=file)
            assert ways(deleted, file) == rest
            assert all(comment in deleted for comment in comments)


@pytest.mark.parametrize(
    ("edit", "added"),
    [
        (
            ask.RedirectTransition(way("RINGING", "LOCKED"), "state:OPEN"),
            "case RINGING: if action = RESET then gate := OPEN endif",
        ),
        (ask.DeleteTransition(way("RINGING", "LOCKED")), "case RINGING: skip"),
        (ask.SetGuard(way("OPEN", "LOCKED"), "coins > 0"), "if coins > 0 then"),
    ],
)
def test_an_asmetal_transition_is_edited_in_its_own_line(edit, added):
    text = (EXAMPLES / "turnstile/turnstile.asm").read_text("utf-8")
    _, new = difference(text, edited(text, edit, file="turnstile.asm"))
    assert new.lstrip("+ ") == added


ASMETAL_CHAIN = """\
asm chain
import StandardLibrary
signature:
  enum domain Mode = {IDLE, BUSY}
  controlled mode: Mode
  monitored go: Boolean
definitions:
  main rule r_Main =
    if mode = IDLE then
      mode := BUSY
    else
      if mode = BUSY then mode := IDLE endif
    endif
default init s0:
  function mode = IDLE
"""


def test_an_asmetal_switch_gets_a_state_and_a_way_there_and_back():
    file, original = "turnstile.asm", (EXAMPLES / "turnstile/turnstile.asm").read_text("utf-8")
    text = edited(original, ask.AddState("OFF"), file=file)
    assert difference(original, text)[1:] == [
        "+  enum domain Gate = {LOCKED | OPEN | RINGING | OFF}",
        "+      case OFF: skip",
    ]
    text = edited(text, ask.AddTransition("state:OPEN", "state:OFF", "coins > 3"), file=file)
    text = edited(text, ask.AddTransition("state:OFF", "state:LOCKED"), file=file)
    gained = Counter([("OPEN", "OFF", "coins > 3"), ("OFF", "LOCKED")])
    assert ways(text, file) == ways(original, file) + gained


@pytest.mark.parametrize(
    ("edit", "written"),
    [
        (ask.AddState("OFF"), "    endif\n    if mode = OFF then skip endif\n  endpar\n"),
        (
            ask.AddTransition("state:IDLE", "state:IDLE", "go"),
            "if go then mode := IDLE\n      else mode := BUSY endif\n",
        ),
        (ask.SetGuard(way("BUSY", "IDLE"), "go"), "then if go then mode := IDLE endif endif\n"),
    ],
)
def test_a_new_asmetal_condition_is_closed(edit, written):
    assert written in edited(ASMETAL_CHAIN, edit, file="chain.asm")


def test_an_arm_of_one_line_becomes_a_block_of_several():
    original = (EXAMPLES / "turnstile/turnstile.asm").read_text(encoding="utf-8")
    edit = ask.AddTransition("state:RINGING", "state:OPEN", "action = COIN")
    assert (
        "      case RINGING: par\n"
        "        if action = RESET then gate := LOCKED endif\n"
        "        if action = COIN then gate := OPEN endif\n"
        "      endpar\n"
    ) in edited(original, edit, file="turnstile.asm")
