"""The way in: a file in any notation, or one term, to the core tree. Bad input never raises."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from posixpath import splitext
from typing import Final, TypeVar

from lipari.core.codes import Code
from lipari.core.decoding import clean_text
from lipari.core.diagnostics import Diagnostic, FileFix
from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Rule, Term
from lipari.core.reading import Reading
from lipari.core.recursion import allow_deep_recursion
from lipari.core.source import Loader, Source, SourceUnavailableError, Span
from lipari.core.specification import Specification
from lipari.core.terms import Return
from lipari.notations import recognition
from lipari.notations.nesting.guard import Reader, guarded
from lipari.notations.phrases import OWN_PHRASES
from lipari.notations.problems import Problems
from lipari.notations.recognition import Notation
from lipari.notations.size import size_of, too_large

Phrase = TypeVar("Phrase", Term, Rule)


# These are imported late, so that a model pays only for its own notation.
def _read_native(source: Source, notation: Notation, loader: Loader, limits: Limits) -> Reading:
    from lipari.notations.native.reading import read_native

    return read_native(source, notation, loader, limits)


def _read_asmeta(source: Source, notation: Notation, loader: Loader, limits: Limits) -> Reading:
    from lipari.notations.asmeta.reading import read_asmeta

    return read_asmeta(source, loader, limits)


def _read_avalla(source: Source, notation: Notation, loader: Loader, limits: Limits) -> Reading:
    from lipari.notations.avalla.reading import read_scenario

    return read_scenario(source, loader, limits).as_reading()


def _read_pluscal(source: Source, notation: Notation, loader: Loader, limits: Limits) -> Reading:
    from lipari.notations.pluscal.reading import read_pluscal

    return read_pluscal(source, loader, limits)


def _read_configuration(
    source: Source, notation: Notation, loader: Loader, limits: Limits
) -> Reading:
    from lipari.notations.pluscal.reading import read_configuration

    return read_configuration(source, limits)


def _read_timed(source: Source, notation: Notation, loader: Loader, limits: Limits) -> Reading:
    from lipari.notations.timed.reading import read_timed

    return read_timed(source, limits)


_READERS: Final[Mapping[Notation, Reader]] = {
    recognition.LIPARI: _read_native,
    recognition.COREASM: _read_native,
    recognition.ASMETAL: _read_asmeta,
    recognition.AVALLA: _read_avalla,
    recognition.TIMED: _read_timed,
    recognition.PLUSCAL: _read_pluscal,
}
_USUAL_LIMITS: Final = Limits()
_TOO_DEEP: Final = "This is nested too deeply to be read."


def source_of(file: str, loader: Loader, limits: Limits) -> Source | Reading:
    """The text of a file, or the reading that says why it cannot be had."""
    try:
        source = Source(file, loader.read(file))
    except SourceUnavailableError as error:
        return _refusal(file, None, "unavailable-file", str(error))
    if size_of(source.text) > limits.source_bytes:
        return _refusal(file, None, "file-too-large", too_large(file, limits))
    return source


def read(file: str, loader: Loader, limits: Limits = _USUAL_LIMITS) -> Reading:
    source = source_of(file, loader, limits)
    if isinstance(source, Reading):
        return source
    if recognition.is_empty(source.text):
        return _refusal(file, source, "empty-file", f"{file} has no declarations.")
    if recognition.names_configuration(file):
        return guarded(_read_configuration, source, recognition.PLUSCAL, loader, limits)
    named = recognition.by_extension(file)
    if recognition.is_configuration(source.text):
        message = f"{file} is a configuration for TLC, so it should end in .cfg."
        return _misnamed(source, message, ".cfg")
    notation = recognition.written_in(source.text, named or recognition.LIPARI)
    if named not in (None, notation):
        assert named is not None
        remedy = f"so it should end in {notation.extensions[0]}"
        message = f"{file} is named as {named.title} but written in {notation.title}, {remedy}."
        return _misnamed(source, message, notation.extensions[0])
    allow_deep_recursion()
    try:
        return guarded(_READERS[notation], source, notation, loader, limits)
    except RecursionError:
        return _refusal(file, source, "nested-too-deeply", _TOO_DEEP)


def is_scenario(source: Source) -> bool:
    named = recognition.by_extension(source.name) or recognition.LIPARI
    is_written_so = recognition.written_in(source.text, named) is recognition.AVALLA
    return is_written_so and not recognition.is_empty(source.text)


def _misnamed(source: Source, message: str, extension: str) -> Reading:
    fix = FileFix(splitext(source.name)[0] + extension)
    return _refusal(source.name, source, "wrong-notation", message, fix)


def _refusal(
    file: str, source: Source | None, code: Code, message: str, fix: FileFix | None = None
) -> Reading:
    start = recognition.first_declaration(source.text) if source and code != "empty-file" else 0
    diagnostic = Diagnostic(code, message, Span(file, start, start), file_fix=fix)
    return Reading(Specification(file), (diagnostic,), {file: source} if source else {})


def _term_reader(specification: Specification) -> Callable[..., Term | None]:
    if recognition.by_extension(specification.file) is not recognition.PLUSCAL:
        from lipari.notations.native.reading import read_lipari_term

        return read_lipari_term
    from lipari.notations.pluscal.typed_terms import read_typed_term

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

    It is in AsmetaL for such a model. Else it is in Lipari's syntax, or for PlusCal also in TLA+'s.
    """

    def read_in_notation(source: Source, problems: Problems) -> Term | None:
        if own := OWN_PHRASES.get(specification):
            return own.term(source, variables, limits, problems)
        return _term_reader(specification)(source, specification, variables, limits, problems)

    return _read_phrase(Source(file, text), limits, read_in_notation)


def read_rule(
    text: str,
    specification: Specification,
    *,
    variables: Sequence[Binder] = (),
    limits: Limits = _USUAL_LIMITS,
) -> tuple[Rule | None, tuple[Diagnostic, ...]]:
    """As `read_term`, for one rule."""
    if own := OWN_PHRASES.get(specification):
        return _read_phrase(
            Source("<input>", text),
            limits,
            lambda source, problems: own.rule(source, variables, limits, problems),
        )
    lead = "return 0 in\n" + " " * (not text[:1].isspace())
    term, found = read_term(lead + text, specification, variables=variables, limits=limits)
    spans = (Span(d.span.file, *(max(at - len(lead), 0) for at in d.span[1:])) for d in found)
    moved = tuple(replace(each, span=span) for each, span in zip(found, spans, strict=True))
    return term.body if isinstance(term, Return) else None, moved


def _read_phrase(
    source: Source, limits: Limits, read: Callable[[Source, Problems], Phrase | None]
) -> tuple[Phrase | None, tuple[Diagnostic, ...]]:
    problems, phrase, start = Problems(), None, Span(source.name, 0, 0)
    if size_of(source.text) > limits.source_bytes:
        problems.report("file-too-large", too_large("This term", limits), start)
    else:
        allow_deep_recursion()
        try:
            phrase = read(Source(source.name, clean_text(source.text)), problems)
        except RecursionError:
            problems.report("nested-too-deeply", _TOO_DEEP, start)
    has_error = any(problem.severity == "error" for problem in problems.found)
    return None if has_error else phrase, problems.in_source_order([source.name])
