"""The statements between two labels, as one rule."""

from collections.abc import Callable, Sequence, Set
from functools import cached_property
from typing import Final, NamedTuple, TypeAlias

from lipari.core import modular, rules, terms
from lipari.core.nodes import Binder, Node, Rule, Term, Variable, descendants
from lipari.core.source import Span
from lipari.core.terms import Operation
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.flow import Flow
from lipari.notations.pluscal.lowering.assignments import Assignments, Update, together
from lipari.notations.pluscal.lowering.binding import bind
from lipari.notations.pluscal.lowering.scopes import (
    Known,
    Own,
    Scope,
    StateVariable,
    Written,
    reached_from,
)
from lipari.notations.pluscal.lowering.sets import item_of
from lipari.notations.pluscal.syntax import Body, Declaration, Statement
from lipari.values.atoms import FALSE, NO_VALUE

Pending: TypeAlias = tuple[tuple[Statement, Scope], ...]
"""What a step has yet to do. A statement after a `with` does not see its names."""
Then: TypeAlias = Callable[[Written], Rule]

# Up to this many plain statements are repeated in each branch before them, to spare a sequence.
_MOST_REPEATED: Final = 3


class _Reads(NamedTuple):
    """The variables that a statement may read."""

    at_all: set[StateVariable]
    as_before: set[StateVariable]
    """Through a definition, which does not see what the step has assigned."""


def blocked(span: Span) -> Rule:
    return modular.Await(span, terms.Literal(span, FALSE))


def _choice_or_wait(span: Span, ranges: tuple[terms.Range, ...], body: Rule) -> Rule:
    """An `await` at the start becomes the guard, so the move is not begun anew for each member."""
    if not isinstance(body, modular.Await) or body.body is None:
        return rules.Choose(span, ranges, None, body, blocked(span))
    return rules.Choose(span, ranges, body.condition, body.body, blocked(body.span))


class Steps(Assignments):
    flow: Flow
    pc: StateVariable
    stack: StateVariable
    scopes: dict[Body, Scope]
    variables: dict[Declaration, StateVariable]
    ends_when_done = True
    avoids_sequences = False
    body: Body
    """The one that is being lowered."""

    def step(self, statements: Sequence[Statement], span: Span, scope: Scope | None = None) -> Rule:
        names = scope or self.scopes[self.body]
        return self._block(tuple((each, names) for each in statements), {}, span)

    def control(self, span: Span) -> Term:
        return terms.Read(span, self.pc.name, (terms.Self(span),) if self.pc.domain else ())

    def first_value(self, declaration: Declaration, scope: Scope) -> Term:
        if declaration.value is None:
            return terms.Literal(declaration.span, NO_VALUE)
        value = self.term(declaration.value, scope)
        if not declaration.is_choice:
            return value
        return terms.Pick(declaration.span, self.range_over(Binder(value.span, "v"), value), None)

    def _block(self, pending: Pending, written: Written, span: Span) -> Rule:
        if not pending:
            return rules.Skip(span)
        (statement, names), rest = pending[0], pending[1:]
        scope, span = names.after(written), statement.span
        self.spend(span)

        def then(now: Written) -> Rule:
            return self._block(rest, now, span)

        match statement:
            case syntax.Assignment(parts=parts):
                updates = [self.update(part, scope) for part in parts]
                assigned = {each.variable for each in updates}
                is_last = len(updates) == 1 and all(type(s) is syntax.Goto for s, _ in rest)
                if not is_last and (len(rest) <= _MOST_REPEATED or self._is_read(assigned, rest)):
                    return self.assign(updates, written, then)
                # Else all of the rest would be searched for uses of each new value.
                return together([self.assign(updates, written, None), then(written)], span)
            case syntax.Simple():
                return self._simple(statement, scope, then(written))
            case syntax.Compound():
                return self._compound(statement, scope, rest)
            case syntax.Goto(label=label):
                return self._goto(label, span)
            case syntax.Call():
                return self._call(statement, scope)
        return self._return(scope, span)

    def _simple(self, statement: syntax.Simple, scope: Scope, rest: Rule) -> Rule:
        span = statement.span
        if statement.value is None:
            return rest
        value = self.term(statement.value, scope)
        if statement.word == "await":
            return modular.Await(span, value, None if isinstance(rest, rules.Skip) else rest)
        if statement.word == "assert":
            return together([rules.Assert(span, value), rest], span)
        return together([rules.Print(span, Operation(span, "ToString", (value,))), rest], span)

    def _compound(self, statement: syntax.Compound, scope: Scope, rest: Pending) -> Rule:
        """What follows goes beside it if that is all the same, else into each branch or after."""
        span = statement.span
        entities = map(scope.lookup, self._assigned_in(statement) if rest else ())
        assigned = {each.variable if isinstance(each, Own) else each for each in entities}
        if not self._is_read(assigned, rest):
            parts = self._branches(statement, scope, ()), self._block(rest, scope.written, span)
            return together(parts, span)
        is_short = len(rest) <= _MOST_REPEATED
        is_short &= not any(isinstance(each, syntax.Compound) for each, _ in rest)
        is_short |= self.avoids_sequences
        if (
            is_short
            or len(statement.branches) == 1
            or any(assigned & self._reads(*each).as_before for each in rest)
        ):
            return self._branches(statement, scope, rest)
        parts = self._branches(statement, scope, ()), self._block(rest, scope.written, span)
        return rules.Sequence(span, parts)

    def _assigned_in(self, statement: Statement) -> frozenset[str]:
        """Remembered, or a chain of `else if` would be walked once for each of its links."""
        if isinstance(statement, syntax.Assignment):
            return frozenset(part.variable.name for part in statement.parts)
        if not isinstance(statement, syntax.Compound):
            return frozenset()
        if statement not in self._assigned:
            inner = (self._assigned_in(each) for arm in statement.branches for each in arm.body)
            self._assigned[statement] = frozenset().union(*inner)
        return self._assigned[statement]

    @cached_property
    def _assigned(self) -> dict[Statement, frozenset[str]]:
        return {}

    @cached_property
    def _read(self) -> dict[tuple[Statement, Scope], _Reads]:
        return {}

    def _is_read(self, assigned: Set[object], rest: Pending) -> bool:
        readers = (each for each in rest if type(each[0]) is not syntax.Goto)
        return bool(assigned) and any(assigned & self._reads(*each).at_all for each in readers)

    def _reads(self, statement: Statement, names: Scope) -> _Reads:
        """Remembered, since each compound statement before it in its step asks."""
        if known := self._read.get((statement, names)):
            return known
        read, as_before = found = self._read[statement, names] = _Reads(set(), set())
        roots: list[tuple[Node, Scope]] = [(statement, names)]
        for root, scope in roots:
            if any(isinstance(part, syntax.Call | syntax.Return) for part in descendants(root)):
                read.add(self.stack)
                for procedure in self.flow.procedures.values():
                    own = (*procedure.parameters, *procedure.variables)
                    read.update(self.variables[each] for each in own)
                    roots += [(each, self.scopes[procedure]) for each in own]
            reached = reached_from(root, scope)
            read |= reached.variables
            for definition in reached.definitions:
                as_before |= definition.reached.variables
        return found

    def _branches(self, statement: syntax.Compound, scope: Scope, rest: Pending) -> Rule:
        span = statement.span

        def branch(number: int, inner: Scope = scope) -> Rule:
            own = tuple((each, inner) for each in statement.branches[number].body)
            return self._block((*own, *rest), scope.written, statement.branches[number].span)

        if isinstance(statement, syntax.With):
            return self._with(statement.bindings, scope, lambda inner: branch(0, inner))
        if isinstance(statement, syntax.If):
            test, then, otherwise = self.term(statement.test, scope), branch(0), branch(1)
            return rules.If(span, test, then, None if type(otherwise) is rules.Skip else otherwise)
        arms = tuple(
            rules.CaseArm(each.span, terms.Literal(each.span, number + 1), branch(number))
            for number, each in enumerate(statement.branches)
        )
        binder = Binder(span, "branch")
        numbers = Operation(span, "interval", (arms[0].value, arms[-1].value))
        cases = rules.Case(span, Variable(span, binder), arms)
        return rules.Choose(span, (terms.Range(span, binder, numbers),), None, cases)

    def _with(
        self, bindings: Sequence[Declaration], scope: Scope, body: Callable[[Scope], Rule]
    ) -> Rule:
        if not bindings:
            return body(scope)
        first, binder = bindings[0], Binder(bindings[0].name.span, bindings[0].name.name)
        assert first.value is not None
        value = self.term(first.value, scope)
        ranges = (self.range_over(binder, value, first.span),) if first.is_choice else ()
        inner = scope.inner({binder.name: Known(Variable(binder.span, binder))})
        rule = self._with(bindings[1:], inner, body)
        if not ranges:
            return bind(binder, value, rule)
        return _choice_or_wait(first.span, ranges, rule)

    def _goto(self, label: str, span: Span) -> Rule:
        jump = rules.Assign(span, self.control(span), terms.Literal(span, label))
        if label != syntax.DONE or not self.ends_when_done:
            return jump
        end = span._replace(start=span.end)
        return together([jump, rules.Steer(end, "terminate", terms.Self(end))], span)

    def _own(self, variable: StateVariable, scope: Scope, span: Span) -> Term:
        index = terms.Self(span) if variable.domain else None
        return self.read(variable, index, scope.written.get(variable, ()), span)

    def _setting(self, variable: StateVariable, value: Term, span: Span) -> Update:
        return Update(variable, terms.Self(span) if variable.domain else None, (), value, span)

    def _restoring(self, own: Sequence[Declaration], frame: Term, span: Span) -> list[Update]:
        variables = (self.variables[each] for each in own)
        return [self._setting(each, item_of(frame, each.name), span) for each in variables]

    def _call(self, call: syntax.Call, scope: Scope) -> Rule:
        span, callee = call.span, self.flow.procedures[call.procedure]
        stack = self._own(self.stack, scope, span)
        updates = []
        if isinstance(call.then, syntax.Goto):
            updates.append(
                self._pushing(callee, terms.Literal(span, call.then.label), stack, scope)
            )
        elif callee is not self.body:
            frame, below = Operation(span, "Head", (stack,)), Operation(span, "Tail", (stack,))
            updates += self._restoring(self.body.variables, frame, span)
            updates.append(self._pushing(callee, item_of(frame, "pc"), below, scope))
        for parameter, argument in zip(callee.parameters, call.arguments, strict=True):
            value = self.term(argument, scope)
            updates.append(self._setting(self.variables[parameter], value, span))

        def start(written: Written, own: Sequence[Declaration] = callee.variables) -> Rule:
            if not own:
                return self._goto(self.flow.first_label(callee), span)
            value = self.first_value(own[0], self.scopes[callee].after(written))
            update = self._setting(self.variables[own[0]], value, span)
            return self.assign([update], written, lambda now: start(now, own[1:]))

        return self.assign(updates, scope.written, start) if updates else start(scope.written)

    def _pushing(self, callee: Body, label: Term, below: Term, scope: Scope) -> Update:
        span = label.span
        fields = {"procedure": terms.Literal(span, self.flow.names[callee]), "pc": label}
        for each in (*callee.parameters, *callee.variables):
            fields[self.variables[each].name] = self._own(self.variables[each], scope, span)
        items = (item for key, term in fields.items() for item in (terms.Literal(span, key), term))
        frame = terms.Collection(span, "map", tuple(items))
        return self._setting(self.stack, Operation(span, "cons", (frame, below)), span)

    def _return(self, scope: Scope, span: Span) -> Rule:
        """Each label that it may return to is named, so that a diagram can show it."""
        stack, binder = self._own(self.stack, scope, span), Binder(span, "frame")
        frame = Variable(span, binder)
        updates = self._restoring((*self.body.parameters, *self.body.variables), frame, span)
        updates.append(self._setting(self.stack, Operation(span, "Tail", (stack,)), span))
        arms = tuple(
            rules.CaseArm(span, terms.Literal(span, label), self._goto(label, span))
            for label in self.flow.return_labels(self.body)
        )
        jump: Rule = rules.Case(span, item_of(frame, "pc"), arms)
        if len(arms) <= 1:
            jump = together([arm.body for arm in arms], span)
        whole = self.assign(updates, scope.written, lambda _: jump)
        return bind(binder, Operation(span, "Head", (stack,)), whole)
