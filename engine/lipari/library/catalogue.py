"""Every operator and library function, by the name that the core tree uses for it."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Final

from lipari.library import (
    arithmetic,
    checked,
    comparison,
    doubles,
    higher_order,
    intervals,
    lists,
    logic,
    maps,
    mathematics,
    membership,
    numbers,
    queues,
    sets,
    standard,
    strings,
    tla,
)
from lipari.library.builtin import Builtin

SHELVES: Final = (
    arithmetic.shelf,
    doubles.shelf,
    comparison.shelf,
    logic.shelf,
    numbers.shelf,
    mathematics.shelf,
    intervals.shelf,
    strings.shelf,
    membership.shelf,
    sets.shelf,
    lists.shelf,
    queues.shelf,
    maps.shelf,
    higher_order.shelf,
    checked.shelf,
    standard.shelf,
    tla.shelf,
)

BUILTINS: Final[Mapping[str, Builtin]] = MappingProxyType(
    {builtin.name: builtin for shelf in SHELVES for builtin in shelf.builtins}
)


def plain_operator(name: str) -> str:
    """`+` for CoreASM's `double+` and for AsmetaL's `checked+`."""
    return name.removeprefix("double").removeprefix("checked")
