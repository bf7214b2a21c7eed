"""Problems found in a source, and their form at a terminal."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Final, Literal

from lipari.core.source import Source, Span

_WIDEST_EXCERPT: Final = 120


@dataclass(frozen=True, slots=True)
class Note:
    """A second place that takes part in a problem."""

    message: str
    span: Span


@dataclass(frozen=True, slots=True)
class TextEdit:
    """`text` takes the place of `span`, which is empty for an insertion."""

    span: Span
    text: str


@dataclass(frozen=True, slots=True)
class Fix:
    """A way to mend a problem. Its edits do not overlap, and all refer to the text as it is."""

    title: str
    edits: tuple[TextEdit, ...]


@dataclass(frozen=True, slots=True)
class FileFix:
    """A way to mend a problem that no edit of a text can."""

    path: str
    text: str | None = None
    """Of a new file at `path`. With None, the problem's own file is to be renamed to `path`."""


@dataclass(frozen=True, slots=True)
class Diagnostic:
    code: str
    """Stable, in kebab case, such as `unknown-rule`."""
    message: str
    span: Span
    severity: Literal["error", "warning", "hint"] = "error"
    notes: tuple[Note, ...] = ()
    fixes: tuple[Fix, ...] = ()
    """The likeliest first."""
    file_fix: FileFix | None = None


def edited(text: str, edits: Iterable[TextEdit]) -> str:
    """`text` after edits that are all in its file."""
    parts, done = [], 0
    for edit in sorted(edits, key=lambda edit: edit.span):
        parts += [text[done : edit.span.start], edit.text]
        done = edit.span.end
    return "".join([*parts, text[done:]])


def render(diagnostic: Diagnostic, sources: Mapping[str, Source]) -> str:
    heading = f"{diagnostic.severity}: {diagnostic.message} [{diagnostic.code}]"
    parts = [excerpt(heading, diagnostic.span, sources)]
    parts += [excerpt(f"note: {note.message}", note.span, sources) for note in diagnostic.notes]
    return "\n".join(parts)


def excerpt(heading: str, span: Span, sources: Mapping[str, Source]) -> str:
    """`file:line:column: heading`, and under it the line with the span marked."""
    source = sources.get(span.file)
    if source is None:
        return f"{span.file}: {heading}"
    line, column = source.position(span.start)
    skipped = max(0, column - _WIDEST_EXCERPT // 2) if column > _WIDEST_EXCERPT else 0
    whole = source.line(line)[skipped : skipped + _WIDEST_EXCERPT]
    text = "".join(letter if letter.isprintable() else " " for letter in whole)
    if not whole:
        return f"{span.file}:{line}:{column}: {heading}"
    indent = column - 1 - skipped
    marks = "^" * max(1, min(span.end - span.start, len(text) - indent))
    return (
        f"{span.file}:{line}:{column}: {heading}\n"
        f"{line:>5} | {text.rstrip()}\n"
        f"      | {' ' * indent}{marks}"
    )
