"""What all tables share, and those of accounts, projects and runs. The others lie beside it.

Every change to one needs a migration, and must suit SQLite and PostgreSQL alike.
"""

import hashlib
import secrets
from datetime import UTC, datetime
from typing import Annotated, Any

from sqlalchemy import (
    JSON,
    BigInteger,
    DateTime,
    Dialect,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    String,
    Text,
    TypeDecorator,
    UniqueConstraint,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, MappedColumn, mapped_column


def new_id() -> str:
    return secrets.token_hex(8)


def now() -> datetime:
    return datetime.now(UTC)


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


class Instant(TypeDecorator[datetime]):
    """A time in UTC. SQLite forgets the zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value if value is None or value.tzinfo else value.replace(tzinfo=UTC)


Key = Annotated[str, mapped_column(String(32), primary_key=True)]
Digest = Annotated[str, mapped_column(String(64))]


class Table(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        }
    )
    type_annotation_map = {str: Text, int: BigInteger, datetime: Instant}  # noqa: RUF012


def part_of(table: str, *, primary_key: bool = False, index: bool = False) -> MappedColumn[Any]:
    parent = ForeignKey(f"{table}.id", ondelete="CASCADE")
    return mapped_column(String(32), parent, primary_key=primary_key, index=index)


def account_key() -> MappedColumn[Any]:
    return mapped_column(String(32), ForeignKey("accounts.id"), index=True)


class AccountRow(Table):
    __tablename__ = "accounts"

    id: Mapped[Key] = mapped_column(default=new_id)
    handle: Mapped[str | None] = mapped_column(unique=True)
    """None for a guest: someone without an account of their own, who opened a share link."""
    name: Mapped[str]
    password_hash: Mapped[str | None]
    owns_server: Mapped[bool] = mapped_column(default=False)
    suspended_at: Mapped[datetime | None]
    created_at: Mapped[datetime] = mapped_column(default=now)


class TeamRow(Table):
    __tablename__ = "teams"

    id: Mapped[Key] = mapped_column(default=new_id)
    handle: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)


class TokenRow(Table):
    """A secret that stands for an account. Only its hash is kept."""

    __tablename__ = "tokens"

    digest: Mapped[Digest] = mapped_column(primary_key=True)
    id: Mapped[str] = mapped_column(String(32), unique=True, default=new_id)
    kind: Mapped[str]
    """`link` and `reset` work once; `cookie` is a signed-in browser, and `api` a program."""
    name: Mapped[str] = mapped_column(default="")
    account_id: Mapped[str] = part_of("accounts", index=True)
    created_at: Mapped[datetime] = mapped_column(default=now)
    used_at: Mapped[datetime | None]
    expires_at: Mapped[datetime | None]


class ProjectRow(Table):
    __tablename__ = "projects"

    id: Mapped[Key] = mapped_column(default=new_id)
    owner_id: Mapped[str | None] = account_key()
    team_id: Mapped[str | None] = mapped_column(String(32), ForeignKey("teams.id"), index=True)
    """Either a person or a team owns it."""
    name: Mapped[str]
    example: Mapped[str | None]
    main_file_id: Mapped[str | None] = mapped_column(String(32))
    """Only a preference: the file may be gone."""
    last_run_number: Mapped[int] = mapped_column(default=0)
    created_at: Mapped[datetime] = mapped_column(default=now)
    changed_at: Mapped[datetime] = mapped_column(default=now)
    deleted_at: Mapped[datetime | None]
    """Set while it waits in the bin."""


class MemberRow(Table):
    """The role on a project of someone other than its owner."""

    __tablename__ = "members"

    project_id: Mapped[str] = part_of("projects", primary_key=True)
    account_id: Mapped[str] = part_of("accounts", primary_key=True, index=True)
    role: Mapped[str]


class DeletionRow(Table):
    """A file or folder that waits in its project's bin."""

    __tablename__ = "deletions"

    id: Mapped[Key] = mapped_column(default=new_id)
    project_id: Mapped[str] = part_of("projects", index=True)
    path: Mapped[str]
    author_id: Mapped[str] = account_key()
    deleted_at: Mapped[datetime] = mapped_column(default=now)


class FileRow(Table):
    __tablename__ = "files"
    __table_args__ = (UniqueConstraint("project_id", "path"),)

    id: Mapped[Key] = mapped_column(default=new_id)
    project_id: Mapped[str | None] = part_of("projects")
    deletion_id: Mapped[str | None] = part_of("deletions", index=True)
    """In the bin it has this instead of `project_id`, so that no query of a project finds it."""
    path: Mapped[str]
    size: Mapped[int]
    digest: Mapped[Digest]
    # Last, so that SQLite reads the other columns without walking through it.
    text: Mapped[str] = mapped_column(deferred=True)
    """Seeds the file's history when it is first opened, and from then on mirrors it."""


class EditRow(Table):
    """A Yjs update. All those of a file, applied to an empty document, give the file."""

    __tablename__ = "edits"
    __table_args__ = (Index(None, "file_id", "id"),)

    # SQLite numbers rows by itself only in a column of type INTEGER.
    id: Mapped[int] = mapped_column(BigInteger().with_variant(Integer, "sqlite"), primary_key=True)
    file_id: Mapped[str] = part_of("files")
    author_id: Mapped[str | None] = account_key()
    """None for a seed, a compacted history or a correction by the server."""
    created_at: Mapped[datetime] = mapped_column(default=now)
    content: Mapped[bytes]


class FrozenTextRow(Table):
    """A text that runs have frozen, kept once however many did."""

    __tablename__ = "frozen_texts"

    project_id: Mapped[str] = part_of("projects", primary_key=True)
    digest: Mapped[Digest] = mapped_column(primary_key=True)
    text: Mapped[str]


class RunRow(Table):
    __tablename__ = "runs"
    __table_args__ = (UniqueConstraint("project_id", "number"),)

    id: Mapped[Key] = mapped_column(default=new_id)
    project_id: Mapped[str] = part_of("projects")
    number: Mapped[int | None]
    """None until step 0 is stored. Until then nobody sees the run."""
    name: Mapped[str | None]
    path: Mapped[str]
    seed: Mapped[int]
    starter_id: Mapped[str] = account_key()
    is_private: Mapped[bool]
    started_at: Mapped[datetime] = mapped_column(default=now)
    changed_at: Mapped[datetime | None] = mapped_column(onupdate=now)
    """None while it is as it was started."""
    engine_version: Mapped[str]
    revision: Mapped[int] = mapped_column(default=0)
    """Grows with each write of progress, so that a worker with a stale copy cannot write."""
    step: Mapped[int] = mapped_column(default=0)
    output_count: Mapped[int] = mapped_column(default=0)
    size: Mapped[int] = mapped_column(default=0)
    question: Mapped[Any | None] = mapped_column(JSON(none_as_null=True))
    answers: Mapped[list[str]] = mapped_column(JSON, default=list)
    """Those given so far in the step after `step`."""
    ending: Mapped[Any | None] = mapped_column(JSON(none_as_null=True))
    origin: Mapped[Any | None] = mapped_column(JSON(none_as_null=True))
    hit: Mapped[Any | None] = mapped_column(JSON(none_as_null=True))


class RecordUploadRow(Table):
    """A record file, from its upload until a worker has made a run of it."""

    __tablename__ = "record_uploads"

    run_id: Mapped[str] = part_of("runs", primary_key=True)
    content: Mapped[bytes]


class RunSourceRow(Table):
    __tablename__ = "run_sources"

    run_id: Mapped[str] = part_of("runs", primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[Digest] = mapped_column(index=True)
    is_fetched: Mapped[bool]
    was_read: Mapped[bool]
    module: Mapped[str | None] = mapped_column(index=True)
    """The module of this registry that it is a file of."""


class SegmentRow(Table):
    __tablename__ = "segments"
    __table_args__ = (
        Index(None, "run_id", "last_step", "position"),
        Index(None, "run_id", "has_checkpoint", "last_step", "position"),
    )

    run_id: Mapped[str] = part_of("runs", primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    last_step: Mapped[int]
    has_checkpoint: Mapped[bool]
    steps: Mapped[bytes]
    checkpoint: Mapped[bytes | None]


class OutputRow(Table):
    """Consecutive printed lines."""

    __tablename__ = "output"
    __table_args__ = (Index(None, "run_id", "first_step", "first_line"),)

    run_id: Mapped[str] = part_of("runs", primary_key=True)
    first_line: Mapped[int] = mapped_column(primary_key=True)
    first_step: Mapped[int]
    lines: Mapped[bytes]
    """A version byte, then zlib-compressed JSON: a list of `[step, text]`."""
