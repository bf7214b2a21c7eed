"""Declarations, and whole files."""

from collections.abc import Callable
from functools import cached_property
from typing import Final, Literal, NoReturn

from lipari.core import specification as core
from lipari.core.nodes import Binder, Node, Rule, Term
from lipari.core.rules import Skip
from lipari.core.source import Span
from lipari.core.terms import Literal as Constant
from lipari.core.terms import Pick, Range, TypeName
from lipari.notations.native import surface
from lipari.notations.native.parsing.claims import Claims
from lipari.notations.native.parsing.cursor import NO_FENCE, ParseError
from lipari.notations.native.surface import Declared, Mentions, Name
from lipari.notations.native.tokens import Token

_KINDS: Final[dict[str, Literal["controlled", "static", "monitored"]]] = {
    "controlled": "controlled",
    "static": "static",
    "monitored": "monitored",
}
_SCHEDULES: Final[dict[str, Literal["all", "one", "subset"]]] = {
    "all": "all",
    "one": "one",
    "subset": "subset",
}


class Parser(Claims):
    # What is known of the declaration being read. It stands in if the rest is broken, so that
    # its uses are not reported too.
    _outline: Node | None = None

    def declarations(self) -> list[Declared]:
        found: list[Declared] = []
        while self.token.kind != "end" and not self.problems.full:
            start, self.mentions, self._outline = self.index, Mentions(), None
            self.depth, self.list_line, self.control_line = 0, -1, -1
            self.fence, self.in_ends_term = NO_FENCE, False
            try:
                declaration = self._declaration()
            except ParseError:
                declaration = self._outline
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
            **dict.fromkeys(("function", *_KINDS), self._function),
            **dict.fromkeys(("property", "check"), self._property),
            "option": self._option,
            "include": self._include,
            "rule": self._rule_declaration,
            "abstract": self._abstract_rule,
            "agent": self._agent,
            "schedule": self._schedule,
            "derived": self._derived,
            "enum": self._enumeration,
            "universe": self._universe,
            "invariant": self._invariant,
            "constraint": self.constraint,
            "fairness": self.fairness,
            "deadlock": self.deadlock,
            "stuttering": self.stuttering,
            "module": self._module,
            "data": self._data,
            "product": self._data,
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
        self._outline = core.RuleDeclaration(span, name.key, (), Skip(span))
        parameters = self.parameters(by_name=True)
        self._outline = core.RuleDeclaration(span, name.key, parameters, Skip(span), is_abstract)
        return self._outline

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
        self._outline = surface.Agent(span, name.key, Skip(span))
        members = self.term(self.dialect.infixes["="].power) if self.take("∈", "in") else None
        return surface.Agent(span, name.key, self._definition(first), members)

    def _schedule(self, first: Token) -> Node:
        schedule = _SCHEDULES[self.expect(*_SCHEDULES).key]
        return surface.ScheduleChoice(self.since(first), schedule)

    def _module(self, first: Token) -> Node:
        span = self.span_of(self.token)
        if self.is_name(self.token):
            self._outline = core.ModuleDeclaration(span, self.token.key, (), Skip(span))
        return self.module(first, inline=False)

    def _derived(self, first: Token) -> Node:
        name = self.name("the name of the function")
        span, parameters = self.span_of(name), self.parameters()
        self._outline = core.DerivedDeclaration(span, name.key, parameters, Constant(span, None))
        self.expect("=", "≡")
        return core.DerivedDeclaration(span, name.key, parameters, self.term())

    def _function(self, first: Token) -> Node:
        if first.key == "function" and self.take("derived"):
            return self._derived(first)
        kind = _KINDS.get(first.key, "controlled")
        if first.key != "function":
            self.take_word("function")
        elif self.token.key in _KINDS and self.is_name(self.peek()) and not self.peek().first:
            kind = _KINDS[self.advance().key]
        name = self.name("the name of the function")
        span = self.span_of(name)
        self._outline = core.FunctionDeclaration(span, name.key, kind)
        parameters = self.parameters()
        domain, values = self._signature() if self.take(":") else ((), None)
        initial: Term | None = None
        if self.take("initially"):
            initial = self._initial_value(span)
        elif self.take_phrase("initialized", "by"):
            initial = self.term()
            parameters = parameters or self._initializer_parameters(initial, domain)
        return core.FunctionDeclaration(span, name.key, kind, domain, values, parameters, initial)

    def _initial_value(self, name: Span) -> Term:
        """`∈ S` is short for `pick x ∈ S`."""
        first = self.token
        if not (self.lipari and self.take("∈", "in")):
            return self.term()
        domain = self.term()
        return Pick(self.since(first), Range(domain.span, Binder(name, "_"), domain), None)

    def _initializer_parameters(
        self, initial: Term, domain: tuple[TypeName, ...]
    ) -> tuple[Binder, ...]:
        """The arguments in `initialized by g(x, y)` name those of the function."""
        if not isinstance(initial, Name) or not initial.arguments:
            return tuple(Binder(kind.span, "_") for kind in domain)
        if domain and len(initial.arguments) != len(domain):
            message = (
                f"Expected one name for each argument of the function, which has {len(domain)}."
            )
            self.fail("syntax", message, initial.span)
        binders = []
        for argument in initial.arguments:
            if not isinstance(argument, Name) or argument.applied:
                self.fail("syntax", "Expected a name for this argument.", argument.span)
            binders.append(Binder(argument.span, argument.name))
        return tuple(binders)

    def _signature(self) -> tuple[tuple[TypeName, ...], Term | TypeName]:
        if self.take("->"):
            return (), self._values()
        parts = self.separated(self._values, "*")
        if len(parts) == 1 and self.token.key != "->":
            return (), parts[0]
        self.expect("->")
        domain = (p if isinstance(p, TypeName) else TypeName(p.span, "ELEMENT") for p in parts)
        return tuple(domain), self._values()

    def _values(self) -> Term | TypeName:
        return self.collection() if self.token.key in ("[", "{") else self.type_name()

    def _constants(self) -> tuple[str, ...]:
        if self.token.key != "{":
            self.expected("`{`")
        members = self.enclosed(
            lambda _: () if self.token.key == "}" else self.separated(self._constant_name)
        )
        self.check_distinct(members)
        return tuple(dict.fromkeys(member.name for member in members))

    def _constant_name(self) -> Binder:
        token = self.name("the name of a member")
        return Binder(self.span_of(token), token.key)

    def _enumeration(self, first: Token) -> Node:
        name = self.name("the name of the enumeration")
        self._outline = core.EnumerationDeclaration(self.span_of(name), name.key, ())
        self.expect("=")
        return core.EnumerationDeclaration(self.span_of(name), name.key, self._constants())

    def _universe(self, first: Token) -> Node:
        name = self.name("the name of the universe")
        self._outline = core.UniverseDeclaration(self.span_of(name), name.key, ())
        members = self._constants() if self.take("=") else ()
        return core.UniverseDeclaration(self.span_of(name), name.key, members)

    def _invariant(self, first: Token) -> Node:
        name, condition = self.claim_name(), self.term()
        message = self.term() if self.take(":") else None
        return core.Invariant(condition.span, name, condition, message)

    def _data(self, first: Token) -> Node:
        name = self.name("the name of the type")
        span = self.span_of(name)
        self._outline = core.DataDeclaration(span, name.key, ())
        self.expect("is", "=")
        start = self.token
        if first.key == "product" or self.peek().key == ",":
            fields = self.separated(self.type_name)
            return core.DataDeclaration(
                span, name.key, (core.Variant(self.since(start), None, fields),)
            )
        self.take("|")
        return core.DataDeclaration(span, name.key, self.separated(self._variant, "|"))

    def _variant(self) -> core.Variant:
        tag = self.name("a tag")
        fields = self.separated(self.type_name) if self.take("of") else ()
        return core.Variant(self.since(tag), tag.key, fields)
