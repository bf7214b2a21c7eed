"""The column in which each line starts.

Members stand one step right of the line that opens them. Where the author has aligned a line with
a word in the middle of an earlier one, which may well carry meaning, it moves with that word.
"""

from dataclasses import dataclass, field
from typing import Final

from lipari.core import rules, terms
from lipari.core.specification import ModuleDeclaration
from lipari.formatting.structure import Construct, Structure
from lipari.notations.native import surface
from lipari.notations.native.tokens import Token, word_set

STEP: Final = 2

_BEFORE_A_BODY: Final = word_set("then else ifnone next catch otherwise _ do in when")
# Their bodies may stand in their own column, so that several in a row make no staircase.
_MAY_BE_FLUSH: Final = (rules.Let, rules.Local, surface.LetArrow, terms.Return)
_MODULES: Final = (ModuleDeclaration, surface.InlineModule)


@dataclass(slots=True)
class _Open:
    """A construct whose end has not been reached."""

    construct: Construct
    base: int
    """The new column from which its lines are indented."""
    levels: list[tuple[int, int]]
    """The old and the new column of the lines in it that later ones may be nested under."""
    body: int
    """The new column for the next rule that starts a list."""
    anchors: dict[int, int] = field(default_factory=dict)
    """The new column of each of its terms that starts in the middle of a line, by the old."""
    term_end: int = -1
    first_member: int | None = None
    """The new column of its first rule or arm."""


class Indentation:
    """Is told of each token in turn: `start_line` if it starts a line, and then `placed`."""

    def __init__(self, tokens: list[Token], structure: Structure) -> None:
        self._tokens, self._structure = tokens, structure
        self._columns: list[int] = []
        self._indent = 0
        self._open: list[_Open] = []
        self._waiting = structure.constructs[::-1]
        self._line_after = _next_line_starts(tokens)

    def start_line(self, index: int) -> int:
        self._close_before(index)
        self._indent = self._column(index, self._open[-1]) if self._open else 0
        return self._indent

    def placed(self, index: int, column: int) -> None:
        token = self._tokens[index]
        self._columns.append(self._indent if token.first else column)
        self._close_before(index)
        if self._open:
            inner = self._open[-1]
            inner.term_end = max(inner.term_end, self._structure.term_ends.get(index, -1))
            if index in self._structure.leaders and inner.first_member is None:
                inner.first_member = None if self._is_default(index) else self._columns[index]
            if not token.first and (index in self._structure.term_starts or token.key == "("):
                inner.anchors[token.column] = column
        while self._waiting and self._waiting[-1].first == index:
            self._begin(self._waiting.pop())

    def _close_before(self, index: int) -> None:
        while self._open and self._open[-1].construct.last < index:
            self._open.pop()

    def _begin(self, construct: Construct) -> None:
        token, column = self._tokens[construct.first], self._columns[construct.first]
        base = column if not token.first and self._hangs(construct) else self._indent
        self._open.append(_Open(construct, base, [(token.indent, self._indent)], base + STEP))
        if not token.first:
            self._open[-1].anchors[token.column] = column

    def _hangs(self, construct: Construct) -> bool:
        """It starts in the middle of a line, and what follows is aligned with it, or near it."""
        first, last = self._tokens[construct.first], self._tokens[construct.last]
        if construct.node is None:
            return last.first and last.column == first.column
        if last.line == first.line:
            return False
        line = self._line_after[construct.first]
        while construct.has_body and line <= construct.last:
            token = self._tokens[line]
            if token.column <= first.column:
                if token.column == first.column and line not in self._structure.leaders:
                    return True
                break
            line = self._line_after[line]
        after = self._line_after[construct.last]
        leader = self._structure.leaders.get(after, after)
        is_aligned = not self._tokens[leader].first or after not in self._structure.leaders
        return is_aligned and self._tokens[after].column > first.indent

    def _column(self, index: int, inner: _Open) -> int:
        token, construct = self._tokens[index], inner.construct
        if index in self._structure.leaders:
            return self._member(index, inner)
        if construct.node is None and index == construct.last:
            return inner.base
        is_word = index > inner.term_end and index not in self._structure.term_ends
        if construct.node is None or isinstance(construct.node, surface.Option) or not is_word:
            return self._continued(token, inner, STEP * (1 + construct.has_body))
        if token.key.startswith("end") or token.key == "doend" or self._ends_block(index, inner):
            column = inner.base
        elif self._is_heading_of_part(token, construct):
            column = inner.base + STEP if inner.first_member is None else inner.first_member
        else:
            is_heading = construct.has_body and token.key not in _BEFORE_A_BODY
            column = self._continued(token, inner, STEP * (1 + is_heading))
        if token.key in _BEFORE_A_BODY:
            inner.body = column + STEP
        return column

    def _ends_block(self, index: int, inner: _Open) -> bool:
        return self._tokens[index].key == "reset" and inner.first_member is not None

    def _is_heading_of_part(self, token: Token, construct: Construct) -> bool:
        if isinstance(construct.node, rules.Case):
            return token.key in ("otherwise", "_")
        return isinstance(construct.node, _MODULES) and token.key in ("entry", "do")

    def _member(self, index: int, inner: _Open) -> int:
        leader = self._structure.leaders[index]
        if leader != index:
            return self._columns[leader]
        node, (old, new) = inner.construct.node, inner.levels[0]
        if isinstance(node, rules.Assign):
            node = node.value
        if isinstance(node, _MAY_BE_FLUSH) and self._tokens[index].column == old:
            return new
        is_arm = isinstance(node, rules.Case) and not self._is_default(index)
        return inner.base + STEP if is_arm else inner.body

    def _is_default(self, index: int) -> bool:
        return self._tokens[index - 1].key in ("otherwise", ":", "_")

    def _continued(self, token: Token, inner: _Open, step: int) -> int:
        """A further line of a heading or a term keeps its place among the lines above it."""
        levels = inner.levels
        while len(levels) > 1 and levels[-1][0] > token.column:
            levels.pop()
        old, new = levels[-1]
        is_outermost = len(levels) == 1
        if token.column <= old and not (is_outermost and inner.construct.node is None):
            return new
        column = None if token.key == "then" else inner.anchors.get(token.column)
        if column is None:
            column = inner.base + step if is_outermost else new + STEP
        levels.append((token.column, column))
        return column


def _next_line_starts(tokens: list[Token]) -> list[int]:
    """For each token, the next that starts a line."""
    found, following = [], len(tokens) - 1
    for index in reversed(range(len(tokens))):
        found.append(following)
        following = index if tokens[index].first else following
    return found[::-1]
