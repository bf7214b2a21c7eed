"""How reading gives up on one construct."""

from collections.abc import Iterator
from contextlib import contextmanager

from lipari.core.codes import Code
from lipari.core.diagnostics import Diagnostic, Note
from lipari.core.source import Span
from lipari.notations.problems import Problems


class RefusalError(Exception):
    def __init__(self, code: Code, message: str, span: Span, note: Note | None = None) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(code, message, span, "error", (note,) if note else ())


class UnsupportedError(RefusalError):
    """Correct TLA+ that Lipari lacks. It leaves a property unchecked, and is an error elsewhere."""

    def __init__(self, what: str, span: Span) -> None:
        super().__init__("unsupported-feature", f"Lipari cannot evaluate {what}.", span)
        self.what = what


@contextmanager
def reporting(problems: Problems) -> Iterator[None]:
    """A refusal ends the block, and is reported once however many ways lead to it."""
    try:
        yield
    except RefusalError as refusal:
        if refusal.diagnostic not in problems.found:
            problems.add(refusal.diagnostic)
