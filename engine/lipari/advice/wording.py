"""How advice speaks of values, and what the name of one says."""

import re
from collections.abc import Sequence
from typing import Final

from lipari.values.atoms import Value

_MOST_LISTED: Final = 5
_LONGEST_QUOTE: Final = 40
_ENDINGS: Final = (
    r"done|end(?:ed|ing)?|fin|final\w*|finish\w*|stop(?:ped)?|halt\w*|terminat\w*|complete\w*|exit\w*|quit"
    r"|error|err|fail\w*|abort\w*|crash\w*|dead|killed|broken|fault\w*|(?:game)?over|off|shutdown"
    r"|success\w*|accept(?:ed)?|reject(?:ed)?|cancell?ed|commit(?:ted)?|closed|won|win\w*|lost|los\w*"
)


def quoted(code: str) -> str:
    words = " ".join(code[: 10 * _LONGEST_QUOTE].split())
    return f"`{words}`" if len(words) <= _LONGEST_QUOTE else f"`{words[:_LONGEST_QUOTE]}…`"


def listed(texts: Sequence[str]) -> str:
    *others, last = [f"`{text}`" for text in texts[:_MOST_LISTED]]
    if len(texts) > _MOST_LISTED:
        others, last = [*others, last], f"{len(texts) - _MOST_LISTED} more"
    return f"{', '.join(others)} or {last}" if others else last


def is_final(state: Value) -> bool:
    """One of the words in its name says that the machine is meant to stay there."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(state))
    return any(re.fullmatch(_ENDINGS, word.lower()) for word in words)
