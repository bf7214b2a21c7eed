"""Blanks out the comments in a text, for whatever quotes a model in its own words."""

import re
from typing import Final

_STRING_OR_COMMENT: Final = re.compile(
    r"""("(?>(?:[^"\\\n]|\\.)*)"|“[^”\n]*+”|'[^'\n]*+')|//[^\n]*+|/\*.*?\*/""", re.DOTALL
)


def without_comments(text: str) -> str:
    """Of the same length, with blanks in their place."""
    return _STRING_OR_COMMENT.sub(lambda found: found[1] or re.sub(".", " ", found[0]), text)
