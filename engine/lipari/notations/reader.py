"""The way in: a file in any notation, or one term, to the core tree. Bad input never raises."""

from collections.abc import Callable, Mapping, Sequence
from typing import Final

from lipari.core.codes import Code
from lipari.core.decoding import with_lf
from lipari.core.diagnostics import Diagnostic
from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Term
from lipari.core.reading import Reading
from lipari.core.recursion import allow_deep_recursion
from lipari.core.source import Loader, Source, SourceUnavailableError, Span
from lipari.core.specification import Specification
from lipari.notations import recognition
from lipari.notations.native.reading import read_lipari_term, read_native
from lipari.notations.problems import Problems
from lipari.notations.recognition import Notation
from lipari.notations.size import size_of, too_large

_READERS: Final[Mapping[Notation, Callable[[Source, Notation, Loader, Limits], Reading]]] = {
    recognition.LIPARI: read_native,
    recognition.COREASM: read_native,
}
_USUAL_LIMITS: Final = Limits()
_TOO_DEEP: Final = "This is nested too deeply to be read."


def read(file: str, loader: Loader, limits: Limits = _USUAL_LIMITS) -> Reading:
    try:
        source = Source(file, loader.read(file))
    except SourceUnavailableError as error:
        return _refusal(file, None, "unavailable-file", str(error))
    if size_of(source.text) > limits.source_bytes:
        return _refusal(file, None, "file-too-large", too_large(file, limits))
    if recognition.first_declaration(source.text) == len(source.text):
        return _refusal(file, source, "empty-file", f"{file} has no declarations.")
    named, written = recognition.by_extension(file), recognition.by_text(source.text)
    notation = written or named or recognition.LIPARI
    if named not in (None, notation):
        assert named is not None
        remedy = "which is not supported yet"
        if notation in _READERS:
            remedy = f"so it should end in {notation.extensions[0]}"
        message = f"{file} is named as {named.title} but written in {notation.title}, {remedy}."
        return _refusal(file, source, "wrong-notation", message)
    if notation not in _READERS:
        message = f"{file} is written in {notation.title}, which is not supported yet."
        return _refusal(file, source, "unsupported-notation", message)
    allow_deep_recursion()
    try:
        return _READERS[notation](source, notation, loader, limits)
    except RecursionError:
        return _refusal(file, source, "nested-too-deeply", _TOO_DEEP)


def _refusal(file: str, source: Source | None, code: Code, message: str) -> Reading:
    start = recognition.first_declaration(source.text) if source and code != "empty-file" else 0
    diagnostic = Diagnostic(code, message, Span(file, start, start))
    return Reading(Specification(file), (diagnostic,), {file: source} if source else {})


def read_term(
    text: str,
    specification: Specification,
    *,
    file: str = "<input>",
    variables: Sequence[Binder] = (),
    limits: Limits = _USUAL_LIMITS,
) -> tuple[Term | None, tuple[Diagnostic, ...]]:
    """One term in Lipari's syntax, with the names of `specification`. None if it has an error."""
    problems, term = Problems(), None
    if size_of(text) > limits.source_bytes:
        problems.report("file-too-large", too_large("This term", limits), Span(file, 0, 0))
    else:
        allow_deep_recursion()
        source = Source(file, with_lf(text))
        try:
            term = read_lipari_term(source, specification, variables, limits, problems)
        except RecursionError:
            problems.report("nested-too-deeply", _TOO_DEEP, Span(file, 0, 0))
    has_error = any(problem.severity == "error" for problem in problems.found)
    return None if has_error else term, problems.in_source_order([file])
