"""The text of quick fixes that depend on the notation and on the layout."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Final

from lipari.advice.census import Census
from lipari.core.diagnostics import Diagnostic, Fix, TextEdit
from lipari.core.nodes import Node, descendants
from lipari.core.source import Source, Span
from lipari.core.spelling import correction
from lipari.notations import recognition

_HEADING: Final = r"(?:(?:abstract|rule|derived|function|static|controlled|monitored) +)*"
# The lines that go on with a declaration: indented ones, and closing words and brackets.
_FURTHER_LINES: Final = (
    r"[^\n]*(?:\n(?:[ \t]*\n)*(?:[ \t]+\S|[)\]}|]|end\w*[ \t]*(?=\n|\Z))[^\n]*)*\n?"
)


def margin_of(text: str, offset: int) -> str | None:
    """What stands before `offset` in its line, if that is blank."""
    before = text[text.rfind("\n", 0, offset) + 1 : offset]
    return None if before.strip() else before


def respelt(problem: Diagnostic, sources: Mapping[str, Source]) -> Diagnostic:
    """A problem of any notation that suggests a name gets the fix that writes it."""
    file, start, end = problem.span
    names = None if problem.fixes or file not in sources else correction(problem.message)
    if names is None:
        return problem
    misspelt, meant = names
    found = re.compile(rf"(?<![\w$]){re.escape(misspelt)}(?!\w)").search(
        sources[file].text, start, end
    )
    if found is None:
        return problem
    edit = TextEdit(Span(file, *found.span()), meant)
    return replace(problem, fixes=(Fix(f"Change to `{meant}`", (edit,)),))


def removal(census: Census, declaration: Node, title: str) -> tuple[Fix, ...]:
    """Only in Lipari does the layout show where a declaration ends."""
    if census.notation is not recognition.LIPARI:
        return ()
    name = declaration.span
    text = census.reading.sources[name.file].text
    start = text.rfind("\n", 0, name.start) + 1
    last = max(each.span.end for each in descendants(declaration))
    rest = re.compile(_FURTHER_LINES).match(text, last)
    if rest is None or not re.fullmatch(_HEADING, text[start : name.start]):
        return ()
    end = rest.end()
    if "/*" in text[last:end] or _shares_lines(census, declaration, start, end):
        return ()
    while start > 0 and text.startswith("//", above := text.rfind("\n", 0, start - 1) + 1):
        # A comment at the very top is about the file.
        if above == 0:
            break
        start = above
    if text.startswith("\n", end) and (start == 0 or text.endswith("\n\n", 0, start)):
        end += 1
    return (Fix(title, (TextEdit(Span(name.file, start, end), ""),)),)


def _shares_lines(census: Census, declaration: Node, start: int, end: int) -> bool:
    starts = census.declaration_starts
    inside = starts[bisect_left(starts, start) : bisect_left(starts, end)]
    return {*inside} != {declaration.span.start}


def further_arms(census: Census, last: Node, arms: Sequence[str]) -> tuple[Fix, ...]:
    """New arms go before the last one, whose start is plain where its end may not be."""
    text = census.reading.sources[last.span.file].text
    start = last.span.start
    if census.notation is recognition.ASMETAL:
        word = re.search(r"\bcase[ \t(]*\Z", text[max(0, start - 20) : start])
        if word is None:
            return ()
        start -= len(word[0])
    margin = margin_of(text, start)
    if margin is None:
        return ()
    edit = TextEdit(Span(last.span.file, start, start), "".join(f"{arm}\n{margin}" for arm in arms))
    return (Fix(f"Add the missing {'arms' if len(arms) > 1 else 'arm'}, with `skip`", (edit,)),)
