"""Declarations, and whole files."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Final, Literal, NoReturn

from lipari.core import specification as core
from lipari.core.nodes import Node, Rule, Term
from lipari.core.rules import Skip
from lipari.notations.native import surface
from lipari.notations.native.parsing.cursor import NO_FENCE, ParseError
from lipari.notations.native.parsing.signatures import KINDS, Signatures
from lipari.notations.native.surface import Declared, Mentions
from lipari.notations.native.tokens import Token

_SCHEDULES: Final[dict[str, Literal["all", "one", "subset"]]] = {
    "all": "all",
    "one": "one",
    "subset": "subset",
}


class Parser(Signatures):
    def circumstances(self) -> Hashable:
        """All about the whole file that bears on how one of its declarations is read."""
        dialect = self.lipari, self.dialect.plugins
        return self.file, dialect, self.limits.nesting, self.margin, self.has_tabs, self.own_rules

    def declarations(self, stop: int | None = None) -> list[Declared]:
        """Those that begin before the token at `stop`, or else all."""
        found: list[Declared] = []
        stop = len(self.tokens) - 1 if stop is None else stop
        while self.index < stop and not self.problems.full:
            above = self.outline
            start, self.mentions, self.outline = self.index, Mentions(), None
            self.depth, self.list_line, self.control_line = 0, -1, -1
            self.fence, self.in_ends_term = NO_FENCE, False
            try:
                declaration = self._declaration()
            except ParseError:
                declaration = self.outline
                if found and above and self._cuts_a_rule_short(start):
                    found[-1] = Declared(above, found[-1].mentions)
                self._skip_declaration(start)
            if declaration is not None:
                found.append(Declared(declaration, self.mentions))
        return found

    def lone_term(self) -> Term | None:
        try:
            term = self.term()
            if self.token.kind != "end":
                self.expected("the end of the term")
        except ParseError:
            return None
        return term

    def _cuts_a_rule_short(self, start: int) -> bool:
        """In CoreASM `n += 1` ends a rule with a call of `n`, which must not be reported too."""
        is_left_over = self.index == start and not self.token.first
        return is_left_over and self.slip("a declaration") is not None

    def _skip_declaration(self, start: int) -> None:
        if self.lipari:
            self.back_to_line_start(start)
        elif self.index == start:
            self.advance()
        self._skip_to_declaration()

    def _skip_to_declaration(self) -> None:
        while self.token.kind != "end" and not self.at_declaration():
            self.advance()

    @cached_property
    def _declaration_forms(self) -> dict[str, Callable[[Token], Node | None]]:
        return {
            **dict.fromkeys(("CoreASM", "CoreModule", "use", "init"), self._coreasm_line),
            **dict.fromkeys(("function", *KINDS), self.function),
            **dict.fromkeys(("property", "check"), self._property),
            "option": self._option,
            "include": self._include,
            "rule": self._rule_declaration,
            "abstract": self._abstract_rule,
            "agent": self._agent,
            "schedule": self._schedule,
            "derived": self.derived,
            "enum": self.enumeration,
            "universe": self.universe,
            "invariant": self._invariant,
            "constraint": self.constraint,
            "fairness": self.fairness,
            "deadlock": self.deadlock,
            "stuttering": self.stuttering,
            "module": self._module,
            "data": self.data,
            "product": self.data,
        }

    def _declaration(self) -> Node | None:
        first = self.token
        is_rule = self.is_name(first) and self.after_arguments(self.index).key in ("≡", "=")
        if is_rule and self.lipari and first.first and first.column <= self.margin:
            return self._rule_declaration(first)
        form = self._declaration_forms.get(first.key)
        if form is None or first.key not in self.words:
            self._reject(first)
        self.advance()
        if self.lipari:
            self.fence = first.indent
        return form(first)

    def _reject(self, token: Token) -> NoReturn:
        if self.at_block_end() and token.key not in (",", "|"):
            where = " in its column" if self.lipari and token.first else ""
            self.fail("unmatched-word", f"This `{token.key}` belongs to nothing above it{where}.")
        if self.lipari and not token.first:
            self.expected("the end of the line")
        if self.lipari and token.column > self.margin and self.index > 0:
            self.fail("bad-indentation", "This line is not aligned with any rule above it.")
        self.expected("a declaration, such as `rule Name = …`")

    def _coreasm_line(self, first: Token) -> Node | None:
        if self.lipari:
            message = f"A Lipari file has no `{first.key}` line. It starts by running `rule Main`."
            self.fail("syntax", message, self.span_of(first))
        if first.key == "init":
            name = self.name("the name of a rule")
            return surface.Init(self.span_of(name), name.key)
        if self.token.kind != "name":
            self.expected("a name")
        self.advance()
        if first.key == "use":
            return None
        return surface.Header(self.since(first), first.key == "CoreModule")

    def _rest_of_line(self) -> None:
        while not self.token.first:
            self.advance()

    def _include(self, first: Token) -> Node:
        if self.token.first:
            self.expected("the name of a file, in quotes")
        if self.token.kind == "string":
            self.advance()
        else:
            self._rest_of_line()
        return surface.Include(self.since(first))

    def _option(self, first: Token) -> Node:
        name = ".".join(self.separated(lambda: self.name("the name of an option").key, "."))
        parts: list[str] = []
        while self.token.kind != "end" and not self.is_fenced(self.token):
            if self.at_declaration():
                break
            token = self.advance()
            parts.append(self.string(token) if token.kind == "string" else self.written(token))
        return surface.Option(self.since(first), name, " ".join(parts))

    def _property(self, first: Token) -> Node | None:
        if self.lipari:
            return self.temporal_property(first)
        self.take("property")
        self._skip_to_declaration()
        message = "As in CoreASM, a property has no effect on a run."
        self.problems.report("unsupported-feature", message, self.since(first), "warning")
        return None

    def _rule_heading(self, *, is_abstract: bool = False) -> core.RuleDeclaration:
        name = self.name("the name of the rule")
        span = self.span_of(name)
        self.outline = core.RuleDeclaration(span, name.key, (), Skip(span))
        parameters = self.parameters(by_name=True)
        self.outline = core.RuleDeclaration(span, name.key, parameters, Skip(span), is_abstract)
        return self.outline

    def _definition(self, first: Token) -> Rule:
        self.expect("=", "≡")
        if self.lipari:
            self.fence = first.indent
        return self.body(first, flush="one")

    def _rule_declaration(self, first: Token) -> Node:
        rule = self._rule_heading()
        return core.RuleDeclaration(rule.span, rule.name, rule.parameters, self._definition(first))

    def _abstract_rule(self, first: Token) -> Node:
        self.expect("rule")
        return self._rule_heading(is_abstract=True)

    def _agent(self, first: Token) -> Node:
        name = self.name("the name of the agent")
        span = self.span_of(name)
        self.outline = surface.Agent(span, name.key, Skip(span))
        members = self.term(self.dialect.infixes["="].power) if self.take("∈", "in") else None
        return surface.Agent(span, name.key, self._definition(first), members)

    def _schedule(self, first: Token) -> Node:
        schedule = _SCHEDULES[self.expect(*_SCHEDULES).key]
        return surface.ScheduleChoice(self.since(first), schedule)

    def _module(self, first: Token) -> Node:
        span = self.span_of(self.token)
        if self.is_name(self.token):
            self.outline = core.ModuleDeclaration(span, self.token.key, (), Skip(span))
        return self.module(first, inline=False)

    def _invariant(self, first: Token) -> Node:
        name, condition = self.claim_name(), self.term()
        message = self.term() if self.take(":") else None
        return core.Invariant(condition.span, name, condition, message)
