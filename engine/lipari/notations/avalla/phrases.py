"""Reads a term or rule of a scenario, in the notation of its model."""

import re
from dataclasses import replace
from typing import Final, NamedTuple

from lipari.core.diagnostics import Diagnostic
from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Node
from lipari.core.source import Span
from lipari.core.specification import Specification
from lipari.notations import reader
from lipari.notations.avalla.commands import Phrase
from lipari.notations.typography import CURLY_STRING, NAME, NAME_LETTER, composed

# A fresh element has a name such as `Item#2`, which no notation can spell. It is read as a
# variable of the same length, so that places stay right. `Tally#1.count` is an instance's.
# Asmeta calls the same element `item!2`.
_STRING_OR_ELEMENT: Final = re.compile(
    rf'"(?>(?:\\.|[^"\\])*)"|{CURLY_STRING}|\\.|(?<!{NAME_LETTER})({NAME})[#!]([0-9]{{1,18}})'
)
IN_INSTANCE: Final = re.compile(rf"({NAME})#([0-9]{{1,18}})\.")


class ReadPhrase(NamedTuple):
    node: Node | None
    """None if it has an error. Its spans count from the start of the phrase."""
    elements: dict[Binder, tuple[str, int]]
    diagnostics: tuple[Diagnostic, ...]


def read_phrase(
    phrase: Phrase, specification: Specification, limits: Limits, *, as_rule: bool = False
) -> ReadPhrase:
    elements: dict[Binder, tuple[str, int]] = {}

    def as_variable(found: re.Match[str]) -> str:
        if found[1] is None:
            return found[0]
        name = f"q{len(elements)}".ljust(len(found[0]), "_")
        label = found[1][0].upper() + found[1][1:] if "!" in found[0] else found[1]
        elements[Binder(phrase.span, name)] = composed(label), int(found[2])
        return name

    text, (file, start, _) = _STRING_OR_ELEMENT.sub(as_variable, phrase.text), phrase.span
    read = reader.read_rule if as_rule else reader.read_term
    node, found = read(text, specification, variables=list(elements), limits=limits)
    placed = (
        replace(each, span=Span(file, start + each.span.start, start + each.span.end), notes=())
        for each in found
    )
    return ReadPhrase(node, elements, tuple(placed))
