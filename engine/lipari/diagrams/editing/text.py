"""Putting rules into a text and taking them out, in the layout that it has."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Final, TypeAlias

from lipari.core import modular, rules
from lipari.core.comments import without_comments
from lipari.core.nodes import Node, Rule, children, descendants
from lipari.core.source import Span
from lipari.diagrams.catalogue import Drawing
from lipari.diagrams.editing.requests import Change, EditError
from lipari.diagrams.model import Machine, Model
from lipari.notations import recognition

Wording: TypeAlias = list[Change]
"""One way to write an edit."""

INDENT: Final = "  "
LISTS: Final = (rules.Parallel, rules.Sequence, modular.Control)


@dataclass(frozen=True)
class Proposal:
    wordings: Iterable[Wording]
    """The first that reads back as it should is taken."""
    is_right: Callable[[Drawing], bool]
    span: Span
    """Where the edit belongs."""
    refusal: str = "This edit has no safe form in the text."


def one_line(text: str, what: str) -> str:
    """What a person has typed, which must not reach past its own place in the source."""
    if "\n" in text.strip() or "\r" in text:
        raise EditError(f"Write {what} on one line here.")
    if without_comments(f"{text}*/") != f"{text}*/":
        raise EditError(f"Write {what} without a comment here.")
    return text.strip()


def inserted(file: str, offset: int, text: str) -> Change:
    return Change(Span(file, offset, offset), text)


class Layout:
    def __init__(self, model: Model, machine: Machine) -> None:
        self._model, self._specification = model, machine.specification
        file = self._specification.file
        written = recognition.by_text(model.sources[file].text)
        notation = written or recognition.by_extension(file) or recognition.LIPARI
        self.is_lipari = notation is recognition.LIPARI
        self.is_asmetal = notation is recognition.ASMETAL
        self.is_pluscal = notation is recognition.PLUSCAL
        self.is_native = self.is_lipari or notation is recognition.COREASM
        self.endif = " endif" if self.is_asmetal else ""

    @cached_property
    def parents(self) -> dict[Node, Node]:
        nodes = (node for each in self._specification.declarations() for node in descendants(each))
        return {child: node for node in nodes for child in children(node)}

    def line_start(self, span: Span) -> int:
        return self._model.bare(span.file).rfind("\n", 0, span.start) + 1

    def line_end(self, span: Span) -> int:
        text = self._model.bare(span.file)
        return end if (end := text.find("\n", span.end)) >= 0 else len(text)

    def starts_line(self, span: Span) -> bool:
        return not self._model.sources[span.file].text[self.line_start(span) : span.start].strip()

    def ends_line(self, span: Span) -> bool:
        return not self._model.bare(span.file)[span.end : self.line_end(span)].strip()

    def indent(self, span: Span) -> str:
        """That of the line on which it starts."""
        line = self._model.sources[span.file].text[self.line_start(span) : span.start]
        return line[: len(line) - len(line.lstrip())]

    def end_before(self, span: Span) -> int:
        """Where the word before it ends."""
        return len(self._model.bare(span.file)[: span.start].rstrip())

    def below(self, span: Span, lines: list[str], indent: str) -> Change:
        """New lines after it, and after any comment at the end of its line."""
        text = "".join(f"\n{indent}{line}" for line in lines)
        return inserted(span.file, self.line_end(span) if self.ends_line(span) else span.end, text)

    def beside(self, rule: Rule, lines: list[str]) -> Iterator[Wording]:
        """Ways to put a rule in parallel with this one."""
        span, file = rule.span, rule.span.file
        if isinstance(rule, rules.Skip):
            yield [Change(span, f"\n{self.indent(span)}".join(lines))]
        is_listed = isinstance(self.parents.get(rule), rules.Parallel)
        if isinstance(rule, rules.Parallel) and rule.members:
            is_listed, span = True, rule.members[-1].span
        indent = self.indent(span)
        if self.starts_line(span) and (self.is_lipari or is_listed):
            yield [self.below(span, lines, indent)]
        elif self.is_lipari and not is_listed:
            gap = Change(Span(file, self.end_before(span), span.start), f"\n{indent}{INDENT}")
            yield [gap, self.below(span, lines, indent + INDENT)]
        elif is_listed:
            yield [inserted(file, span.end, " " + " ".join(map(str.strip, lines)))]
        span = rule.span
        if self.starts_line(span):
            head = Span(file, self.end_before(span), self.end_before(span))
            closing = self.below(span, lines, self.indent(span))
            text = f"{closing.text}\n{self.indent(head)}endpar"
            yield [Change(head, " par"), Change(closing.span, text)]
        else:
            indent = self.indent(span)
            closing = self.below(span, lines, indent + INDENT)
            opening = inserted(file, span.start, f"par\n{indent}{INDENT}")
            yield [opening, Change(closing.span, f"{closing.text}\n{indent}endpar")]

    def removal(self, rule: Rule) -> Iterator[Wording]:
        """Comments stay, also those inside the rule."""
        span, parent = rule.span, self.parents.get(rule)
        if isinstance(parent, LISTS) and len(parent.members) > 1:
            yield from self.omission(span)
        inside = self._comments_in(span)
        yield [Change(span, "".join(f"{each}\n{self.indent(span)}" for each in inside) + "skip")]

    def omission(self, span: Span) -> Iterator[Wording]:
        """With nothing in its place but its comments."""
        if self.starts_line(span) and self.ends_line(span):
            start, end = self.line_start(span), self.line_end(span)
            comments = self._comments_in(span._replace(end=end))
            lines = "".join(f"\n{self.indent(span)}{comment}" for comment in comments)
            yield [Change(Span(span.file, max(start - 1, 0), end), lines)]
        elif not self._comments_in(span):
            yield [Change(span._replace(start=self.end_before(span)), "")]

    def _comments_in(self, span: Span) -> list[str]:
        text, bare = self._model.sources[span.file].text, self._model.bare(span.file)
        return _comments(text[span.start : span.end], bare[span.start : span.end])

    def lines_of(self, span: Span) -> Span:
        """Its whole lines, with the comment lines directly above."""
        text, start = self._model.sources[span.file].text, self.line_start(span)
        while start > 0:
            above = text.rfind("\n", 0, start - 1) + 1
            if not text[above:start].lstrip().startswith("//"):
                break
            start = above
        return Span(span.file, start, self.line_end(span))


def _comments(text: str, bare: str) -> list[str]:
    found = []
    for line, blanked in zip(text.split("\n"), bare.split("\n"), strict=True):
        differing = [index for index, sign in enumerate(line) if sign != blanked[index]]
        found += [line[differing[0] : differing[-1] + 1]] if differing else []
    return found
