"""Adding and renaming control states."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import TypeAlias

from lipari.core import modular, rules, terms
from lipari.core.nodes import Node, Rule, children, descendants
from lipari.core.source import Span
from lipari.core.specification import EnumerationDeclaration, UniverseDeclaration
from lipari.diagrams.catalogue import Drawing
from lipari.diagrams.control.drawing import ControlDrawing, state_id
from lipari.diagrams.control.flow import OTHER_STATE
from lipari.diagrams.control.states import State
from lipari.diagrams.editing.requests import AddState, Change, EditError, RenameState
from lipari.diagrams.editing.text import INDENT, Layout, Proposal, Wording, inserted, one_line
from lipari.values.atoms import Constant, Truth, Value
from lipari.values.text import spelled

Outline: TypeAlias = Counter[tuple[str, str, tuple[str, ...]]]


def outline(drawing: Drawing) -> Outline:
    """Each transition as its source, target and guards."""
    ways = drawing.ways if isinstance(drawing, ControlDrawing) else []
    return Counter(
        (w.transition.source, w.transition.target, w.transition.guards) for w in ways if w.go
    )


def elsewhere(
    drawing: Drawing, *states: str
) -> list[tuple[str, str, tuple[str, ...], tuple[str, ...]]]:
    """All that the other states do."""
    ways = drawing.ways if isinstance(drawing, ControlDrawing) else []
    transitions = (way.transition for way in ways if way.transition.source not in states)
    return sorted((each.source, each.target, each.guards, each.rules) for each in transitions)


class StateEdits:
    def __init__(self, drawing: ControlDrawing) -> None:
        self.drawing, self.machine, self.model = drawing, drawing.machine, drawing.machine.model
        self.layout = Layout(self.model, self.machine.machine)
        self.specification = self.machine.machine.specification
        self._named = [v for v in self.machine.states if v is not None and v is not OTHER_STATE]
        self.anchor = self.machine.usage.writes[0][0].span

    def state(self, identity: str) -> State:
        for state in self.machine.states.values():
            if state_id(state.value) == identity and state.value is not OTHER_STATE:
                return state
        raise EditError("Only a named state will do here.")

    def _new_value(self, given: str) -> Value:
        """Of the same kind as the other states."""
        name, sample = given.strip(), next(iter(self._named), Constant("State"))
        value: Value = name
        if not name:
            raise EditError("A state needs a name.")
        if isinstance(sample, Truth):
            raise EditError(
                "These states are `true` and `false`, which have no others beside them."
            )
        if isinstance(sample, int):
            if not re.fullmatch(r"[0-9]{1,15}", name):
                raise EditError("These states are whole numbers.")
            value = int(name)
        elif not isinstance(sample, str):
            if not one_line(name, "the name").isidentifier():
                raise EditError("A name has letters, digits and `_`, and starts with a letter.")
            if not (name[0].isupper() or self._member_list(sample)):
                raise EditError("The name of a state starts with a capital letter.")
            value = Constant(name)
        if value in self.machine.states:
            raise EditError(f"There is a state `{name}` already.")
        return value

    def _member_list(self, value: Value) -> Span | None:
        """What is between the braces of the enumeration or universe that has this member."""
        declared: list[EnumerationDeclaration | UniverseDeclaration] = [
            *self.specification.enumerations.values(),
            *self.specification.universes.values(),
        ]
        for each in declared:
            if isinstance(value, Constant) and value.name in each.members:
                text = self.model.bare(each.span.file)
                start = text.find("{", each.span.end) + 1
                return Span(each.span.file, start, len(text[: text.find("}", start)].rstrip()))
        return None

    def add_state(self, edit: AddState) -> Proposal:
        value = self._new_value(edit.name)
        members = next(filter(None, map(self._member_list, self._named)), None)
        listing = []
        if members:
            bars = "|" in self.model.bare(members.file)[members.start : members.end]
            separator = " | " if bars else ", "
            listing = [inserted(members.file, members.end, separator + spelled(value))]

        def is_right(after: Drawing) -> bool:
            is_there = isinstance(after, ControlDrawing) and value in after.machine.states
            return is_there and elsewhere(after, state_id(value)) == elsewhere(self.drawing)

        wordings = (listing + arm for arm in self.new_arms(value, "skip"))
        refusal = "The text has no list of states to which one can safely be added."
        return Proposal(wordings, is_right, self.anchor, refusal)

    def subject_in(self, rule: Rule) -> str:
        """The control location as this test writes it."""
        function = self.machine.usage.function
        tested = children(rule)[0]
        reads = (
            n for n in descendants(tested) if isinstance(n, terms.Read) and n.function == function
        )
        return next((self.model.text(read.span) for read in reads), self.machine.place_name)

    def new_arms(self, value: Value, body: str) -> Iterator[Wording]:
        """Ways to add a test for the state after the last that there is, and written like it."""
        homes = [home for state in self.machine.states.values() for home in state.homes]
        layout, name = self.layout, spelled(value)
        for rule, entry, inside in sorted(homes, key=lambda home: home[2].span, reverse=True)[:3]:
            head = (rule if isinstance(rule, rules.If) else entry).span
            first = inside.members[0] if isinstance(inside, rules.Parallel) else inside
            step = layout.indent(first.span).removeprefix(layout.indent(head)) or INDENT

            def written(heading: str, first: Node = first, step: str = step) -> list[str]:
                return (
                    [heading, step + body]
                    if layout.starts_line(first.span)
                    else [f"{heading} {body}"]
                )

            test = f"if {self.subject_in(rule)} = {name} then"
            if isinstance(entry, rules.CaseArm):
                label = f"case {name}:" if layout.is_asmetal else f"{name}:"
                yield [layout.below(entry.span, written(label), layout.indent(head))]
            elif isinstance(entry, modular.MatchArm):
                sign = "→" if "→" in self.model.heading(entry, entry.body) else "->"
                pattern = f"({name})" if isinstance(value, str) else name
                yield [
                    layout.below(entry.span, written(f"| {pattern} {sign}"), layout.indent(head))
                ]
            elif isinstance(rule, rules.If):
                outer = layout.parents.get(rule)
                if layout.is_asmetal:
                    # Each `if` of a chain has its own `endif`, so the new one goes beside them.
                    while isinstance(outer, rules.If) and outer.otherwise is rule:
                        rule, outer = outer, layout.parents.get(outer)
                    yield from layout.beside(rule, [f"{test} {body} endif"])
                elif rule.otherwise or (isinstance(outer, rules.If) and outer.otherwise is rule):
                    yield [layout.below(inside.span, written(f"else {test}"), layout.indent(head))]
                else:
                    yield from layout.beside(rule, written(test))

    def rename_state(self, edit: RenameState) -> Proposal:
        state, new = self.state(edit.state), self._new_value(edit.name)
        if not isinstance(state.value, Constant | str | int):
            raise EditError(f"`{spelled(state.value, 60)}` is a value, not a name to be changed.")
        old, wording = state.value, self.renaming(state, new)

        def is_right(after: Drawing) -> bool:
            def renamed(state: str) -> str:
                return state_id(new) if state == edit.state else state

            ends = Counter((renamed(s), renamed(t)) for s, t, _ in outline(self.drawing).elements())
            states = after.machine.states if isinstance(after, ControlDrawing) else {}
            found = Counter((source, target) for source, target, _ in outline(after).elements())
            return new in states and old not in states and found == ends

        refusal = "This state is not only named in the text, but also worked out."
        return Proposal([wording], is_right, state.span or self.anchor, refusal)

    def renaming(self, state: State, new: Value) -> Wording:
        old, text = state.value, spelled(new)
        if isinstance(new, Constant):
            word = re.compile(rf"\b{re.escape(text)}\b")
            if any(word.search(self._code(file)) for file in self.model.sources):
                raise EditError(f"`{text}` means something else in this model already.")
        spans = self._mentions(old) if isinstance(old, Constant) else self._compared_with(old)
        return [Change(span, text) for span in sorted(spans)]

    def _code(self, file: str) -> str:
        return re.sub(r'"(?:[^"\\\n]|\\.)*"', "", self.model.bare(file))

    def _mentions(self, constant: Constant) -> set[Span]:
        """A constant is the same wherever it stands, so all of them change."""
        literals = (each for reach in self.model.reaches for each in reach.every(terms.Literal))
        spans = {each.span for each in literals if each.value is constant}
        types = self.specification.data_types.values()
        places = [v.span for data in types for v in data.variants if v.tag == constant.name]
        word = re.compile(rf"\b{re.escape(constant.name)}\b")
        for place in filter(None, [*places, self._member_list(constant)]):
            found = word.finditer(self.model.bare(place.file), place.start, place.end)
            spans |= {Span(place.file, *each.span()) for each in found}
        return {span for span in spans if self.model.text(span) == constant.name}

    def _compared_with(self, value: Value) -> set[Span]:
        """A string or a number changes only where it meets the location, as in an invariant."""
        literals = list(self.machine.usage.literals)
        for invariant in self.specification.invariants:
            for node in descendants(invariant):
                if isinstance(node, terms.Operation) and any(map(self._is_read, node.operands)):
                    literals += [n for n in descendants(node) if isinstance(n, terms.Literal)]
        forms = (spelled(value), json.dumps(value), f"“{value}”", f"'{value}'")
        return {e.span for e in literals if e.value == value and self.model.text(e.span) in forms}

    def _is_read(self, term: Node) -> bool:
        return isinstance(term, terms.Read) and term.function == self.machine.usage.function
