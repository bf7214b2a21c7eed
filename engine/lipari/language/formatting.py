"""The formatter's work as edits of blanks alone, so that cursors and comments stay in place."""

import re

from lipari.core.diagnostics import TextEdit
from lipari.core.limits import Limits
from lipari.core.source import Source, Span
from lipari.formatting.formatter import FormatError, formatted
from lipari.language.answers import CannotError


def edits(source: Source, limits: Limits) -> list[TextEdit]:
    try:
        new = formatted(source, limits)
    except FormatError as error:
        first = error.diagnostics[0]
        line = source.position(first.span.start).line
        where = f"Line {line} keeps the file from being formatted: " if first.span.end else ""
        raise CannotError(where + first.message) from None
    old = source.text
    if "".join(old.split()) != "".join(new.split()):
        return [TextEdit(Span(source.name, 0, len(old)), new)]
    gaps = (re.finditer(r"(\s*+)(?:\S|\Z)", text) for text in (old + ".", new + "."))
    return [
        TextEdit(Span(source.name, *was.span(1)), now[1])
        for was, now in zip(*gaps, strict=True)
        if was[1] != now[1]
    ]
