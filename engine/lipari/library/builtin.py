"""What the rest of the engine knows about one operator or library function."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from lipari.values.atoms import Value

# Applies a function value, or a list, map, set or bag, to arguments.
Applier: TypeAlias = Callable[[Value, tuple[Value, ...]], Value]


@dataclass(frozen=True, slots=True)
class Builtin:
    name: str
    """The key in the catalogue, and the `operator` of an `Operation` in the core tree."""
    implementation: Callable[..., Value]
    """Takes values, gives a value, and raises nothing but `ModelError`."""
    arities: tuple[int, ...]
    plugin: str | None = None
    """The CoreASM plug-in that lets a model call it by `name`; None for an operator."""
    higher_order: bool = False
    """The implementation takes an `Applier` before its arguments."""
