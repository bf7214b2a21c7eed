"""In a worker: the diagrams of a project's text, and the changes that edit them."""

from functools import partial

from lipari.core.source import Loader
from lipari.diagrams.catalogue import Catalogue
from lipari.diagrams.editing.apply import changes_for
from lipari.diagrams.editing.requests import EditError
from lipari.diagrams.formats import exported
from lipari.diagrams.model import Model
from lipari.diagrams.picture import DiagramError
from lipari.language.models import collecting_later
from lipari.loading import LoadError, Overlay
from lipari_backend.diagrams.schemas import (
    Draw,
    Drawn,
    DrawRequest,
    Edited,
    EditRequest,
    Replacement,
)
from lipari_backend.projects.files import paths_in, text_at
from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.workers.loader import ProjectLoader
from lipari_backend.workers.problems import problems


def draft(settings: Settings, database: Database, job: Draw) -> Drawn | Edited:
    with database.reading() as session, collecting_later():
        texts = partial(text_at, session, job.project_id)
        paths = partial(paths_in, session, job.project_id)
        saved = ProjectLoader(settings, database, job.person_id, texts, paths, is_typing=True)
        return draw_file(job.path, saved, settings, job.request)


def draw_file(path: str, saved: Loader, settings: Settings, request: DrawRequest) -> Drawn | Edited:
    try:
        model = Model(path, Overlay(saved, request.texts), settings.engine_limits)
    except LoadError as error:
        first = next(each for each in problems(error.reading) if each.severity == "error")
        if isinstance(request, EditRequest):
            message = f"The text has an error to mend first: {first.message}"
            return Edited(replacements=[], texts={}, refusal=message, place=first.place)
        return Drawn(choices=[], diagram=None, trouble=first.message, place=first.place)
    if isinstance(request, EditRequest):
        return _edit(Catalogue(model), request)
    return _draw(Catalogue(model), request)


def _draw(catalogue: Catalogue, request: DrawRequest) -> Drawn:
    drawn = partial(
        Drawn,
        files=list(catalogue.model.sources),
        choices=list(catalogue.choices.values()),
        place=None,
    )
    chosen = catalogue.choices.get(request.diagram or "") or next(iter(catalogue.suggested), None)
    try:
        diagram = catalogue.diagram(chosen.id, request.style) if chosen else None
    except DiagramError as error:
        return drawn(diagram=None, trouble=str(error))
    text = exported([diagram], request.form) if diagram and request.form else None
    return drawn(diagram=diagram, text=text, trouble=None)


def _edit(catalogue: Catalogue, request: EditRequest) -> Edited:
    model = catalogue.model
    try:
        changes = changes_for(catalogue, request.diagram or "", request.edit, request.style)
    except DiagramError as error:
        raise RefusalError("conflict", str(error)) from None
    except EditError as error:
        place = model.place(error.span) if error.span else None
        return Edited(replacements=[], texts={}, refusal=str(error), place=place)
    return Edited(
        replacements=[
            Replacement(place=model.place(each.span), text=each.text) for each in changes
        ],
        texts={each.span.file: model.sources[each.span.file].text for each in changes},
        refusal=None,
        place=None,
    )
