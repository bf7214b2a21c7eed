"""In a worker: all that the registry does with the text of a specification."""

from functools import partial

from pydantic_core import to_json

from lipari.core.source import SourceUnavailableError
from lipari.loading import LoadError
from lipari_backend.diagrams.drafting import draw_file
from lipari_backend.diagrams.schemas import DrawRequest
from lipari_backend.projects.files import paths_in, text_at
from lipari_backend.refusals import RefusalError
from lipari_backend.registry.catalogue import find_content, interface_in
from lipari_backend.registry.reach import StoredRegistry, server_reach
from lipari_backend.registry.schemas import (
    Compare,
    Difference,
    DrawModule,
    Gather,
    Inspect,
    PlanUpdate,
    RegistryJob,
)
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.workers.loader import ProjectLoader
from lipari_backend.workers.problems import problems
from lipari_registry.addresses import Address
from lipari_registry.diffs import diff_files, texts_of
from lipari_registry.interface import compare
from lipari_registry.lock import read_lock
from lipari_registry.package import read_package
from lipari_registry.publishing import PackageLoader, gather, inspect
from lipari_registry.references import LOCK_FILE
from lipari_registry.updating import Updater


def do_task(settings: Settings, database: Database, job: RegistryJob) -> bytes:
    try:
        return to_json(_answer(settings, database, job))
    except LoadError as error:
        message = "A module has to pass its check, and this one has errors."
        raise RefusalError("does-not-load", message, problems(error.reading)) from None
    except SourceUnavailableError as error:
        raise RefusalError("invalid", str(error)) from None


def _answer(settings: Settings, database: Database, job: RegistryJob) -> object:
    reach = server_reach(settings, StoredRegistry(database, job.person_id))
    with database.reading() as session:
        find = partial(find_content, session, job.person_id)
        match job.task:
            case Gather(project_id=project_id, paths=paths):
                texts = partial(text_at, session, project_id)
                stored = partial(paths_in, session, project_id)
                loader = ProjectLoader(settings, database, job.person_id, texts, stored)
                return gather(paths[0], paths[1:], loader, reach.limits)
            case Inspect(content=content):
                return inspect(read_package(content), reach)
            case PlanUpdate(project_id=project_id):
                updater = Updater(reach, read_lock(text_at(session, project_id, LOCK_FILE)))
                plan = updater.plan()
                updater.fill_cache()
                return plan
            case Compare(name=name, before=before, after=after):
                both = [find(Address(None, name).at(version)) for version in (before, after)]
                changes = compare(*(interface_in(row) for row, _ in both))
                files = diff_files(*(texts_of(read_package(content)) for _, content in both))
                return Difference(changes=changes, files=list(files))
            case DrawModule(name=name, version=version, shown=shown):
                package = read_package(find(Address(None, name).at(version))[1])
                request = DrawRequest(diagram=shown.diagram, style=shown.style)
                return draw_file(package.main, PackageLoader(package, reach), settings, request)
