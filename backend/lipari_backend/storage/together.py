"""The tables of versions, comment threads and shared runs."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from lipari_backend.storage.tables import Digest, Key, Table, account_key, new_id, now, part_of


class VersionRow(Table):
    """All of a project's files as they were at one time."""

    __tablename__ = "versions"
    __table_args__ = (UniqueConstraint("project_id", "number"),)

    id: Mapped[Key] = mapped_column(default=new_id)
    project_id: Mapped[str] = part_of("projects")
    number: Mapped[int]
    name: Mapped[str | None]
    note: Mapped[str | None]
    """Says what a restore has brought back."""
    created_at: Mapped[datetime]


class VersionAuthorRow(Table):
    __tablename__ = "version_authors"

    version_id: Mapped[str] = part_of("versions", primary_key=True)
    account_id: Mapped[str] = part_of("accounts", primary_key=True)


class VersionFileRow(Table):
    __tablename__ = "version_files"

    version_id: Mapped[str] = part_of("versions", primary_key=True)
    file_id: Mapped[Key]
    """The file may be gone."""
    path: Mapped[str]
    digest: Mapped[Digest] = mapped_column(index=True)


class VersionTextRow(Table):
    """A text, kept once however many versions hold it."""

    __tablename__ = "version_texts"

    project_id: Mapped[str] = part_of("projects", primary_key=True)
    digest: Mapped[Digest] = mapped_column(primary_key=True)
    text: Mapped[str]


class WriterRow(Table):
    """Someone who has changed a project since its last version."""

    __tablename__ = "writers"

    project_id: Mapped[str] = part_of("projects", primary_key=True)
    account_id: Mapped[str] = part_of("accounts", primary_key=True)
    first_at: Mapped[datetime]
    last_at: Mapped[datetime]


class ThreadRow(Table):
    __tablename__ = "threads"

    id: Mapped[Key] = mapped_column(default=new_id)
    project_id: Mapped[str] = part_of("projects", index=True)
    anchor: Mapped[Any] = mapped_column(JSON)
    subject: Mapped[str]
    """What its file or run was called at first, for when that is gone."""
    is_resolved: Mapped[bool] = mapped_column(default=False)
    last_number: Mapped[int] = mapped_column(default=0)
    changed_at: Mapped[datetime] = mapped_column(default=now)


class CommentRow(Table):
    __tablename__ = "comments"
    __table_args__ = (UniqueConstraint("thread_id", "number"),)

    id: Mapped[Key] = mapped_column(default=new_id)
    thread_id: Mapped[str] = part_of("threads")
    number: Mapped[int]
    kind: Mapped[str]
    """`said`, or `resolved` or `reopened`, which have no text."""
    author_id: Mapped[str] = account_key()
    text: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)
    is_edited: Mapped[bool] = mapped_column(default=False)


class MentionRow(Table):
    __tablename__ = "mentions"

    comment_id: Mapped[str] = part_of("comments", primary_key=True)
    account_id: Mapped[str] = part_of("accounts", primary_key=True, index=True)


class ReadingRow(Table):
    """How far someone has read a thread."""

    __tablename__ = "readings"

    thread_id: Mapped[str] = part_of("threads", primary_key=True)
    account_id: Mapped[str] = part_of("accounts", primary_key=True)
    number: Mapped[int]


class SharedRunRow(Table):
    """People who look at a run together. They stay together when its controller restarts it."""

    __tablename__ = "shared_runs"
    __table_args__ = (UniqueConstraint("run_id"),)

    id: Mapped[Key] = mapped_column(default=new_id)
    run_id: Mapped[str] = part_of("runs")
    host_id: Mapped[str] = account_key()
    controller_id: Mapped[str] = account_key()


class RunGuestRow(Table):
    __tablename__ = "run_guests"

    shared_run_id: Mapped[str] = part_of("shared_runs", primary_key=True)
    account_id: Mapped[str] = part_of("accounts", primary_key=True)
