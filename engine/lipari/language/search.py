"""Finds text in the files of a project."""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from unicodedata import normalize

import re2

from lipari.core.source import Source, Span
from lipari.language.answers import CannotError
from lipari.notations.typography import LOOKALIKES, NAME_LETTER, QUOTES, plain


def search(
    sources: Iterable[Source], query: str, *, match_case: bool, whole_word: bool, is_regex: bool
) -> Iterator[Span]:
    """Line by line. A regular expression is RE2's, so that it takes linear time."""
    pattern = _compiled(query, match_case) if is_regex else None
    pattern = pattern or re.compile(_in_any_form(query), 0 if match_case else re.IGNORECASE)
    for source in sources:
        offset = 0
        for line in source.text.split("\n"):
            for found in pattern.finditer(line):
                start, end = found.span()
                if start < end and not (whole_word and _cuts_a_word(line, start, end)):
                    yield Span(source.name, offset + start, offset + end)
            offset += len(line) + 1


def _in_any_form(query: str) -> str:
    """Accents may be composed or not, and blanks and signs be those of a PDF."""

    def forms(letter: str) -> str:
        apart = normalize("NFD", letter)
        if apart != letter:
            return f"(?:{re.escape(letter)}|{re.escape(apart)})"
        alike = QUOTES if letter in QUOTES else letter + LOOKALIKES.get(letter, "")
        return f"[{re.escape(alike)}]"

    # A letter that goes on with an accent is another letter.
    return "".join(map(forms, normalize("NFC", plain(query)))) + r"(?![\u0300-\u036f])"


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
    return any(at and re.fullmatch(NAME_LETTER * 2, line[at - 1 : at + 1]) for at in (start, end))
