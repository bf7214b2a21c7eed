"""Expressions of TLA+, by precedence climbing, and definitions."""

from collections.abc import Callable
from functools import cached_property
from typing import Final, cast

from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.operators import INFIX, POSTFIX, PREFIX
from lipari.notations.pluscal.parsing.brackets import Brackets
from lipari.notations.pluscal.refusals import RefusalError
from lipari.notations.pluscal.syntax import Definition, Expression, Given, Name, Use
from lipari.notations.pluscal.tokens import Token, string_value
from lipari.notations.size import MOST_DIGITS, NUMBER_TOO_LONG
from lipari.values.atoms import FALSE, TRUE

_TRUTHS: Final = {"TRUE": TRUE, "FALSE": FALSE}
_SELECTING: Final = frozenset({*POSTFIX, "[", "."})
_AFTER_NAME: Final = frozenset({"==", "(", "::", "!"})
_BASES: Final = {"b": 2, "o": 8, "h": 16}


class Expressions(Brackets):
    infixes = INFIX

    def expression(self, level: int = 0) -> Expression:
        self.descend()
        whole = self._operations(level)
        self.depth -= 1
        return whole

    def _operations(self, level: int) -> Expression:
        """Operators are no nesting, however tightly they bind."""
        first = self.token
        left, links = self._operand(), 0
        if self.token.key in _SELECTING:
            left = self._selected(first, left)
        while self.infixes.get(self.token.key, 0) > level and not self._is_fenced():
            self.check_chain(links := links + 1)
            sign = self.advance().key
            operands = [left, self._operations(INFIX[sign])]
            while sign == "\\X" and self.take(sign):
                operands.append(self._operations(INFIX[sign]))
            left = Use(self.since(first), sign, tuple(operands))
        return left

    def _is_fenced(self) -> bool:
        return self.token.first and self.token.column <= self.fence

    def _selected(self, first: Token, target: Expression) -> Expression:
        links = 0
        while self.token.key in _SELECTING and not self._is_fenced():
            self.check_chain(links := links + 1)
            if self.token.key in POSTFIX:
                sign = self.advance().key
                target = Use(self.since(first), sign, (target,))
            else:
                argument = self.selector()
                target = Use(self.since(first), syntax.APPLICATION, (target, argument))
        return target

    def _operand(self) -> Expression:
        token = self.token
        if token.kind in ("number", "string") or token.key in _TRUTHS:
            return self.given()
        if token.key in self._bracketed:
            return self.unfenced(lambda: self._bracketed[token.key](self.advance()))
        if token.key in self._forms:
            return self._forms[token.key](self.advance())
        if not self.is_name(token):
            self.expected("an expression")
        after = self.peek().key
        if after not in _AFTER_NAME:
            return Use(self.span_of(self.advance()), token.key)
        if after == "==":
            message = (
                f"Expected an expression, but `{token.key[:40]} ==` begins a definition. "
                "To compare, write `=`."
            )
            raise RefusalError("syntax", message, self.span_of(token))
        named: Expression = self._use()
        if self.take("::"):
            return self.expression()
        while self.token.key == "!":
            self.advance()
            member = self._use()
            named = syntax.Qualified(self.since(token), named, member)
        return named

    @cached_property
    def _bracketed(self) -> dict[str, Callable[[Token], Expression]]:
        return {"(": self.parenthesized, "<<": self.angled, "{": self.braced, "[": self.squared}

    @cached_property
    def _forms(self) -> dict[str, Callable[[Token], Expression]]:
        return {
            **dict.fromkeys(PREFIX, self._prefixed),
            **dict.fromkeys(("/\\", "\\/"), self._bullets),
            **dict.fromkeys(("\\A", "\\E", "\\AA", "\\EE", "CHOOSE"), self._quantified),
            **dict.fromkeys(("WF_", "SF_"), self._fairness),
            "@": lambda token: Use(self.span_of(token), "@"),
            "IF": self._conditional,
            "CASE": self._case,
            "LET": self._let,
            "LAMBDA": self._lambda,
        }

    def given(self) -> Given:
        token = self.advance()
        span, key = self.span_of(token), token.key
        if token.kind != "number":
            return Given(span, string_value(key) if token.kind == "string" else _TRUTHS[key])
        if len(key) > MOST_DIGITS:
            raise RefusalError("number-too-long", NUMBER_TOO_LONG, span)
        if "." in key:
            return Given(span, float(key))
        return Given(span, int(key[2:], _BASES[key[1].lower()]) if key[0] == "\\" else int(key))

    def _use(self) -> Use:
        first = self.token
        # After `!`, a number or a sign picks a part of a definition.
        if first.key != "(":
            self.advance()
        has_arguments = self.token.key == "(" and not self._is_fenced()
        arguments = self.listed(")", self._argument) if has_arguments else ()
        return Use(self.since(first), first.key, arguments)

    def _argument(self) -> Expression:
        is_operator = self.token.key in INFIX or self.token.key in (*PREFIX, *POSTFIX, "-.")
        if is_operator and self.peek().key in (",", ")"):
            return Use(self.span_of(self.token), self.advance().key)
        return self.expression()

    def _prefixed(self, sign: Token) -> Expression:
        operand = self.expression(PREFIX[sign.key])
        return Use(self.since(sign), syntax.NEGATION if sign.key == "-" else sign.key, (operand,))

    def _bullets(self, first: Token) -> Expression:
        outer, self.fence = self.fence, first.column
        whole, links = self.expression(), 0
        while (self.token.key, self.token.column) == (first.key, first.column):
            self.check_chain(links := links + 1)
            self.advance()
            item = self.expression()
            whole = Use(self.since(first), first.key, (whole, item))
        self.fence = outer
        return whole

    def _quantified(self, first: Token) -> Expression:
        bounds = self.bounds()
        self.expect(":")
        body = self.expression()
        return syntax.Binding(self.since(first), cast(syntax.Binds, first.key), bounds, body)

    def _fairness(self, first: Token) -> Expression:
        if self.token.key in self._bracketed:
            subscript = self._operand()
        else:
            name = self.name("the variables that the action changes")
            subscript = Use(name.span, name.name)
            while self.take("!"):
                name = self.name()
                subscript = syntax.Qualified(name.span, subscript, Use(name.span, name.name))
        action = self.unfenced(lambda: self.parenthesized(self.expect("(")))
        return Use(self.since(first), first.key, (subscript, action))

    def _conditional(self, first: Token) -> Expression:
        """A chain of `ELSE IF` is read in a loop, since it is no nesting."""
        links: list[tuple[Token, Expression, Expression]] = []
        while True:
            self.check_chain(len(links))
            test = self.expression()
            self.expect("THEN")
            links.append((first, test, self.expression()))
            self.expect("ELSE")
            first = self.token
            if not self.take("IF"):
                break
        whole = self.expression()
        for start, test, then in reversed(links):
            whole = Use(self.since(start), "IF", (test, then, whole))
        return whole

    def _case(self, first: Token) -> Expression:
        parts: list[Expression] = []
        while not parts or (len(parts) % 2 == 0 and not self._is_fenced() and self.take("[]")):
            if not (parts and self.take("OTHER")):
                parts.append(self.expression())
            self.expect("->")
            parts.append(self.expression())
        return Use(self.since(first), "CASE", tuple(parts))

    def _let(self, first: Token) -> Expression:
        definitions = self.definitions()
        self.close(first, "IN")
        body = self.expression()
        return syntax.Let(self.since(first), definitions, body)

    def _lambda(self, first: Token) -> Expression:
        parameters = self.commas(self.name)
        self.expect(":")
        definition = Definition(self.span_of(first), "lambda", parameters, self.expression())
        return syntax.Lambda(self.since(first), definition)

    def at_definition(self) -> bool:
        second = self.peek().key
        if self.token.key == "-.":
            return self.peek(2).key == "=="
        if not self.is_name(self.token):
            return False
        if second in ("(", "["):
            return self.peek(self.past_brackets(1)).key == "=="
        return self.peek(3 if second in INFIX else 2 if second in POSTFIX else 1).key == "=="

    def definitions(self) -> tuple[Definition, ...]:
        found = []
        while self.at_definition() or self.token.key == "RECURSIVE":
            if self.take("RECURSIVE"):
                self.commas(self.operator)
            else:
                found.append(self.definition())
        return tuple(found)

    def operator(self) -> Name:
        """`x`, `F(_, _)` or `_ + _`."""
        if self.take("_"):
            sign = self.advance()
            return Name(self.span_of(sign), sign.key, 1 + self.take("_"))
        name = self.name()
        blanks = self.listed(")", lambda: self.expect("_")) if self.token.key == "(" else ()
        return Name(name.span, name.name, len(blanks))

    def definition(self) -> Definition:
        head = self.advance()
        name = Name(self.span_of(head), head.key)
        parameters: tuple[Name, ...] = ()
        if self.token.key == "[":
            opener = self.advance()
            bounds = self.unfenced(self.bounds)
            self.close(opener, "]")
            self.expect("==")
            body = self.expression()
            function = syntax.Binding(self.since(head), "function", bounds, body)
            return Definition(name.span, name.name, (), function, is_function=True)
        if head.key == "-.":
            parameters = (self.name(),)
        elif self.token.key == "(":
            parameters = self.listed(")", self.operator)
        elif self.token.key != "==":
            sign = self.advance()
            parameters = (name, self.name()) if sign.key in INFIX else (name,)
            name = Name(self.span_of(sign), sign.key)
        self.expect("==")
        value = self.instance() if self.token.key == "INSTANCE" else self.expression()
        return Definition(name.span, name.name, parameters, value)

    def instance(self) -> syntax.Instance:
        self.expect("INSTANCE")
        module = self.name("the name of a module")
        substitutions = self.commas(self._substitution) if self.take("WITH") else ()
        return syntax.Instance(module.span, module.name, substitutions)

    def _substitution(self) -> Definition:
        name = self.advance()
        self.expect("<-")
        return Definition(self.span_of(name), name.key, (), self._argument())

    def lone_expression(self) -> Expression:
        whole = self.expression()
        if self.token.kind != "end":
            self.expected("the end of the expression")
        return whole
