"""The rules besides `if` that choose what to run, or repeat it."""

from collections.abc import Sequence

from lipari.core import modular, rules, terms, timed
from lipari.core.nodes import Binder, Rule, Term
from lipari.diagrams.control.flow import Branch, Flow, Test
from lipari.diagrams.control.guards import Guard
from lipari.diagrams.control.knowledge import Closure, Scope, Values
from lipari.diagrams.control.walk import Walk
from lipari.diagrams.model import Machine, Model
from lipari.values.atoms import Value
from lipari.values.text import brief


class Branching(Walk):
    def __init__(self, model: Model, machine: Machine, function: str) -> None:
        super().__init__(model, machine, function)
        self._arms_by_value: dict[rules.Case, dict[Value, list[rules.CaseArm]] | None] = {}

    def compound(self, rule: Rule, scope: Scope) -> Flow:
        nothing = self.part(None)
        match rule:
            case rules.Case():
                return self._case(rule, scope)
            case modular.Match():
                return self._match(rule, scope)
            case rules.Choose() | rules.Forall():
                return self._ranging(rule, scope)
            case modular.Await():
                return self.guarded(rule, rule.condition, scope, self.part(rule.body), nothing)
            case modular.Accept():
                served = self.guarded(rule, rule.guard, scope, self.part(rule.body), nothing)
                return self._maybe(rule, f"accept {rule.entry}", rule.body, served)
            case rules.Iterate():

                def rounds(inner: Scope) -> Flow:
                    return self.rule(rule.body, inner._replace(now=None))

                return self.guarded(rule, rule.condition, scope, rounds, nothing)
            case rules.Try():
                body, handler = self.rule(rule.body, scope), self.rule(rule.handler, scope)
                return self._maybe(rule, "clash", rule.body, handler, body)
            case modular.Control():
                return self._control(rule, scope)
            case timed.Alternatives():
                return self._alternatives(rule, scope)
        return super().compound(rule, scope)

    def _alternatives(self, rule: timed.Alternatives, scope: Scope) -> Flow:
        guards = {m: self.guards.of(m.condition, scope) for m in rule.members if m.condition}
        inner = self.past_test(scope, any(guard.depends for guard in guards.values()))
        enabled = [member for member, guard in guards.items() if guard.holds is not False]
        is_taken = any(guard.holds for guard in guards.values())
        last = next((m.body for m in rule.members if m.condition is None and not is_taken), None)
        if len(enabled) == 1:
            (only,) = enabled
            return self.guarded(only, only.condition, inner, self.part(only.body), self.part(last))
        branches = [
            Branch(guards[m].text or m.label, guards[m].text or m.label, self.rule(m.body, inner))
            for m in enabled
        ]
        if not branches:
            return self.rule(last, inner)
        if not is_taken:
            branches.append(Branch("else", "no other rule is enabled", self.rule(last, inner)))
        return (Test("rule", rule, enabled[0].span, False, tuple(branches)),)

    def _maybe(self, rule: Rule, label: str, body: Rule, yes: Flow, no: Flow = ()) -> Flow:
        span = rule.span._replace(end=max(body.span.start, rule.span.start))
        return self.test(rule, Guard(None, False, label, span, False), yes, no)

    def _switch(self, rule: Rule, subject: Term, branches: list[Branch]) -> Flow:
        label = self.model.label(subject.span)
        return (Test(label, rule, subject.span, False, tuple(branches)),) if branches else ()

    def _possible_arms(self, rule: rules.Case, values: Values) -> Sequence[rules.CaseArm]:
        """To try each arm in each state would take quadratic time."""
        if rule not in self._arms_by_value:
            self._arms_by_value[rule] = _by_value(rule.arms)
        known = self._arms_by_value[rule]
        if known is None or values is None or len(values) != 1:
            return rule.arms
        return known.get(values[0], ())

    def _case(self, rule: rules.Case, scope: Scope) -> Flow:
        subject = self.knowledge.value(rule.subject, scope)
        name = self.model.label(rule.subject.span)
        settled: Flow = ()
        branches: list[Branch] = []
        is_taken = False
        scope = self.past_test(scope, subject.depends and bool(rule.arms))
        for arm in self._possible_arms(rule, subject.values):
            holds, depends = self.guards.equality(subject, arm.value, scope)
            scope = self.past_test(scope, depends)
            if holds:
                is_taken = True
                self.entered += [(rule, arm, arm.body)] * depends
                settled += self.rule(arm.body, scope)
            elif holds is None:
                value = self.model.label(arm.value.span)
                if isinstance(arm.value, terms.Literal) and isinstance(arm.value.value, str):
                    value = brief(arm.value.value)
                branches.append(Branch(value, f"{name} = {value}", self.rule(arm.body, scope)))
        if not is_taken and branches:
            others = self.rule(rule.otherwise, scope)
            branches.append(Branch("otherwise", f"{name} is none of its cases", others))
        elif not is_taken:
            settled = self.rule(rule.otherwise, scope)
        return settled + self._switch(rule, rule.subject, branches)

    def _match(self, rule: modular.Match, scope: Scope) -> Flow:
        depends = self.knowledge.value(rule.subject, scope).depends
        scope, name = self.past_test(scope, depends), self.model.label(rule.subject.span)
        settled: Flow = ()
        branches: list[Branch] = []
        is_taken = may_be_taken = False
        for arm in sorted(rule.arms, key=lambda arm: isinstance(arm.pattern, modular.Wildcard)):
            bound: dict[Binder, Closure] = {}
            holds = self.guards.matches(rule.subject, arm.pattern, scope, bound)
            inner = scope.binding(bound)
            guard = self.guards.of(arm.guard, inner) if arm.guard else None
            passes = guard.holds if guard else True
            if guard and guard.depends:
                # Whether a later `_` fires now hangs on the state too.
                scope = self.past_test(scope, True)
            if isinstance(arm.pattern, modular.Wildcard):
                holds = False if is_taken else None if may_be_taken else True
            elif holds is not False and passes is not False:
                is_taken, may_be_taken = is_taken or bool(holds and passes), True
            if holds is False:
                continue
            flow = self.guarded(rule, arm.guard, inner, self.part(arm.body), self.part(None))
            if holds:
                self.entered += [(rule, arm, arm.body)] * bool(depends and passes)
                settled += flow
            else:
                pattern = self.model.label(arm.pattern.span)
                branches.append(Branch(pattern, f"{name} matches {pattern}", flow))
        return settled + self._switch(rule, rule.subject, branches)

    def _ranging(self, rule: rules.Choose | rules.Forall, scope: Scope) -> Flow:
        inner, is_never_empty = scope, True
        for each in rule.ranges:
            members = self.knowledge.members(each.domain, inner)
            is_never_empty &= members.values is not None
            if not each.subsets:
                inner = inner.binding({each.binder: members})
        if isinstance(rule, rules.Forall) and rule.in_sequence:
            inner = inner._replace(now=None)
        body = self.guarded(rule, rule.condition, inner, self.part(rule.body), self.part(None))
        otherwise = self.rule(rule.otherwise, scope)
        picks_subject = any(_mentions(self.knowledge.subject, each.binder) for each in rule.ranges)
        if (picks_subject or is_never_empty) and not otherwise:
            return body
        word = "choose" if isinstance(rule, rules.Choose) else "forall"
        ranges = ", ".join(self.model.label(each.span) for each in rule.ranges)
        return self._maybe(rule, f"{word} {ranges}", rule.body, body, otherwise)

    def _control(self, block: modular.Control, scope: Scope) -> Flow:
        def members(inner: Scope) -> Flow:
            in_sequence = block.strategy == "sequence"
            if block.repeat != "if" or (in_sequence and block.selection != "all"):
                inner = inner._replace(now=None)
            if block.selection == "all" and (in_sequence or block.strategy == "parallel"):
                return self.block(block.members, inner, in_sequence=in_sequence)
            word = "step" if block.selection == "all" else "member"
            branches = tuple(
                Branch(str(number), f"{word} {number}", self.rule(member, inner))
                for number, member in enumerate(block.members, 1)
            )
            span = block.span._replace(end=block.members[0].span.start)
            return (Test(word, block, span, False, branches),)

        if not block.members:
            return ()
        condition = block.condition if block.repeat in ("if", "while") else None
        flow = self.guarded(block, condition, scope, members, self.part(None))
        if block.limit == "always":
            return flow
        return self._maybe(
            block, self.model.heading(block, block.members[0]), block.members[0], flow
        )


def _mentions(address: object, binder: Binder) -> bool:
    if isinstance(address, tuple):
        return any(_mentions(part, binder) for part in address)
    return address is binder


def _by_value(arms: Sequence[rules.CaseArm]) -> dict[Value, list[rules.CaseArm]] | None:
    """None unless they are all for literals."""
    found: dict[Value, list[rules.CaseArm]] = {}
    for arm in arms:
        if not isinstance(arm.value, terms.Literal):
            return None
        found.setdefault(arm.value.value, []).append(arm)
    return found
