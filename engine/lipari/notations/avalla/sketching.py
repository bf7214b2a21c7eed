"""A long scenario without the commands that are too short to nest past the limit."""

import re
from typing import Final

from lipari.core.limits import Limits
from lipari.core.source import Source
from lipari.notations.nesting.guard import LONG_TEXT
from lipari.notations.typography import as_blanks

_WORDS: Final = "check|set|exec|pick|schedule|decide|step"


def sketch_of(source: Source, limits: Limits) -> Source | None:
    """With every offset as it was. None unless it is much sooner read than the whole."""
    if len(source.text) < LONG_TEXT:
        return None
    # A command with a string or a comment inside it is left, since either may hide a `;`.
    rest = rf"""[^;\n/"'“”„‘]{{0,{limits.nesting // 2}}}+"""
    short = rf"(?:step(?=\s*+(?:{_WORDS})\b)|(?:{_WORDS})\b{rest};)[ \t]*+(?://[^\n*]*+(?=\n))?\s*+"
    text = re.sub(rf"(?m)^[ \t]*+(?>(?:{short})+)", lambda row: as_blanks(row[0]), source.text)
    is_short = len(text) - text.count(" ") < LONG_TEXT // 2
    return Source(source.name, text) if is_short else None
