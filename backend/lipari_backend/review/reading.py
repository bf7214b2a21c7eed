"""Threads as one person sees them, with what is new to that person."""

from collections import defaultdict
from typing import Final, cast

from sqlalchemy import ColumnElement, exists, func, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.people import profile_of
from lipari_backend.accounts.rights import Access, is_visible_thread, people_of, visible_projects
from lipari_backend.refusals import not_found
from lipari_backend.schemas.projects import Person, Profile
from lipari_backend.schemas.review import Comment, CommentKind, InboxEntry, Thread
from lipari_backend.storage.tables import AccountRow, ProjectRow
from lipari_backend.storage.together import CommentRow, MentionRow, ReadingRow, ThreadRow

_INBOX_LENGTH: Final = 50


def list_colleagues(session: Session, access: Access) -> list[Profile]:
    is_another = (AccountRow.id != access.person_id) & AccountRow.handle.is_not(None)
    return list(map(profile_of, session.scalars(people_of(access.project_id).where(is_another))))


def list_threads(session: Session, access: Access) -> list[Thread]:
    in_project = ThreadRow.project_id == access.project_id
    return _describe(session, access.person_id, in_project & is_visible_thread(access.person_id))


def describe_thread(session: Session, access: Access, thread_id: str) -> Thread:
    if found := _describe(session, access.person_id, ThreadRow.id == thread_id):
        return found[0]
    raise not_found("thread")


def read_inbox(session: Session, person_id: str) -> list[InboxEntry]:
    rows = session.execute(
        visible_projects(person_id)
        .add_columns(ThreadRow.id, ProjectRow.id, ProjectRow.name)
        .join(ThreadRow, ThreadRow.project_id == ProjectRow.id)
        .where(_is_new_thread(person_id), is_visible_thread(person_id))
        .order_by(ThreadRow.changed_at.desc())
        .limit(_INBOX_LENGTH)
    )
    homes = {thread_id: (project_id, name) for _, thread_id, project_id, name in rows}
    return [
        InboxEntry(project=homes[thread.id][0], project_name=homes[thread.id][1], thread=thread)
        for thread in _describe(session, person_id, ThreadRow.id.in_(homes))
    ]


def _describe(session: Session, person_id: str, wanted: ColumnElement[bool]) -> list[Thread]:
    """The one in which something happened last comes first."""
    comments = defaultdict(list)
    for row, author, is_new, mentions_me in session.execute(
        select(CommentRow, AccountRow.name, _is_new(person_id), _mentions(person_id))
        .join(AccountRow)
        .join(ThreadRow)
        .where(wanted)
        .order_by(CommentRow.number)
    ):
        comments[row.thread_id].append(
            Comment(
                id=row.id,
                number=row.number,
                kind=cast("CommentKind", row.kind),
                author=Person(id=row.author_id, name=author),
                text=row.text,
                created_at=row.created_at,
                is_edited=row.is_edited,
                is_new=is_new,
                mentions_me=mentions_me,
            )
        )
    threads = select(ThreadRow, _is_new_thread(person_id)).where(wanted)
    return [
        Thread(
            id=row.id,
            anchor=row.anchor,
            subject=row.subject,
            is_resolved=row.is_resolved,
            is_new=is_new,
            comments=comments[row.id],
        )
        for row, is_new in session.execute(threads.order_by(ThreadRow.changed_at.desc()))
    ]


def _is_new(person_id: str) -> ColumnElement[bool]:
    read = select(ReadingRow.number).filter_by(thread_id=CommentRow.thread_id, account_id=person_id)
    last_read = func.coalesce(read.correlate(CommentRow).scalar_subquery(), 0)
    return (CommentRow.author_id != person_id) & (CommentRow.number > last_read)


def _mentions(person_id: str) -> ColumnElement[bool]:
    of_person = MentionRow.account_id == person_id
    return exists().where(MentionRow.comment_id == CommentRow.id, of_person).correlate(CommentRow)


def _is_new_thread(person_id: str) -> ColumnElement[bool]:
    has_comment = exists().where(CommentRow.thread_id == ThreadRow.id).correlate(ThreadRow)
    is_involved = has_comment.where((CommentRow.author_id == person_id) | _mentions(person_id))
    return has_comment.where(_is_new(person_id)) & (~ThreadRow.is_resolved | is_involved)
