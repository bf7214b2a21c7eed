"""The table of explorations."""

from typing import Any

from sqlalchemy import JSON, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from lipari_backend.storage.tables import Key, Table, new_id, part_of


class ExplorationRow(Table):
    __tablename__ = "explorations"
    __table_args__ = (UniqueConstraint("project_id", "person_id"),)

    id: Mapped[Key] = mapped_column(default=new_id)
    project_id: Mapped[str] = part_of("projects")
    person_id: Mapped[str] = part_of("accounts", index=True)
    path: Mapped[str]
    config_path: Mapped[str | None]
    asked: Mapped[Any] = mapped_column(JSON)
    is_cancelled: Mapped[bool] = mapped_column(default=False)
    progress: Mapped[Any | None] = mapped_column(JSON(none_as_null=True))
    """None until a worker has begun."""
    result: Mapped[Any | None] = mapped_column(JSON(none_as_null=True))
    failure: Mapped[Any | None] = mapped_column(JSON(none_as_null=True))
    digests: Mapped[dict[str, str]] = mapped_column(JSON, default=dict)
    """Of the project's files that it has read, by path."""
    records: Mapped[list[str]] = mapped_column(JSON, default=list, deferred=True)
    """A record file for each of the result's traces."""
    modules: Mapped[list[str] | None] = mapped_column(JSON(none_as_null=True))
    """Those of this registry that it has fetched. It is shown while its person may read them."""
