"""CTL: each formula is worked out as the set of nodes in which it holds."""

from collections.abc import Sequence

from lipari.explorer.temporal.behaviours import Behaviours
from lipari.explorer.temporal.cycles import Component, Lasso, lasso_into, path_to, shortest_path
from lipari.explorer.temporal.formulas import Form, UncheckedError, all_of, negation


def counterexample(behaviours: Behaviours, form: Form) -> Lasso | None:
    labels = _Labels(behaviours)
    holding = labels.where(form)
    failing = [n for n in behaviours.initial if n not in holding and n in behaviours.live]
    return labels.witness(form, False, failing) if failing else None


class _Labels:
    def __init__(self, behaviours: Behaviours) -> None:
        self._behaviours = behaviours
        self._everything = set(range(len(behaviours.nodes)))
        self._live = set(behaviours.live)
        self._where: dict[Form, set[int]] = {}
        self._components: dict[Form, list[Component]] = {}
        self._stoppers: dict[Form, tuple[Form, Form]] = {}

    def where(self, form: Form) -> set[int]:
        if form not in self._where:
            self._behaviours.pulse()
            self._where[form] = self._worked_out(form)
        return self._where[form]

    def _worked_out(self, form: Form) -> set[int]:
        match form.operator:
            case "state" if form.atom:
                return self._behaviours.where(form.atom)
            case "not":
                return self._everything - self.where(form.parts[0])
            case "and":
                return self._everything.intersection(*map(self.where, form.parts))
            case "some":
                return self._on_some_path(form.parts[0])
        raise UncheckedError("it mixes linear operators with CTL's")

    def _on_some_path(self, path: Form) -> set[int]:
        behaviours = self._behaviours
        is_negated = path.operator == "not"
        inner = path.parts[0] if is_negated else path
        if inner.operator == "next":
            goals = self._live & self.where(
                negation(inner.parts[0]) if is_negated else inner.parts[0]
            )
            return {earlier for node in goals for earlier in behaviours.predecessors[node]}
        if inner.operator != "until":
            return self.where(path) & self._live
        if not is_negated:
            return self._until(*inner.parts)
        # `a` gives out before `b` comes, or `b` never comes.
        without, stop = self._stopper(inner)
        within = self.where(without)
        components = self._components[inner] = list(
            behaviours.components(within, behaviours.demands)
        )
        endless = (node for each in components for node in each.nodes)
        return self._until(without, stop) | behaviours.leading_to(endless, within)

    def _stopper(self, until: Form) -> tuple[Form, Form]:
        if until not in self._stoppers:
            left, right = map(negation, until.parts)
            self._stoppers[until] = right, all_of(left, right)
        return self._stoppers[until]

    def _until(self, left: Form, right: Form) -> set[int]:
        return self._behaviours.leading_to(self._live & self.where(right), self.where(left))

    def witness(self, form: Form, is_true: bool, sources: Sequence[int]) -> Lasso:
        """As much of why `form` has that value in one of the `sources` as one path can show."""
        if form.operator == "not":
            return self.witness(form.parts[0], not is_true, sources)
        if form.operator == "some" and is_true:
            return self._path_witness(form.parts[0], sources)
        shown = [Lasso(sources[0], [], [])]
        for part in form.parts if form.operator == "and" else ():
            if fitting := [node for node in sources if (node in self.where(part)) == is_true]:
                shown.append(self.witness(part, is_true, fitting))
        return max(shown, key=lambda lasso: bool(lasso.stem or lasso.cycle))

    def _path_witness(self, path: Form, sources: Sequence[int]) -> Lasso:
        arcs = self._behaviours.arcs
        is_negated = path.operator == "not"
        inner = path.parts[0] if is_negated else path
        if inner.operator == "next":
            last = negation(inner.parts[0]) if is_negated else inner.parts[0]
            goals = self._live & self.where(last)
            start, stem = shortest_path(arcs, sources, lambda arc: arc[0] in goals, ())
        elif inner.operator != "until":
            return self.witness(path, True, sources)
        else:
            first, last = self._stopper(inner) if is_negated else inner.parts
            able = self._until(first, last)
            near = [node for node in sources if node in able]
            if not near:
                return lasso_into(arcs, sources, self._components[inner], self.where(first))
            start, stem = path_to(arcs, near, self._live & self.where(last), self.where(first))
        rest = self.witness(last, True, [stem[-1][0] if stem else start])
        return Lasso(start, stem + rest.stem, rest.cycle)
