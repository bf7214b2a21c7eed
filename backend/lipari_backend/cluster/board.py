"""Facts that each member of a cluster posts about itself, and that all the others can read."""

from collections.abc import Callable, Iterator, Mapping
from typing import Generic, TypeVar

from pydantic import TypeAdapter

T = TypeVar("T")


class Board(Generic[T]):
    """Reading never waits, since each member has a copy of it all. A copy may lag a moment."""

    def __init__(self, kind: type[T], on_post: Callable[[str], None]) -> None:
        self.own: dict[str, T] = {}
        self.on_change: Callable[[str, T], None] = lambda _key, _entry: None
        """Another member's entry is new or has changed. Or it is gone, and this was its last."""
        self.on_orphan: Callable[[str, T], None] = lambda _key, _entry: None
        """Its member has left or died."""
        self._theirs: dict[str, dict[str, T]] = {}
        self._adapter = TypeAdapter(kind)
        self._on_post = on_post

    def put(self, key: str, entry: T) -> None:
        if self.own.get(key) != entry:
            self.own[key] = entry
            self._on_post(key)

    def drop(self, key: str) -> None:
        if self.own.pop(key, None) is not None:
            self._on_post(key)

    def others(self) -> Iterator[tuple[str, T]]:
        for entries in self._theirs.values():
            yield from entries.items()

    def elsewhere(self, key: str) -> dict[str, T]:
        """By member, the others' entries under this key."""
        return {member: entries[key] for member, entries in self._theirs.items() if key in entries}

    def spelled(self, key: str) -> str | None:
        return self._adapter.dump_json(self.own[key]).decode() if key in self.own else None

    def take_in(self, member: str, changes: Mapping[str, str | None], *, is_whole: bool) -> None:
        entries = self._theirs.setdefault(member, {})
        for key, text in {**dict.fromkeys(entries if is_whole else ()), **changes}.items():
            if text is not None:
                before, entries[key] = entries.get(key), self._adapter.validate_json(text)
                if entries[key] != before:
                    self.on_change(key, entries[key])
            elif key in entries:
                self.on_change(key, entries.pop(key))

    def forget(self, member: str) -> None:
        for key, entry in self._theirs.pop(member, {}).items():
            self.on_change(key, entry)
            self.on_orphan(key, entry)
