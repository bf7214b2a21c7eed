"""Regular expressions that are matched in linear time, by RE2."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from lipari.values.errors import ModelError
from lipari.values.text import brief


class BadExpressionError(ModelError):
    def __init__(self, expression: str, reason: str) -> None:
        super().__init__(f"{brief(expression)} is not a valid regular expression: {reason}.")
        self.reason = reason


@lru_cache(maxsize=128)
def _compiled(expression: str) -> Any:
    import re2

    options = re2.Options()
    options.log_errors = False
    try:
        return re2.compile(expression, options)
    except re2.error as error:
        # RE2 ends its reason with the offending part of the expression, however long.
        reason = error.args[0].decode(errors="replace").partition(":")[0]
        raise BadExpressionError(expression, reason) from None
    except UnicodeEncodeError:
        raise BadExpressionError(expression, "it holds half a surrogate pair") from None


def split_at(expression: str, text: str) -> list[str]:
    """The pieces between the matches, as Java gives them: with no empty ones at the end."""
    pieces, start = [], 0
    whole_match(expression, text)  # It refuses what RE2 cannot read.
    for match in _compiled(expression).finditer(text):
        if match.end() > 0:
            pieces.append(text[start : match.start()])
            start = match.end()
    pieces.append(text[start:])
    while len(pieces) > 1 and not pieces[-1]:
        pieces.pop()
    return [] if text and pieces == [""] else pieces


def whole_match(expression: str, text: str) -> Mapping[str, str | None] | None:
    """The named groups if all of `text` fits, and None if it does not."""
    try:
        match = _compiled(expression).fullmatch(text)
    except UnicodeEncodeError:
        raise ModelError(
            f"{brief(text)} cannot be matched: it holds half a surrogate pair."
        ) from None
    return None if match is None else dict(match.groupdict())
