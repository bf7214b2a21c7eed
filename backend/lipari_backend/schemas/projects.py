"""People, projects, files and the gallery."""

from datetime import datetime
from typing import Literal

from lipari.recording.views import Place
from lipari_backend.schemas.base import Id, Name, Problem, Schema

Role = Literal["owner", "editor", "commenter", "viewer"]


class Person(Schema):
    id: Id
    name: str


class Profile(Person):
    handle: str | None
    """Unique among people and teams. A guest, who came by a share link, has none."""


class Identity(Profile):
    owns_server: bool


class Me(Schema):
    person: Identity
    version: str
    max_source_bytes: int
    """The editor should refuse an edit that makes a file longer than this in UTF-8."""


class Example(Schema):
    id: str
    title: str
    summary: str
    watch: str
    """A few lines on what to watch in a run."""
    topic: str


class Lesson(Schema):
    id: str
    number: int
    title: str
    summary: str
    text: str
    """In Markdown. The scenario `check.avalla` of its project checks the task."""
    solution: dict[str, str]
    """By path, the files that the task changes."""


class FileInfo(Schema):
    id: Id
    """Names the file's Yjs history, and survives a move. Key documents and tabs by it."""
    path: str
    """Such as `lib/queue.lip`. A folder exists as long as a file is in it."""


class SourceText(Schema):
    name: str
    text: str


class Owner(Profile):
    is_team: bool


class ProjectSummary(Schema):
    id: Id
    name: str
    owner: Owner
    role: Role
    file_count: int
    changed_at: datetime
    """When it was last edited or run."""
    lesson: str | None
    """The id of the tutorial's lesson that it is for."""


class Project(ProjectSummary):
    files: list[FileInfo]
    """Sorted by path."""
    main_file: Id | None
    """The file to open and run first."""
    example: Example | None
    """The gallery example that it is a copy of."""


class NewProject(Schema):
    name: Name | None = None
    example: str | None = None
    """The id of an example or a lesson to copy. Without it, the project gets a small `main.lip`."""
    is_empty: bool = False
    """It gets no file at all."""


class ProjectChange(Schema):
    name: Name


class NewFile(Schema):
    path: str
    text: str = ""


class Move(Schema):
    """Renames a file, or a folder with all that is in it."""

    path: str
    new_path: str


class Imported(Schema):
    project: Project
    added: list[FileInfo]
    skipped: list[str]
    """A sentence for each file that was left out, such as a binary one."""


class OutlineEntry(Schema):
    name: str
    kind: str
    place: Place
    depth: int
    """How many of the entries before it have it inside them."""


class Analysis(Schema):
    problems: list[Problem]
    """Those of the file and of all that it includes. Empty for a file that is not a model."""
    outline: list[OutlineEntry]
    modules: dict[str, str | None]
    """The version that each address leads to. A plain URL has none."""
