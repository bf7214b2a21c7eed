"""Editing the members and the clauses of a block."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Final

from lipari.core.modular import Control
from lipari.core.source import Span
from lipari.diagrams.blocks import BlockDrawing
from lipari.diagrams.catalogue import Drawing
from lipari.diagrams.clauses import clauses_of, keyword
from lipari.diagrams.editing.requests import (
    AddMember,
    Change,
    EditError,
    MoveMember,
    RemoveMember,
    SetClause,
)
from lipari.diagrams.editing.text import INDENT, Layout, Proposal, Wording, inserted, one_line
from lipari.diagrams.picture import BlockClauses

# In a heading whose terms are each masked as a run of `§`.
_TERM: Final = r"[(\s]*§+(?:\s*\))*"
_CLAUSES: Final = {
    "strategy": r"\bin\s+(?:parallel|sequence)\b|\bstepwise\b|\brulebyrule\b",
    "selection": (
        r"\b(?:all|one|any)\s+of\b|\ball\b"
        r"|\b(?:single|any(?:\s+nonempty)?)\s+(?:fixed|variable)\s+selection\b"
    ),
    "reset": rf"\breset(?:ting)?\s+on{_TERM}",
    "condition": (
        rf"\b(?:always|forever|once|iterate)\b|\buntil\s+no\s*(?:change|updates)\b"
        rf"|\b(?:if|while|until){_TERM}|(?:\bat\s*most\s*|\(\s*)*§+[)\s]*times\b"
    ),
}


class BlockEdits:
    def __init__(self, drawing: BlockDrawing, identity: str) -> None:
        block = drawing.rules.get(identity)
        if not isinstance(block, Control):
            raise EditError("That block is no longer in the diagram.")
        self._block, self._identity, self._model = block, identity, drawing.model
        self._layout = Layout(drawing.model, drawing.machine)
        if keyword(block) == "step" or not self._layout.is_native:
            raise EditError("This kind of block is edited in the text.", block.span)
        self._members = [repr(member) for member in block.members]
        self._clauses = clauses_of(drawing.model, block)
        self._others = _surroundings(drawing, identity)

    def _proposal(
        self, wordings: Iterator[Wording], fits: Callable[[list[str], BlockClauses], bool]
    ) -> Proposal:
        def is_right(after: Drawing) -> bool:
            block = after.rules.get(self._identity) if isinstance(after, BlockDrawing) else None
            if not (isinstance(after, BlockDrawing) and isinstance(block, Control)):
                return False
            members, clauses = list(map(repr, block.members)), clauses_of(after.model, block)
            return fits(members, clauses) and _surroundings(after, self._identity) == self._others

        return Proposal(wordings, is_right, self._block.span)

    def _index(self, number: int) -> int:
        if not 1 <= number <= len(self._members):
            raise EditError("That member is no longer in the block.")
        return number - 1

    def add(self, edit: AddMember) -> Proposal:
        rule, layout, at = one_line(edit.rule, "the rule"), self._layout, edit.after
        if not rule:
            raise EditError("A member is a rule, such as `count := count + 1`.")
        span = self._block.members[self._index(at or 1)].span

        def wordings() -> Iterator[Wording]:
            indent = layout.indent(span)
            if layout.starts_line(span) and at:
                yield [layout.below(span, [rule], indent)]
            elif layout.starts_line(span):
                yield [inserted(span.file, layout.lines_of(span).start, f"{indent}{rule}\n")]
            elif layout.is_lipari and len(self._members) == 1:
                gap, inner = (
                    span._replace(start=layout.end_before(span), end=span.start),
                    indent + INDENT,
                )
                first = "" if at else f"\n{inner}{rule}"
                yield [
                    Change(gap, f"{first}\n{inner}"),
                    layout.below(span, [rule] * bool(at), inner),
                ]
            yield [
                inserted(span.file, *((span.end, f" {rule}") if at else (span.start, f"{rule} ")))
            ]

        def fits(members: list[str], clauses: BlockClauses) -> bool:
            return (
                members[:at] + members[at + 1 :] == self._members != members
                and clauses == self._clauses
            )

        return self._proposal(wordings(), fits)

    def remove(self, edit: RemoveMember) -> Proposal:
        index = self._index(edit.member)
        left = self._members[:index] + self._members[index + 1 :] or ["Skip()"]
        wordings = self._layout.removal(self._block.members[index])
        return self._proposal(wordings, lambda *found: found == (left, self._clauses))

    def move(self, edit: MoveMember) -> Proposal:
        order = list(range(len(self._members)))
        order.insert(self._index(edit.to), order.pop(self._index(edit.member)))
        layout, spans = self._layout, [member.span for member in self._block.members]
        text = self._model.sources[spans[0].file].text

        def wordings() -> Iterator[Wording]:
            # A member takes its comments along.
            has_lines = all(layout.starts_line(span) and layout.ends_line(span) for span in spans)
            for slots in [list(map(layout.lines_of, spans))] * has_lines + [spans]:
                moved = [(slots[at], slots[old]) for at, old in enumerate(order) if at != old]
                yield [Change(slot, text[old.start : old.end]) for slot, old in moved]

        expected = [self._members[index] for index in order]
        return self._proposal(wordings(), lambda *found: found == (expected, self._clauses))

    def set_clause(self, edit: SetClause) -> Proposal:
        text, before = one_line(edit.text, f"the {edit.clause}"), self._clauses
        options = {"strategy": before.strategies, "selection": before.selections}.get(edit.clause)
        if options and text not in options:
            raise EditError(f"The {edit.clause} is one of: {', '.join(options)}.")
        if edit.clause == "condition" and text and not _is_condition(text):
            text = f"if {text}"
        text = "" if text == "always" else text

        def fits(members: list[str], clauses: BlockClauses) -> bool:
            written = getattr(clauses, edit.clause)
            expected = replace(before, **{edit.clause: written})
            is_all_there = sorted(_words(written)) == sorted(_words(text))
            return members == self._members and clauses == expected and is_all_there

        return self._proposal(self._clause_wordings(edit.clause, text), fits)

    def _clause_wordings(self, clause: str, text: str) -> Iterator[Wording]:
        block, layout = self._block, self._layout
        file, first, last = block.span.file, block.members[0].span, block.members[-1].span
        masked = list(self._model.bare(file)[: block.span.end])
        for term in filter(None, (block.condition, block.reset, block.turns)):
            if term is not block.turns or block.memory == "call":
                masked[term.span.start : term.span.end] = "§" * (term.span.end - term.span.start)
        masked[first.start : last.end] = "¶" * (last.end - first.start)
        pattern = re.compile(_CLAUSES[clause])
        found = [Span(file, *m.span()) for m in pattern.finditer("".join(masked), block.span.start)]
        is_do = block.memory == "place"
        if clause == "reset" and text:
            text = f"{'reset' if is_do else 'resetting'} on {text}"
        removals = [Change(span._replace(start=layout.end_before(span)), "") for span in found]
        if found and text:
            yield [Change(found[0], text), *removals[1:]]
        elif not text:
            yield removals
            yield [Change(span, "always") for span in found]
        else:
            if clause == "condition":
                yield [inserted(file, block.span.start + len(keyword(block)), f" {text}")]
            if clause == "reset" and is_do and layout.starts_line(first):
                yield [layout.below(last, [text], layout.indent(block.span))]
            yield [inserted(file, layout.end_before(first), f" {text}")]


def _is_condition(text: str) -> bool:
    opening = r"(?:if|while|until|at most)\b|(?:always|forever|once|iterate)$"
    return bool(re.match(opening, text)) or text.endswith(" times")


def _words(text: str) -> list[str]:
    return re.findall(r"\w+|[^\w\s()]", text)


def _surroundings(drawing: BlockDrawing, identity: str) -> list[str]:
    """The nodes outside the block, and outside its other appearances."""
    block = drawing.rules[identity]
    copies = tuple(f"{each}." for each, rule in drawing.rules.items() if rule is block)
    return [each for each in drawing.nodes if not each.startswith(copies)]
