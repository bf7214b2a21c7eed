"""Threads of comments. The project's websocket says `threads` when one changes."""

from fastapi import APIRouter

from lipari_backend.review import reading, writing
from lipari_backend.schemas.projects import Profile
from lipari_backend.schemas.review import (
    InboxEntry,
    NewComment,
    NewThread,
    Reading,
    Thread,
    ThreadChange,
)
from lipari_backend.web.dependencies import MayComment, MayRead, Server, SignedIn

router = APIRouter()


@router.get("/inbox")
async def read_inbox(person: SignedIn, server: Server) -> list[InboxEntry]:
    """The 50 latest threads with something new, from all the person's projects."""
    return await server.database.read(reading.read_inbox, person.id)


@router.get("/projects/{project_id}/colleagues")
async def list_colleagues(access: MayComment, person: SignedIn, server: Server) -> list[Profile]:
    """The others who can be mentioned. A guest is not told of them."""
    return await server.database.read(reading.list_colleagues, access) if person.handle else []


@router.get("/projects/{project_id}/threads")
async def list_threads(access: MayRead, server: Server) -> list[Thread]:
    return await server.database.read(reading.list_threads, access)


@router.post("/projects/{project_id}/threads", status_code=201)
async def start_thread(body: NewThread, access: MayComment, server: Server) -> Thread:
    """A thread on a step of a private run shows that run to everyone in the project."""
    thread_id = await server.database.write(writing.start_thread, server.settings, access, body)
    server.signals.notify(("threads", access.project_id))
    if body.anchor.kind == "step":
        server.signals.notify(("runs", access.project_id), ("run", body.anchor.run))
    return await server.database.read(reading.describe_thread, access, thread_id)


@router.patch("/projects/{project_id}/threads/{thread_id}", status_code=204)
async def change_thread(
    thread_id: str, body: ThreadChange, access: MayComment, server: Server
) -> None:
    await server.database.write(
        writing.set_resolved, server.settings, access, thread_id, is_resolved=body.is_resolved
    )
    server.signals.notify(("threads", access.project_id))


@router.put("/projects/{project_id}/threads/{thread_id}/reading", status_code=204)
async def mark_thread_read(thread_id: str, body: Reading, access: MayRead, server: Server) -> None:
    await server.database.write(writing.mark_read, access, thread_id, body.number)


@router.post("/projects/{project_id}/threads/{thread_id}/comments", status_code=204)
async def reply(thread_id: str, body: NewComment, access: MayComment, server: Server) -> None:
    """Reopens the thread if it is resolved."""
    await server.database.write(writing.reply, server.settings, access, thread_id, body.text)
    server.signals.notify(("threads", access.project_id))


@router.patch("/projects/{project_id}/comments/{comment_id}", status_code=204)
async def edit_comment(
    comment_id: str, body: NewComment, access: MayComment, server: Server
) -> None:
    await server.database.write(writing.edit_comment, access, comment_id, body.text)
    server.signals.notify(("threads", access.project_id))


@router.delete("/projects/{project_id}/comments/{comment_id}", status_code=204)
async def delete_comment(comment_id: str, access: MayComment, server: Server) -> None:
    await server.database.write(writing.delete_comment, access, comment_id)
    server.signals.notify(("threads", access.project_id))
