"""The algorithm, in its P-syntax (`begin … end`) or its C-syntax (braces)."""

from collections.abc import Callable
from functools import cached_property
from typing import Final, Literal, TypeVar

from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.operators import INFIX
from lipari.notations.pluscal.parsing.expressions import Expressions
from lipari.notations.pluscal.refusals import RefusalError
from lipari.notations.pluscal.syntax import Block, Body, Branch, Declaration, Expression, Statement
from lipari.notations.pluscal.tokens import Token

Item = TypeVar("Item")

_KEYWORDS: Final = """
    assert await begin call define do either else elsif end goto if macro or print procedure
    process return skip then variable variables when while with"""
_BLOCK_ENDS: Final = ("end", "else", "elsif", "or", "}", "")
_SECTIONS: Final = ("begin", "{", "define", "macro", "procedure", "process", "fair")
_SIMPLE: Final[dict[str, Literal["await", "assert", "print", "skip"]]] = {
    "await": "await",
    "when": "await",
    "assert": "assert",
    "print": "print",
    "skip": "skip",
}


class AlgorithmParser(Expressions):
    reserved = Expressions.reserved | frozenset(_KEYWORDS.split())
    whole = "algorithm"
    infixes = {sign: level for sign, level in INFIX.items() if sign not in (":=", "||")}  # noqa: RUF012
    braces = False

    def algorithm(self) -> syntax.Algorithm:
        self.expect("--")
        is_fair = self.take("fair")
        word = self.expect("algorithm")
        name = self.name("the name of the algorithm")
        opener = self.token
        self.braces = self.take("{")
        variables = self._variables()
        definitions = self._define() if self.token.key == "define" else ()
        macros = self._all("macro", self._routine)
        procedures = self._all("procedure", self._routine)
        processes = []
        while self.token.key == "process" or self._at_fair_process():
            processes.append(self._process())
        if processes:
            self._end(opener if self.braces else word)
        else:
            # Until version 1.6 of the translator, this was the place of the word.
            is_fair |= self.take("fair")
            self.take("+")
            processes.append(Body(name.span, name.name, (), (), self._body(word)))
            if self.braces:
                self._end(opener)
        parts = variables, definitions, macros, procedures, tuple(processes)
        return syntax.Algorithm(name.span, name.name, is_fair, *parts)

    def _at_fair_process(self) -> bool:
        return self.token.key == "fair" and self.peek(1 + (self.peek().key == "+")).key == "process"

    def _all(self, word: str, read: Callable[[], Body]) -> tuple[Body, ...]:
        found = []
        while self.token.key == word:
            found.append(read())
        return tuple(found)

    def _end(self, opener: Token) -> None:
        self.close(opener, *(["}"] if self.braces else ["end", opener.key]))
        self.take(";")

    def _variables(self) -> tuple[Declaration, ...]:
        found = []
        while self.take("variable", "variables"):
            while self.token.key not in (*_SECTIONS, "variable", "variables"):
                found.append(self._declaration())
                if not self.take(",", ";") and self.token.key not in _SECTIONS:
                    self.expected("`,` or `;`")
        return tuple(found)

    def _declaration(self) -> Declaration:
        first, name = self.token, self.name("the name of a variable")
        sign = self.token.key
        value = self.expression() if self.take("=", "\\in") else None
        return Declaration(self.since(first), name, value, sign == "\\in")

    def _binding(self) -> Declaration:
        declaration = self._declaration()
        if declaration.value is None:
            self.expected("`=` or `\\in`")
        return declaration

    def _define(self) -> tuple[syntax.Definition, ...]:
        word = self.advance()
        opener = self.expect("{") if self.braces else word
        definitions = self.definitions()
        self.take(";")
        self._end(opener)
        return definitions

    def _routine(self) -> Body:
        word = self.advance()
        name = self.name(f"the name of the {word.key}")
        if self.token.key != "(":
            self.expected("`(`")
        parameters = self.listed(")", self._declaration)
        return Body(name.span, name.name, parameters, self._variables(), self._body(word))

    def _process(self) -> Body:
        fairness: Literal["weak", "strong"] | None = None
        if self.take("fair"):
            fairness = "strong" if self.take("+") else "weak"
        word = self.advance()
        identity = self._in_parentheses(self._binding)
        name, variables = identity.name, self._variables()
        return Body(name.span, name.name, (), variables, self._body(word), identity, fairness)

    def _in_parentheses(self, read: Callable[[], Item]) -> Item:
        """They are there only in the C-syntax."""
        opener = self.expect("(") if self.braces else None
        item = read()
        if opener:
            self.close(opener, ")")
        return item

    def _body(self, word: Token) -> Block:
        opener = self.expect("{" if self.braces else "begin")
        statements = self._statements()
        if not statements:
            self.expected("a statement")
        self._end(opener if self.braces else word)
        return statements

    def _statements(self) -> Block:
        found: list[Statement] = []
        while self.token.key not in _BLOCK_ENDS:
            found += self._labelled()
        return tuple(found)

    def _branch(self) -> Branch:
        first, depth = self.token, self.depth
        # Braces are a level themselves.
        if first.key != "{":
            self.descend()
        body = self._labelled(alone=True) if self.braces else self._statements()
        self.depth = depth
        return Branch(self.since(first), body)

    def _labelled(self, *, alone: bool = False) -> Block:
        first, label = self.token, []
        if self.is_name(first) and self.peek().key == ":":
            if first.key in (syntax.DONE, syntax.ERROR):
                message = f"`{first.key}` cannot be a label: PlusCal has its own use for it."
                raise RefusalError("misplaced-label", message, self.span_of(first))
            self.move_to(self.index + 2)
            fairness = self.advance().key if self.token.key in ("+", "-") else ""
            label.append(syntax.Label(self.span_of(first), first.key, fairness))
        if self.braces and self.token.key == "{":
            self.descend()
            opener, statements = self.advance(), self._statements()
            self._end(opener)
            self.depth -= 1
            return (*label, *statements)
        if self.token.key in self._compounds:
            return (*label, self._compounds[self.token.key](self.advance()))
        statement = self._plain()
        self._semicolon()
        if (
            isinstance(statement, syntax.Call)
            and not alone
            and self.token.key in ("goto", "return")
        ):
            then = self._plain()
            assert isinstance(then, syntax.Goto | syntax.Return)
            statement = syntax.Call(statement.span, statement.procedure, statement.arguments, then)
            self._semicolon()
        return (*label, statement)

    def _semicolon(self) -> None:
        if not self.take(";") and self.token.key not in (*_BLOCK_ENDS, "{"):
            self.expected("`;`")

    def _plain(self) -> Statement:
        first = self.token
        if self.take(*_SIMPLE):
            value = None if first.key == "skip" else self.expression()
            return syntax.Simple(self.since(first), _SIMPLE[first.key], value)
        if self.take("return"):
            return syntax.Return(self.since(first))
        if self.take("goto"):
            is_quoted = self.token.key == f'"{syntax.DONE}"'
            label = self.advance().key[1:-1] if is_quoted else self.name("a label").name
            return syntax.Goto(self.since(first), label)
        if self.take("call") or self.peek().key == "(":
            name = self.name("a statement" if self.token is first else "a procedure").name
            if self.token.key != "(":
                self.expected("`(`")
            arguments = self.listed(")", self.expression)
            if first.key == "call":
                return syntax.Call(self.since(first), name, arguments, None)
            return syntax.MacroCall(self.since(first), name, arguments)
        parts = [self._part("a statement")]
        while self.take("||"):
            parts.append(self._part("a variable"))
        return syntax.Assignment(self.since(first), tuple(parts))

    def _part(self, what: str) -> syntax.Part:
        first, name, path = self.token, self.name(what), self.path()
        self.expect(":=")
        value = self.expression()
        span = self.since(first)
        return syntax.Part(span, syntax.Use(name.span, name.name), syntax.Change(span, path, value))

    @cached_property
    def _compounds(self) -> dict[str, Callable[[Token], Statement]]:
        return {"if": self._if, "while": self._while, "either": self._either, "with": self._with}

    def _test(self, word: str) -> Expression:
        test = self._in_parentheses(self.expression)
        if not self.braces:
            self.expect(word)
        return test

    def _finish(self, word: Token) -> None:
        if not self.braces:
            self._end(word)

    def _if(self, word: Token) -> Statement:
        """A chain of `elsif` or `else if` is read in a loop, since it is no nesting."""
        links = [(word, self._test("then"), self._branch())]
        chained = ("else", "if") if self.braces else ("elsif",)
        while tuple(self.peek(ahead).key for ahead in range(len(chained))) == chained:
            self.check_chain(len(links))
            first = self.peek(len(chained) - 1)
            self.move_to(self.index + len(chained))
            links.append((first, self._test("then"), self._branch()))
        otherwise = self._branch() if self.take("else") else Branch(self.span_of(word), ())
        self._finish(word)
        for first, test, then in reversed(links):
            whole = syntax.If(self.since(first), (then, otherwise), test)
            otherwise = Branch(whole.span, (whole,))
        return whole

    def _while(self, word: Token) -> Statement:
        test, body = self._test("do"), self._branch()
        self._finish(word)
        return syntax.While(self.since(word), (body,), test)

    def _either(self, word: Token) -> Statement:
        branches = [self._branch()]
        while self.take("or"):
            branches.append(self._branch())
        self._finish(word)
        return syntax.Either(self.since(word), tuple(branches))

    def _with(self, word: Token) -> Statement:
        bindings = self._in_parentheses(self._bindings)
        if not self.braces:
            self.expect("do")
        body = self._branch()
        self._finish(word)
        return syntax.With(self.since(word), (body,), bindings)

    def _bindings(self) -> tuple[Declaration, ...]:
        found = [self._binding()]
        while self.take(",", ";") and self.token.key not in ("do", ")"):
            found.append(self._binding())
        return tuple(found)
