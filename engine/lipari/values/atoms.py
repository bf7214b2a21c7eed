"""Values without parts.

`undef` is `None`, a string is a `str`, and a number is an `int` or a `float` that is not whole.
Every other atom is interned, so that Python's own `==` and `hash` are right, and fast, for all.
"""

import math
from dataclasses import dataclass
from typing import ClassVar, Final, TypeAlias
from weakref import WeakValueDictionary, ref

Value: TypeAlias = object
Number: TypeAlias = int | float


class Truth:
    """`true` or `false`. Python's `bool` is never a value, since `True == 1`."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = name

    def __repr__(self) -> str:
        return self.name


TRUE: Final = Truth("true")
FALSE: Final = Truth("false")


def truth(holds: bool) -> Truth:
    return TRUE if holds else FALSE


def number(amount: Number) -> Number:
    """The one form of a number: 2.0 is 2, and every NaN is the same object."""
    if isinstance(amount, float):
        if amount.is_integer():
            return int(amount)
        if math.isnan(amount):
            return math.nan
    return amount


class Constant:
    """A name that equals only itself: a member of an enumeration, a tag, a declared agent."""

    __slots__ = ("__weakref__", "name")
    _known: ClassVar[WeakValueDictionary[str, "Constant"]] = WeakValueDictionary()
    name: str

    def __new__(cls, name: str) -> "Constant":
        constant = cls._known.get(name)
        if constant is None:
            constant = cls._known[name] = super().__new__(cls)
            constant.name = name
        return constant

    def __repr__(self) -> str:
        return self.name


NO_VALUE: Final = Constant("defaultInitValue")
"""What PlusCal has for `undef`."""


class Element:
    """A fresh element, such as `Item#3`. A module instance also knows the file that defines it."""

    __slots__ = ("__weakref__", "label", "module_file", "serial")
    label: str
    serial: int
    module_file: str | None

    def __new__(cls, label: str, serial: int, module_file: str | None = None) -> "Element":
        return element_of((label, serial, module_file))

    def __repr__(self) -> str:
        return f"{self.label}#{self.serial}"


# A WeakValueDictionary would run Python code for each of the many that die young.
_ELEMENTS: Final[dict[tuple[str, int, str | None], ref[Element]]] = {}
_sweep_at = 1024
_blank: Final = object.__new__


def element_of(identity: tuple[str, int, str | None]) -> Element:
    """As `Element(*identity)`, but faster."""
    global _sweep_at
    element = _ELEMENTS[identity]() if identity in _ELEMENTS else None
    if element is None:
        element = _blank(Element)
        element.label, element.serial, element.module_file = identity
        _ELEMENTS[identity] = ref(element)
        if len(_ELEMENTS) > _sweep_at:
            for dead in [each for each, alive in _ELEMENTS.items() if alive() is None]:
                del _ELEMENTS[dead]
            _sweep_at = 2 * len(_ELEMENTS) + 1024
    return element


@dataclass(frozen=True, slots=True)
class RuleValue:
    """`@Rule`. `file` is the main file of the specification that declares it."""

    name: str
    file: str


@dataclass(frozen=True, slots=True)
class FunctionValue:
    """`@f`, for a dynamic, derived or library function, as the specification in `file` sees it."""

    name: str
    file: str


@dataclass(frozen=True, slots=True)
class TypeValue:
    """A built-in type such as `NUMBER`, which can be asked for membership."""

    name: str
