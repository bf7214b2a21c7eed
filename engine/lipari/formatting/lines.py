"""Puts tokens and comments together as lines, with the empty lines between them."""

from dataclasses import dataclass, field
from heapq import merge
from itertools import pairwise
from typing import Final

from lipari.core.source import Span
from lipari.core.specification import ModuleDeclaration, RuleDeclaration
from lipari.formatting.indentation import Indentation
from lipari.formatting.spacing import gaps
from lipari.formatting.structure import Structure
from lipari.formatting.syntax import Syntax
from lipari.notations.native import surface
from lipari.notations.native.tokens import TAB_WIDTH, Token

_BEFORE_A_REMARK: Final = 2
# Comments at the ends of lines that are at most so far apart start in one column.
_NEAR: Final = 2
_SET_APART: Final = (RuleDeclaration, ModuleDeclaration, surface.Agent)


@dataclass(slots=True, eq=False)
class _Line:
    margin: str
    """As it was written."""
    follows_gap: bool
    tokens: list[tuple[list[Span], Token]] = field(default_factory=list)
    """Each with the comments before it."""
    remarks: list[Span] = field(default_factory=list)
    """The comments after its tokens, if it has any."""
    indent: int = 0
    code: str = ""
    remark_column: int = 0

    @property
    def old_indent(self) -> int:
        return len(self.margin.expandtabs(TAB_WIDTH))


def laid_out(syntax: Syntax) -> str:
    lines = _split(syntax)
    _write_code(lines, syntax)
    _indent_comments(lines)
    _align_remarks(lines, syntax)
    _set_declarations_apart(lines, syntax)
    return "".join(
        "\n" * (line.follows_gap and number > 0) + _written(line, syntax) + "\n"
        for number, line in enumerate(lines)
    )


def _split(syntax: Syntax) -> list[_Line]:
    text, lines, done = syntax.source.text, list[_Line](), 0
    parts: list[Token | Span] = [*syntax.tokens[:-1]]
    spans_lines = False
    for part in merge(parts, syntax.comments, key=lambda part: part.start):
        gap, done = text[done : part.start], part.end
        if not lines or "\n" in gap or (spans_lines and isinstance(part, Token)):
            lines.append(_Line(gap.rpartition("\n")[2], gap.count("\n") > 1))
            spans_lines = False
        line = lines[-1]
        if isinstance(part, Token):
            line.tokens.append((line.remarks, part))
            line.remarks = []
        else:
            line.remarks.append(part)
            spans_lines |= "\n" in syntax.written(part)
    return lines


def _write_code(lines: list[_Line], syntax: Syntax) -> None:
    structure = Structure(syntax)
    indentation, before = Indentation(syntax.tokens, structure), gaps(syntax, structure)
    index = 0
    for line in lines:
        if not line.tokens:
            continue
        column = line.indent = indentation.start_line(index)
        parts: list[str] = []
        for comments, token in line.tokens:
            lead = "".join(f"{syntax.written(comment)} " for comment in comments)
            if parts:
                lead = f" {lead}" if comments else before[index]
            indentation.placed(index, column + len(lead))
            written = syntax.written(token)
            parts += [lead, written]
            # As the parser counts: an accent takes no column of its own.
            column += len(lead) + len(token.key if token.kind == "name" else written)
            index += 1
        line.code = " " * line.indent + "".join(parts)


def _indent_comments(lines: list[_Line]) -> None:
    """A comment goes with the code after it, unless it is the last thing in a deeper block."""
    blocks: list[_Line] = []
    waiting: list[_Line] = []
    for line in [*lines, None]:
        if line is not None and not line.tokens:
            waiting.append(line)
            continue
        old, new = (line.old_indent, line.indent) if line else (0, 0)
        for comment in waiting:
            while blocks and blocks[-1].old_indent > comment.old_indent:
                blocks.pop()
            is_deeper = bool(blocks) and blocks[-1].old_indent > old
            comment.indent = max(blocks[-1].indent, new) if is_deeper else new
        waiting = []
        while blocks and blocks[-1].old_indent >= old:
            blocks.pop()
        blocks += [line] if line else []


def _align_remarks(lines: list[_Line], syntax: Syntax) -> None:
    groups: list[list[_Line]] = []
    last = -_NEAR - 1
    for number, line in enumerate(lines):
        last = -_NEAR - 1 if line.follows_gap else last
        goes_on = last == number - 1 and _stands_under(line, lines[last], syntax)
        if line.remarks and (line.tokens or goes_on):
            if number - last > _NEAR:
                groups.append([])
            groups[-1].append(line)
            last = number
    for group in groups:
        column = max(len(line.code) for line in group) + _BEFORE_A_REMARK
        for line in group:
            line.remark_column = column


def _stands_under(line: _Line, above: _Line, syntax: Syntax) -> bool:
    """A comment on a line of its own that goes on with the one at the end of the line above."""
    if not line.remarks:
        return False
    position = syntax.source.position
    return position(line.remarks[0].start).column == position(above.remarks[0].start).column


def _set_declarations_apart(lines: list[_Line], syntax: Syntax) -> None:
    """An empty line goes around a rule, agent or module of several lines, and its comments."""
    numbers = [number for number, line in enumerate(lines) for _ in line.tokens]
    extents = [
        (numbers[syntax.first(span)], numbers[syntax.last(span)], isinstance(node, _SET_APART))
        for node, span in syntax.declarations
    ]
    for above, below in pairwise(extents):
        between = lines[above[1] + 1 : below[0] + 1]
        is_long = any(is_rule and first < last for first, last, is_rule in (above, below))
        if is_long and between and not any(line.follows_gap for line in between):
            own = (line for line in between if line.tokens or not line.indent + line.remark_column)
            next(own).follows_gap = True


def _written(line: _Line, syntax: Syntax) -> str:
    if not line.remarks:
        return line.code
    first, *others = " ".join(map(syntax.written, line.remarks)).split("\n")
    margin = " " * line.indent
    # A comment of several lines moves as a whole, or else only its first line does.
    if all(each.startswith(line.margin) for each in others if each.strip()):
        others = [margin + each.removeprefix(line.margin) for each in others]
    start = line.code.ljust(line.remark_column or line.indent)
    return "\n".join(each.rstrip() for each in (start + first, *others))
