"""Share links. Whoever opens one has its role until it expires or is revoked.

Only hashes of secrets are stored, and yet a link can be copied again. For that, each cookie or API
token has a secret of its own for each link, which is computed from that `credential`.
"""

import base64
import hmac
from collections.abc import Collection
from datetime import timedelta
from typing import Final, cast

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.arrivals import Door
from lipari_backend.accounts.people import create_guest
from lipari_backend.accounts.rights import Access, Right, is_live_link
from lipari_backend.accounts.sign_in import Browser, enter
from lipari_backend.projects.files import find_project
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.schemas.sharing import LinkRole, NewShareLink, ShareLink
from lipari_backend.storage.people import LinkHolderRow, LinkSecretRow, ShareLinkRow
from lipari_backend.storage.tables import ProjectRow, digest_of, now

_SECRET_BYTES: Final = 18


def create_link(
    session: Session, project_id: str, wanted: NewShareLink, credential: str
) -> ShareLink:
    link = ShareLinkRow(
        project_id=find_project(session, project_id).id,
        role=wanted.role,
        expires_at=now() + timedelta(days=wanted.days) if wanted.days else None,
    )
    session.add(link)
    session.flush()
    described = _describe(link, 0, credential)
    learn_secrets(session, [described])
    return described


def list_links(session: Session, access: Access, credential: str) -> list[ShareLink]:
    """Their secrets work once `learn_secrets` has had them."""
    holders = select(func.count()).where(LinkHolderRow.link_id == ShareLinkRow.id)
    links = (
        select(ShareLinkRow, holders.scalar_subquery())
        .where(ShareLinkRow.project_id == access.project_id, is_live_link())
        .order_by(ShareLinkRow.created_at)
    )
    if not access.allows(Right.MANAGE):
        opened = select(LinkHolderRow.link_id).filter_by(account_id=access.person_id)
        links = links.where(ShareLinkRow.id.in_(opened))
    return [_describe(link, count, credential) for link, count in session.execute(links)]


def with_new_secrets(session: Session, links: Collection[ShareLink]) -> list[ShareLink]:
    return [link for link in links if not session.get(LinkSecretRow, digest_of(link.secret))]


def learn_secrets(session: Session, links: Collection[ShareLink]) -> None:
    for link in links:
        if session.get(ShareLinkRow, link.id, with_for_update=True):
            session.merge(LinkSecretRow(digest=digest_of(link.secret), link_id=link.id))


def revoke_link(session: Session, project_id: str, link_id: str) -> None:
    revoking = delete(ShareLinkRow).filter_by(id=link_id, project_id=project_id)
    if session.scalar(revoking.returning(ShareLinkRow.id)) is None:
        raise not_found("link")


def open_link(
    session: Session, browser: Browser, door: Door, secret: str
) -> tuple[str, str | None]:
    """The link's project, and a guest's new cookie if the browser was not signed in."""
    link = session.scalar(
        select(ShareLinkRow)
        .join(ProjectRow)
        .join(LinkSecretRow, LinkSecretRow.link_id == ShareLinkRow.id)
        .where(LinkSecretRow.digest == digest_of(secret))
        .where(is_live_link(), ProjectRow.deleted_at.is_(None))
    )
    if link is None:
        message = "This link has expired or been revoked. Ask whoever sent it for a new one."
        raise RefusalError("dead-link", message)
    if not (browser.caller and browser.caller.person.handle) and not _holds(session, browser, link):
        door.check_for_guest(session, link.id)
        door.note_arrival(session)
    person_id = browser.caller.person.id if browser.caller else create_guest(session).id
    session.merge(LinkHolderRow(link_id=link.id, account_id=person_id))
    return link.project_id, None if browser.caller else enter(session, browser, person_id)


def _holds(session: Session, browser: Browser, link: ShareLinkRow) -> bool:
    return bool(browser.guest_id and session.get(LinkHolderRow, (link.id, browser.guest_id)))


def _describe(link: ShareLinkRow, holders: int, credential: str) -> ShareLink:
    mixed = hmac.digest(credential.encode(), f"share link {link.id}".encode(), "sha256")
    secret = base64.urlsafe_b64encode(mixed[:_SECRET_BYTES]).decode()
    role = cast("LinkRole", link.role)
    return ShareLink(
        id=link.id, secret=secret, role=role, expires_at=link.expires_at, opened_by=holders
    )
