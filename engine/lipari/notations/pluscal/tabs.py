"""Warns of lists that look aligned in an editor with narrow tabs, but are not for TLA+."""

from collections.abc import Iterable
from typing import Final

from lipari.core.source import Source, Span
from lipari.notations.pluscal.tokens import TAB_STOP, Token
from lipari.notations.problems import Problems

_BULLETS: Final = ("/\\", "\\/")
_WIDTHS: Final = (TAB_STOP, 4, 2)
_LAST_COLUMN: Final = 200


def check_tabs(source: Source, tokens: Iterable[Token], problems: Problems) -> None:
    text = source.text
    above: set[tuple[str, int, int]] = set()
    for token in tokens if "\t" in text else ():
        if token.key in ("==", ";"):
            above.clear()
        if token.key not in _BULLETS or token.column > _LAST_COLUMN:
            continue
        margin = text[text.rfind("\n", 0, token.start) + 1 : token.start]
        places = [(token.key, width, len(margin.expandtabs(width))) for width in _WIDTHS]
        fitting = [place[1] for place in places if place in above]
        if token.first and fitting and TAB_STOP not in fitting:
            message = (
                f"Tabs and spaces are mixed: this lines up with a `{token.key}` above only if a "
                f"tab is {fitting[0]} columns wide. In TLA+ it is {TAB_STOP}, so the two are not "
                "items of one list. Indent with spaces."
            )
            span = Span(source.name, token.start, token.end)
            problems.report("mixed-indentation", message, span, "warning")
        above.update(places)
