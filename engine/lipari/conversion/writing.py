"""A specification that was read from PlusCal, as the text of a `.lip` file."""

from collections.abc import Iterable, Iterator

from lipari.conversion.layout import INDENT, SPACE, Break, Group, Text, commas, laid_out
from lipari.conversion.names import Names, spellable
from lipari.conversion.terms import CLOSED, TermWriter
from lipari.core import modular, rules, temporal, terms
from lipari.core.nodes import Rule, Term
from lipari.core.recursion import allow_deep_recursion
from lipari.core.specification import FunctionDeclaration, RuleDeclaration, Specification
from lipari.notations.native.dialect import LIPARI

Lines = Iterator[str]


def as_lipari(specification: Specification, heading: str) -> str:
    """`heading` becomes a comment."""
    allow_deep_recursion()
    writer = _Writer(specification)
    sections = [[f"// {line}" for line in heading.splitlines()], *map(list, writer.sections())]
    return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"


class _Writer(TermWriter):
    def __init__(self, specification: Specification) -> None:
        super().__init__(Names(specification))
        self._specification = specification

    def sections(self) -> Iterator[Iterable[str]]:
        specification = self._specification
        yield self._settings()
        yield self._derived()
        yield (line for each in specification.functions.values() for line in self._function(each))
        yield from map(self._program, specification.rules.values())
        yield self._claims()

    def _settings(self) -> Lines:
        specification = self._specification
        yield f"schedule {specification.schedule}"
        yield f"deadlock {specification.deadlock}"
        if specification.may_stutter:
            yield "stuttering"
        if constants := self.names.constants.values():
            name = self.names.fresh("ModelValue")
            yield from laid_out(Group(f"enum {name} = {{", *commas(constants), "}"), 0)

    def _derived(self) -> Lines:
        for each in self._specification.derived.values():
            with self.names.binding(each.parameters) as parameters:
                head = self.names.declared[each.name]
                head += f"({', '.join(parameters)})" if parameters else ""
                yield from laid_out(Group(f"derived {head} =", SPACE, self.term(each.body)), 0)

    def _function(self, function: FunctionDeclaration) -> list[str]:
        head = "static " * (function.kind == "static") + "function "
        head += self.names.declared[function.name] + " : ELEMENT -> ELEMENT" * len(function.domain)
        match function.initial:
            case None:
                return [head]
            case terms.Pick(range=terms.Range(domain=domain), condition=None):
                return laid_out(Group(f"{head} initially ∈ ", self.term(domain)), 0)
        return laid_out(Group(f"{head} initially", SPACE, self.term(function.initial)), 0)

    def _program(self, rule: RuleDeclaration) -> Lines:
        agent = next((a for a in self._specification.agents if a.program == rule.name), None)
        parts: list[Text] = [f"{'agent' if agent else 'rule'} {self.names.declared[rule.name]}"]
        if agent and agent.members:
            parts += [" ∈ ", self.term(agent.members, LIPARI.infixes["="].power + 1)]
        return self._block(Group(*parts, " ="), rule.body, 0)

    def _block(self, head: Text, body: Rule, indent: int) -> Lines:
        yield from laid_out(head, indent)
        yield from self._rule(body, indent + INDENT)

    def _rule(self, rule: Rule, indent: int) -> Lines:
        match rule:
            case rules.Parallel(members=members):
                for member in members:
                    yield from self._rule(member, indent)
            case rules.Sequence(members=members):
                yield from laid_out("seq", indent)
                for member in members:
                    if isinstance(member, rules.Parallel):
                        yield from self._block("par", member, indent + INDENT)
                    else:
                        yield from self._rule(member, indent + INDENT)
            case rules.If():
                yield from self._if(rule, indent)
            case rules.Case(subject=subject, arms=arms, otherwise=otherwise):
                yield from laid_out(Group("case ", self.term(subject), " of"), indent)
                for arm in arms:
                    yield from self._block(
                        Group(self.term(arm.value), ":"), arm.body, indent + INDENT
                    )
                if otherwise:
                    yield from self._block("otherwise:", otherwise, indent + INDENT)
            case rules.Let(bindings=bindings, body=body):
                with self.names.binding(each.binder for each in bindings):
                    yield from self._block(self.bindings(bindings), body, indent)
            case rules.Choose(ranges=ranges, condition=None, body=body, otherwise=otherwise):
                with self.names.binding(each.binder for each in ranges):
                    yield from self._block(
                        Group("choose ", self.ranges(ranges), " do"), body, indent
                    )
                if otherwise:
                    yield from self._block("ifnone", otherwise, indent)
            case modular.Await(condition=condition, body=Rule() as body):
                yield from self._block(Group("await ", self.term(condition), " do"), body, indent)
            case _:
                yield from laid_out(self._statement(rule), indent)

    def _if(self, first: rules.If, indent: int) -> Lines:
        rule: Rule | None = first
        while isinstance(rule, rules.If):
            head = Group("if " if rule is first else "else if ", self.term(rule.condition), " then")
            yield from self._block(head, rule.then, indent)
            rule = rule.otherwise
        if rule is not None:
            yield from self._block("else", rule, indent)

    def _statement(self, rule: Rule) -> Text:
        match rule:
            case rules.Skip():
                return "skip"
            case rules.Assign(place=place, value=value):
                return Group(self.term(place), " := ", self.term(value))
            case rules.Call(rule=str(name), arguments=(), result=None):
                return self.names.declared[name]
            case rules.Assert():
                return self.assertion(rule)
            case rules.Print(value=value):
                return Group("print ", self.term(value))
            case rules.Steer(action=action, agent=agent):
                return Group(f"{action} ", self.term(agent))
            case modular.Await(condition=condition):
                return Group("await ", self.term(condition))
        raise TypeError(f"no `.lip` form for {type(rule).__name__}")

    def _claims(self) -> Lines:
        specification = self._specification
        for invariant in specification.invariants:
            yield from self._claim("invariant", invariant.name, invariant.condition)
        for constraint in specification.constraints:
            word = "constraint on steps" if constraint.kind == "step" else "constraint"
            yield from self._claim(word, constraint.name, constraint.condition)
        for fairness in specification.fairness:
            assert isinstance(fairness, temporal.Fairness)
            yield from laid_out(self._fairness(fairness), 0)
        for claim in specification.properties:
            yield from self._claim("property", claim.name, claim.formula)

    def _claim(self, word: str, name: str | None, claim: Term | temporal.Formula) -> list[str]:
        head = f"{word} {spellable(name)}:" if name else word
        return laid_out(Group(head, SPACE, self.term(claim)), 0)

    def _fairness(self, fairness: temporal.Fairness) -> Text:
        parts: list[Text | Break] = [f"fairness {fairness.strength}"]
        with self.names.binding(each.binder for each in fairness.ranges):
            if fairness.ranges:
                parts += [" for ", self.ranges(fairness.ranges)]
            if fairness.agent:
                parts += [" of ", self.term(fairness.agent, CLOSED)]
            if fairness.condition:
                parts += [SPACE, "when ", self.term(fairness.condition)]
        return Group(*parts)
