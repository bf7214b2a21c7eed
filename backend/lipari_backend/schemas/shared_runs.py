"""Runs that people look at together."""

from pydantic import Field

from lipari_backend.schemas.base import Id, Schema
from lipari_backend.schemas.projects import Person


class SharedRun(Schema):
    """The step on show is the controller's: see `Whereabouts`."""

    id: Id
    run: Id
    run_name: str
    host: Person
    controller: Person
    """The only one who can move the run while it is shared."""
    invited: list[Id]
    """Those who were invited or invited others, and have not declined or left."""


class RunInvitation(Schema):
    people: list[Id] = Field(max_length=1_000)


class Handover(Schema):
    person: Id


class RunSuccessor(Schema):
    run: Id
