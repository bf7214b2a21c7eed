"""One's own copy of what one may only look at: a fork of a project, or a copy of a run."""

from typing import Final

from sqlalchemy import select
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import Access
from lipari_backend.operations.quotas import require_room
from lipari_backend.projects.catalogue import create_project, describe_project
from lipari_backend.projects.files import find_project
from lipari_backend.projects.gallery import Template
from lipari_backend.runs.origins import copy_parts
from lipari_backend.runs.records import add_run, find_run
from lipari_backend.schemas.projects import Project
from lipari_backend.settings import Settings
from lipari_backend.storage.tables import (
    FileRow,
    OutputRow,
    RunSourceRow,
    SegmentRow,
)

_PROGRESS: Final = (
    "engine_version",
    "revision",
    "step",
    "output_count",
    "size",
    "question",
    "answers",
    "ending",
)


def fork_project(session: Session, settings: Settings, access: Access, name: str) -> Project:
    """The files as they are now, without their history, and without runs, people or links."""
    original = describe_project(session, access)
    files = select(FileRow.path, FileRow.text).filter_by(project_id=original.id)
    main = next((file.path for file in original.files if file.id == original.main_file), None)
    texts = dict(session.execute(files).all())
    template = Template(name, texts, main=main, example=original.example, lesson=original.lesson)
    return create_project(session, settings, access.person_id, name, template).project


def copy_run(session: Session, settings: Settings, access: Access, run_id: str) -> str:
    """A run with the same frozen files and steps, which its new starter can take further."""
    # Locked, or steps that are stored meanwhile would be copied without being counted.
    original = find_run(session, run_id, locking=True)
    copy = add_run(session, access, original.path, original.seed)
    require_room(session, settings, access.person_id)
    project = find_project(session, access.project_id)
    copy.number = project.last_run_number = project.last_run_number + 1
    for column in _PROGRESS:
        setattr(copy, column, getattr(original, column))
    for part in (RunSourceRow, SegmentRow, OutputRow):
        copy_parts(session, part, run_id, copy.id)
    return copy.id
