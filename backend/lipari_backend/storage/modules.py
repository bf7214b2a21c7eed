"""The registry's tables."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, ForeignKey, String
from sqlalchemy.orm import Mapped, mapped_column

from lipari_backend.storage.tables import Digest, Table, now, part_of


class ModuleRow(Table):
    __tablename__ = "modules"

    name: Mapped[str] = mapped_column(primary_key=True)
    """`scope/name`."""
    scope: Mapped[str] = mapped_column(index=True)
    visibility: Mapped[str]
    """`public`, `server` or `teams`."""
    latest: Mapped[str | None]
    """The version that a search shows. None while every one is yanked."""
    words: Mapped[str]
    """What a search looks in: that version's name, description and entries, case-folded."""


class ModuleReaderRow(Table):
    """A team that may read a module of visibility `teams`."""

    __tablename__ = "module_readers"

    module: Mapped[str] = mapped_column(ForeignKey("modules.name"), primary_key=True)
    team_id: Mapped[str] = part_of("teams", primary_key=True, index=True)


class ModuleContentRow(Table):
    """A version as it is sent, under its SHA-256. It is never changed or deleted."""

    __tablename__ = "module_contents"

    digest: Mapped[Digest] = mapped_column(primary_key=True)
    content: Mapped[bytes]


class ModuleVersionRow(Table):
    __tablename__ = "module_versions"

    module: Mapped[str] = mapped_column(ForeignKey("modules.name"), primary_key=True)
    version: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[Digest] = mapped_column(ForeignKey("module_contents.digest"))
    is_yanked: Mapped[bool] = mapped_column(default=False)
    deprecation: Mapped[str | None]
    publisher_id: Mapped[str | None] = mapped_column(
        String(32), ForeignKey("accounts.id", ondelete="SET NULL"), index=True
    )
    published_at: Mapped[datetime] = mapped_column(default=now)
    description: Mapped[str]
    licence: Mapped[str]
    interface: Mapped[Any] = mapped_column(JSON)


class ModuleDependencyRow(Table):
    __tablename__ = "module_dependencies"

    module: Mapped[str] = mapped_column(ForeignKey("modules.name"), primary_key=True)
    version: Mapped[str] = mapped_column(primary_key=True)
    address: Mapped[str] = mapped_column(primary_key=True)
    needs: Mapped[str | None] = mapped_column(index=True)
    """The module that the address names, if that is in this registry."""
