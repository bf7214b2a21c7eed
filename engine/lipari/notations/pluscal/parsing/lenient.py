"""Reads as much of a half-typed algorithm as can be read, for an editor. It reports nothing."""

from collections.abc import Callable
from contextlib import suppress
from typing import Final, TypeVar

from lipari.core.limits import Limits
from lipari.core.source import Source
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.parsing.algorithms import AlgorithmParser
from lipari.notations.pluscal.parsing.modules import ALGORITHM, parse_module
from lipari.notations.pluscal.refusals import RefusalError
from lipari.notations.pluscal.syntax import Block, Body, Module, Statement
from lipari.notations.pluscal.tokens import Token
from lipari.notations.problems import Problems
from lipari.notations.typography import plain

Item = TypeVar("Item")

_BODIES: Final = ("macro", "procedure", "process")
_SECTIONS: Final = ("", "define", "fair", *_BODIES)


def parse_leniently(source: Source, limits: Limits) -> Module | None:
    module = parse_module(source, limits, Problems())
    if module and not module.algorithm and (start := ALGORITHM.search(plain(source.text))):
        with suppress(RefusalError):
            module.algorithm = _LenientParser(source, start.start(), limits).algorithm()
    return module


class _LenientParser(AlgorithmParser):
    def algorithm(self) -> syntax.Algorithm:
        self.expect("--")
        self.take("fair")
        word, name = self.expect("algorithm"), self.name()
        self.braces = self.take("{")
        variables = self._variables()
        definitions: list[syntax.Definition] = []
        bodies: dict[str, list[Body]] = {kind: [] for kind in _BODIES}

        def section() -> None:
            key = self.token.key
            if key == "define":
                self.advance()
                self.take("{")
                while self.token.key not in (*_SECTIONS, "end", "}", "begin"):
                    self._attempt(lambda: definitions.append(self.definition()))
            elif key in ("macro", "procedure"):
                bodies[key].append(self._routine())
            elif key in ("fair", "process"):
                bodies["process"].append(self._process())
            elif key in ("begin", "{") and not bodies["process"]:
                bodies["process"].append(Body(name.span, name.name, (), (), self._body(word)))
            else:
                self.advance()

        while self.token.kind != "end":
            self._attempt(section)
        parts = (tuple(bodies[kind]) for kind in _BODIES)
        return syntax.Algorithm(name.span, name.name, False, variables, tuple(definitions), *parts)

    def _attempt(self, read: Callable[[], Item]) -> Item | None:
        """After an error, goes on at the next line or statement after the place where it began."""
        start, state = self.index, (self.depth, self.fence)
        try:
            return read()
        except RefusalError as refusal:
            self.depth, self.fence = state
            # Trying again at each level would take quadratic time.
            is_hopeless = refusal.diagnostic.code == "nested-too-deeply"
            self.move_to(len(self.tokens) if is_hopeless else start + 1)
            while not (self.token.first or self.token.key == "{" or self.take(";")):
                self.advance()
            return None

    def _variables(self) -> tuple[syntax.Declaration, ...]:
        found = []
        while self.take("variable", "variables"):
            while self.token.key not in (*_SECTIONS, "begin", "{", "variable", "variables"):
                first = self.token
                if declaration := self._attempt(self._declaration):
                    found.append(declaration)
                elif self.is_name(first):
                    name = syntax.Name(self.span_of(first), first.key)
                    found.append(syntax.Declaration(name.span, name, None, False))
                self.take(",", ";")
        return tuple(found)

    def _body(self, word: Token) -> Block:
        self.expect("{" if self.braces else "begin")
        found: list[Statement] = []
        while self.token.key not in _SECTIONS:
            found += self._statements()
            if self.braces and self.token.key == "}" and self.peek().key in (*_SECTIONS, "{", "}"):
                break
            if self.token.key == "end" and self.peek().key == word.key:
                self.move_to(self.index + 2)
                break
            # The rest of a construct whose start could not be read.
            self.move_to(self.index + (2 if self.token.key == "end" else 1))
            self.take(";")
        return tuple(found)

    def _end(self, opener: Token) -> None:
        if self.braces:
            self.take("}")
        elif self.token.key == "end" and self.peek().key == opener.key:
            self.move_to(self.index + 2)
        self.take(";")

    def _statements(self) -> Block:
        found: list[Statement] = []
        while self.token.key not in (*_SECTIONS, "end", "else", "elsif", "or", "}"):
            first = self.token
            if self.is_name(first) and self.peek().key == ":":
                self.move_to(self.index + 2)
                self.take("+", "-")
                found.append(syntax.Label(self.span_of(first), first.key))
            else:
                found += self._attempt(self._labelled) or ()
        return tuple(found)
