"""Goes through a program as one move would, knowing nothing but the control state."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

from lipari.core import modular, rules, terms
from lipari.core.nodes import Binder, Node, Rule, Term
from lipari.core.specification import RuleDeclaration
from lipari.diagrams.control import flow as flows
from lipari.diagrams.control.flow import UNKNOWN_STATE, Branch, Called, Do, Flow, Go, Test
from lipari.diagrams.control.guards import Guard, Guards
from lipari.diagrams.control.knowledge import Closure, Knowledge, Known, Scope, Values, either
from lipari.diagrams.control.relevance import Relevance
from lipari.diagrams.model import Machine, Model

Part = Callable[[Scope], Flow]


class Walk:
    """Updates, calls, blocks and `if`. `Branching` adds the other rules that choose."""

    def __init__(self, model: Model, machine: Machine, function: str) -> None:
        self.model, self.machine = model, machine
        self.knowledge = Knowledge(machine, function)
        self.guards = Guards(model, self.knowledge)
        self.addresses: dict[Hashable, Term] = {}
        """Each location of the function that is written, with a place that names it."""
        self.entered: list[tuple[Rule, Node, Rule]] = []
        """Each test of the state that was passed: the rule, its condition or arm, and its body."""
        self.delayed: dict[modular.WhenDone, Scope] = {}
        self._written: list[Values] = []
        self._tests_of_state = 0
        self._relevance = Relevance(machine, self.knowledge)

    def move(self, program: Rule, now: Values, of: int = 1) -> Flow:
        self.knowledge.begin_move(of)
        return self.rule(program, Scope(now, {}))

    def rule(self, rule: Rule | None, scope: Scope) -> Flow:
        self.knowledge.work()
        match rule:
            case None | rules.Skip() | modular.Await(condition=terms.Literal(), body=None):
                return ()
            case rules.Steer() if rule.span.start == rule.span.end:
                # Nobody wrote it: it comes with reaching the last state.
                return ()
            case rules.Parallel():
                return self.block(rule.members, scope, in_sequence=False)
            case rules.Sequence():
                return self.block(rule.members, scope, in_sequence=True)
            case modular.Control(strategy="parallel" | "sequence") if _is_plain(rule):
                return self.block(rule.members, scope, in_sequence=rule.strategy == "sequence")
        before = len(self._written), self._tests_of_state
        flow = self.compound(rule, scope) if self._relevance.touches(rule) else ()
        if before == (len(self._written), self._tests_of_state):
            return (Do(rule, scope.is_in_state),)
        return flow

    def compound(self, rule: Rule, scope: Scope) -> Flow:
        match rule:
            case rules.If():
                return self.guarded(
                    rule, rule.condition, scope, self.part(rule.then), self.part(rule.otherwise)
                )
            case rules.Assign():
                return self._assign(rule, rule.value, scope)
            case rules.Edit():
                return self._unknown_writes(rule, (rule.place,), scope)
            case modular.Request() | modular.Answer():
                return self._unknown_writes(rule, rule.into, scope)
            case modular.WhenDone():
                self.delayed.setdefault(rule, scope._replace(now=None, is_in_state=False))
            case rules.Call():
                return self._call(rule, scope)
            case rules.Let():
                bound = {each.binder: Closure(each.value, scope) for each in rule.bindings}
                return self.rule(rule.body, scope.binding(bound))
            case rules.LetResult():
                calls = [binding.call for binding in rule.bindings]
                return self.block((*calls, rule.body), scope, in_sequence=True)
            case rules.Local() if self.knowledge.function not in rule.functions:
                inner = scope._replace(result=None) if "result" in rule.functions else scope
                return self.block([*filter(None, [rule.start]), rule.body], inner, in_sequence=True)
            case rules.Import():
                return self.rule(rule.body, scope)
            case modular.Ambient():
                covers = rule.functions is None or self.knowledge.function in rule.functions
                inner = scope._replace(ambients=(*scope.ambients, rule))
                return self.rule(rule.body, inner if covers else scope)
        return ()

    def part(self, rule: Rule | None) -> Part:
        return lambda scope: self.rule(rule, scope)

    def past_test(self, scope: Scope, depends: bool) -> Scope:
        self._tests_of_state += depends
        return scope._replace(is_in_state=True) if depends and not scope.is_in_state else scope

    def guarded(
        self, rule: Rule, condition: Term | None, scope: Scope, then: Part, otherwise: Part
    ) -> Flow:
        if condition is None:
            return then(scope)
        guard = self.guards.of(condition, scope)
        inner = self.past_test(scope, guard.depends)
        if guard.holds is None:
            return self.test(rule, guard, then(inner), otherwise(inner))
        if guard.holds and guard.depends and isinstance(rule, rules.If):
            self.entered.append((rule, condition, rule.then))
        return then(inner) if guard.holds else otherwise(inner)

    def test(self, rule: Rule, guard: Guard, yes: Flow, no: Flow) -> Flow:
        if isinstance(rule, rules.If) and rule.span.start == rule.span.end:
            # Nobody wrote it: it finds the program of an AsmetaL agent.
            if not (flows.goes(yes) and flows.goes(no)):
                return yes + no
            guard = guard._replace(is_term=False)
        branches = Branch("yes", guard.text, yes), Branch("no", guard.negation, no)
        return (Test(guard.text, rule, guard.span, guard.is_term, branches),)

    def block(self, members: Sequence[Rule], scope: Scope, *, in_sequence: bool) -> Flow:
        flow: list[flows.Item] = []
        for index, member in enumerate(members):
            if isinstance(member, modular.Await) and member.body is None and len(members) > 1:
                # It holds up the whole move, so it is a guard of the rules beside it.
                rest = [*(() if in_sequence else members[:index]), *members[index + 1 :]]

                def others(inner: Scope, rest: list[Rule] = rest) -> Flow:
                    return self.block(rest, inner, in_sequence=in_sequence)

                if rest:
                    waiting = self.guarded(member, member.condition, scope, others, self.part(None))
                    return (*flow, *waiting) if in_sequence else waiting
            writes = len(self._written)
            part = self.rule(member, scope)
            if in_sequence:
                flow = _followed_by(flow, part)
                now = () if flows.certain(part) else scope.now
                for written in self._written[writes:]:
                    now = either(now, written)
                scope = scope._replace(now=now)
            else:
                flow += part
        return tuple(flow)

    def _is_subject(self, place: Term, scope: Scope) -> bool:
        address = self.knowledge.address(place, scope)
        if address is not None:
            self.addresses.setdefault(address, self.knowledge.resolved(place, scope).term)
            if address != self.knowledge.subject:
                # It may be the same location by another name.
                self._written.append(None)
        return address is not None and address == self.knowledge.subject

    def _assign(self, rule: rules.Assign, value: Term, scope: Scope) -> Flow:
        if not self._is_subject(rule.place, scope):
            return ()
        return self._targets(rule, Closure(value, scope), scope)

    def _targets(self, rule: Rule, value: Closure, scope: Scope) -> Flow:
        term, meant = self.knowledge.resolved(*value)
        if isinstance(term, terms.Conditional):

            def branch(value: Term) -> Part:
                return lambda inner: self._targets(
                    rule, Closure(value, meant), meant._replace(is_in_state=inner.is_in_state)
                )

            outer = meant._replace(is_in_state=scope.is_in_state)
            return self.guarded(
                rule, term.condition, outer, branch(term.then), branch(term.otherwise)
            )
        known = self.knowledge.value(term, meant)
        is_in_state = self.past_test(scope, known.depends).is_in_state
        self._written.append(known.values)
        targets = known.values or (UNKNOWN_STATE,)
        return tuple(Go(each, rule, term, is_in_state, scope.calls) for each in targets)

    def _unknown_writes(self, rule: Rule, places: Sequence[Term], scope: Scope) -> Flow:
        if not [place for place in places if self._is_subject(place, scope)]:
            return ()
        self._written.append(None)
        return Do(rule, scope.is_in_state), Go(UNKNOWN_STATE, rule, None, scope.is_in_state)

    def callback(self, rule: modular.WhenDone, scope: Scope) -> Flow:
        """It runs in a later move, whatever the state is by then."""
        done = self._unknown_writes(rule, rule.into, scope) + self.rule(rule.body, scope)
        guard = Guard(None, False, f"{rule.send.entry} is done", rule.send.span, False)
        return self.test(rule, guard, done, ())

    def _call(self, call: rules.Call, scope: Scope) -> Flow:
        declared = self.machine.specification.rules
        if isinstance(call.rule, str):
            return self._unfold(call, declared[call.rule], scope)
        term, meant = self.knowledge.resolved(call.rule, scope)
        if isinstance(term, terms.RuleReference):
            return self._unfold(call, declared[term.name], scope)
        if isinstance(term, terms.ResultOf):
            return self.rule(term.call, meant._replace(is_in_state=scope.is_in_state))
        label = self.model.label(call.rule.span)
        branches = tuple(
            Branch(each.name, f"{label} = @{each.name}", self._unfold(call, each, scope))
            for each in self.machine.rule_values
            if len(each.parameters) == len(call.arguments) and each in self._relevance.naming
        )
        return (Test(label, call, call.rule.span, False, branches),)

    def _unfold(self, call: rules.Call, callee: RuleDeclaration, scope: Scope) -> Flow:
        depth = scope.callers.count(callee.name)
        if depth > 1 or not self._relevance.matters(call, callee, scope):
            return ()
        arguments = (Closure(argument, scope) for argument in call.arguments)
        bound: dict[Binder, Closure | Known] = dict(zip(callee.parameters, arguments, strict=False))
        result = Closure(call.result, scope) if call.result else scope.result
        inner = scope._replace(bound=bound, result=result, callers=(*scope.callers, callee.name))
        inner = inner._replace(calls=(*scope.calls, call.span))
        if depth:
            # The second round stands for all deeper ones, so it assumes nothing of its arguments.
            places = {
                parameter: argument
                for parameter, argument in bound.items()
                if isinstance(argument, Closure) and self.knowledge.address(*argument) is not None
            }
            inner = inner._replace(bound=places, now=None)
        flow = self.rule(callee.body, inner)
        # A rule that holds the tests of the state is the machine itself, whoever calls it.
        return (Called(callee.name, call, flow),) if scope.is_in_state else flow


def _is_plain(block: modular.Control) -> bool:
    clauses = block.selection, block.repeat, block.limit, block.condition
    return clauses == ("all", "if", "always", None)


def _followed_by(earlier: list[flows.Item], later: Flow) -> list[flows.Item]:
    if flows.certain(later):
        overwritten: set[Do | Go] = {go for go in flows.goes(tuple(earlier)) if go.is_in_state}
        earlier = list(flows.without(tuple(earlier), overwritten))
    if any(isinstance(item, Test) for item in earlier):
        later = tuple(replace(i, is_late=True) if isinstance(i, Do) else i for i in later)
    return [*earlier, *later]
