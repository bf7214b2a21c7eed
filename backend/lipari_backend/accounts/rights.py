"""Who may do what. `access_for` decides every right, for HTTP and websockets alike."""

from dataclasses import dataclass
from enum import Enum
from functools import cache, lru_cache
from typing import Any, Final, cast

from sqlalchemy import (
    ColumnElement,
    Select,
    String,
    Subquery,
    bindparam,
    case,
    delete,
    func,
    literal,
    select,
    union_all,
)
from sqlalchemy.orm import Session

from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.schemas.people import TeamRole
from lipari_backend.schemas.projects import Role
from lipari_backend.storage.lookups import Lookup
from lipari_backend.storage.modules import ModuleReaderRow, ModuleRow
from lipari_backend.storage.people import HandleRow, LinkHolderRow, ShareLinkRow, TeamMemberRow
from lipari_backend.storage.tables import (
    AccountRow,
    MemberRow,
    ProjectRow,
    RunRow,
    RunSourceRow,
    now,
)
from lipari_backend.storage.together import SharedRunRow, ThreadRow


class Right(Enum):
    READ = "read this"
    COMMENT = "comment here"
    RUN = "run models here"
    EDIT = "change this project's files"
    DRIVE = "change someone else's run"
    CONTROL = "control someone else's run"
    HAND_OVER = "take control of someone else's run"
    MANAGE = "rename, share or delete this project"


# Its starter has these over a run, whatever their role.
_OVER_RUNS: Final = frozenset({Right.DRIVE, Right.CONTROL, Right.HAND_OVER})
_OF_CONTROLLER: Final = frozenset({Right.CONTROL, Right.HAND_OVER})
_RIGHTS: Final[dict[Role, frozenset[Right]]] = {
    "viewer": frozenset({Right.READ, Right.RUN}),
    "commenter": frozenset({Right.READ, Right.RUN, Right.COMMENT}),
    "editor": frozenset({Right.READ, Right.RUN, Right.COMMENT, Right.EDIT}) | _OVER_RUNS,
    "owner": frozenset(Right),
}
_RANKS: Final = {role: rank for rank, role in enumerate(_RIGHTS)}


@dataclass(frozen=True)
class Access:
    """The proof that a person has a right."""

    person_id: str
    project_id: str
    role: Role
    run_revision: int | None = None
    """If it is to a run: how often that had moved by then."""

    def allows(self, right: Right) -> bool:
        return right in _RIGHTS[self.role]

    @property
    def runs_privately(self) -> bool:
        return not self.allows(Right.EDIT)


@dataclass(frozen=True)
class TeamAccess:
    person_id: str
    team_id: str
    role: TeamRole


def authorize(
    session: Session,
    person_id: str,
    right: Right,
    *,
    project_id: str | None = None,
    run_id: str | None = None,
    in_bin: bool = False,
) -> Access:
    access = access_for(person_id, right, project_id=project_id, run_id=run_id, in_bin=in_bin)
    return access.within(session)


def access_for(
    person_id: str,
    right: Right,
    *,
    project_id: str | None = None,
    run_id: str | None = None,
    in_bin: bool = False,
) -> Lookup[Access]:
    """Decides about a project or a run. What someone may not see is refused as not existing."""

    def on_project(found: Any) -> Access:
        if found is None or (in_bin and found.role != "owner"):
            raise not_found("project")
        return granted(found, is_entitled=False)

    def on_run(found: Any) -> Access:
        if found is None:
            raise not_found("run")
        # While a run is shared, its controller moves it, whatever their role, and nobody else.
        if right is Right.CONTROL and found.controller_id not in (None, person_id):
            raise RefusalError("forbidden", f"{found.controller_name} has control of this run.")
        is_controller = right in _OF_CONTROLLER and found.controller_id == person_id
        is_starter = right in _OVER_RUNS and found.starter_id == person_id
        return granted(found, is_entitled=is_controller or is_starter, revision=found.revision)

    def granted(found: Any, *, is_entitled: bool, revision: int | None = None) -> Access:
        if not is_entitled and right not in _RIGHTS[found.role]:
            message = f"Your role, {found.role}, does not let you {right.value}."
            raise RefusalError("forbidden", message)
        return Access(person_id, found.id, found.role, revision)

    asked = {"person": person_id, "wanted": project_id if run_id is None else run_id}
    if run_id is None:
        return Lookup(_role_on_project(in_bin), asked, on_project)
    return Lookup(_role_on_run(in_bin, right in _OF_CONTROLLER), asked, on_run)


# Only the statements are kept, never an answer: building one takes far longer than running it.
_ASKER: Final = cast("str", bindparam("person", type_=String))


@cache
def _role_on_project(in_bin: bool) -> Select[*tuple[Any, ...]]:
    return _role_on(cast("str", bindparam("wanted")), in_bin)


@cache
def _role_on_run(in_bin: bool, with_controller: bool) -> Select[*tuple[Any, ...]]:
    is_wanted = RunRow.id == bindparam("wanted")
    its_project = select(RunRow.project_id).where(is_wanted).correlate(None).scalar_subquery()
    statement = (
        _role_on(cast("str", its_project), in_bin)
        .add_columns(RunRow.starter_id, RunRow.revision)
        .join(RunRow, RunRow.project_id == ProjectRow.id)
        .where(is_wanted, is_visible_run(_ASKER))
    )
    if not with_controller:
        return statement
    return (
        statement.add_columns(SharedRunRow.controller_id, AccountRow.name.label("controller_name"))
        .outerjoin(SharedRunRow, SharedRunRow.run_id == RunRow.id)
        .outerjoin(AccountRow, AccountRow.id == SharedRunRow.controller_id)
    )


def _role_on(project_id: str, in_bin: bool) -> Select[*tuple[Any, ...]]:
    visible = visible_projects(_ASKER, in_bin=in_bin)
    role = visible.selected_columns[0].label("role")
    return visible.with_only_columns(role, ProjectRow.id).where(ProjectRow.id == project_id)


def authorize_team(session: Session, person_id: str, team_id: str, needed: TeamRole) -> TeamAccess:
    member = session.get(TeamMemberRow, (team_id, person_id))
    if member is None:
        raise not_found("team")
    if needed == "admin" and member.role != "admin":
        raise RefusalError("forbidden", "Only the team's admins can do that.")
    return TeamAccess(person_id, team_id, cast("TeamRole", member.role))


def authorize_scope(session: Session, person_id: str, handle: str) -> None:
    """Decides about publishing under a handle."""
    if handle not in scopes_of(session, person_id):
        message = f"{handle!r} is neither your handle nor that of one of your teams."
        raise RefusalError("forbidden", message)


def scopes_of(session: Session, person_id: str) -> list[str]:
    """The handles of a person and of their teams, with those that they had before."""
    teams = select(TeamMemberRow.team_id).where(TeamMemberRow.account_id == person_id)
    is_theirs = (HandleRow.holder_id == person_id) | HandleRow.holder_id.in_(teams)
    handles = select(HandleRow.handle).where(is_theirs).order_by(HandleRow.created_at)
    return list(session.scalars(handles))


def visible_projects(person_id: str, *, in_bin: bool = False) -> Select[Role]:
    """The person's role on each project on which they have one."""
    grants = _grants()
    best = (
        select(grants.c.project_id, func.max(grants.c.rank).label("rank"))
        .where(grants.c.account_id == person_id)
        .group_by(grants.c.project_id)
        .subquery()
    )
    return (
        select(_role_of(best.c.rank))
        .select_from(ProjectRow)
        .join(best, best.c.project_id == ProjectRow.id)
        .where(ProjectRow.deleted_at.is_not(None) if in_bin else ProjectRow.deleted_at.is_(None))
    )


def people_of(project_id: str) -> Select[AccountRow, Role]:
    """Everyone who has a role on a project, by whichever way, with that role."""
    grants = _grants()
    return (
        select(AccountRow, _role_of(func.max(grants.c.rank)))
        .join(grants, grants.c.account_id == AccountRow.id)
        .where(grants.c.project_id == project_id)
        .group_by(AccountRow.id)
        .order_by(AccountRow.name)
    )


def is_live_link() -> ColumnElement[bool]:
    when_run = bindparam(None, callable_=now, type_=ShareLinkRow.expires_at.type)
    return ShareLinkRow.expires_at.is_(None) | (ShareLinkRow.expires_at > when_run)


def forget_opened_links(session: Session, person_id: str, projects: ColumnElement[bool]) -> None:
    """So that a role which is lowered or taken away is not propped up by a link opened long ago."""
    links = select(ShareLinkRow.id).join(ProjectRow).where(projects)
    is_theirs = LinkHolderRow.account_id == person_id
    session.execute(delete(LinkHolderRow).where(is_theirs, LinkHolderRow.link_id.in_(links)))


def _grants() -> Subquery:
    """Every way to a role: owning, the owning team, being added, and a share link."""
    team_ranks = {"admin": _RANKS["owner"], "member": _RANKS["editor"]}
    return union_all(
        select(
            ProjectRow.id.label("project_id"),
            ProjectRow.owner_id.label("account_id"),
            literal(_RANKS["owner"]).label("rank"),
        ),
        select(
            ProjectRow.id, TeamMemberRow.account_id, case(team_ranks, value=TeamMemberRow.role)
        ).join(TeamMemberRow, TeamMemberRow.team_id == ProjectRow.team_id),
        select(MemberRow.project_id, MemberRow.account_id, case(_RANKS, value=MemberRow.role)),
        select(
            ShareLinkRow.project_id, LinkHolderRow.account_id, case(_RANKS, value=ShareLinkRow.role)
        )
        .join(LinkHolderRow)
        .where(is_live_link()),
    ).subquery()


def _role_of(rank: ColumnElement[int]) -> ColumnElement[Role]:
    return cast("ColumnElement[Role]", case(dict(enumerate(_RIGHTS)), value=rank))


def is_visible_run(person_id: str) -> ColumnElement[bool]:
    """Holds for the runs that a person sees in a project that they see."""
    is_theirs = ~RunRow.is_private | (RunRow.starter_id == person_id)
    return RunRow.number.is_not(None) & is_theirs & holds_only_readable_modules(person_id)


def is_visible_thread(person_id: str) -> ColumnElement[bool]:
    """A thread on a step is hidden with its run, whose name and states it tells of."""
    is_its_run = RunRow.id == ThreadRow.anchor["run"].as_string()
    hidden = select(RunRow.id).where(is_its_run, ~is_visible_run(person_id))
    return ~hidden.correlate(ThreadRow).exists()


def holds_only_readable_modules(person_id: str | None) -> ColumnElement[bool]:
    """A run shows the source and the state of all that it has fetched."""
    hidden = (
        select(RunSourceRow.name)
        .join(ModuleRow, ModuleRow.name == RunSourceRow.module)
        .where(RunSourceRow.run_id == RunRow.id, ~is_readable_module(person_id))
    )
    return ~hidden.correlate(RunRow).exists()


# Each frame of a run asks for it, and building it takes over half a millisecond.
@lru_cache(maxsize=1_000)
def is_readable_module(person_id: str | None) -> ColumnElement[bool]:
    """None is someone who is not signed in. A guest has no more rights than they."""
    is_public = ModuleRow.visibility == "public"
    if person_id is None:
        return is_public
    account = select(AccountRow.id).filter_by(id=person_id).where(AccountRow.handle.is_not(None))
    teams = select(TeamMemberRow.team_id).filter_by(account_id=person_id).correlate(None)
    is_theirs = (HandleRow.holder_id == person_id) | HandleRow.holder_id.in_(teams)
    granted = select(ModuleReaderRow.module).where(ModuleReaderRow.team_id.in_(teams))
    return (
        is_public
        | ((ModuleRow.visibility == "server") & account.correlate(None).exists())
        | ModuleRow.scope.in_(select(HandleRow.handle).where(is_theirs).correlate(None))
        | ModuleRow.name.in_(granted.correlate(None))
    )
