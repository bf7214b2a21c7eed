"""Who may do what. `authorize` decides every right, for HTTP and websockets alike."""

from dataclasses import dataclass
from enum import Enum
from typing import Final, cast

from sqlalchemy import ColumnElement, Select, case, select
from sqlalchemy.orm import Session

from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.schemas.projects import Role
from lipari_backend.storage.tables import MemberRow, ProjectRow, RunRow


class Right(Enum):
    READ = "read this"
    RUN = "run models here"
    EDIT = "change this project's files"
    DRIVE = "control or change someone else's run"
    MANAGE = "rename or delete this project"


_RIGHTS: Final[dict[Role, frozenset[Right]]] = {
    "viewer": frozenset({Right.READ, Right.RUN}),
    "commenter": frozenset({Right.READ, Right.RUN}),
    "editor": frozenset({Right.READ, Right.RUN, Right.EDIT, Right.DRIVE}),
    "owner": frozenset(Right),
}


@dataclass(frozen=True)
class Access:
    """What `authorize` gives: the proof that a person has a right."""

    person_id: str
    project_id: str
    role: Role

    @property
    def runs_privately(self) -> bool:
        return Right.EDIT not in _RIGHTS[self.role]


def authorize(
    session: Session,
    person_id: str,
    right: Right,
    *,
    project_id: str | None = None,
    run_id: str | None = None,
) -> Access:
    """Decides about a project or a run. What someone may not see is refused as not existing."""
    visible = visible_projects(person_id).add_columns(ProjectRow.id)
    if run_id is None:
        found = session.execute(visible.where(ProjectRow.id == project_id)).first()
        if found is None:
            raise not_found("project")
        role, project, is_own_run = *found, False
    else:
        found_run = session.execute(
            visible.add_columns(RunRow.starter_id == person_id)
            .join(RunRow, RunRow.project_id == ProjectRow.id)
            .where(RunRow.id == run_id, is_visible_run(person_id))
        ).first()
        if found_run is None:
            raise not_found("run")
        role, project, is_own_run = found_run
    if right not in _RIGHTS[role] and not (right is Right.DRIVE and is_own_run):
        raise RefusalError("forbidden", f"Your role, {role}, does not let you {right.value}.")
    return Access(person_id, project, role)


def visible_projects(person_id: str) -> Select[Role]:
    """The person's role on each project on which they have one."""
    is_owner = ProjectRow.owner_id == person_id
    is_member = (MemberRow.project_id == ProjectRow.id) & (MemberRow.account_id == person_id)
    role = cast("ColumnElement[Role]", case((is_owner, "owner"), else_=MemberRow.role))
    return (
        select(role)
        .select_from(ProjectRow)
        .outerjoin(MemberRow, is_member)
        .where(is_owner | MemberRow.role.is_not(None))
    )


def is_visible_run(person_id: str) -> ColumnElement[bool]:
    """Holds for the runs that a person sees in a project that they see."""
    return RunRow.number.is_not(None) & (~RunRow.is_private | (RunRow.starter_id == person_id))
