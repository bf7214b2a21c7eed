"""Works out what updating a lock would change, so that it can be shown first."""

from collections.abc import Collection
from contextlib import suppress

from lipari.core.reading import Reading
from lipari.core.source import SourceUnavailableError
from lipari.loading import load
from lipari_registry.addresses import parse_address
from lipari_registry.diffs import Update, UpdatePlan, diff_files, texts_of
from lipari_registry.errors import RegistryError
from lipari_registry.interface import Change, compare, interface_of
from lipari_registry.lock import Pin, Pins
from lipari_registry.package import sha256
from lipari_registry.resolver import Reach, Resolver


class Updater:
    def __init__(self, reach: Reach, lock: Pins) -> None:
        self._reach, self._lock = reach, dict(lock)
        self._resolvers: list[Resolver] = []

    def plan(self, only: Collection[str] = ()) -> UpdatePlan:
        """`only` has addresses, with or without their range."""
        chosen = [each for each in self._lock if not only or _is_among(each, only)]
        for name in only:
            if not any(_is_among(address, [name]) for address in chosen):
                raise RegistryError(f"{name} is not in the lock.")
        updates: list[Update] = []
        problems: list[str] = []
        for address in sorted(chosen):
            try:
                found = self._update(address, self._lock[address])
            except SourceUnavailableError as error:
                problems.append(f"{address} stays as it is. {error}")
            else:
                updates += found
                self._lock.update({update.address: update.after for update in found})
        return UpdatePlan(tuple(updates), tuple(problems))

    def fill_cache(self) -> None:
        for resolver in self._resolvers:
            resolver.keep()

    def _update(self, address: str, before: Pin) -> list[Update]:
        lock = dict(self._lock)
        resolver = Resolver(self._reach, lock)
        if before.version is None:
            new_texts = {address: resolver.newest_text(address)}
            after = Pin(sha256(new_texts[address].encode()))
        else:
            package = resolver.newest(parse_address(address))
            after, new_texts = Pin(package.digest, package.version), texts_of(package)
        if after == before:
            return []
        lock[address] = after
        reading = self._load(resolver, address)
        if error := next((each for each in reading.diagnostics if each.severity == "error"), None):
            raise RegistryError(f"Its new version does not load: {error.message}")
        old_texts: dict[str, str] = {}
        changes: list[Change] = []
        # The old content may be gone, and then all of the new is shown.
        with suppress(SourceUnavailableError):
            old = Resolver(self._reach, self._lock)
            if before.version is None:
                old_texts = {address: old.read(address)}
            else:
                old_texts = texts_of(old.pinned(parse_address(address), before))
            specifications = self._load(old, address).specification, reading.specification
            changes = compare(*map(interface_of, specifications))
        self._resolvers.append(resolver)
        brought = [Update(key, None, pin) for key, pin in resolver.used.items() if key not in lock]
        files = diff_files(old_texts, new_texts)
        return [Update(address, before, after, tuple(changes), files), *brought]

    def _load(self, resolver: Resolver, address: str) -> Reading:
        return load(resolver.resolve(address, ""), resolver, self._reach.limits)


def _is_among(address: str, names: Collection[str]) -> bool:
    return address in names or address.rpartition("@")[0] in names
