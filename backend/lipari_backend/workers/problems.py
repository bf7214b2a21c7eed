"""The problems of a reading, as the API gives them."""

from lipari.core.reading import Reading
from lipari.core.source import Span
from lipari.loading import LoadError
from lipari.recording.views import Place, Remark
from lipari_backend.refusals import RefusalError
from lipari_backend.schemas.base import Problem


def problems(reading: Reading) -> list[Problem]:
    return [
        Problem(
            severity=diagnostic.severity,
            code=diagnostic.code,
            message=diagnostic.message,
            place=_place(reading, diagnostic.span),
            notes=[Remark(note.message, _place(reading, note.span)) for note in diagnostic.notes],
            fixes=[fix.title for fix in diagnostic.fixes],
            file_fix=diagnostic.file_fix,
        )
        for diagnostic in reading.diagnostics
    ]


def does_not_load(error: LoadError, path: str, cannot: str = "run") -> RefusalError:
    message = f"{path} cannot {cannot}, because it has errors."
    return RefusalError("does-not-load", message, problems(error.reading))


def _place(reading: Reading, span: Span) -> Place:
    source = reading.sources.get(span.file)
    return Place(span.file, 1, 1, 1, 1, rule=None) if source is None else Place.of(span, source)
