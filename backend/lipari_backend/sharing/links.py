"""Share links. Whoever opens one has its role until it expires or is revoked."""

import secrets
from datetime import timedelta
from typing import cast

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.people import create_guest
from lipari_backend.accounts.rights import Access, Right, is_live_link
from lipari_backend.accounts.sign_in import Browser, enter
from lipari_backend.projects.files import find_project
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.schemas.sharing import LinkRole, NewShareLink, ShareLink
from lipari_backend.storage.people import LinkHolderRow, ShareLinkRow
from lipari_backend.storage.tables import ProjectRow, now


def create_link(session: Session, project_id: str, wanted: NewShareLink) -> ShareLink:
    link = ShareLinkRow(
        project_id=find_project(session, project_id).id,
        secret=secrets.token_urlsafe(18),
        role=wanted.role,
        expires_at=now() + timedelta(days=wanted.days) if wanted.days else None,
    )
    session.add(link)
    session.flush()
    return _describe(link, 0)


def list_links(session: Session, access: Access) -> list[ShareLink]:
    holders = select(func.count()).where(LinkHolderRow.link_id == ShareLinkRow.id)
    links = (
        select(ShareLinkRow, holders.scalar_subquery())
        .where(ShareLinkRow.project_id == access.project_id, is_live_link())
        .order_by(ShareLinkRow.created_at)
    )
    if not access.allows(Right.MANAGE):
        opened = select(LinkHolderRow.link_id).filter_by(account_id=access.person_id)
        links = links.where(ShareLinkRow.id.in_(opened))
    return [_describe(link, count) for link, count in session.execute(links)]


def revoke_link(session: Session, project_id: str, link_id: str) -> None:
    revoking = delete(ShareLinkRow).filter_by(id=link_id, project_id=project_id)
    if session.scalar(revoking.returning(ShareLinkRow.id)) is None:
        raise not_found("link")


def open_link(session: Session, browser: Browser, secret: str) -> tuple[str, str | None]:
    """The link's project, and a guest's new cookie if the browser was not signed in."""
    link = session.scalar(
        select(ShareLinkRow)
        .join(ProjectRow)
        .where(ShareLinkRow.secret == secret, is_live_link(), ProjectRow.deleted_at.is_(None))
    )
    if link is None:
        message = "This link has expired or been revoked. Ask whoever sent it for a new one."
        raise RefusalError("dead-link", message)
    person_id = browser.caller.person.id if browser.caller else create_guest(session).id
    session.merge(LinkHolderRow(link_id=link.id, account_id=person_id))
    return link.project_id, None if browser.caller else enter(session, browser, person_id)


def _describe(link: ShareLinkRow, holders: int) -> ShareLink:
    role = cast("LinkRole", link.role)
    return ShareLink(
        id=link.id, secret=link.secret, role=role, expires_at=link.expires_at, opened_by=holders
    )
