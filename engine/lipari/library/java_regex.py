"""`matches`, whose expressions are Java's.

RE2 matches them where it can. Look-around, back-references and possessive repeats are beyond any
linear matcher, and go to Python's own, which backtracks but can be stopped by a signal.
"""

import re
import warnings
from functools import lru_cache
from typing import Final

from lipari.library.regex import BadExpressionError, whole_match

_NAMED_CLASSES: Final = {
    "Lower": "a-z",
    "Upper": "A-Z",
    "Alpha": "a-zA-Z",
    "Digit": "0-9",
    "Alnum": "a-zA-Z0-9",
    "XDigit": "0-9a-fA-F",
    "Punct": r"!-/:-@\[-`{-~",
    "Graph": "!-~",
    "Print": " -~",
    "Blank": r" \t",
    "Space": r" \t-\r",
    "Cntrl": r"\x00-\x1f\x7f",
    "ASCII": r"\x00-\x7f",
}
_TOKEN: Final = r"(?s)\\Q.*?(?:\\E|\Z)|\\[pP]\{\w+\}|\\u[0-9a-fA-F]{4}|\\k<\w+>|\\.|\(\?<(?=\w)|."


def matches_as_in_java(expression: str, text: str) -> bool:
    matcher = _prepared(expression)
    if isinstance(matcher, str):
        return whole_match(matcher, text) is not None
    return matcher.fullmatch(text) is not None


@lru_cache(maxsize=128)
def _prepared(expression: str) -> str | re.Pattern[str]:
    """An expression that RE2 accepts, or failing that a backtracking matcher."""
    portable = _portable(expression)
    try:
        whole_match(portable, "")
    except BadExpressionError as refusal:
        try:
            with warnings.catch_warnings(action="ignore"):
                return re.compile(portable, re.ASCII)
        except (re.error, ValueError, OverflowError, RecursionError):
            raise BadExpressionError(expression, refusal.reason) from None
    return portable


def _portable(expression: str) -> str:
    """Respells what only Java writes that way, so that both matchers read it."""
    pieces: list[str] = []
    depth = 0
    for token in re.findall(_TOKEN, expression):
        if token == "[":
            depth += 1
            # A class inside a class adds its members.
            pieces.append(token if depth == 1 else "")
        elif token == "]" and depth and pieces[-1] != "[":
            depth -= 1
            pieces.append("" if depth else token)
        elif depth and ((token, pieces[-1]) == ("&", "&") or (token, pieces[-1]) == ("^", "")):
            raise BadExpressionError(expression, "Lipari cannot intersect character classes")
        else:
            pieces.append(_respelled(token, in_class=depth > 0))
    return "".join(pieces)


def _respelled(token: str, *, in_class: bool) -> str:
    if token.startswith(r"\Q"):
        return re.escape(token[2:].removesuffix(r"\E"))
    if token.startswith(r"\u") and len(token) > 2:
        return re.escape(chr(int(token[2:], 16)))
    if token.startswith(r"\k<"):
        return f"(?P={token[3:-1]})"
    if token == "(?<" and not in_class:
        return "(?P<"
    members = _NAMED_CLASSES.get(token[3:-1])
    if members and token.startswith(r"\p"):
        return members if in_class else f"[{members}]"
    if members and not in_class:
        return f"[^{members}]"
    return token
