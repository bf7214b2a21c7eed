"""Drawing, redirecting and deleting transitions, and writing their guards."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from lipari.core import rules, terms
from lipari.core.nodes import Rule, Term
from lipari.core.source import Span
from lipari.diagrams.catalogue import Drawing
from lipari.diagrams.control.drawing import ControlDrawing, Way
from lipari.diagrams.control.flow import Go, Test
from lipari.diagrams.control.states import State
from lipari.diagrams.editing.requests import (
    AddTransition,
    Change,
    DeleteTransition,
    EditError,
    RedirectTransition,
    SetGuard,
)
from lipari.diagrams.editing.states import Outline, StateEdits, elsewhere, outline
from lipari.diagrams.editing.text import Proposal, Wording, inserted, one_line
from lipari.values.text import spelled

_SHARED = "The text of this transition also makes others, which would change with it."


def ends(found: Outline) -> Counter[tuple[str, str]]:
    return Counter((source, target) for source, target, _ in found.elements())


def _rule_count(drawing: Drawing) -> int:
    machine = drawing.machine.machine if isinstance(drawing, ControlDrawing) else None
    nodes = machine.nodes() if machine else ()
    return sum(
        isinstance(n, Rule) and not isinstance(n, rules.Parallel | rules.Skip) for n in nodes
    )


class ControlEdits(StateEdits):
    no_redirection = _SHARED

    def _way(self, identity: str) -> tuple[Way, Go]:
        way = next((each for each in self.drawing.ways if each.transition.id == identity), None)
        if way is None:
            raise EditError("That transition is no longer in the diagram.")
        if way.go is None:
            message = "These rules leave the state as it is, so there is no update to change."
            raise EditError(message, way.rules[0].span)
        return way, way.go

    def _gives(self, source: str, expected: Outline) -> Callable[[Drawing], bool]:
        others = elsewhere(self.drawing, source)
        return lambda after: outline(after) == expected and elsewhere(after, source) == others

    def _has_one_more(self, after: Drawing, edit: AddTransition) -> bool:
        expected = ends(outline(self.drawing)) + Counter([(edit.source, edit.target)])
        others = elsewhere(self.drawing, edit.source)
        return ends(outline(after)) == expected and elsewhere(after, edit.source) == others

    def _guards_around(self, states: Iterable[State]) -> set[str]:
        """Those that stand before the test of the state, and so before any new transition."""
        homes = {home[0] for each in states for home in each.homes}
        reach = self.machine.machine.reach
        tests = {test.rule for way in self.drawing.ways for test in way.tests}
        outer = {
            rule for rule in tests if rule not in homes and not homes.isdisjoint(reach.nodes(rule))
        }
        return {
            branch.guard
            for way in self.drawing.ways
            for test in way.tests
            if test.rule in outer
            for branch in test.branches
        }

    def add_transition(self, edit: AddTransition) -> Proposal:
        source, target = self.state(edit.source), self.state(edit.target)
        guard = one_line(edit.guard, "the guard")
        leaving = [w for w in self.drawing.ways if w.go and w.transition.source == edit.source]
        around = self._guards_around([source])
        always = next((w.go for w in leaving if around.issuperset(w.transition.guards)), None)
        if not source.homes:
            around = self._guards_around(self.machine.states.values())
        if leaving and not guard:
            raise EditError("This state has a transition already, so the new one needs a guard.")
        before = outline(self.drawing)

        def update(place: str, closing: str = self.layout.endif) -> str:
            assignment = f"{place} := {spelled(target.value)}"
            return f"if {guard} then {assignment}{closing}" if guard else assignment

        def wordings() -> Iterator[Wording]:
            if always and isinstance(always.rule, rules.Assign):
                # Side by side the two would clash, so the old one becomes the alternative.
                span, place = always.rule.span, self.model.text(always.rule.place.span)
                gap = f"\n{self.layout.indent(span)}" if self.layout.starts_line(span) else " "
                opening = inserted(span.file, span.start, f"{update(place, '')}{gap}else ")
                closing = inserted(span.file, span.end, self.layout.endif)
                yield [opening, closing] if closing.text else [opening]
                return
            for rule, _, body in reversed(source.homes):
                yield from self.layout.beside(body, [update(self.subject_in(rule))])
            yield from self.new_arms(source.value, update(self.machine.place_name))

        def is_right(after: Drawing) -> bool:
            added = outline(after) - before
            guards = [set(each) - around for _, end, each in added if end == edit.target]
            return (
                self._has_one_more(after, edit)
                and added.total() == 1 + bool(always)
                and (bool(always) or all(len(each) == bool(guard) for each in guards))
                and _rule_count(after) - _rule_count(self.drawing)
                in range(1, 3 + (not source.homes))
                and (not guard or has_term(after, guard))
            )

        refusal = "The text has no place that belongs to this state alone."
        return Proposal(wordings(), is_right, source.span or self.anchor, refusal)

    def redirect(self, edit: RedirectTransition) -> Proposal:
        way, go = self._way(edit.transition)
        source, old, guards = way.transition.source, way.transition.target, way.transition.guards
        if not isinstance(go.value, terms.Literal):
            raise EditError("This target is worked out, and not named in the text.", go.rule.span)
        expected = outline(self.drawing) - Counter([(source, old, guards)])
        expected[source, edit.target, guards] += 1
        wording = self.redirection(way, edit.target)
        is_right = self._gives(source, expected)
        return Proposal([wording], is_right, go.value.span, self.no_redirection)

    def redirection(self, way: Way, target: str) -> Wording:
        assert way.go and way.go.value
        return [Change(way.go.value.span, spelled(self.state(target).value))]

    def delete(self, edit: DeleteTransition) -> Proposal:
        way, go = self._way(edit.transition)
        source = way.transition.source
        expected = outline(self.drawing)
        expected -= Counter([(source, way.transition.target, way.transition.guards)])
        if not isinstance(go.rule, rules.Assign):
            raise EditError("This rule does more than change the state.", go.rule.span)
        return Proposal(
            self._removals(way, go), self._gives(source, expected), go.rule.span, _SHARED
        )

    def _removals(self, way: Way, go: Go) -> Iterator[Wording]:
        """The update; or the call of a rule that has nothing else. A guard left empty goes too."""
        guards = {test.rule for test in way.tests}
        calls = [n for n in self.machine.machine.nodes() if go.calls[-1:] == (n.span,)]
        declared = self.specification.rules
        only = [
            call
            for call in calls
            if isinstance(call, rules.Call) and isinstance(call.rule, str)
            if declared[call.rule].body is go.rule
        ]
        rule: Rule
        for rule in (*only, go.rule):
            parent = self.layout.parents.get(rule)
            while isinstance(parent, rules.If) and parent in guards and parent.otherwise is None:
                rule, parent = parent, self.layout.parents.get(parent)
            if isinstance(parent, rules.If) and parent.otherwise is rule:
                gap = Span(rule.span.file, parent.then.span.end, rule.span.end)
                text = self.model.sources[gap.file].text[gap.start : gap.end]
                if (
                    text.split()[:1] == ["else"]
                    and text == self.model.bare(gap.file)[gap.start : gap.end]
                ):
                    yield [Change(gap, "")]
            yield from self.layout.removal(rule)

    def set_guard(self, edit: SetGuard) -> Proposal:
        guard = one_line(edit.guard, "the guard")
        if not guard:
            raise EditError("A guard is a condition, such as `tries < 3`.")
        test: Test | None = self.drawing.tests.get(edit.of)
        added = 0
        if test is None:
            way, go = self._way(edit.of)
            test = way.tests[-1] if way.tests else None
        if test is None:
            span, added, wordings = go.rule.span, 1, self.guardings(way, guard)
        elif test.is_term:
            span = test.span
            wordings = [[Change(span, text)] for text in (guard, f"({guard})")]
        else:
            raise EditError("This guard is not one condition in the text.", test.span)
        before = outline(self.drawing)

        def is_right(after: Drawing) -> bool:
            changed = outline(after) - before
            return (
                ends(outline(after)) == ends(before)
                and (not added or changed.total() == 1)
                and _rule_count(after) - _rule_count(self.drawing) in (0, added)
                and has_term(after, guard)
            )

        refusal = "With that guard the diagram would have other transitions."
        return Proposal(wordings, is_right, span, refusal)

    def guardings(self, way: Way, guard: str) -> list[Wording]:
        """Ways to give a transition its first guard."""
        assert way.go
        file, start, end = way.go.rule.span
        opening = inserted(file, start, f"if {guard} then ")
        closed = [opening, inserted(file, end, " endif")]
        return [[opening], closed] if self.layout.is_native else [closed]


def has_term(drawing: Drawing, text: str) -> bool:
    """Whether the text is read as one term, and has not run together with what is around it."""
    if not isinstance(drawing, ControlDrawing):
        return False
    model = drawing.machine.model
    spans = (node.span for node in drawing.machine.machine.nodes() if isinstance(node, Term))
    wanted = text.strip("() ")
    return any(
        model.text(s).strip("() ") == wanted for s in spans if s.end - s.start >= len(wanted)
    )
