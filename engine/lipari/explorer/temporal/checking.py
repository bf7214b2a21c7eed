"""Checks each property, and turns a behaviour that breaks it into a trail."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from lipari.compiler.frame import Site
from lipari.core.source import Source
from lipari.core.temporal import Property
from lipari.explorer.conditions import Condition
from lipari.explorer.machine import FaultError
from lipari.explorer.space import Space
from lipari.explorer.temporal import branching, linear
from lipari.explorer.temporal.behaviours import Behaviours, Fairness
from lipari.explorer.temporal.cycles import Arc, Lasso
from lipari.explorer.temporal.formulas import Form, Grounder, UncheckedError
from lipari.explorer.trails import Explanation, Hop, Tracker, Trail
from lipari.runtime.reports import Remark, Report


class Checked(NamedTuple):
    name: str
    site: Site
    status: Literal["holds", "broken", "unchecked"]
    reason: str | None = None
    failure: Explanation | None = None

    def unchecked_report(self) -> Report:
        message = f"The property `{self.name}` is not checked, because {self.reason}."
        return Report(message, (Remark("the property", self.site),))


def unchecked(claim: Property, sources: Mapping[str, Source], reason: str) -> Checked:
    file, start, end = claim.span
    text = " ".join(sources[file].text[start:end].split()) if file in sources else "property"
    return Checked(claim.name or text, Site(claim.span, claim.name), "unchecked", reason)


class PropertyChecker:
    def __init__(self, space: Space, levels: Sequence[list[int]], tracker: Tracker) -> None:
        self._space, self._levels, self._tracker = space, levels, tracker
        self._grounder = Grounder(space.machine, next(iter(levels[0]), 0))
        self._plain: Behaviours | None = None

    @cached_property
    def _fairness(self) -> Fairness:
        return Fairness(self._space.machine.specification.fairness, self._grounder)

    def check(self, claim: Property) -> Checked:
        result = unchecked(claim, self._space.machine.linker.sources, "it cannot be evaluated")
        try:
            form = self._grounder.form(claim.formula, {})
            behaviours = self._behaviours(form)
            if not any(node in behaviours.live for node in behaviours.initial):
                raise UncheckedError("the model has no behaviour that is fair")
            logic = branching if form.uses("some") else linear
            lasso = logic.counterexample(behaviours, form)
        except UncheckedError as error:
            return result._replace(reason=str(error))
        except FaultError as fault:
            trail = self._tracker.trail_to(fault.state, self._levels)
            return result._replace(failure=Explanation(fault.verdict, fault.report, trail))
        if lasso is None:
            return result._replace(status="holds", reason=None)
        trail = self._trail(behaviours, lasso)
        message = f"The property `{result.name}` does not hold{_how(trail)}."
        report = Report(message, (Remark("the property", result.site),))
        failure = Explanation("property", report, trail)
        return result._replace(status="broken", reason=None, failure=failure)

    def _behaviours(self, form: Form) -> Behaviours:
        """One graph serves all properties that read no input of their own."""

        def on_inputs(atoms: list[Condition]) -> list[Condition]:
            return [atom for atom in dict.fromkeys(atoms) if atom.inputs]

        own = on_inputs([f.atom for f in form.inside() if f.atom and f.operator == "state"])
        if self._plain and not own:
            return self._plain
        atoms = own + on_inputs(self._fairness.conditions())
        behaviours = Behaviours(self._space, self._levels, self._fairness, atoms)
        self._plain = self._plain if own else behaviours
        return behaviours

    def _trail(self, behaviours: Behaviours, lasso: Lasso) -> Trail:
        hops, here = [Hop(behaviours.nodes[lasso.start][0])], lasso.start

        def follow(arcs: list[Arc]) -> None:
            nonlocal here
            for node, _, edge in arcs:
                if edge is not None:
                    inputs = behaviours.nodes[here][1] + edge.inputs
                    hops.append(Hop(behaviours.nodes[node][0], edge._replace(inputs=inputs)))
                here = node

        stem, cycle = list(lasso.stem), list(lasso.cycle)
        # The automaton may enter its cycle later than the model does.
        while stem and cycle and stem[-1] is cycle[-1]:
            cycle = [stem.pop(), *cycle[:-1]]
        follow(stem)
        loop = len(hops) - 1 if cycle else None
        follow(cycle)
        return self._tracker.trail(hops, loop)


def _how(trail: Trail) -> str:
    last = trail.states - 1
    if trail.loop is None:
        return " in the initial state" if last == 0 else f", as is plain by step {last:,}"
    if trail.loop == last:
        where = f"the state after step {last:,}" if last else "its initial state"
        return f": a run can stay for ever in {where}"
    return f": a run can repeat steps {trail.loop + 1:,} to {last + 1:,} for ever"
