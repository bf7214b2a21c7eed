"""Starting threads, replying, resolving, and changing what one has said."""

import re
from typing import Final

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import Access, Right, authorize, is_visible_thread, people_of
from lipari_backend.projects.files import find_file
from lipari_backend.refusals import RefusalError, not_found
from lipari_backend.runs.records import find_run, require_step, title_of
from lipari_backend.schemas.review import Anchor, CommentKind, NewThread, StepAnchor
from lipari_backend.settings import Settings
from lipari_backend.storage.tables import AccountRow, now
from lipari_backend.storage.together import CommentRow, MentionRow, ReadingRow, ThreadRow

# Code in backticks is matched only to be passed over.
_MENTION: Final = re.compile(r"`[^`]+`|(?<![\w@])@([a-z0-9]+(?:-[a-z0-9]+)*)", re.IGNORECASE)


def start_thread(session: Session, settings: Settings, access: Access, wanted: NewThread) -> str:
    subject = _attach(session, access, wanted.anchor)
    anchor = wanted.anchor.model_dump(mode="json")
    session.add(thread := ThreadRow(project_id=access.project_id, anchor=anchor, subject=subject))
    session.flush()
    reply(session, settings, access, thread.id, wanted.text)
    return thread.id


def _attach(session: Session, access: Access, anchor: Anchor) -> str:
    """Makes sure that all who read the thread can see what it is about, and gives its name."""
    if not isinstance(anchor, StepAnchor):
        return find_file(session, access.project_id, anchor.file).path
    on_run = authorize(session, access.person_id, Right.READ, run_id=anchor.run)
    if on_run.project_id != access.project_id:
        raise not_found("run")
    run = find_run(session, anchor.run)
    require_step(run, anchor.step)
    run.is_private = False
    return title_of(run)


def reply(session: Session, settings: Settings, access: Access, thread_id: str, text: str) -> None:
    """A reply to a resolved thread reopens it."""
    set_resolved(session, settings, access, thread_id, is_resolved=False)
    thread = _find_thread(session, access, thread_id)
    _note_mentions(session, access, _append(session, settings, access, thread, "said", text))


def set_resolved(
    session: Session, settings: Settings, access: Access, thread_id: str, *, is_resolved: bool
) -> None:
    thread = _find_thread(session, access, thread_id)
    if thread.is_resolved != is_resolved:
        thread.is_resolved = is_resolved
        _append(session, settings, access, thread, "resolved" if is_resolved else "reopened")


def edit_comment(session: Session, access: Access, comment_id: str, text: str) -> None:
    comment = _find_comment(session, access, comment_id)
    if comment.author_id != access.person_id:
        raise RefusalError("forbidden", "Only its author can change a comment.")
    comment.is_edited |= text != comment.text
    comment.text = text
    session.execute(delete(MentionRow).filter_by(comment_id=comment_id))
    _note_mentions(session, access, comment)


def delete_comment(session: Session, access: Access, comment_id: str) -> None:
    """A thread goes with the last thing said in it."""
    comment = _find_comment(session, access, comment_id)
    if comment.author_id != access.person_id and not access.allows(Right.MANAGE):
        raise RefusalError("forbidden", "Only its author or an owner can delete a comment.")
    session.delete(comment)
    rest = select(CommentRow.id).filter_by(thread_id=comment.thread_id, kind="said")
    if session.scalar(rest.limit(1)) is None:
        session.execute(delete(ThreadRow).filter_by(id=comment.thread_id))


def mark_read(session: Session, access: Access, thread_id: str, number: int) -> None:
    number = min(number, _find_thread(session, access, thread_id).last_number)
    if reading := session.get(ReadingRow, (thread_id, access.person_id)):
        reading.number = max(reading.number, number)
    else:
        session.add(ReadingRow(thread_id=thread_id, account_id=access.person_id, number=number))


def _find_thread(session: Session, access: Access, thread_id: str) -> ThreadRow:
    wanted = select(ThreadRow).filter_by(id=thread_id, project_id=access.project_id)
    wanted = wanted.where(is_visible_thread(access.person_id))
    if thread := session.scalar(wanted.with_for_update()):
        return thread
    raise not_found("thread")


def _find_comment(session: Session, access: Access, comment_id: str) -> CommentRow:
    wanted = select(CommentRow).filter_by(id=comment_id, kind="said").join(ThreadRow)
    wanted = wanted.where(is_visible_thread(access.person_id))
    if comment := session.scalar(wanted.where(ThreadRow.project_id == access.project_id)):
        return comment
    raise not_found("comment")


def _append(
    session: Session,
    settings: Settings,
    access: Access,
    thread: ThreadRow,
    kind: CommentKind,
    text: str = "",
) -> CommentRow:
    in_project = select(func.count(CommentRow.id)).join(ThreadRow)
    count = session.scalar(in_project.where(ThreadRow.project_id == access.project_id)) or 0
    if count >= settings.max_project_comments:
        limit = settings.describe("project_comments")
        raise RefusalError("limit", f"This project has no room for more comments: {limit}.")
    thread.last_number += 1
    thread.changed_at = now()
    comment = CommentRow(
        thread_id=thread.id,
        number=thread.last_number,
        kind=kind,
        author_id=access.person_id,
        text=text,
    )
    session.add(comment)
    session.flush()
    return comment


def _note_mentions(session: Session, access: Access, comment: CommentRow) -> None:
    if handles := {handle.lower() for handle in _MENTION.findall(comment.text) if handle}:
        named = session.scalars(people_of(access.project_id).where(AccountRow.handle.in_(handles)))
        session.add_all([MentionRow(comment_id=comment.id, account_id=each.id) for each in named])
