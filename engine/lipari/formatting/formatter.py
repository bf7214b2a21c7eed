"""The way in. What it gives has been read again, and found to be the same model."""

from collections.abc import Sequence
from typing import Final

from lipari.core.codes import Code
from lipari.core.diagnostics import Diagnostic
from lipari.core.limits import Limits
from lipari.core.recursion import allow_deep_recursion
from lipari.core.source import Source, Span
from lipari.formatting.lines import laid_out
from lipari.formatting.syntax import Syntax, parse
from lipari.notations import recognition
from lipari.notations.problems import Problems
from lipari.notations.size import size_of, too_large

_USUAL_LIMITS: Final = Limits()
# A line that comes to stand under a word by chance is aligned with it in the next pass.
_MOST_PASSES: Final = 4


class FormatError(Exception):
    """The text is left as it is, for these reasons."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__(diagnostics[0].message)
        self.diagnostics = tuple(diagnostics)


def formatted(source: Source, limits: Limits = _USUAL_LIMITS) -> str:
    """Needs no other file, so that only a fault of grammar or layout raises `FormatError`."""
    start = Span(source.name, 0, 0)
    if size_of(source.text) > limits.source_bytes:
        raise _refusal("file-too-large", too_large(source.name, limits), start)
    for notation in recognition.by_extension(source.name), recognition.by_text(source.text):
        if notation not in (None, recognition.LIPARI):
            assert notation is not None
            message = f"Only .lip files can be formatted, and {source.name} is {notation.title}."
            raise _refusal("wrong-notation", message, start)
    allow_deep_recursion()
    problems = Problems()
    original = syntax = parse(source, limits, problems)
    if problems.has_errors:
        found = problems.in_source_order([source.name])
        raise FormatError([each for each in found if each.severity == "error"])
    for _ in range(_MOST_PASSES):
        text = laid_out(syntax)
        if text == syntax.source.text:
            return text
        syntax = parse(Source(source.name, text), limits, problems)
        if changed := _first_change(original, syntax, problems):
            start = changed
            break
    message = "The formatter cannot lay this out and be sure of its meaning, so nothing is changed."
    raise _refusal("not-formatted", message, start)


def _first_change(before: Syntax, after: Syntax, problems: Problems) -> Span | None:
    """The first declaration that does not read as it did."""
    for index, declaration in enumerate(before.declarations):
        if index >= len(after.declarations) or before.meaning(index) != after.meaning(index):
            return declaration.node.span
    is_same = len(before.declarations) == len(after.declarations) and not problems.has_errors
    return None if is_same and before.prose() == after.prose() else Span(before.source.name, 0, 0)


def _refusal(code: Code, message: str, span: Span) -> FormatError:
    return FormatError([Diagnostic(code, message, span)])
