"""Adding versions, and yanking and deprecating them. Nothing is ever overwritten."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from lipari_backend.accounts.rights import authorize_scope
from lipari_backend.operations.quotas import require_room_for_module
from lipari_backend.refusals import RefusalError
from lipari_backend.registry import audiences
from lipari_backend.registry.catalogue import INTERFACE, interface_in, versions_of
from lipari_backend.registry.own_urls import name_here
from lipari_backend.registry.schemas import Audience, Review, VersionsChange
from lipari_backend.settings import Settings
from lipari_backend.storage.modules import (
    ModuleContentRow,
    ModuleDependencyRow,
    ModuleRow,
    ModuleVersionRow,
)
from lipari_registry.addresses import Address
from lipari_registry.interface import Inspection, Interface, breaking, compare, next_version
from lipari_registry.package import Package
from lipari_registry.references import STANDARD_SCOPE
from lipari_registry.standard import shipped, shipped_versions
from lipari_registry.versions import Version


@dataclass(frozen=True)
class Submission:
    """A package that a worker has checked."""

    person_id: str
    package: Package
    inspection: Inspection
    audience: Audience | None


def review(session: Session, settings: Settings, submission: Submission) -> Review:
    package, inspection = submission.package, submission.inspection
    authorize_scope(session, submission.person_id, package.name.partition("/")[0])
    require_room_for_module(session, settings, submission.person_id, len(package.content))
    module = session.get(ModuleRow, package.name)
    audience = submission.audience or (
        audiences.audience_of(session, module) if module else audiences.PRIVATE
    )
    audiences.find_teams(session, audience)
    needed = [name_here(settings, address) for address in inspection.dependencies]
    audiences.check_dependencies(session, package.name, audience, needed)
    rows, version = versions_of(session, package.name), Version.parse(package.version)
    previous = _previous(rows, version)
    changes = compare(interface_in(previous), inspection.interface) if previous else []
    suggested = next_version(Version.parse(previous.version), changes) if previous else version
    while str(suggested) in {row.version for row in rows}:
        suggested = suggested.bump_major() if breaking(changes) else suggested.bump_patch()
    return Review(
        name=package.name,
        version=package.version,
        sha256=package.digest,
        audience=audience,
        entries=list(map(str, inspection.interface.items)),
        dependencies=list(inspection.dependencies),
        previous=previous.version if previous else None,
        changes=changes,
        suggested_version=str(suggested),
        refusal=_objection(package, inspection.interface, rows, suggested),
    )


def _by_version(rows: Iterable[ModuleVersionRow]) -> dict[Version, ModuleVersionRow]:
    return {Version.parse(row.version): row for row in rows}


def _previous(rows: Iterable[ModuleVersionRow], version: Version) -> ModuleVersionRow | None:
    """A yanked version counts only if it is all that its major version has."""
    earlier = {v: row for v, row in _by_version(rows).items() if v <= version and not v.prerelease}
    best = max(earlier, key=lambda v: (v.major, not earlier[v].is_yanked, v), default=None)
    return None if best is None else earlier[best]


def _objection(
    package: Package, interface: Interface, rows: Sequence[ModuleVersionRow], suggested: Version
) -> str | None:
    version, known = Version.parse(package.version), _by_version(rows)
    if version in known:
        return f"{_taken(package)} Publish this as {suggested}."
    previous = _previous(rows, version)
    if previous and Version.parse(previous.version).major == version.major:
        broken = "; ".join(map(str, breaking(compare(interface_in(previous), interface))))
        if broken:
            return (
                f"{version} would break those who use {previous.version}: {broken}. "
                f"That needs a new major version, such as {suggested}."
            )
    # A mend to an old version comes before one that is already there.
    later = [v for v, row in known.items() if v > version and not (v.prerelease or row.is_yanked)]
    if later and (following := min(later)).major == version.major:
        broken = "; ".join(map(str, breaking(compare(interface, interface_in(known[following])))))
        if broken:
            return f"{following} would break those who go on to it from {version}: {broken}."
    return None


def _taken(package: Package) -> str:
    return f"{package.name}@{package.version} is already published, and a version never changes."


def publish(session: Session, settings: Settings, submission: Submission) -> Review:
    """Reviews in the same transaction, since another version may have come in since the check."""
    package = submission.package
    session.get(ModuleRow, package.name, with_for_update=True)
    reviewed = review(session, settings, submission)
    if reviewed.refusal:
        raise RefusalError("conflict", reviewed.refusal)
    try:
        module = add_version(
            session, package, submission.inspection.interface, submission.person_id
        )
    except IntegrityError:
        raise RefusalError("conflict", _taken(package)) from None
    audiences.set_audience(session, module, reviewed.audience)
    session.add_all(
        ModuleDependencyRow(
            module=package.name,
            version=package.version,
            address=address,
            needs=name_here(settings, address),
        )
        for address in reviewed.dependencies
    )
    return reviewed


def add_version(
    session: Session, package: Package, interface: Interface, publisher_id: str | None
) -> ModuleRow:
    module = session.get(ModuleRow, package.name)
    if module is None:
        scope = package.name.partition("/")[0]
        module = ModuleRow(name=package.name, scope=scope, visibility="teams", words="")
    session.add_all([module, ModuleContentRow(digest=package.digest, content=package.content)])
    session.flush()
    session.add(
        ModuleVersionRow(
            module=package.name,
            version=package.version,
            digest=package.digest,
            publisher_id=publisher_id,
            description=package.description,
            licence=package.licence,
            interface=INTERFACE.dump_python(interface, mode="json"),
        )
    )
    _note_latest(session, module)
    return module


def _note_latest(session: Session, module: ModuleRow) -> None:
    usable = _by_version(row for row in versions_of(session, module.name) if not row.is_yanked)
    module.latest = None
    if usable:
        row = usable[max(usable, key=lambda version: (not version.prerelease, version))]
        names = (item.name for item in interface_in(row).items)
        module.latest = row.version
        module.words = " ".join((module.name, row.description, *names)).casefold()


def change_versions(
    session: Session, person_id: str, address: Address, change: VersionsChange
) -> list[str]:
    """Gives the versions that the address's range has taken in."""
    module = audiences.own_module(session, person_id, address.name)
    known = _by_version(versions_of(session, module.name))
    rows = [known[version] for version in sorted(known) if address.range.admits(version)]
    if not rows:
        raise RefusalError("not-found", f"No version fits {address}.")
    for row in rows:
        if change.is_yanked is not None:
            row.is_yanked = change.is_yanked
        if change.deprecation is not None:
            row.deprecation = change.deprecation.strip() or None
    _note_latest(session, module)
    return [row.version for row in rows]


def add_standard_modules(session: Session) -> None:
    """For their pages and for search. A fetch takes them from the product itself."""
    is_standard = ModuleVersionRow.module.startswith(f"{STANDARD_SCOPE}/")
    stored = select(ModuleVersionRow.module, ModuleVersionRow.version).where(is_standard)
    present = set(map(tuple, session.execute(stored)))
    for name, versions in shipped_versions().items():
        for version in versions:
            if (name, version) not in present:
                add_version(session, *shipped(name, version), None).visibility = "public"
