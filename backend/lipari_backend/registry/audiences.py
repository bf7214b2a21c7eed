"""Setting who may read a module. `accounts.rights` decides by it."""

from collections.abc import Iterable
from typing import Final, cast

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.handles import spelled
from lipari_backend.accounts.rights import authorize_scope
from lipari_backend.refusals import RefusalError
from lipari_backend.registry.catalogue import find_module
from lipari_backend.registry.schemas import Audience, Visibility
from lipari_backend.storage.modules import ModuleDependencyRow, ModuleReaderRow, ModuleRow
from lipari_backend.storage.people import HandleRow
from lipari_backend.storage.tables import RunSourceRow, TeamRow

PRIVATE: Final = Audience(visibility="teams")
_NARROWER: Final = {"public": ("server", "teams"), "server": ("teams",), "teams": ()}


def audience_of(session: Session, module: ModuleRow) -> Audience:
    teams = (
        select(TeamRow.handle).join(ModuleReaderRow).where(ModuleReaderRow.module == module.name)
    )
    handles = sorted(session.scalars(teams))
    return Audience(visibility=cast("Visibility", module.visibility), teams=handles)


def own_module(session: Session, person_id: str, name: str) -> ModuleRow:
    """Locked, for a change by someone who may publish it."""
    module = find_module(session, person_id, name)
    authorize_scope(session, person_id, module.scope)
    session.refresh(module, with_for_update=True)
    return module


def change_audience(session: Session, person_id: str, name: str, audience: Audience) -> None:
    module = own_module(session, person_id, name)
    if module.visibility in _NARROWER[audience.visibility]:
        needed = select(ModuleDependencyRow.needs).filter_by(module=name, version=module.latest)
        check_dependencies(session, name, audience, session.scalars(needed))
    set_audience(session, module, audience)


def set_audience(session: Session, module: ModuleRow, audience: Audience) -> None:
    module.visibility = audience.visibility
    session.execute(delete(ModuleReaderRow).filter_by(module=module.name))
    teams = find_teams(session, audience)
    session.add_all(ModuleReaderRow(module=module.name, team_id=team) for team in teams)


def find_teams(session: Session, audience: Audience) -> set[str]:
    teams = set()
    for handle in map(spelled, audience.teams if audience.visibility == "teams" else ()):
        held = session.get(HandleRow, handle)
        if held is None or session.get(TeamRow, held.holder_id) is None:
            raise RefusalError("invalid", f"There is no team with the handle `{handle}`.")
        teams.add(held.holder_id)
    return teams


def check_dependencies(
    session: Session, name: str, audience: Audience, needed: Iterable[str | None]
) -> None:
    """A module is of no use to those who may not read what it needs."""
    hidden = select(ModuleRow.name).where(
        ModuleRow.name.in_(set(needed) - {name, None}),
        ModuleRow.visibility.in_(_NARROWER[audience.visibility]),
    )
    if other := session.scalar(hidden.order_by(ModuleRow.name)):
        readers = "public" if audience.visibility == "public" else "for everyone on this server"
        message = f"{name} cannot be {readers}: it needs {other}, which fewer people may read."
        raise RefusalError("invalid", message)


def runs_holding(session: Session, name: str) -> list[str]:
    return list(session.scalars(select(RunSourceRow.run_id).filter_by(module=name).distinct()))
