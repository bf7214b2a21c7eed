"""Transition rules."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Final

from lipari.core import rules, terms
from lipari.core.nodes import Binder, Rule, Term, Variable
from lipari.core.source import Span
from lipari.core.specification import PROGRAM, RuleDeclaration
from lipari.notations.asmeta import domains, syntax
from lipari.notations.asmeta.domains import ANY, Domain
from lipari.notations.asmeta.lowering import built_in, overloads, scope
from lipari.notations.asmeta.lowering.scope import Typed, operation, unwritten
from lipari.notations.asmeta.lowering.terms import TermLowering
from lipari.notations.asmeta.names import FunctionSymbol, RuleSymbol
from lipari.notations.asmeta.standard_library import Form
from lipari.notations.failing import failing_rule
from lipari.values.atoms import TRUE, TypeValue

_LARGEST_DRAWN: Final = 2**31 - 1


class RuleLowering(TermLowering):
    returns = ANY
    """The domain of `result` in the rule that is being lowered."""

    def rule(self, written: syntax.Phrase) -> Rule:
        span = written.span
        match written:
            case syntax.Update(_, place, value):
                return self._update(span, place, value)
            case syntax.If(_, guard, then, otherwise):
                return rules.If(
                    span, self.condition(guard), self.rule(then), self._maybe(otherwise)
                )
            case syntax.Block():
                return self._block(written)
            case syntax.Call():
                return self._call(written)
            case syntax.Switch():
                return self._switch(written)
            case syntax.Let():
                return self._let(written, 0)
            case syntax.Binding():
                return self._binding(written)
            case syntax.While(_, guard, body):
                return rules.Iterate(
                    span, None, rules.If(span, self.condition(guard), self.rule(body))
                )
            case syntax.Extend():
                return self._extend(written)
            case syntax.LocalState():
                return self._local_state(written)
        assert isinstance(written, syntax.Try)
        tried, places = self.rule(written.body), tuple(map(self._caught, written.places))
        return rules.Try(span, tried, places, self.rule(written.handler))

    def declaration(self, symbol: RuleSymbol) -> RuleDeclaration:
        written = symbol.definition
        self.begin(written.effects)
        self.returns = symbol.returns
        binders = tuple(
            self.bind(name, domain, by_name=not written.is_turbo)
            for (name, _), domain in zip(written.parameters, symbol.parameters, strict=True)
        )
        body = self.assignable(binders, lambda: self.rule(written.body))
        return RuleDeclaration(symbol.name.span, symbol.core, binders, body)

    def _maybe(self, written: syntax.Phrase | None) -> Rule | None:
        return None if written is None else self.rule(written)

    def _block(self, block: syntax.Block) -> Rule:
        members = tuple(map(self.rule, block.members))
        if block.word == "iterate":
            return rules.Iterate(block.span, None, members[0])
        if block.word == "skip":
            return rules.Skip(block.span)
        return (rules.Parallel if block.word == "par" else rules.Sequence)(block.span, members)

    def place(self, use: syntax.Use, *, takes_result: bool = False) -> Typed:
        name = use.name.text
        if name[0] == "$":
            variable = self.term(use)
            if isinstance(variable.term, Variable) and not variable.term.binder.by_name:
                return self.error("not-assignable", f"`{name}` cannot be updated.", use.span)
            return variable
        arguments = [self.term(each) for each in use.arguments]
        chosen = self.resolved(use, arguments)
        if isinstance(chosen, Form) and name == "result":
            return Typed(terms.Result(use.span), self.returns)
        if isinstance(chosen, Form) and name != "self":
            message = f"`{name}` belongs to the library, so it cannot be updated."
            return self.error("not-assignable", message, use.name.span)
        # A scenario's `exec` may give inputs their values, and Asmeta lets `<-` do so.
        fixed = (
            ("static", "derived")
            if self.is_typed_in or takes_result
            else ("static", "derived", "monitored")
        )
        if isinstance(chosen, FunctionSymbol) and chosen.kind in fixed:
            advice = " To update an input, declare it `shared`." * (chosen.kind == "monitored")
            message = f"`{name}` is {chosen.kind}, so it cannot be updated.{advice}"
            return self.error("not-assignable", message, use.name.span)
        return self.application(use, arguments) if chosen or arguments else self._no_place(use)

    def _no_place(self, use: syntax.Use) -> Typed:
        if self.visible.get(use.name.text) and not self.found(use.name.text, FunctionSymbol):
            return self.error("not-assignable", f"`{use.name.text}` is no location.", use.span)
        return self.application(use, [])

    def _caught(self, use: syntax.Use) -> Term:
        """A function's bare name stands for all its locations."""
        declared = [] if use.arguments else self.found(use.name.text, FunctionSymbol)
        if declared and all(each.parameters and each.is_dynamic for each in declared):
            return terms.Read(use.span, declared[0].core)
        return self.place(use).term

    def _update(self, span: Span, place: syntax.Use, written: syntax.Term) -> Rule:
        target, value = self.place(place), self.term(written)
        self.require(value, target.domain, f"The value of `{place.name.text}`")
        if value.domain.base == domains.REAL and target.domain.base in domains.NUMBERS[:2]:
            message = f"This is a Real, and `{place.name.text}` holds whole numbers."
            advice = "`idiv` and `rtoi` give an Integer."
            self.problems.report("wrong-domain", f"{message} {advice}", written.span, "warning")
        return rules.Assign(span, target.term, value.term)

    def _call(self, call: syntax.Call) -> Rule:
        arguments = [self.term(each) for each in call.arguments]
        if isinstance(call.callee, syntax.Use):
            return self._term_as_rule(call.span, call.callee, arguments)
        name, candidates = call.callee, self.found(call.callee.text, RuleSymbol)
        target = None if call.result is None else self.place(call.result, takes_result=True)
        chosen = overloads.best(candidates, [each.domain for each in arguments])
        if chosen is None:
            if candidates:
                overloads.refuse(self, name, arguments, [each.parameters for each in candidates])
            else:
                self.unknown(name, "rule")
            return rules.Skip(call.span)
        callee, result = chosen[1], None
        if target is not None:
            result = target.term
            returned = Typed(terms.Literal(name.span, None), callee.returns)
            self.require(returned, target.domain, "The result")
        elif name.text in self.names.rules_with_result:
            result = terms.Result(unwritten(call.span))
        passed = overloads.adapted(arguments, len(callee.parameters))
        return rules.Call(call.span, callee.core, passed, result)

    def _term_as_rule(self, span: Span, use: syntax.Use, arguments: Sequence[Typed]) -> Rule:
        name = use.name.text
        if name in (PROGRAM, "print") and not self.found(name, FunctionSymbol):
            given = [self.term(each) for each in use.arguments]
            if self.resolved(use, given) is None:
                self.application(use, given)
            elif name == "print":
                return rules.Print(span, built_in.printed_line(span, given))
            elif self.names.has_programs:
                return rules.Call(span, PROGRAM, (given[0].term,))
            return failing_rule(span, "No agent has a program: the initial state has no `agent`.")
        callee = self.term(use)
        wanted = callee.domain.base
        if wanted.kind not in ("Rule", "any"):
            found = domains.a_value_of(callee.domain)
            message = f"`{name}` is {found}, not a rule. An update needs `:=` and a value."
            self.error("not-a-value", message, use.span)
        elif (
            wanted.parts and overloads.cost_of([a.domain for a in arguments], wanted.parts) is None
        ):
            overloads.refuse(self, use.name, arguments, [wanted.parts])
        return rules.Call(span, callee.term, tuple(each.term for each in arguments))

    def _switch(self, switch: syntax.Switch) -> Rule:
        subject, labels = self.compared(switch)
        bodies = [self.rule(body) for _, body in switch.cases]
        rule = self._maybe(switch.otherwise)
        spans = [label.span._replace(end=body.span.end) for label, body in switch.cases]
        if len({each.value for each in labels if isinstance(each, terms.Literal)}) == len(labels):
            arms = tuple(map(rules.CaseArm, spans, labels, bodies))
            return rules.Case(switch.span, subject, arms, rule)
        # Two cases may be equal, and only the first is taken.
        kept, tests = self.tests(subject, labels)
        for span, test, body in reversed(list(zip(spans, tests, bodies, strict=True))):
            rule = rules.If(span._replace(end=switch.span.end), test, body, rule)
        assert rule is not None
        return rules.Let(switch.span, kept, rule)

    def assignable(self, binders: Sequence[Binder], lower: Callable[[], Rule]) -> Rule:
        """A variable that the rule assigns becomes a location that is local to its scope."""
        starts: list[Rule] = []
        cells = []
        for binder in binders:
            if binder.name in self.effects.assigned and not binder.by_name:
                cell, span = self.names.unique(binder.name), unwritten(binder.span)
                cells.append(self.names.cells.setdefault(binder, cell))
                starts.append(rules.Assign(span, terms.Read(span, cell), Variable(span, binder)))
                self.variables[binder.name] = scope.Variable(cell, self.names.variables[binder])
        body = lower()
        if not cells:
            return body
        return rules.Local(
            body.span, tuple(cells), rules.Parallel(starts[0].span, (*starts,)), body
        )

    def _let(self, let: syntax.Let, index: int) -> Rule:
        """Each binding sees those before it."""
        if index == len(let.bindings):
            return self.rule(let.body)
        with self.inside():
            binding = self.binding(let.bindings[index])
            body = self.assignable([binding.binder], lambda: self._let(let, index + 1))
        return rules.Let(let.span, (binding,), body)

    def _binding(self, written: syntax.Binding) -> Rule:
        with self.inside():
            ranges, guard = self.ranges(written.ranges), self.guard(written.guard)
            binders = [each.binder for each in ranges]
            body = self.assignable(binders, lambda: self.rule(written.body))
        if written.word == "forall":
            return rules.Forall(written.span, ranges, guard, body)
        otherwise = self._maybe(written.otherwise)
        # An endless domain is drawn from by itself, since it cannot be combined with the others.
        drawn = [replace(each, domain=pool) for each in ranges if (pool := self._pool(each))]
        listed = tuple(each for each in ranges if not self._pool(each))
        rule = rules.Choose(written.span, listed or (drawn.pop(),), guard, body, otherwise)
        for each in reversed(drawn):
            rule = rules.Choose(written.span, (each,), None, rule)
        return rule

    def _pool(self, each: terms.Range) -> Term | None:
        """What `choose` draws from where the domain is all the numbers of a kind."""
        domain, span = self.names.variables[each.binder].base, each.domain.span
        if not isinstance(each.domain, terms.Return) or domain not in domains.NUMBERS[:3]:
            return None
        if domain == domains.REAL:
            return terms.Literal(span, TypeValue("NUMBER"))
        ends = (0 if domain == domains.NATURAL else -_LARGEST_DRAWN - 1, _LARGEST_DRAWN)
        return operation(span, "interval", *(terms.Literal(span, end) for end in ends))

    def _extend(self, written: syntax.Extend) -> Rule:
        domain, span = self.domain(written.domain), unwritten(written.span)
        with self.inside():
            binders = tuple(self.bind(each, domain) for each in written.variables)
            body = self.assignable(binders, lambda: self.rule(written.body))
        if domain not in self.names.universes:
            message = f"{domain} is not an abstract domain or a part of one, so it cannot grow."
            if domain.kind == "subsetof":
                self.problems.report("not-a-universe", message, written.domain.span, "warning")
            elif domain.kind != "any":
                self.error("not-a-universe", message, written.domain.span)
            return failing_rule(written.span, message)
        joins = [
            rules.Assign(
                span,
                terms.IsMember(span, wider.name, Variable(span, each)),
                terms.Literal(span, TRUE),
            )
            for wider in list(domain.lineage())[1:]
            for each in binders
        ]
        inner = rules.Parallel(body.span, (*joins, body)) if joins else body
        return rules.Import(written.span, binders, domain.name, inner)

    def function_symbol(self, heading: syntax.FunctionHeading) -> FunctionSymbol:
        domain: Domain | None = None if heading.domain is None else self.domain(heading.domain)
        core, codomain = self.names.unique(heading.name.text), self.domain(heading.codomain)
        parameters = domains.argument_domains(domain)
        return FunctionSymbol(
            heading.name, core, heading.kind, domain, parameters, codomain, heading
        )

    def _local_state(self, written: syntax.LocalState) -> Rule:
        outer, self.visible = self.visible, self.visible.copy()
        symbols = [self.function_symbol(heading) for heading, _ in written.functions]
        for symbol in symbols:
            self.visible[symbol.name.text] = [symbol, *outer.get(symbol.name.text, ())]
        self.names.locals += symbols
        starts = tuple(self.rule(start) for _, start in written.functions)
        body = self.rule(written.body)
        self.visible = outer
        start = starts[0] if len(starts) == 1 else rules.Sequence(unwritten(written.span), starts)
        return rules.Local(written.span, tuple(symbol.core for symbol in symbols), start, body)
