"""A module's page."""

from collections.abc import Iterable
from typing import Final

from sqlalchemy import select
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import is_readable_module, scopes_of
from lipari_backend.projects.gallery import Template
from lipari_backend.registry.audiences import audience_of
from lipari_backend.registry.catalogue import (
    content_of,
    find_module,
    find_version,
    interface_in,
    readable_module,
    versions_of,
)
from lipari_backend.registry.schemas import Dependency, ModuleDetails, VersionInfo
from lipari_backend.storage.modules import ModuleDependencyRow, ModuleRow, ModuleVersionRow
from lipari_backend.storage.tables import AccountRow
from lipari_registry.addresses import Address
from lipari_registry.package import read_package
from lipari_registry.trial import client_of, usage_of
from lipari_registry.versions import Version

_MOST_DEPENDENTS: Final = 200


def describe_module(session: Session, person_id: str | None, address: Address) -> ModuleDetails:
    module = find_module(session, person_id, address.name)
    rows = _newest_first(versions_of(session, module.name))
    shown = _shown(session, person_id, address)
    package, interface = read_package(content_of(session, shown)), interface_in(shown)
    may_publish = person_id is not None and module.scope in scopes_of(session, person_id)
    audience = audience_of(session, module)
    publishers = select(AccountRow.id, AccountRow.handle).where(
        AccountRow.id.in_({row.publisher_id for row in rows})
    )
    handles: dict[str | None, str | None] = dict(session.execute(publishers).all())
    versions = [_info(row, handles.get(row.publisher_id)) for row in rows]
    wanted = _address_to_use(shown, rows)
    return ModuleDetails(
        name=module.name,
        shown=versions[rows.index(shown)],
        description=package.description,
        licence=package.licence,
        readme=package.readme,
        main=package.main,
        files=dict(package.files),
        is_library=interface.module is None,
        entries=list(map(str, interface.items)),
        address=wanted,
        usage=usage_of(package, interface, wanted),
        versions=versions,
        dependencies=_dependencies(session, person_id, shown),
        dependents=_dependents(session, person_id, module.name),
        audience=audience if may_publish else audience.model_copy(update={"teams": []}),
        may_publish=may_publish,
    )


def trial_of(session: Session, person_id: str, address: Address) -> Template:
    row = _shown(session, person_id, address)
    wanted = _address_to_use(row, versions_of(session, row.module))
    texts = client_of(read_package(content_of(session, row)), interface_in(row), wanted)
    return Template(f"Trying {row.module}"[:100], texts, next(iter(texts)))


def _shown(session: Session, person_id: str | None, address: Address) -> ModuleVersionRow:
    """Without a range, there is a version to show even if none can be fetched."""
    if not address.range.text:
        latest = find_module(session, person_id, address.name).latest
        address = address.at(latest or _newest_first(versions_of(session, address.name))[0].version)
    return find_version(session, person_id, address)


def _newest_first(rows: Iterable[ModuleVersionRow]) -> list[ModuleVersionRow]:
    return sorted(rows, key=lambda row: Version.parse(row.version), reverse=True)


def _address_to_use(shown: ModuleVersionRow, rows: Iterable[ModuleVersionRow]) -> str:
    """Its major version, if that leads to it."""
    version = Version.parse(shown.version)
    major = Address(None, shown.module).at(str(version.major))
    newest = major.range.newest(Version.parse(row.version) for row in rows if not row.is_yanked)
    return str(major if newest is not None and newest == version else major.at(shown.version))


def _info(row: ModuleVersionRow, publisher: str | None) -> VersionInfo:
    return VersionInfo(
        version=row.version,
        sha256=row.digest,
        published_at=row.published_at,
        publisher=publisher,
        is_yanked=row.is_yanked,
        deprecation=row.deprecation,
    )


def _dependencies(
    session: Session, person_id: str | None, row: ModuleVersionRow
) -> list[Dependency]:
    needed = select(ModuleDependencyRow).filter_by(module=row.module, version=row.version)
    return [
        Dependency(address=each.address, module=each.needs)
        for each in session.scalars(needed.order_by(ModuleDependencyRow.address))
        if each.needs is None or readable_module(session, person_id, each.needs)
    ]


def _dependents(session: Session, person_id: str | None, name: str) -> list[str]:
    """The modules whose latest version needs this one."""
    dependents = (
        select(ModuleRow.name)
        .join(ModuleDependencyRow, ModuleDependencyRow.module == ModuleRow.name)
        .where(ModuleDependencyRow.needs == name, ModuleDependencyRow.version == ModuleRow.latest)
        .where(is_readable_module(person_id))
    )
    return list(
        session.scalars(dependents.distinct().order_by(ModuleRow.name).limit(_MOST_DEPENDENTS))
    )
