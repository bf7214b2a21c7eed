"""How each subject of the library declares its operators and functions."""

from collections.abc import Callable
from typing import Final, TypeVar

from lipari.library.builtin import Builtin
from lipari.values.atoms import Value

Implementation = TypeVar("Implementation", bound=Callable[..., Value])

# The default of an optional parameter. It cannot be None, which is the value `undef`.
OMITTED: Final = object()


class Shelf:
    """The builtins of one subject. Their arities are read from their parameters."""

    def __init__(self) -> None:
        self.builtins: list[Builtin] = []

    def operator(self, name: str) -> Callable[[Implementation], Implementation]:
        return self.function(None, name)

    def function(
        self, plugin: str | None, *names: str, higher_order: bool = False
    ) -> Callable[[Implementation], Implementation]:
        def declare(implementation: Implementation) -> Implementation:
            most = implementation.__code__.co_argcount - (1 if higher_order else 0)
            fewest = most - len(implementation.__defaults__ or ())
            arities = tuple(range(fewest, most + 1))
            for name in names:
                self.builtins.append(Builtin(name, implementation, arities, plugin, higher_order))
            return implementation

        return declare
