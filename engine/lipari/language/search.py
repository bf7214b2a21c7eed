"""Finds text in the files of a project."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import re2

from lipari.core.source import Source, Span
from lipari.language.answers import CannotError


def search(
    sources: Iterable[Source], query: str, *, match_case: bool, whole_word: bool, is_regex: bool
) -> Iterator[Span]:
    """Line by line. A regular expression is RE2's, so that it takes linear time."""
    pattern = _compiled(query, match_case) if is_regex else None
    pattern = pattern or re.compile(re.escape(query), 0 if match_case else re.IGNORECASE)
    for source in sources:
        offset = 0
        for line in source.text.split("\n"):
            for found in pattern.finditer(line):
                start, end = found.span()
                if start < end and not (whole_word and _cuts_a_word(line, start, end)):
                    yield Span(source.name, offset + start, offset + end)
            offset += len(line) + 1


def _compiled(query: str, match_case: bool) -> Any:
    options = re2.Options()
    options.case_sensitive, options.log_errors = match_case, False
    try:
        return re2.compile(query, options)
    except (re2.error, UnicodeError) as error:
        reason = error.args[0]
        told = reason.decode(errors="replace") if isinstance(reason, bytes) else reason
        raise CannotError(f"This is not a valid regular expression: {told}.") from None


def _cuts_a_word(line: str, start: int, end: int) -> bool:
    return any(at and re.fullmatch(r"\w\w", line[at - 1 : at + 1]) for at in (start, end))
