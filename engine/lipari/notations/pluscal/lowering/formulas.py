"""Temporal properties, and the fairness under which they are to hold."""

from collections.abc import Iterator, Sequence
from typing import Final, Literal, NamedTuple

from lipari.core import temporal, terms
from lipari.core.nodes import Binder, Term, Variable
from lipari.core.source import Span
from lipari.core.temporal import Fairness, Formula
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.lowering.binding import shape
from lipari.notations.pluscal.lowering.expressions import CONNECTIVES
from lipari.notations.pluscal.lowering.machine import Machine
from lipari.notations.pluscal.lowering.scopes import Action, Closure, Scope, reached_from
from lipari.notations.pluscal.refusals import RefusalError, UnsupportedError
from lipari.notations.pluscal.syntax import Binding, Body, Expression, Use

Strength = Literal["weak", "strong"]

_OPTIONS: Final[dict[str, Strength]] = {"wf": "weak", "sf": "strong", "termination": "weak"}


class _Steps(NamedTuple):
    """An action, as the steps of an agent from the states where a condition holds."""

    agent: Term | None
    condition: Term | None


class Formulas(Machine):
    options: tuple[str, ...] = ()

    def unfolded(self, expression: Expression, scope: Scope) -> tuple[Expression, Scope]:
        """What stands behind any definitions at its top."""
        while True:
            self.spend(expression.span)
            use, entity = scope.meaning(expression) or (None, None)
            if isinstance(expression, syntax.Let):
                scope = self.let_scope(expression, scope)
                expression = expression.body
            elif use and isinstance(entity, Closure) and not entity.is_recursive:
                expression, scope = entity.definition.body, self.by_name(entity, use, scope)
            else:
                return expression, scope

    def action(self, expression: Expression, scope: Scope) -> Term:
        self.in_action = True
        try:
            return self.term(expression, scope)
        finally:
            self.in_action = False

    def formula(self, expression: Expression, scope: Scope) -> Formula:
        span, reached = expression.span, reached_from(expression, scope)
        if not reached.is_temporal:
            if reached.is_action:
                return temporal.OnStep(span, self.action(expression, scope))
            return temporal.Holds(span, self.term(expression, scope))
        expression, scope = self.unfolded(expression, scope)
        if isinstance(expression, Binding) and expression.kind in ("\\A", "\\E"):
            ranges, inner = self.ranges(expression.bounds, scope)
            body = self.formula(expression.body, inner)
            return temporal.Over(
                span, "forall" if expression.kind == "\\A" else "exists", ranges, body
            )
        name = expression.name if isinstance(expression, Use) else ""
        if name in ("WF_", "SF_", "-+->") or not isinstance(expression, Use):
            raise UnsupportedError(f"`{name}` in a property" if name else "this formula", span)
        match name, [self.formula(each, scope) for each in expression.arguments]:
            case "[]" | "<>", [operand]:
                return temporal.Unary(span, "always" if name == "[]" else "eventually", operand)
            case "~", [operand]:
                return temporal.Not(span, operand)
            case "~>", [left, right]:
                return temporal.Binary(span, "leads to", left, right)
            case "/\\" | "\\/" | "=>" | "<=>", [left, right]:
                return temporal.Connective(span, CONNECTIVES.get(name, "iff"), left, right)
            case "IF", [test, then, otherwise]:
                if_so = temporal.Connective(span, "implies", test, then)
                if_not = temporal.Connective(span, "or", test, otherwise)
                return temporal.Connective(span, "and", if_so, if_not)
        raise UnsupportedError(f"`{name}` on a temporal formula", span)

    def at_labels(self, agent: Term | None, labels: Sequence[str], span: Span) -> Term:
        control = terms.Read(span, self.pc.name, (agent,) if agent else ())
        names = tuple(terms.Literal(span, label) for label in labels)
        if len(names) == 1:
            return terms.Operation(span, "=", (control, names[0]))
        return terms.Operation(span, "memberof", (control, terms.Collection(span, "set", names)))

    def declared_fairness(self) -> Iterator[Fairness]:
        """What the algorithm itself and its options ask for."""
        algorithm, options = self.algorithm, self.options
        if "nof" in options:
            return
        asked = next((_OPTIONS[word] for word in _OPTIONS if word in options), None)
        if "wfNext" in options:
            asked = None
        if algorithm.is_fair or "wfNext" in options or (asked and not algorithm.has_processes):
            yield Fairness(algorithm.span, "weak")
        for process in algorithm.processes if algorithm.has_processes else ():
            if strength := process.fairness or asked:
                yield from self._process_fairness(process, strength)

    def _process_fairness(self, process: Body, strength: Strength) -> Iterator[Fairness]:
        span, identity = process.span, process.identity
        assert identity is not None and identity.value is not None
        agent = self.term(identity.value, self.scope)
        ranges: tuple[terms.Range, ...] = ()
        if identity.is_choice:
            ranges = (self.range_over(Binder(span, "p"), agent),)
            agent = Variable(span, ranges[0].binder)
        bodies = (process, *self.flow.callees(process))
        for body in bodies:
            labels = [step.label for step in self.flow.steps[body]]
            fair = [label.name for label in labels if label.fairness != "-"]
            if len(bodies) == 1 and len(fair) == len(labels):
                yield Fairness(span, strength, ranges, agent)
            elif fair:
                yield Fairness(span, strength, ranges, agent, self.at_labels(agent, fair, span))
            for label in labels:
                if label.fairness == "+" and strength == "weak":
                    there = self.at_labels(agent, [label.name], label.span)
                    yield Fairness(label.span, "strong", ranges, agent, there)

    def conjuncts(
        self, expression: Expression, scope: Scope, ranges: tuple[terms.Range, ...] = ()
    ) -> Iterator[tuple[Expression, Scope, tuple[terms.Range, ...]]]:
        expression, scope = self.unfolded(expression, scope)
        if isinstance(expression, Use) and expression.name == "/\\":
            for part in expression.arguments:
                yield from self.conjuncts(part, scope, ranges)
        elif isinstance(expression, Binding) and expression.kind == "\\A":
            more, inner = self.ranges(expression.bounds, scope)
            yield from self.conjuncts(expression.body, inner, (*ranges, *more))
        else:
            yield expression, scope, ranges

    def translator_name(self, expression: Expression, scope: Scope) -> str | None:
        expression, scope = self.unfolded(expression, scope)
        _, entity = scope.meaning(expression) or (None, None)
        return entity.name if isinstance(entity, Action) else None

    def fairness_in(
        self, conjunct: Expression, scope: Scope, ranges: tuple[terms.Range, ...]
    ) -> list[Fairness]:
        """For one conjunct of a `SPECIFICATION`, which may add nothing else to the algorithm."""
        name = self.translator_name(conjunct, scope)
        match conjunct:
            case _ if name in ("Spec", "Init"):
                return list(self.declared_fairness()) if name == "Spec" else []
            case Use(name="[]", arguments=(Use(name=syntax.STEP_OR_STUTTER, arguments=(step, _)),)):
                if self.translator_name(step, scope) == "Next":
                    return []
            case Use(name="WF_" | "SF_", arguments=(_, action)):
                strength: Strength = "weak" if conjunct.name == "WF_" else "strong"
                return [Fairness(conjunct.span, strength, ranges, *self._steps(action, scope))]
            case _ if reached_from(conjunct, scope).is_temporal:
                raise UnsupportedError("an assumption that is no `WF_` or `SF_`", conjunct.span)
        raise not_the_algorithm(conjunct.span)

    def _steps(self, action: Expression, scope: Scope) -> _Steps:
        action, scope = self.unfolded(action, scope)
        span = action.span
        use, entity = scope.meaning(action) or (None, None)
        if use and isinstance(entity, Action) and (entity.body or entity.name == "Next"):
            if entity.body is None:
                return _Steps(None, None)
            identity = entity.body.identity
            agent = self.term(use.arguments[0], scope) if use.arguments else None
            if identity and identity.value and not identity.is_choice:
                agent = self.term(identity.value, self.scope)
            else:
                self.check_arity(use, int(self.algorithm.has_processes))
            return _Steps(agent, self.at_labels(agent, entity.labels, span))
        if use and use.name in ("/\\", "\\/"):
            left, right = (self._steps_or_guard(each, scope, use.name) for each in use.arguments)
            agents = {shape(each.agent): each.agent for each in (left, right) if each.agent}
            if len(agents) <= 1 and left.condition and right.condition:
                both = terms.Logical(span, CONNECTIVES[use.name], left.condition, right.condition)
                return _Steps(left.agent or right.agent, both)
            if len(agents) <= 1 and use.name == "/\\":
                return _Steps(left.agent or right.agent, left.condition or right.condition)
        raise UnsupportedError(
            "fairness of an action that is not made of one process's steps", span
        )

    def _steps_or_guard(self, part: Expression, scope: Scope, connective: str) -> _Steps:
        if reached_from(part, scope).has_steps or connective == "\\/":
            return self._steps(part, scope)
        return _Steps(None, self.term(part, scope))


def not_the_algorithm(span: Span) -> RefusalError:
    message = (
        "Lipari runs the algorithm as it is written: a specification may add fairness to `Spec`, "
        "but no other initial states or steps."
    )
    return RefusalError("unsupported-feature", message, span)
