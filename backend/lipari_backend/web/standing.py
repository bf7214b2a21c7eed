"""Closes a websocket as soon as its person loses what let them open it."""

from typing import NoReturn

from sqlalchemy.orm import Session
from starlette.websockets import WebSocket

from lipari_backend.accounts.rights import Access, Right, authorize
from lipari_backend.accounts.tokens import identify
from lipari_backend.refusals import RefusalError
from lipari_backend.services import Services
from lipari_backend.signals import Topic
from lipari_backend.web.callers import credential_of, signed_out


async def keep_standing(socket: WebSocket) -> NoReturn:
    """Whatever changes a role signals the project, and whatever ends a token the person."""
    services: Services = socket.state.services
    access: Access | None = getattr(socket.state, "access", None)
    topics: list[Topic] = [("person", socket.state.caller.person.id)]
    if access:
        topics.append(("project", access.project_id))
    with services.signals.listen(*topics) as changed:
        while True:
            changed.clear()
            access = await services.database.read(_check, socket, access)
            await changed.wait()


def _check(session: Session, socket: WebSocket, before: Access | None) -> Access | None:
    if identify(session, *credential_of(socket)) is None:
        raise signed_out()
    if before is None:
        return None
    access = authorize(session, before.person_id, Right.READ, project_id=before.project_id)
    if any(before.allows(right) and not access.allows(right) for right in Right):
        raise RefusalError("conflict", f"Your role is now {access.role}. Connect again.")
    return access
