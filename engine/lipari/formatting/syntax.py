"""A file as the parser saw it: its tokens, and their tree before names are resolved."""

from bisect import bisect_left
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Node, Term, descendants
from lipari.core.source import Source, Span
from lipari.notations.native.dialect import LIPARI
from lipari.notations.native.parsing.declarations import Parser
from lipari.notations.native.tokens import Token, tokenize
from lipari.notations.problems import Problems


class Declaration(NamedTuple):
    node: Node
    span: Span
    """All of it, where the node has only its name."""


@dataclass(frozen=True)
class Syntax:
    source: Source
    tokens: list[Token]
    """The last is the end of the file."""
    comments: list[Span]
    declarations: list[Declaration]
    argument_lists: set[Token]
    """Each `(` that follows what it applies to."""

    @cached_property
    def _starts(self) -> list[int]:
        return [token.start for token in self.tokens]

    def first(self, span: Span) -> int:
        """The index of its first token."""
        return bisect_left(self._starts, span.start)

    def last(self, span: Span) -> int:
        return bisect_left(self._starts, span.end) - 1

    def written(self, part: Token | Span) -> str:
        return self.source.text[part.start : part.end]

    def meaning(self, index: int) -> list[object]:
        """A declaration's tree and tokens, less their places."""
        node, span = self.declarations[index]
        tokens = self.tokens[self.first(span) : self.last(span) + 1]
        return [*map(_outside, descendants(node)), *map(self.written, tokens)]

    def prose(self) -> list[list[str]]:
        return [self.written(comment).split() for comment in self.comments]


def _outside(node: Node) -> object:
    """All that tells it from another node with the same children."""

    def shape(part: object) -> object:
        if isinstance(part, Node | Span):
            return ...
        return tuple(map(shape, part)) if type(part) is tuple else part

    return type(node), [shape(getattr(node, field.name)) for field in fields(node)]


class _NotingParser(Parser):
    """Notes what the tree does not keep."""

    declared: list[Declaration]
    argument_lists: set[Token]

    def _declaration(self) -> Node | None:
        first = self.token
        node = super()._declaration()
        if node is not None:
            self.declared.append(Declaration(node, self.since(first)))
        return node

    def arguments(self) -> tuple[Term, ...]:
        self.argument_lists.add(self.token)
        return super().arguments()

    def parameters(self, *, by_name: bool = False) -> tuple[Binder, ...]:
        if self.token.key == "(":
            self.argument_lists.add(self.token)
        return super().parameters(by_name=by_name)


def parse(source: Source, limits: Limits, problems: Problems) -> Syntax:
    lexed = tokenize(source, problems, long_strings=False)
    parser = _NotingParser(lexed, LIPARI, limits, problems)
    parser.declared, parser.argument_lists = [], set()
    parser.declarations()
    tokens: list[Token] = []
    for written, token in zip(lexed.tokens, parser.tokens, strict=True):
        if token is not written:
            # The parser has found `x<-1` to be a comparison, and cut the arrow down to its `-`.
            tokens.append(replace(written, key="<", end=token.start))
            token.first, token.column = False, token.column + 1
        tokens.append(token)
    return Syntax(source, tokens, lexed.comments, parser.declared, parser.argument_lists)
