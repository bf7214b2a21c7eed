"""In a worker: the language service's answers about a project, with places as the page has them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Final

from pydantic_core import to_json

from lipari.core.decoding import with_line_feeds
from lipari.core.diagnostics import TextEdit
from lipari.core.source import SourceUnavailableError, Span
from lipari.language.answers import CannotError, Heading, Kind, Reference
from lipari.language.models import Models
from lipari.language.renaming import is_own
from lipari.language.service import Service
from lipari.notations.size import size_of
from lipari.recording.views import Place
from lipari_backend.diagrams.schemas import Replacement
from lipari_backend.language import schemas
from lipari_backend.projects.files import check_file_size, paths_in, text_at
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.schemas.projects import Analysis, OutlineEntry
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.workers.jobs import Analyse
from lipari_backend.workers.loader import ProjectLoader
from lipari_backend.workers.problems import problems

_MOST_USES: Final = 2_000
_CONTEXT: Final = 80


class Consultant:
    """Keeps what it has read, so that the questions about one text share a reading."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings, self._database, self._models = settings, database, Models()

    @contextmanager
    def _opened(
        self, job: Analyse | schemas.Consult, path: str | None, texts: Mapping[str, str]
    ) -> Iterator[tuple[Service, ProjectLoader]]:
        settings = self._settings
        for name, text in texts.items():
            check_file_size(settings, name, size_of(text))
        with self._database.reading() as session:

            def text_of(name: str) -> str | None:
                saved = text_at(session, job.project_id, name)
                return (
                    with_line_feeds(texts[name]) if saved is not None and name in texts else saved
                )

            if path is not None and text_of(path) is None:
                raise not_found("file")
            paths = partial(paths_in, session, job.project_id)
            loader = ProjectLoader(
                settings, self._database, job.person_id, text_of, paths, is_typing=True
            )
            try:
                yield Service(loader, paths, settings.engine_limits, self._models), loader
            except (CannotError, SourceUnavailableError) as error:
                raise RefusalError("invalid", str(error)) from None

    def analyse(self, job: Analyse) -> Analysis:
        with self._opened(job, job.path, {}) as (service, loader):
            found = problems(service.check(job.path))
            outline = list(_Answers(service).outline(service.outline(job.path)))
        used = loader.resolver.used if loader.resolver else {}
        modules = {address: pin.version for address, pin in used.items()}
        return Analysis(problems=found, outline=outline, modules=modules)

    def answer(self, job: schemas.Consult) -> bytes:
        question = job.request.question
        path = None if isinstance(question, schemas.AskForText) else question.path
        with self._opened(job, path, job.request.texts) as (service, _):
            answers = _Answers(service)
            match question:
                case schemas.AboutFile():
                    return to_json(answers.about_file(question))
                case schemas.AskForText():
                    return to_json(answers.search(question))
                case _:
                    return to_json(answers.at_cursor(question))


class _Answers:
    def __init__(self, service: Service) -> None:
        self._service = service

    def outline(self, headings: Sequence[Heading], depth: int = 0) -> Iterator[OutlineEntry]:
        for each in headings:
            place = self._place(each.span)
            yield OutlineEntry(name=each.name, kind=each.kind, place=place, depth=depth)
            yield from self.outline(each.parts, depth + 1)

    def about_file(self, question: schemas.AboutFile) -> schemas.LanguageReply:
        service, path = self._service, question.path
        match question.type:
            case "check":
                return schemas.Checked(problems=problems(service.check(path)))
            case "folds":
                return schemas.Folds(folds=service.folds(path))
            case "format":
                return self._changes(service.format(path))

    def search(self, question: schemas.AskForText) -> schemas.Uses:
        found = self._service.search(**question.model_dump(exclude={"type"}))
        return self._uses(question.query, None, (Reference(span, (), None) for span in found))

    def at_cursor(
        self, question: schemas.AboutPlace | schemas.AskFixes | schemas.AskRename
    ) -> schemas.LanguageReply:
        service, path = self._service, question.path
        offset = service.source(path).offset(question.line, question.column)
        if isinstance(question, schemas.AskRename):
            return self._changes(service.rename(path, offset, question.name))
        if isinstance(question, schemas.AskFixes):
            return self._fixes(question, offset)
        match question.type:
            case "complete":
                completion = service.complete(path, offset)
                return schemas.Completions(
                    replaces=self._place(completion.replaces),
                    suggestions=list(completion.suggestions),
                    is_specific=completion.is_specific,
                )
            case "hover":
                return self._description(path, offset)
            case "signature":
                return service.signature_help(path, offset)
            case "definition":
                spans = service.definition(path, offset)
                places = [self._place(each) for each in spans]
                return schemas.Definitions(places=places, texts=self._foreign_texts(spans))
            case "references" | "highlights":
                find = service.references if question.type == "references" else service.highlights
                found = find(path, offset)
                return self._uses(found.name, found.kind, found.found) if found else None
            case "renamable":
                _, start, end = service.name_to_rename(path, offset)
                return schemas.Renamable(name=service.source(path).text[start:end])

    def _description(self, path: str, offset: int) -> schemas.Description | None:
        if (hover := self._service.hover(path, offset)) is None:
            return None
        return schemas.Description(
            place=self._place(hover.span),
            kind=hover.kind,
            signature=hover.signature,
            paragraphs=list(hover.paragraphs),
        )

    def _fixes(self, question: schemas.AskFixes, offset: int) -> schemas.Fixes:
        path = question.path
        checked = [path, *filter(is_own, filter(None, [question.main]))]
        found = self._service.mendable(Span(path, offset, offset), checked)
        fixes = [fix for problem in found for fix in problem.fixes]
        return schemas.Fixes(
            fixes=[
                schemas.OfferedFix(title=fix.title, replacements=self._replacements(fix.edits))
                for fix in dict.fromkeys(fixes)
            ],
            texts=self._texts(edit.span for fix in fixes for edit in fix.edits),
        )

    def _place(self, span: Span, within: str | None = None) -> Place:
        return Place.of(span, self._service.source(span.file), within)

    def _texts(self, spans: Iterable[Span]) -> dict[str, str]:
        return {span.file: self._service.source(span.file).text for span in spans}

    def _foreign_texts(self, spans: Iterable[Span]) -> dict[str, str]:
        return self._texts(span for span in spans if not is_own(span.file))

    def _replacements(self, edits: Iterable[TextEdit]) -> list[Replacement]:
        in_order = sorted(edits, key=lambda each: each.span)
        return [Replacement(place=self._place(each.span), text=each.text) for each in in_order]

    def _changes(self, edits: list[TextEdit]) -> schemas.Changes:
        texts = self._texts(each.span for each in edits)
        return schemas.Changes(replacements=self._replacements(edits), texts=texts)

    def _uses(self, name: str, kind: Kind | None, found: Iterable[Reference]) -> schemas.Uses:
        references = list(islice(found, _MOST_USES + 1))
        return schemas.Uses(
            name=name,
            kind=kind,
            uses=[self._use(each) for each in references[:_MOST_USES]],
            is_cut=len(references) > _MOST_USES,
            texts=self._foreign_texts(each.span for each in references),
        )

    def _use(self, reference: Reference) -> schemas.Use:
        file, start, end = reference.span
        text = self._service.source(file).text
        before = text[max(start - _CONTEXT, 0) : start].rpartition("\n")[2].lstrip()
        after = text[end : end + _CONTEXT].partition("\n")[0].rstrip()
        return schemas.Use(
            place=self._place(reference.span, reference.within.name if reference.within else None),
            roles=list(reference.roles),
            excerpt=(before, text[start : min(end, start + _CONTEXT)], after),
        )
