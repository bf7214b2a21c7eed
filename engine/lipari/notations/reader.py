"""The way in: a file in any notation, or one term, to the core tree. Bad input never raises."""

import re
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


def _read_pluscal(source: Source, notation: Notation, loader: Loader, limits: Limits) -> Reading:
    # Imported late, so that the other notations start no slower for it.
    from lipari.notations.pluscal.reading import read_pluscal

    return read_pluscal(source, loader, limits)


_READERS: Final[Mapping[Notation, Callable[[Source, Notation, Loader, Limits], Reading]]] = {
    recognition.LIPARI: read_native,
    recognition.COREASM: read_native,
    recognition.PLUSCAL: _read_pluscal,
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
    if file.lower().endswith(".cfg"):
        from lipari.notations.pluscal.reading import read_configuration

        return read_configuration(source, limits)
    if recognition.first_declaration(source.text) == len(source.text):
        return _refusal(file, source, "empty-file", f"{file} has no declarations.")
    named, written = recognition.by_extension(file), recognition.by_text(source.text)
    # Any text may stand before the header of a TLA+ module.
    if named is recognition.PLUSCAL and re.search(named.opening or "", source.text):
        written = named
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


def _term_reader(specification: Specification) -> Callable[..., Term | None]:
    if recognition.by_extension(specification.file) is not recognition.PLUSCAL:
        return read_lipari_term
    from lipari.notations.pluscal.reading import read_typed_term

    return read_typed_term


def read_term(
    text: str,
    specification: Specification,
    *,
    file: str = "<input>",
    variables: Sequence[Binder] = (),
    limits: Limits = _USUAL_LIMITS,
) -> tuple[Term | None, tuple[Diagnostic, ...]]:
    """One term with the names of `specification`, or None if it has an error.

    It is in Lipari's syntax, or for a PlusCal model also in that of TLA+.
    """
    problems, term = Problems(), None
    if size_of(text) > limits.source_bytes:
        problems.report("file-too-large", too_large("This term", limits), Span(file, 0, 0))
    else:
        allow_deep_recursion()
        source = Source(file, with_lf(text))
        try:
            term = _term_reader(specification)(source, specification, variables, limits, problems)
        except RecursionError:
            problems.report("nested-too-deeply", _TOO_DEEP, Span(file, 0, 0))
    has_error = any(problem.severity == "error" for problem in problems.found)
    return None if has_error else term, problems.in_source_order([file])
