"""Partial updates: `add` and `remove`, which merge where assignments would clash."""

from typing import Any, Final, Literal, TypeAlias

from lipari.runtime.locations import Key, location
from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.lists import LIST_TYPES, concatenate, make_list, without_first
from lipari.values.maps import BagValue, MapValue
from lipari.values.order import enumerated
from lipari.values.sets import SET_TYPES, changed_set
from lipari.values.text import brief

# A `queue` is a list of the engine's own, which is absent from the state while it is empty.
Kind: TypeAlias = Literal["set", "map", "list", "bag", "queue"]
Change: TypeAlias = tuple[Value, bool, Value]

_KINDS: Final[dict[type, Kind]] = {
    **dict.fromkeys(SET_TYPES, "set"),
    **dict.fromkeys(LIST_TYPES, "list"),
    MapValue: "map",
    BagValue: "bag",
}


class Edit:
    """Changes in order, each `(item or key, is added, a map's value)`."""

    __slots__ = ("changes", "kind")

    def __init__(self, kind: Kind, changes: list[Change]) -> None:
        self.kind, self.changes = kind, changes

    @property
    def is_keyed(self) -> bool:
        """Each item ends up in or out, whatever was there before."""
        return self.kind in ("set", "map")

    def net(self) -> dict[Value, Change]:
        return {change[0]: change for change in self.changes}

    def applied(self, old: Any) -> Value:
        if self.kind != "queue":
            return self._on_collection(old)
        # A mailbox mostly holds one request or none.
        if len(self.changes) == 1:
            item, adds, _ = self.changes[0]
            if adds and old is None:
                return (item,)
            if not adds and old == (item,):
                return None
        return self._on_list(old or ()) or None

    def _on_collection(self, old: Any) -> Value:
        kind = self.kind
        if _KINDS.get(type(old)) != kind:
            raise ModelError(f"This changes a {kind}, but the location now holds {brief(old)}.")
        if kind == "set":
            net = self.net().values()
            added = [item for item, adds, _ in net if adds and item not in old]
            removed = [item for item, adds, _ in net if not adds and item in old]
            return changed_set(old, added, removed) if added or removed else old
        if kind == "list":
            return self._on_list(old)
        if kind == "bag":
            for item, adds, _ in self.changes:
                old = old.with_count(item, old.entries.get(item, 0) + (1 if adds else -1))
            return old
        entries = old.entries
        for key, adds, value in self.changes:
            entries = entries.insert(key, value) if adds else entries.discard(key)
        return MapValue(entries)

    def _on_list(self, items: Any) -> Any:
        appended: list[Value] = []
        for item, adds, _ in self.changes:
            if adds:
                appended.append(item)
                continue
            if appended:
                items, appended = concatenate(items, make_list(appended)), []
            items = without_first(items, item)
        return concatenate(items, make_list(appended)) if appended else items


def make_edit(collection: Value, adds: bool, item: Value, place: Key) -> Edit:
    """`add item to place` or `remove item from place`, where `place` holds `collection`."""
    kind = _KINDS.get(type(collection))
    if kind is None:
        action = "added to" if adds else "removed from"
        raise ModelError(
            f"Nothing can be {action} `{location(place)}`: it holds {brief(collection)}, "
            "not a set, list, bag or map."
        )
    if kind != "map":
        return Edit(kind, [(item, adds, None)])
    assert isinstance(collection, MapValue)
    if isinstance(item, MapValue):
        pairs: Any = enumerated(item)
        if adds:
            return Edit(kind, [(key, True, value) for key, value in pairs])
        held = collection.entries
        return Edit(kind, [(k, False, None) for k, v in pairs if k in held and held[k] == v])
    if adds:
        raise ModelError(
            f"Only a map can be added to the map `{location(place)}`, not {brief(item)}."
        )
    keys = enumerated(item) if isinstance(item, SET_TYPES) else (item,)
    return Edit(kind, [(key, False, None) for key in keys or ()])
