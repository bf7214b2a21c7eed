"""Terms, by precedence climbing."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Final

from lipari.core import terms
from lipari.core.nodes import Term
from lipari.core.terms import Apply, Binding, Literal, Logical, Operation, TypeName
from lipari.notations.native.dialect import LOOSE_NOT_POWER, PREFIX_POWER, Infix
from lipari.notations.native.parsing.brackets import Brackets
from lipari.notations.native.surface import Name
from lipari.notations.native.tokens import Token, string_value
from lipari.notations.size import MOST_DIGITS, NUMBER_TOO_LONG
from lipari.values.atoms import FALSE, TRUE, Number, Value, number

_CONSTANTS: Final[dict[str, Value]] = {"true": TRUE, "false": FALSE, "undef": None, "∞": math.inf}


class Terms(Brackets):
    # A term that was read to see what follows it: its first index, itself, and the index after it.
    _read_ahead: tuple[int, Term, int] | None = None

    @abstractmethod
    def modular_term(self) -> Term | None:
        """A term of the modular language, if the word here begins one."""

    def term(self, power: int = 0) -> Term:
        if self._read_ahead is not None and self._read_ahead[0] == self.index:
            (_, known, end), self._read_ahead = self._read_ahead, None
            self.move_to(end)
            return known
        first = self.token
        left = self.operand()
        infixes = self.dialect.infixes
        links = 0
        while True:
            is_less = self.token.key == "<-" and self._at_less_than_negative()
            infix = infixes.get("<" if is_less else self.token.key)
            if infix is None or infix.power <= power or not self._at_operator():
                return left
            links += 1
            self.check_chain(links)
            if is_less:
                minus = replace(self.token, key="-", start=self.token.start + 1)
                self.token = self.tokens[self.index] = minus
            else:
                self.advance()
            left = self._binary(first, left, infix)

    def token_after_term(self, distance: int) -> Token:
        """Looks past the term that starts `distance` tokens on, which is not read twice."""
        start = self.index
        self.move_to(start + distance)
        term = self.term()
        self._read_ahead, after = (start + distance, term, self.index), self.token
        self.move_to(start)
        return after

    def _at_less_than_negative(self) -> bool:
        """In `x<-1` the lexer sees an arrow, which cannot follow a term."""
        return self.written(self.token) == "<-" and self.peek().start == self.token.end

    def _at_operator(self) -> bool:
        token = self.token
        if self.is_fenced(token):
            return False
        if token.key == "in":
            return not self.in_ends_term and self.peek().key not in ("parallel", "sequence")
        return token.kind == "sign" or not self.at_assignment()

    def _binary(self, first: Token, left: Term, infix: Infix) -> Term:
        operator = infix.operator
        if operator == "as":
            kind = self.type_name()
            return terms.Cast(self.since(first), left, kind)
        right = self.term(infix.power)
        match operator:
            case "and" | "or" | "implies":
                return Logical(self.since(first), operator, left, right)
        return Operation(self.since(first), operator, (left, right))

    def type_name(self) -> TypeName:
        token = self.token
        if token.key != "rule" or token.first:
            token = self.name("the name of a type")
        else:
            self.advance()
        return TypeName(self.span_of(token), token.key)

    def operand(self) -> Term:
        token = self.token
        if token.first and token.column <= self.fence:
            self.expected("a term")
        if token.kind == "number":
            return Literal(self.span_of(token), self._number(self.advance()))
        if token.kind == "string":
            return Literal(self.span_of(token), self.string(self.advance()))
        self.descend()
        form = self._term_forms.get(token.key)
        if form is not None and (token.kind == "sign" or token.key in self.reserved):
            term = form()
        elif token.key == "pick" and self.peek(2).key in ("in", "∈", "⊆") and self.lipari:
            term = self._pick()
        else:
            term = self.modular_term() or self.location("a term")
        self.depth -= 1
        return term

    @cached_property
    def _term_forms(self) -> dict[str, Callable[[], Term]]:
        return {
            **dict.fromkeys(_CONSTANTS, self._constant),
            **dict.fromkeys(("[", "{", "<<"), self._applied_collection),
            **dict.fromkeys(("not", "¬"), self._not),
            **dict.fromkeys(("forall", "∀"), self._for_all),
            **dict.fromkeys(("exists", "∃"), self._exists),
            "(": lambda: self.location("a term"),
            "∅": lambda: terms.Collection(self.span_of(self.advance()), "set", ()),
            "self": lambda: terms.Self(self.span_of(self.advance())),
            "-": self._negation,
            "|": self._cardinality,
            "@": self._reference,
            "ruleelement": self._reference,
            "if": self._conditional,
            "let": self._let,
            "pick": self._pick,
            "return": lambda: self.return_term(self.advance()),
        }

    def _number(self, token: Token) -> Number:
        written = self.written(token)
        if not self.lipari or not written.isdigit():
            return number(float(written))
        if len(written) > MOST_DIGITS:
            self.fail("number-too-long", NUMBER_TOO_LONG, self.span_of(token))
        return int(written)

    def string(self, token: Token) -> str:
        return string_value(self.written(token), keeps_backslash=self.lipari)

    def _constant(self) -> Term:
        token = self.advance()
        return Literal(self.span_of(token), _CONSTANTS[token.key])

    def at_arguments(self) -> bool:
        return self.token.key == "(" and not (self.lipari and self.token.first)

    def named(self, what: str) -> Name:
        token = self.name(what)
        span = self.span_of(token)
        if self.token.key != "(" or not self.at_arguments():
            return Name(span, token.key, span)
        arguments = self.arguments()
        name = Name(self.since(token), token.key, span, arguments, True)
        self.mentions.calls.append(name)
        return name

    def location(self, what: str) -> Term:
        """`f`, `f(a)`, `f(a)(b)`, `(t)` or `(t)(a)`."""
        first = self.token
        target = self.enclosed(lambda _: self.term()) if first.key == "(" else self.named(what)
        if self.token.key != "(":
            return target
        if self.at_arguments():
            arguments = self.arguments()
            target = Apply(self.since(first), target, arguments)
        return self._applied(first, target)

    def _applied(self, first: Token, target: Term) -> Term:
        """Further arguments must touch the term: after a blank, CoreASM starts the next rule."""
        links = 0
        while self.token.key == "(" and self.token.start == self.tokens[self.index - 1].end:
            self.check_chain(links := links + 1)
            arguments = self.arguments()
            target = Apply(self.since(first), target, arguments)
        return target

    def _applied_collection(self) -> Term:
        return self._applied(self.token, self.collection())

    def _not(self) -> Term:
        first = self.advance()
        operand = self.term(LOOSE_NOT_POWER if self.lipari else PREFIX_POWER)
        return Operation(self.since(first), "not", (operand,))

    def _negation(self) -> Term:
        first = self.advance()
        start, is_raised = self.token, self.lipari and self.peek().key == "^"
        if start.kind == "number" and not self.is_fenced(start) and not is_raised:
            amount = self._number(self.advance())
            return Literal(self.since(first), -amount)
        operand, links = self.term(PREFIX_POWER), 0
        # In mathematics `-a ^ 2` is `-(a ^ 2)`, and in CoreASM `(-a) ^ 2`.
        while self.lipari and self.token.key == "^" and self._at_operator():
            self.check_chain(links := links + 1)
            self.advance()
            operand = self._binary(start, operand, self.dialect.infixes["^"])
        return Operation(self.since(first), "negate", (operand,))

    def _cardinality(self) -> Term:
        first = self.token
        operand = self.enclosed(lambda _: self.term())
        return Operation(self.since(first), "cardinality", (operand,))

    def _reference(self) -> Term:
        first = self.advance()
        name = self.name("the name of a rule or function").key
        if first.key == "@":
            return terms.FunctionReference(self.since(first), name)
        return terms.RuleReference(self.since(first), name)

    def _conditional(self) -> Term:
        """A chain of `else if` is read in a loop, since it is no nesting."""
        links: list[tuple[Token, Term, Term]] = []
        while self.token.key == "if":
            self.check_chain(len(links))
            first = self.advance()
            outer, self.in_ends_term = self.in_ends_term, False
            condition = self.term()
            self.expect("then")
            links.append((first, condition, self.term()))
            self.in_ends_term = outer
            self.expect("else")
        term = self.term()
        for first, condition, then in reversed(links):
            term = terms.Conditional(self.since(first), condition, then, term)
        return term

    def binding(self) -> Binding:
        first = self.token
        is_lazy = self.lipari and self.is_name(self.peek()) and self.take("lazy")
        binder = self.binder(by_name=is_lazy)
        self.expect("=")
        value = self.term_before_in()
        return Binding(self.since(first), binder, value)

    def _let(self) -> Term:
        first = self.advance()
        bindings = self.separated(self.binding)
        self.check_distinct(tuple(binding.binder for binding in bindings))
        self.expect("in")
        body = self.term()
        return terms.LetTerm(self.since(first), bindings, body)

    def _for_all(self) -> Term:
        first = self.advance()
        ranges, premise = self.ranges(), self.condition()
        self.expect("holds", ":")
        claim = self.term()
        if premise is not None:
            claim = Logical(premise.span._replace(end=claim.span.end), "implies", premise, claim)
        return terms.Quantified(self.since(first), "forall", ranges, claim)

    def _exists(self) -> Term:
        first = self.advance()
        ranges = self.ranges()
        self.expect("with", ":")
        condition = self.term()
        return terms.Quantified(self.since(first), "exists", ranges, condition)

    def _pick(self) -> Term:
        first = self.advance()
        candidates, condition = self.range(), self.condition()
        return terms.Pick(self.since(first), candidates, condition)

    def return_term(self, first: Token) -> Term:
        value = self.term_before_in()
        self.expect("in")
        outer, self.in_ends_term = self.in_ends_term, False
        body = self.body(first, flush="rest")
        self.in_ends_term = outer
        return terms.Return(self.since(first), value, body)
