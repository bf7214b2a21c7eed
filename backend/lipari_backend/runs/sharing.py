"""Inviting people into a run, and passing its control among them."""

from collections.abc import Collection

from sqlalchemy import delete, select
from sqlalchemy.orm import Session, aliased

from lipari_backend.accounts.rights import Access, Right, authorize, is_visible_run, people_of
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.runs.records import find_run, title_of
from lipari_backend.schemas.projects import Person
from lipari_backend.schemas.shared_runs import SharedRun
from lipari_backend.storage.tables import AccountRow, RunRow
from lipari_backend.storage.together import RunGuestRow, SharedRunRow


def list_shared_runs(session: Session, access: Access) -> list[SharedRun]:
    hosts, controllers = aliased(AccountRow), aliased(AccountRow)
    rows = session.execute(
        select(SharedRunRow, RunRow, hosts.name, controllers.name)
        .join(RunRow, RunRow.id == SharedRunRow.run_id)
        .join(hosts, hosts.id == SharedRunRow.host_id)
        .join(controllers, controllers.id == SharedRunRow.controller_id)
        .where(RunRow.project_id == access.project_id, is_visible_run(access.person_id))
        .order_by(RunRow.number.desc())
    )
    guests = select(RunGuestRow.account_id).order_by(RunGuestRow.account_id)
    return [
        SharedRun(
            id=shared.id,
            run=run.id,
            run_name=title_of(run),
            host=Person(id=shared.host_id, name=host),
            controller=Person(id=shared.controller_id, name=controller),
            invited=list(session.scalars(guests.filter_by(shared_run_id=shared.id))),
        )
        for shared, run, host, controller in rows.all()
    ]


def invite(session: Session, access: Access, run_id: str, people: Collection[str]) -> None:
    """The first invitation shares the run, and gives its sender control."""
    authorize(session, access.person_id, Right.COMMENT, run_id=run_id)
    _require_in_project(session, access, people)
    shared = _sharing_of(session, run_id)
    if shared is None:
        find_run(session, run_id).is_private = False
        host = access.person_id
        session.add(shared := SharedRunRow(run_id=run_id, host_id=host, controller_id=host))
        session.flush()
    for person_id in {access.person_id, *people}:
        session.merge(RunGuestRow(shared_run_id=shared.id, account_id=person_id))


def decline(session: Session, access: Access, run_id: str) -> None:
    shared = select(SharedRunRow.id).filter_by(run_id=run_id)
    own = delete(RunGuestRow).filter_by(account_id=access.person_id)
    session.execute(own.where(RunGuestRow.shared_run_id.in_(shared)))


def hand_over(session: Session, access: Access, run_id: str, person_id: str) -> None:
    _require_in_project(session, access, [person_id])
    _find_sharing(session, run_id).controller_id = person_id


def move_on(session: Session, access: Access, run_id: str, successor_id: str) -> None:
    """Takes everyone along to another run, such as a restart of this one."""
    shared = _find_sharing(session, run_id)
    # That shares the successor, which takes the same right as an invitation.
    authorize(session, access.person_id, Right.COMMENT, run_id=run_id)
    successor = authorize(session, access.person_id, Right.DRIVE, run_id=successor_id)
    if successor.project_id != access.project_id:
        raise not_found("run")
    if _sharing_of(session, successor_id):
        raise RefusalError("conflict", "That run is shared already.")
    find_run(session, successor_id).is_private = False
    shared.run_id = successor_id


def stop_sharing(session: Session, run_id: str) -> None:
    session.execute(delete(SharedRunRow).filter_by(run_id=run_id))


def _sharing_of(session: Session, run_id: str) -> SharedRunRow | None:
    return session.scalar(select(SharedRunRow).filter_by(run_id=run_id))


def _find_sharing(session: Session, run_id: str) -> SharedRunRow:
    if shared := _sharing_of(session, run_id):
        return shared
    raise RefusalError("conflict", "This run is not shared.")


def _require_in_project(session: Session, access: Access, people: Collection[str]) -> None:
    found = session.scalars(people_of(access.project_id).where(AccountRow.id.in_(people)))
    if {account.id for account in found} != set(people):
        raise not_found("person in this project")
