"""Problems and outline of a file."""

from functools import partial

from lipari.advice.advising import advised
from lipari.analysis.outline import outline
from lipari.core.reading import Reading
from lipari.core.source import Span
from lipari.loading import load
from lipari.recording.views import Place, Remark
from lipari_backend.projects.files import paths_in, text_at
from lipari_backend.schemas.base import Problem
from lipari_backend.schemas.projects import Analysis, OutlineEntry
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.workers.jobs import Analyse
from lipari_backend.workers.loader import ProjectLoader


def analyse(settings: Settings, database: Database, job: Analyse) -> Analysis:
    with database.reading() as session:
        texts = partial(text_at, session, job.project_id)
        paths = partial(paths_in, session, job.project_id)
        loader = ProjectLoader(settings, database, job.person_id, texts, paths, is_typing=True)
        reading = advised(load(job.path, loader, settings.engine_limits))
    entries = [
        OutlineEntry(name=item.name, kind=item.kind, place=_place(reading, item.span))
        for item in outline(reading)
    ]
    used = loader.resolver.used if loader.resolver else {}
    modules = {address: pin.version for address, pin in used.items()}
    return Analysis(problems=problems(reading), outline=entries, modules=modules)


def problems(reading: Reading) -> list[Problem]:
    return [
        Problem(
            severity=diagnostic.severity,
            code=diagnostic.code,
            message=diagnostic.message,
            place=_place(reading, diagnostic.span),
            notes=[Remark(note.message, _place(reading, note.span)) for note in diagnostic.notes],
        )
        for diagnostic in reading.diagnostics
    ]


def _place(reading: Reading, span: Span) -> Place:
    source = reading.sources.get(span.file)
    if source is None:
        return Place(span.file, 1, 1, 1, 1, rule=None)
    return Place(span.file, *source.position(span.start), *source.position(span.end), rule=None)
