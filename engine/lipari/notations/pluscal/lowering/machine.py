"""The algorithm as a control-state ASM: its functions, rules and agents."""

from collections.abc import Callable, Iterator
from functools import reduce
from typing import Final

from lipari.core import rules, terms
from lipari.core.nodes import Binder, Node, Term, Variable, descendants
from lipari.core.source import Span
from lipari.core.specification import AgentDeclaration, FunctionDeclaration, RuleDeclaration
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.flow import Flow
from lipari.notations.pluscal.labels import statements_in
from lipari.notations.pluscal.lowering import standard
from lipari.notations.pluscal.lowering.assignments import together
from lipari.notations.pluscal.lowering.scopes import (
    Action,
    Closure,
    Entity,
    Known,
    Own,
    Scope,
    StateVariable,
    reached_from,
)
from lipari.notations.pluscal.lowering.steps import Steps, blocked
from lipari.notations.pluscal.refusals import reporting
from lipari.notations.pluscal.syntax import Algorithm, Body, Declaration, Expression, Use
from lipari.values.atoms import NO_VALUE

_TERMINATION: Final = {
    False: r'Termination == <>(pc = "Done")',
    True: r'Termination == <>(\A p \in ProcSet : pc[p] = "Done")',
}


def members_of(process: Body) -> Expression:
    identity = process.identity
    assert identity is not None and identity.value is not None
    value = identity.value
    return value if identity.is_choice else Use(value.span, syntax.SET, (value,))


class Machine(Steps):
    algorithm: Algorithm
    scope: Scope
    """That of the module which has the algorithm."""
    macros_end = 0
    """The offset after the text of the last macro."""

    def introduce(self, algorithm: Algorithm, scope: Scope) -> dict[str, Entity]:
        """The names that the translation would give the module."""
        self.algorithm, self.scope = algorithm, scope
        self.flow = Flow(algorithm, self.problems)
        span = algorithm.span
        self._everyone = scope.argument(Use(span, "ProcSet")) if algorithm.has_processes else None
        self.pc = StateVariable(self.claim("pc"), span, self._everyone)
        stack = self.claim("stack") if algorithm.procedures else ""
        self.stack = StateVariable(stack, span, self._everyone)
        self.variables, self.scopes = {}, {}
        for declaration, owner in self._declarations():
            name = self.claim(self.flow.names[declaration])
            self.variables[declaration] = StateVariable(
                name, declaration.name.span, self._owners(owner)
            )
        named: dict[str, Entity] = {self.flow.names[d]: v for d, v in self.variables.items()}
        named = {"pc": self.pc, **({"stack": self.stack} if self.stack.name else {}), **named}
        self._add_scopes()
        return self._actions() | self._definitions(named) | named

    def _declarations(self) -> Iterator[tuple[Declaration, Body | None]]:
        yield from ((each, None) for each in self.algorithm.variables)
        for body in (*self.algorithm.procedures, *self.algorithm.processes):
            yield from ((each, body) for each in (*body.parameters, *body.variables))

    def _owners(self, body: Body | None) -> Closure | None:
        """The processes that each have such a variable, if there may be several."""
        if body is None or body.identity is None:
            return self._everyone if body else None
        return self.scope.argument(members_of(body)) if body.identity.is_choice else None

    def _add_scopes(self) -> None:
        entities = {
            declaration: Own(variable) if variable.domain else variable
            for declaration, variable in self.variables.items()
        }
        shared = self.scope.inner({self.flow.names[d]: each for d, each in entities.items()})
        for body in (*self.algorithm.procedures, *self.algorithm.processes):
            own = (*body.parameters, *body.variables)
            names: dict[str, Entity] = {each.name.name: entities[each] for each in own}
            if self.algorithm.has_processes:
                names["self"] = Known(terms.Self(body.span))
            self.scopes[body] = shared.inner(names)

    def _actions(self) -> dict[str, Entity]:
        actions = [Action(name) for name in ("Spec", "Init", "Next", "Terminating")]
        for body, steps in self.flow.steps.items():
            labels = tuple(step.label.name for step in steps)
            actions += [Action(label, body, (label,)) for label in labels]
            actions += (
                [Action(self.flow.names[body], body, labels)] if body in self.flow.names else []
            )
        return {action.name: action for action in actions}

    def _definitions(self, variables: dict[str, Entity]) -> dict[str, Entity]:
        algorithm, span = self.algorithm, self.algorithm.span
        termination = standard.parse_definitions(_TERMINATION[algorithm.has_processes])
        bodies: dict[str, Expression] = {
            "vars": Use(span, syntax.TUPLE, tuple(Use(span, name) for name in variables)),
            "Termination": standard.placed(termination["Termination"], span).body,
        }
        if algorithm.has_processes:
            sets = map(members_of, algorithm.processes)
            bodies["ProcSet"] = reduce(lambda left, right: Use(span, "\\cup", (left, right)), sets)
        named: dict[str, Entity] = {
            name: Closure(syntax.Definition(span, name, (), body), self.scope, is_global=True)
            for name, body in bodies.items()
        }
        return named | {NO_VALUE.name: Known(terms.Literal(span, NO_VALUE))}

    def split_functions(self) -> None:
        """A function whose domain never changes gets a location for each argument."""
        bodies = (*self.algorithm.procedures, *self.algorithm.processes)
        statements = (each for body in bodies for each in statements_in(body.statements))
        parts = (
            p for each in statements if isinstance(each, syntax.Assignment) for p in each.parts
        )
        replaced = {part.variable.name for part in parts if not part.change.path}
        self._split: dict[Declaration, syntax.Binding] = {}
        for declaration, owner in self._declarations():
            variable, function = self.variables[declaration], declaration.value
            if variable.domain or declaration.is_choice or owner in self.algorithm.procedures:
                continue
            if replaced & {declaration.name.name, variable.name}:
                continue
            if isinstance(function, syntax.Binding) and (domain := self._fixed_domain(function)):
                variable.domain, self._split[declaration] = self.scope.argument(domain), function

    def _fixed_domain(self, function: syntax.Binding) -> Expression | None:
        sets = tuple(bound.domain for bound in function.bounds if bound.domain)
        if function.kind != "function" or len(sets) < len(function.bounds):
            return None
        domain = sets[0] if len(sets) == 1 else Use(function.span, "\\X", sets)
        reached = reached_from(domain, self.scope)
        varying = {"self", "RandomElement", *(n.name for b in function.bounds for n in b.names)}
        return None if reached.variables or reached.operators & varying else domain

    def functions(self) -> list[FunctionDeclaration]:
        found = []
        for declaration, owner in self._declarations():
            with reporting(self.problems):
                variable = self.variables[declaration]
                found.append(self._function(variable, self._initial(declaration, owner)))
        with reporting(self.problems):
            found.append(self._function(self.pc, self._for_each(self.pc, self._first_label)))
            if self.stack.name:
                empty = terms.Collection(self.stack.span, "list", ())
                found.append(
                    self._function(self.stack, self._for_each(self.stack, lambda _: empty))
                )
        return found

    def _function(self, variable: StateVariable, initial: Term) -> FunctionDeclaration:
        span = variable.span
        if variable.domain is None:
            return FunctionDeclaration(span, variable.name, initial=initial)
        anything = terms.TypeName(span, "ELEMENT")
        return FunctionDeclaration(
            span, variable.name, "controlled", (anything,), anything, (), initial
        )

    def _for_each(self, variable: StateVariable, value: Callable[[Term | None], Term]) -> Term:
        if variable.domain is None:
            return value(None)
        each = self.range_over(Binder(variable.span, "p"), self.domain_of(variable))
        process = Variable(variable.span, each.binder)
        return terms.Comprehension(variable.span, "map", (each,), None, (process, value(process)))

    def _initial(self, declaration: Declaration, owner: Body | None) -> Term:
        scope = self.scopes[owner] if owner else self.scope
        if owner and owner.identity and owner.identity.value and not owner.identity.is_choice:
            scope = scope.inner({"self": self.scope.argument(owner.identity.value)})
        if declaration in self._split:
            ranges, key, value = self.table(self._split[declaration], scope)
            return terms.Comprehension(declaration.span, "map", ranges, None, (key, value))

        def value_for(process: Term | None) -> Term:
            inner = scope.inner({"self": Known(process)}) if process else scope
            return self.first_value(declaration, inner)

        return self._for_each(self.variables[declaration], value_for)

    def _first_label(self, process: Term | None) -> Term:
        def label(body: Body) -> Term:
            return terms.Literal(self.flow.steps[body][0].label.span, self.flow.first_label(body))

        *others, last = self.algorithm.processes
        whole = label(last)
        for body in reversed(others):
            assert process is not None
            test = self.member(process, members_of(body), self.scope, body.span)
            whole = terms.Conditional(body.span, test, label(body), whole)
        return whole

    def programs(self) -> tuple[list[RuleDeclaration], list[AgentDeclaration]]:
        algorithm = self.algorithm
        bodies = (*algorithm.procedures, *algorithm.processes)
        names = {body: self.claim(self.flow.names.get(body, body.name)) for body in bodies}
        declared, agents, processes = [], [], set(algorithm.processes)
        for body in bodies:
            self.body, is_process = body, body in processes
            members = None
            with reporting(self.problems):
                if self._everyone:
                    everyone = members_of(body) if is_process else self._everyone.definition.body
                    members = self.drawn_from["self"] = self.term(everyone, self.scope)
            arms = self._arms(body, is_process=is_process)
            span = self._extent(body, body.statements)
            callees = self.flow.callees(body) if is_process else []
            calls = [rules.Call(each.span, names[each]) for each in callees]
            otherwise = together(calls, span) if calls else None
            rule = rules.Case(span, self.control(body.span), arms, otherwise)
            declared.append(RuleDeclaration(body.span, names[body], (), rule))
            if is_process:
                agents.append(AgentDeclaration(body.span, names[body], names[body], members))
        self.drawn_from.pop("self", None)
        return declared, agents

    def _arms(self, body: Body, *, is_process: bool) -> tuple[rules.CaseArm, ...]:
        arms = []
        for step in self.flow.steps[body]:
            label, span = step.label, self._extent(step.label, step.statements)
            with reporting(self.problems):
                rule = self.step(step.statements, label.span)
                arms.append(rules.CaseArm(span, terms.Literal(label.span, label.name), rule))
        if is_process:
            dead_ends = {syntax.ERROR} if self.ends_when_done else {syntax.ERROR, syntax.DONE}
            steps = (s for each in (body, *self.flow.callees(body)) for s in self.flow.steps[each])
            parts = (part for s in steps for part in statements_in(s.statements))
            reached = {part.label: part.span for part in parts if isinstance(part, syntax.Goto)}
            for name in sorted(dead_ends & reached.keys()):
                span = reached[name]
                arms.append(rules.CaseArm(span, terms.Literal(span, name), blocked(span)))
        return tuple(arms)

    def _extent(self, first: Node, block: syntax.Block) -> Span:
        """Up to the end of the last part. A macro's text lies before its use, but for arguments."""
        parts: list[Node] = [first]
        for each in statements_in(block):
            parts += descendants(each) if each.span.start < self.macros_end else (each,)
        return first.span._replace(end=max(part.span.end for part in parts))
