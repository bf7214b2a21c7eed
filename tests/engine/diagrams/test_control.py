import re
from collections import Counter
from textwrap import dedent

import pytest

from lipari.core import rules
from lipari.diagrams.picture import Fold
from lipari_backend.projects.gallery import examples
from tests.engine.diagrams.support import catalogue_of, drawn, edges, lines, nodes, run_of

DECLARATIONS = "function mode initially Idle\nmonitored go : BOOLEAN\nfunction n initially 0\n"
ONE_MACHINE = {
    "ifs": """
        rule Main =
          if mode = Idle then
            if go then mode := Busy
          if Busy = mode then
            n := n + 1
            mode := Done
          if mode = Done then mode := Idle
    """,
    "else chain": """
        rule Main =
          if mode = Idle then
            if go then mode := Busy
          else if mode ≠ Done then
            n := n + 1
            mode := Done
          else mode := Idle
    """,
    "case": """
        rule Main =
          case mode of
            Idle: if go then mode := Busy
            Busy:
              n := n + 1
              mode := Done
            otherwise mode := Idle
    """,
    "conjunctions": """
        rule Main =
          if go and mode = Idle then mode := Busy
          if not (mode = Idle or mode = Done) then
            n := n + 1
            mode := Done
          if mode ≠ Idle and mode ≠ Busy then mode := Idle
    """,
    "membership": """
        derived resting = {Idle, Done}
        rule Main =
          if mode ∈ {Idle} and go then mode := Busy
          if mode ∉ resting then
            n := n + 1
            mode := Done
          if mode in [Done] then mode := Idle
    """,
    "match": """
        rule Main =
          match mode with
            | Idle when go → mode := Busy
            | Busy →
              n := n + 1
              mode := Done
            | Done → mode := Idle
    """,
    "called rules": """
        derived isIn(state) = mode = state
        rule Enter(state) = mode := state
        rule When(state, action) = if isIn(state) then action
        rule Start = if go then Enter(Busy)
        rule Finish =
          n := n + 1
          Enter(Done)
        rule Next = result := Idle
        rule Main =
          When(Idle, Start)
          When(Busy, Finish)
          let now = mode in if now = Done then mode ← Next
    """,
    "await": """
        rule Main =
          case mode of
            Idle:
              await go
              mode := Busy
            Busy:
              n := n + 1
              mode := Done
            Done: mode := Idle
    """,
}
ITS_EDGES = """
    • -> (Idle)
    (Idle) -> <go>
    <go> -> (Busy)
    (Busy) -> [n := n + 1]
    [n := n + 1] -> (Done)
    (Done) -> (Idle)
"""


def model(body, declarations=DECLARATIONS):
    return declarations + dedent(body)


def assert_runs_keep_to_it(text, name="control:mode", **options):
    run, last = run_of(text, 40, **options)
    updates, strays = run.strays(name, last)
    assert (updates > 1, strays) == (True, [])


@pytest.mark.parametrize("way", ONE_MACHINE)
def test_each_way_of_writing_a_machine_gives_the_same_diagram(way):
    text = model(ONE_MACHINE[way])
    diagram = drawn(text)
    assert diagram.title == "Control states of mode"
    assert nodes(diagram) == sorted(["•", "(Idle)", "(Busy)", "(Done)", "<go>", "[n := n + 1]"])
    assert edges(diagram) == lines(ITS_EDGES)
    assert_runs_keep_to_it(text)


def test_agents_that_call_one_rule_share_one_machine():
    body = ONE_MACHINE["case"].replace("mode", "mode(self)").replace("Main", "Work")
    declarations = DECLARATIONS.replace("mode", "mode(a)") + "agent A = Work\nagent B = Work\n"
    assert edges(drawn(model(body, declarations))) == lines(ITS_EDGES)


def test_each_agent_may_have_its_own_state_and_coreasm_may_set_it_at_the_start():
    text = """
        CoreASM Workers
        use Standard
        enum Mode = {Idle, Busy, Done}
        universe Worker = {Ann, Bo}
        init Start
        rule Start = par
          forall w in Worker do par
            mode(w) := Idle
            Agents(w) := true
            program(w) := @Work
          endpar
          n := 0
          go := true
          program(self) := undef
        endpar
        rule Work = par
          if mode(self) = Idle and go then mode(self) := Busy
          if mode(self) = Busy then par n := n + 1 mode(self) := Done endpar
          if mode(self) = Done then mode(self) := Idle
        endpar
    """
    assert edges(drawn(text, file="main.casm")) == lines(ITS_EDGES)
    assert_runs_keep_to_it(text, file="main.casm")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        pytest.param(
            """
            rule Main =
              if mode = Idle then
                if go then mode := Busy else if n < 2 then n := n + 1 else mode := Off
              else mode := Idle
            """,
            """
            (Idle) -> <go>
            <go> -yes-> (Busy)
            <go> -no-> <n < 2>
            <n < 2> -yes-> [n := n + 1]
            [n := n + 1] -> (Idle)
            <n < 2> -no-> (Off)
            (Busy) -> (Idle)
            (Off) -> (Idle)
            """,
            id="else",
        ),
        pytest.param(
            """
            function after(s) initially Idle
            rule Main =
              if mode = Idle then mode := Busy
              if mode = Busy then mode := after(n)
            """,
            """
            (Idle) -> (Busy)
            (Busy) -:= after(n)-> (?)
            """,
            id="unknown target",
        ),
        pytest.param(
            """
            rule Main =
              if mode = Idle then mode := if go then Busy else Idle
              if mode = Busy then choose next ∈ {Idle, Off} do mode := next
              if mode = Off then mode := pick s ∈ {Idle}
            """,
            """
            (Idle) -> <go>
            <go> -yes-> (Busy)
            <go> -no-> (Idle)
            (Busy) -> (Idle)
            (Busy) -> (Off)
            (Off) -> (Idle)
            """,
            id="chosen targets",
        ),
        pytest.param(
            """
            rule Main =
              n := n + 1
              if n mod 3 = 0 then mode := Idle
              else if mode = Idle then mode := Busy
            """,
            """
            any state -> <n mod 3 = 0>
            <n mod 3 = 0> -> (Idle)
            (Idle) -> <n mod 3 = 0>
            <n mod 3 = 0> -no-> (Busy)
            """,
            id="from any state",
        ),
        pytest.param(
            """
            rule Main =
              seq
                if mode = Idle then mode := Busy
                if mode = Busy then mode := Done else mode := Idle
            """,
            """
            (Idle) -> (Done)
            (Busy) -> (Done)
            (Done) -> (Idle)
            """,
            id="in sequence",
        ),
        pytest.param(
            """
            rule Main =
              match [mode, go] with
                | [Idle, true] → mode := Busy
                | [Busy, _] → mode := Idle
            """,
            """
            (Idle) -> <[mode, go] matches [Idle, true]>
            <[mode, go] matches [Idle, true]> -> (Busy)
            (Busy) -> (Idle)
            """,
            id="match on a pair",
        ),
        pytest.param(
            """
            rule Down(k) = if k = 0 then mode := Busy else Down(k - 1)
            rule Main = if mode = Idle then Down(n + 3) else mode := Idle
            """,
            """
            (Idle) -> <k = 0>
            <k = 0> -yes-> (Busy)
            <k = 0> -no-> <k = 0>
            <k = 0> -yes-> (Busy)
            <k = 0> -no-> [Down(k - 1)]
            [Down(k - 1)] -> (Idle)
            (Busy) -> (Idle)
            """,
            id="recursion",
        ),
    ],
)
def test_transitions(body, expected):
    assert edges(drawn(model(body))) == sorted(["• -> (Idle)", *lines(expected)])
    assert_runs_keep_to_it(model(body))


def test_a_state_that_no_test_names_is_shown_if_it_can_come_about():
    text = "rule Main = if mode = On then mode := Off else mode := On"
    assert edges(drawn(text)) == lines("""
        • -> (undef)
        (undef) -> (On)
        (On) -> (Off)
        (Off) -> (On)
    """)


def test_the_locations_of_a_forall_and_of_a_module_are_machines_too():
    text = """
        function at(p) initially Out
        module Door with
          entry push
          do
            if state = undef then state := Shut
            if state = Shut then accept push do state := Open
        rule Main =
          forall p ∈ {1, 2} with at(p) = Out do at(p) := In
          choose p ∈ {1, 2} do if at(p) = In then at(p) := Out
    """
    assert edges(drawn(text, "control:at")) == ["(In) -> (Out)", "(Out) -> (In)", "• -> (Out)"]
    assert edges(drawn(text, "control:Door.state")) == lines("""
        • -> (undef)
        (undef) -> (Shut)
        (Shut) -> <accept push>
        <accept push> -> (Open)
    """)


def test_counters_and_flags_are_not_suggested_but_can_be_picked():
    text = """
        function n initially 0
        function lit initially false
        function pc initially 1
        rule Main =
          if n = 2 then n := 0 else n := n + 1
          lit := not lit
          if pc = 1 or pc = 2 then pc := pc + 1
          if pc = 3 then pc := 1
    """
    assert [choice.id for choice in catalogue_of(text).suggested] == ["control:pc"]
    assert edges(drawn(text)) == ["(1) -> (2)", "(2) -> (3)", "(3) -> (1)", "• -> (1)"]
    assert edges(drawn(text, "control:lit")) == lines("""
        • -> (false)
        (false) -> (true)
        (true) -> (false)
    """)
    assert edges(drawn(text, "control:n")) == ["(0) -> (1)", "(1) -> (2)", "(2) -> (0)", "• -> (0)"]


def test_an_update_through_a_function_value_may_be_one_of_the_state():
    text = """
        function at(p) initially Out
        function holder initially @at
        rule Main = if at(1) = Out then at(1) := In else holder()(1) := Out
    """
    assert "any state -> <at(1) = Out>" in edges(drawn(text))
    assert_runs_keep_to_it(text, "control:at")


def test_a_counter_without_end_leads_to_an_unknown_target():
    text = "function n initially 0\nrule Main = n := n + 1"
    assert "(?)" in nodes(drawn(text, "control:n"))
    assert_runs_keep_to_it(text, "control:n")


def test_the_compact_form_has_guard_and_rule_on_the_edge():
    text = model("""
        rule Main =
          if mode = Idle and go and n < 9 then
            n := n + 1
            mode := Busy
          if mode = Busy then if go then skip else mode := Idle
    """)
    assert edges(drawn(text, compact=True)) == lines("""
        • -> (Idle)
        (Idle) -[go and n < 9]; n := n + 1-> (Busy)
        (Busy) -[not go]-> (Idle)
    """)


def test_called_rules_fold_and_unfold():
    text = model("""
        rule Count = n := n + 1
        rule Decide = if go then mode := Busy else mode := Off
        rule Main =
          if mode = Idle then Decide
          else
            Count
            mode := Idle
    """)
    usual = drawn(text)
    assert {node.label: node.folds for node in usual.nodes if node.folds} == {
        "go": (Fold("Decide", False),),
        "Count": (Fold("Count", True),),
    }
    turned = edges(drawn(text, folded={"Decide": True, "Count": False}))
    assert {"(Idle) -> [Decide]", "[Decide] -> (Busy)", "[Decide] -> (Off)"} < set(turned)
    assert "(Busy) -> [Count;     n := n + 1]" in turned


def test_nodes_point_at_their_text_and_keep_their_ids_when_another_state_is_edited():
    text = model(ONE_MACHINE["case"])
    before = {node.id: node for node in drawn(text).nodes}
    place = before["state:Idle/guard1"].places[0]
    assert text.splitlines()[place.line - 1][place.column - 1 : place.end_column - 1] == "go"
    assert text.splitlines()[before["state:Busy"].stop.line - 1].strip() == "n := n + 1"
    after = drawn(text.replace("Idle: if go", "Idle: if n > 1 then print n else if go"))
    assert before.keys() < {node.id for node in after.nodes}


def test_rules_that_multiply_give_an_outline_and_no_hang():
    rules = "".join(f"rule R{n} =\n  R{n + 1}\n  R{n + 1}\n" for n in range(40))
    text = f"{DECLARATIONS}{rules}rule R40 = if mode = Idle then mode := Busy\nrule Main = R0"
    diagram = drawn(text)
    assert "targets only" in diagram.title
    assert edges(diagram) == ["any state -> (Busy)", "• -> (Idle)"]


def test_fast_mutex_has_a_state_for_each_label_and_no_sequence():
    """Section 3.2 of the paper says so of its figure 6, and that one box has two updates."""
    texts = examples()["fast-mutex-pluscal"].texts
    catalogue = catalogue_of(texts["FastMutex.tla"], "FastMutex.tla", texts)
    diagram = catalogue.diagram("control:pc")
    labels = re.findall(r"^  (\w+):", texts["FastMutex.tla"], re.MULTILINE)
    assert [node.label for node in diagram.nodes if node.kind == "state"] == labels
    assert not any(isinstance(node, rules.Sequence) for node in catalogue.model.main.nodes())
    assert Counter(node.kind for node in diagram.nodes) == Counter(
        start=1, state=15, guard=7, rule=8
    )
    assert edges(diagram) == lines("""
        • -> (Idle)
        (Idle) -> (Want)
        (Want) -> [wants[self] := TRUE]
        [wants[self] := TRUE] -> (Announce)
        (Announce) -> [latest := self]
        [latest := self] -> (Look)
        (Look) -> <holder # Nobody>
        <holder # Nobody> -yes-> (BackOff)
        <holder # Nobody> -no-> (Claim)
        (BackOff) -> [wants[self] := FALSE]
        [wants[self] := FALSE] -> (Wait)
        (Wait) -> <holder = Nobody>
        <holder = Nobody> -> (Want)
        (Claim) -> [holder := self]
        [holder := self] -> (Confirm)
        (Confirm) -> <latest # self>
        <latest # self> -yes-> (Yield)
        <latest # self> -no-> (Critical)
        (Yield) -> [wants[self] := FALSE; other := 1]
        [wants[self] := FALSE; other := 1] -> (Settle)
        (Settle) -> <other <= N>
        <other <= N> -yes-> <~wants[other]>
        <~wants[other]> -> [other := other + 1]
        [other := other + 1] -> (Settle)
        <other <= N> -no-> (Recheck)
        (Recheck) -> <holder # self>
        <holder # self> -yes-> (Lose)
        <holder # self> -no-> (Critical)
        (Lose) -> <holder = Nobody>
        <holder = Nobody> -> (Want)
        (Critical) -> (Release)
        (Release) -> [holder := Nobody]
        [holder := Nobody] -> (Leave)
        (Leave) -> [wants[self] := FALSE]
        [wants[self] := FALSE] -> (Idle)
    """)
