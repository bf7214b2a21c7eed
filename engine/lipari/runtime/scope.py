"""What a rule inherits from the rules around it: the ambient, and the path of calls."""

from collections.abc import Iterable
from typing import Any, Final, NamedTuple

from lipari.values.atoms import Value
from lipari.values.lists import make_list
from lipari.values.order import in_order

Ambient = tuple[Value, ...]


class Scope(NamedTuple):
    ambient: Ambient = ()
    exceptions: tuple[tuple[str, Ambient], ...] = ()
    """The functions that `ambient … for` has given an ambient of their own, by name."""
    pinned: tuple[str, ...] = ()
    """The results of the `accept` that is being served, which have no ambient."""
    path: tuple[str, ...] = ()

    def ambient_of(self, function: str) -> Ambient:
        if function in self.pinned:
            return ()
        for name, ambient in self.exceptions:
            if name == function:
                return ambient
        return self.ambient

    def entered(self, mode: str, value: Value, functions: Iterable[str] | None) -> "Scope":
        def changed(ambient: Ambient) -> Ambient:
            if mode == "set":
                return (value,)
            return (*ambient, value) if mode == "push" else in_order((*ambient, value))

        own = dict(self.exceptions)
        if functions is None:
            ambient = changed(self.ambient)
            own = {name: changed(each) for name, each in own.items()}
        else:
            ambient = self.ambient
            own |= {name: changed(own.get(name, ambient)) for name in functions}
        exceptions = tuple((name, own[name]) for name in sorted(own) if own[name] != ambient)
        return Scope(ambient, exceptions, self.pinned, self.path)

    def pinning(self, functions: tuple[str, ...]) -> "Scope":
        return Scope(self.ambient, self.exceptions, self.pinned + functions, self.path)

    def called_from(self, place: str) -> "Scope":
        return Scope(self.ambient, self.exceptions, self.pinned, (*self.path, place))

    def as_value(self) -> Value:
        return (self.ambient, self.exceptions, make_list(self.path))


def scope_from(value: Any) -> Scope:
    ambient, exceptions, path = value
    return Scope(tuple(ambient), exceptions, (), tuple(path))


OUTERMOST: Final = Scope()
