"""Modules, as the API and as jobs for a worker."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from lipari_backend.diagrams.schemas import Shown
from lipari_backend.schemas.base import Schema
from lipari_registry.diffs import FileDiff
from lipari_registry.interface import Change
from lipari_registry.lock import Pin

Visibility = Literal["public", "server", "teams"]
Line = Annotated[str, StringConstraints(max_length=500, pattern=r"^[^\x00-\x1f\x7f]*$")]


class Audience(Schema):
    """Who may read a module. Those who may publish it always can."""

    visibility: Visibility
    teams: Annotated[list[Line], Field(max_length=100)] = Field(default_factory=list)
    """Their handles. They count only with the visibility `teams`."""


class ModuleSummary(Schema):
    name: str
    version: str
    description: str
    is_library: bool
    visibility: Visibility
    entries: list[str]
    """Their names, or those of a library's declarations."""
    deprecation: str | None


class SearchResult(Schema):
    modules: list[ModuleSummary]
    total: int


class VersionInfo(Schema):
    version: str
    sha256: str
    published_at: datetime
    publisher: str | None
    is_yanked: bool
    deprecation: str | None


class Dependency(Schema):
    address: str
    module: str | None
    """Its name, if it has a page here."""


class ModuleDetails(Schema):
    name: str
    shown: VersionInfo
    description: str
    licence: str
    readme: str
    main: str
    files: dict[str, str]
    is_library: bool
    entries: list[str]
    """As they are declared, such as `entry pop into item`."""
    address: str
    """With the range that a new user should ask for."""
    usage: str
    """The line that fetches or includes it."""
    versions: list[VersionInfo]
    """The newest first."""
    dependencies: list[Dependency]
    dependents: list[str]
    audience: Audience
    """Its teams are told only to those who may publish."""
    may_publish: bool


class Draft(Schema):
    """A version to publish."""

    name: Line
    version: Line
    description: str
    licence: str
    readme: str = ""
    main: str
    files: dict[str, str]
    audience: Audience | None = None
    """If it is left out, a module keeps its own, and a new one is private to its scope."""


class Review(Schema):
    name: str
    version: str
    sha256: str
    audience: Audience
    entries: list[str]
    dependencies: list[str]
    previous: str | None
    """The version that it is compared with."""
    changes: list[Change]
    suggested_version: str
    refusal: str | None
    """Why it cannot be published as it is."""


class VersionsChange(Schema):
    is_yanked: bool | None = None
    deprecation: Line | None = None
    """An empty one takes the deprecation back."""


class Difference(Schema):
    changes: list[Change]
    files: list[FileDiff]


class LockedModule(Schema):
    address: str
    version: str | None
    module: str | None
    """Its name, if it has a page here."""
    newer: str | None
    """What an update would take, as far as this server's registry tells."""
    is_yanked: bool
    deprecation: str | None


class LockChange(Schema):
    pins: Annotated[dict[Line, Pin], Field(max_length=2_000)]


class Gather(Schema):
    """Answered with a `Bundle`."""

    task: Literal["gather"] = "gather"
    project_id: str
    paths: list[str]


class Inspect(Schema):
    """Answered with an `Inspection`."""

    task: Literal["inspect"] = "inspect"
    content: bytes


class PlanUpdate(Schema):
    """Answered with an `UpdatePlan`."""

    task: Literal["plan-update"] = "plan-update"
    project_id: str


class Compare(Schema):
    """Answered with a `Difference`."""

    task: Literal["compare"] = "compare"
    name: str
    before: str
    after: str


class DrawModule(Schema):
    """Answered with `Drawn`."""

    task: Literal["draw"] = "draw"
    name: str
    version: str
    shown: Shown


Task = Gather | Inspect | PlanUpdate | Compare | DrawModule


class RegistryJob(Schema):
    type: Literal["registry"] = "registry"
    person_id: str | None
    """Whose rights count."""
    task: Annotated[Task, Field(discriminator="task")]
