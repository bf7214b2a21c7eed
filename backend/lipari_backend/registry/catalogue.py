"""Finding modules. Every query here starts from what the person may read."""

from collections.abc import Sequence
from typing import Any, Final, cast

from pydantic import TypeAdapter
from sqlalchemy import ColumnElement, case, func, select
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import is_readable_module
from lipari_backend.refusals import Code, RefusalError
from lipari_backend.registry.schemas import ModuleSummary, SearchResult, Visibility
from lipari_backend.storage.modules import ModuleContentRow, ModuleRow, ModuleVersionRow
from lipari_registry.addresses import Address
from lipari_registry.errors import RegistryError
from lipari_registry.interface import Interface
from lipari_registry.releases import choose_version, no_such_module

INTERFACE: Final = TypeAdapter(Interface)
_MOST_WORDS: Final = 8
_MOST_CANDIDATES: Final = 200


def refusal(code: Code, error: Exception) -> RefusalError:
    return RefusalError(code, str(error))


def is_latest() -> ColumnElement[bool]:
    """Joins a module to the version that stands for it."""
    is_of_module = ModuleVersionRow.module == ModuleRow.name
    return is_of_module & (ModuleVersionRow.version == ModuleRow.latest)


def search(
    session: Session, person_id: str | None, query: str, offset: int, count: int
) -> SearchResult:
    """Modules with every word, those with the first in their name before the others."""
    words = query.casefold().split()[:_MOST_WORDS]
    fits = [ModuleRow.words.contains(word, autoescape=True) for word in words]
    fits += [ModuleRow.latest.is_not(None), is_readable_module(person_id)]
    order: list[Any] = [ModuleRow.name]
    for word in words[:1]:
        is_named = (ModuleRow.name == word) | ModuleRow.name.endswith(f"/{word}", autoescape=True)
        is_in_name = ModuleRow.name.contains(word, autoescape=True)
        order.insert(0, case((is_named, 0), (is_in_name, 1), else_=2))
    names = select(ModuleRow.name).where(*fits).order_by(*order).offset(offset).limit(count)
    rows = session.execute(
        select(ModuleRow.visibility, ModuleVersionRow)
        .join(ModuleVersionRow, is_latest())
        .where(ModuleRow.name.in_(session.scalars(names).all()))
        .order_by(*order)
    )
    modules = [_summary(visibility, version) for visibility, version in rows]
    total = session.scalar(select(func.count()).select_from(ModuleRow).where(*fits))
    return SearchResult(modules=modules, total=total or 0)


def _summary(visibility: str, row: ModuleVersionRow) -> ModuleSummary:
    interface = interface_in(row)
    return ModuleSummary(
        name=row.module,
        version=row.version,
        description=row.description,
        is_library=interface.module is None,
        visibility=cast("Visibility", visibility),
        entries=[item.name for item in interface.items],
        deprecation=row.deprecation,
    )


def interface_in(row: ModuleVersionRow) -> Interface:
    return INTERFACE.validate_python(row.interface)


def readable_module(session: Session, person_id: str | None, name: str) -> ModuleRow | None:
    return session.scalar(
        select(ModuleRow).filter_by(name=name).where(is_readable_module(person_id))
    )


def find_module(session: Session, person_id: str | None, name: str) -> ModuleRow:
    if module := readable_module(session, person_id, name):
        return module
    # A slip is nearly always in one half of the name.
    scope, _, rest = name.partition("/")
    candidates = [
        candidate
        for half in (ModuleRow.scope == scope, ModuleRow.name.endswith(f"/{rest}", autoescape=True))
        for candidate in session.scalars(
            select(ModuleRow.name)
            .where(half, is_readable_module(person_id))
            .limit(_MOST_CANDIDATES)
        )
    ]
    raise refusal("not-found", no_such_module(name, candidates))


def find_version(session: Session, person_id: str | None, address: Address) -> ModuleVersionRow:
    find_module(session, person_id, address.name)
    versions = select(ModuleVersionRow.version, ModuleVersionRow.is_yanked)
    is_yanked = dict(session.execute(versions.filter_by(module=address.name)).all())
    try:
        return session.get_one(ModuleVersionRow, (address.name, choose_version(address, is_yanked)))
    except RegistryError as error:
        raise refusal("not-found", error) from None


def find_content(
    session: Session, person_id: str | None, address: Address
) -> tuple[ModuleVersionRow, bytes]:
    row = find_version(session, person_id, address)
    return row, content_of(session, row)


def content_of(session: Session, row: ModuleVersionRow) -> bytes:
    return session.get_one(ModuleContentRow, row.digest).content


def versions_of(session: Session, name: str) -> Sequence[ModuleVersionRow]:
    """For a caller who has checked the right to see them."""
    return session.scalars(select(ModuleVersionRow).filter_by(module=name)).all()
