"""`ENABLED`, of the algorithm's own steps: the condition under which a step is not blocked."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import cast

from lipari.core import modular, rules, terms
from lipari.core.nodes import Binder, Node, Rule, Term, Variable, descendants, rebuilt
from lipari.core.source import Span
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.lowering.formulas import Formulas
from lipari.notations.pluscal.lowering.machine import members_of
from lipari.notations.pluscal.lowering.scopes import Action, Known, Scope, reached_from
from lipari.notations.pluscal.lowering.sets import joined
from lipari.notations.pluscal.refusals import UnsupportedError
from lipari.notations.pluscal.syntax import Binding, Body, Expression, Use
from lipari.values.atoms import FALSE, TRUE


def _may_block(rule: Rule | None) -> bool:
    return rule is not None and any(isinstance(n, modular.Await) for n in descendants(rule))


def _unblocked(rule: Rule | None, span: Span) -> Term:
    """Some way through the rule meets no false `await`. It has no sequence in it."""

    def both(condition: Term | None, body: Rule | None) -> Term:
        tests = [condition] if condition else []
        tests += [_unblocked(body, span)] if _may_block(body) or not tests else []
        return joined("and", tests, span)

    match rule if _may_block(rule) else None:
        case modular.Await(condition=condition, body=body):
            return both(condition, body)
        case rules.Choose(ranges=ranges, condition=condition, body=body):
            return terms.Quantified(span, "exists", ranges, both(condition, body))
        case rules.If(condition=test, then=then, otherwise=other):
            return terms.Conditional(span, test, _unblocked(then, span), _unblocked(other, span))
        case rules.Let(bindings=bindings, body=body):
            return terms.LetTerm(span, bindings, _unblocked(body, span))
        case rules.Parallel(members=members):
            return joined("and", [_unblocked(m, span) for m in members if _may_block(m)], span)
        case rules.Case(subject=subject, arms=arms):
            whole: Term = terms.Literal(span, TRUE)
            for arm in reversed(arms):
                test = terms.Operation(span, "=", (subject, arm.value))
                whole = terms.Conditional(span, test, _unblocked(arm.body, span), whole)
            return whole
    assert not _may_block(rule)
    return terms.Literal(span, TRUE)


def _made_by(agent: Term, term: Term) -> Term:
    def change(node: Node) -> Node:
        return agent if isinstance(node, terms.Self) else rebuilt(node, change)

    return cast(Term, change(term))


class Enabling(Formulas):
    is_translated = False
    """The algorithm itself has been lowered, and so its steps may be spoken of."""

    @cached_property
    def _forms(self) -> dict[str, Callable[[Use, Scope], Term]]:
        return super()._forms | {
            "ENABLED": lambda use, scope: self._enabled(use.arguments[0], scope)
        }

    def _enabled(self, action: Expression, scope: Scope) -> Term:
        if not reached_from(action, scope).has_steps:
            return self.term(action, scope)
        action, scope = self.unfolded(action, scope)
        span = action.span
        use, entity = scope.meaning(action) or (None, None)
        is_in_a_step = self.avoids_sequences or not self.is_translated
        if use and isinstance(entity, Action) and not is_in_a_step:
            return self._of_action(entity, use, scope)
        if isinstance(action, Binding) and action.kind == "\\E":
            ranges, inner = self.ranges(action.bounds, scope)
            return terms.Quantified(span, "exists", ranges, self._enabled(action.body, inner))
        name, parts = (use.name, use.arguments) if use else ("", ())
        # Two actions that are each enabled need not be so together.
        if name == "\\/" or (
            name == "/\\" and not all(reached_from(p, scope).has_steps for p in parts)
        ):
            tests = [self._enabled(each, scope) for each in parts]
            return joined("or" if name == "\\/" else "and", tests, span)
        raise UnsupportedError("`ENABLED` of this action", span)

    def _of_action(self, action: Action, use: Use, scope: Scope) -> Term:
        span, body = use.span, action.body
        if body is None:
            if action.name not in ("Next", "Terminating"):
                raise UnsupportedError(f"`ENABLED {action.name}`", span)
            self.check_arity(use, 0)
            bodies = self.algorithm.processes if action.name == "Next" else ()
            tests = [self._of_process(each, span) for each in bodies]
            return joined("or", [*tests, self._has_ended(span)], span)
        identity = body.identity
        is_single = identity is not None and not identity.is_choice
        self.check_arity(use, int(self.algorithm.has_processes and not is_single))
        if not self.algorithm.has_processes:
            return self._at_labels(body, action.labels, span, None)
        if identity and identity.value and is_single:
            agent = self.term(identity.value, self.scope)
        else:
            agent = self.term(use.arguments[0], scope)
        binder = Binder(span, "self")
        test = self._at_labels(body, action.labels, span, Variable(span, binder))
        return terms.LetTerm(span, (terms.Binding(span, binder, agent),), test)

    def _of_process(self, process: Body, span: Span) -> Term:
        """In its own body, or in a procedure that it calls."""

        def anywhere(agent: Term | None) -> Term:
            bodies = (process, *self.flow.callees(process))
            return joined("or", [self._at_labels(each, None, span, agent) for each in bodies], span)

        if not self.algorithm.has_processes:
            return anywhere(None)
        each = self.range_over(Binder(span, "self"), self.term(members_of(process), self.scope))
        return terms.Quantified(span, "exists", (each,), anywhere(Variable(span, each.binder)))

    def _has_ended(self, span: Span) -> Term:
        """The translation lets an algorithm that is done stay as it is."""
        is_done = partial(self.at_labels, labels=[syntax.DONE], span=span)
        if not self.ends_when_done:
            return terms.Literal(span, FALSE)
        if self.pc.domain is None:
            return is_done(None)
        each = self.range_over(Binder(span, "p"), self.domain_of(self.pc))
        return terms.Quantified(span, "forall", (each,), is_done(Variable(span, each.binder)))

    def _at_labels(
        self, body: Body, labels: Sequence[str] | None, span: Span, agent: Term | None
    ) -> Term:
        scope = self.scopes[body].inner({"self": Known(agent)} if agent else {})
        tests = []
        self.body, self.avoids_sequences = body, True
        try:
            for step in self.flow.steps[body]:
                if labels is None or step.label.name in labels:
                    rule = self.step(step.statements, step.label.span, scope)
                    there = self.at_labels(agent, [step.label.name], span)
                    tests.append(terms.Logical(span, "and", there, _unblocked(rule, span)))
        finally:
            self.avoids_sequences = False
        whole = joined("or", tests, span)
        return _made_by(agent, whole) if agent else whole
