"""Edits in Timed ASM, where a state is a member of a type, and a transition a rule of a machine."""

from collections.abc import Iterator
from itertools import count

from lipari.core import rules, timed
from lipari.core.nodes import Node, descendants
from lipari.diagrams.catalogue import Drawing
from lipari.diagrams.control.drawing import Way
from lipari.diagrams.control.flow import Go
from lipari.diagrams.editing.requests import AddTransition, Change, DeleteTransition
from lipari.diagrams.editing.states import elsewhere, outline
from lipari.diagrams.editing.text import Proposal, Wording, inserted, one_line
from lipari.diagrams.editing.transitions import ControlEdits, ends, has_term
from lipari.values.atoms import Value
from lipari.values.text import spelled


class TimedEdits(ControlEdits):
    def _around(self, node: Node) -> tuple[timed.Alternatives, timed.Alternative]:
        """The machine and the rule that it stands in."""
        machines = (n for n in self.machine.machine.nodes() if isinstance(n, timed.Alternatives))
        return next(
            (machine, rule)
            for machine in machines
            for rule in machine.members
            if node in descendants(rule)
        )

    def new_arms(self, value: Value, body: str) -> Iterator[Wording]:
        """A machine with no rule for a state waits in it, so the type alone has to know it."""
        yield []

    def add_transition(self, edit: AddTransition) -> Proposal:
        """A new rule that takes no time, in a machine that changes the state already."""
        source, target = (spelled(self.state(each).value) for each in (edit.source, edit.target))
        guard, place = one_line(edit.guard, "the guard"), self.machine.usage.function
        writes = [write for write, *_ in self.machine.usage.writes]
        leaving = [w.go for w in self.drawing.ways if w.go and w.transition.source == edit.source]
        machine, _ = self._around(leaving[0].rule if leaving else writes[-1])
        last = [rule for rule in machine.members if rule.condition][-1:] or machine.members
        taken = {rule.label for rule in machine.members}
        label = next(name for n in count(len(taken) + 1) if (name := f"R{n}") not in taken)

        def wording(condition: str) -> Wording:
            test = f"{place} = {source}" + f" and {condition}" * bool(guard)
            rule = f"{label}: From {source} to {target} {{ if {test} then {place} := {target}; }}"
            return [self.layout.below(last[-1].span, [rule], self.layout.indent(last[-1].span))]

        def is_right(after: Drawing) -> bool:
            return self._has_one_more(after, edit) and (not guard or has_term(after, guard))

        refusal = "With such a rule the diagram would have other transitions too."
        return Proposal(map(wording, (guard, f"({guard})")), is_right, machine.span, refusal)

    def delete(self, edit: DeleteTransition) -> Proposal:
        way, go = self._way(edit.transition)
        source = way.transition.source
        expected = ends(outline(self.drawing))
        expected[source, way.transition.target] -= 1

        def is_right(after: Drawing) -> bool:
            others = elsewhere(self.drawing, source)
            return ends(outline(after)) == expected and elsewhere(after, source) == others

        refusal = "The rule of this transition also decides what happens in other states."
        return Proposal(self._removals(way, go), is_right, go.rule.span, refusal)

    def _removals(self, way: Way, go: Go) -> Iterator[Wording]:
        """The whole rule, if it does nothing else."""
        machine, rule = self._around(go.rule)
        if rule.body is go.rule and len(machine.members) > 1:
            yield from self.layout.omission(rule.span)
        if isinstance(rule.body, rules.Parallel):
            span = go.rule.span
            has_end = self.model.bare(span.file).startswith(";", span.end)
            yield from self.layout.omission(span._replace(end=span.end + has_end))
        yield [Change(go.rule.span, "skip")]

    def guardings(self, way: Way, guard: str) -> list[Wording]:
        condition = self._around(way.go.rule)[1].condition if way.go else None
        if condition is None:
            return []
        file, _, end = condition.span
        return [[inserted(file, end, f" and {text}")] for text in (guard, f"({guard})")]
