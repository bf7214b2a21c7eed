"""The declarations of functions and types."""

from typing import Final, Literal

from lipari.core import specification as core
from lipari.core.nodes import Binder, Node, Term
from lipari.core.source import Span
from lipari.core.terms import Literal as Constant
from lipari.core.terms import Pick, Range, TypeName
from lipari.notations.native.parsing.claims import Claims
from lipari.notations.native.surface import Name
from lipari.notations.native.tokens import Token

KINDS: Final[dict[str, Literal["controlled", "static", "monitored"]]] = {
    "controlled": "controlled",
    "static": "static",
    "monitored": "monitored",
}


class Signatures(Claims):
    # What is known of the declaration being read. It stands in if the rest is broken, so that
    # its uses are not reported too.
    outline: Node | None = None

    def derived(self, first: Token) -> Node:
        name = self.name("the name of the function")
        span, parameters = self.span_of(name), self.parameters()
        self.outline = core.DerivedDeclaration(span, name.key, parameters, Constant(span, None))
        self.expect("=", "≡")
        return core.DerivedDeclaration(span, name.key, parameters, self.term())

    def function(self, first: Token) -> Node:
        if first.key == "function" and self.take("derived"):
            return self.derived(first)
        kind = KINDS.get(first.key, "controlled")
        if first.key != "function":
            self.take_word("function")
        elif self.token.key in KINDS and self.is_name(self.peek()) and not self.peek().first:
            kind = KINDS[self.advance().key]
        name = self.name("the name of the function")
        span = self.span_of(name)
        self.outline = core.FunctionDeclaration(span, name.key, kind)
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

    def enumeration(self, first: Token) -> Node:
        name = self.name("the name of the enumeration")
        self.outline = core.EnumerationDeclaration(self.span_of(name), name.key, ())
        self.expect("=")
        return core.EnumerationDeclaration(self.span_of(name), name.key, self._constants())

    def universe(self, first: Token) -> Node:
        name = self.name("the name of the universe")
        self.outline = core.UniverseDeclaration(self.span_of(name), name.key, ())
        members = self._constants() if self.take("=") else ()
        return core.UniverseDeclaration(self.span_of(name), name.key, members)

    def data(self, first: Token) -> Node:
        name = self.name("the name of the type")
        span = self.span_of(name)
        self.outline = core.DataDeclaration(span, name.key, ())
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
