"""The choice of a duration or an amount from its interval."""

import math
from fractions import Fraction
from typing import Any

from lipari.core.timed import Draw
from lipari.runtime.choices import Below, Choice, Fractions
from lipari.runtime.timed.layout import in_units
from lipari.values.atoms import Value


class Spread(Fractions):
    """Every `stride`th tick from `least` to `greatest`, as numbers of units."""

    def __init__(self, least: int, greatest: int, scale: int, stride: int = 1) -> None:
        self._least, self._greatest, self._scale, self._stride = least, greatest, scale, stride
        self.count = (greatest - least) // stride + 1

    def __getitem__(self, index: int) -> Value:
        return in_units(self._least + index * self._stride, self._scale)

    def index(self, fraction: Any) -> int:
        if type(fraction) not in (int, float) or not abs(fraction) < math.inf:
            raise ValueError(fraction)
        index = (self.ticks(fraction) - self._least) // self._stride
        if self[index] != fraction:
            raise ValueError(fraction)
        return index

    def ticks(self, option: Any) -> int:
        """From the option rather than its index, since only the option is recorded."""
        return min(max(round(Fraction(option) * self._scale), self._least), self._greatest)

    def landmarks(self) -> list[Value]:
        """The ends, and the quarters between them."""
        return [self[(self.count - 1) * quarter // 4] for quarter in range(5)]


class SpreadChoice(Choice):
    """`policy` settles what is left to chance. A person or a script may still answer otherwise."""

    __slots__ = ("policy",)
    policy: Draw

    def draw(self, below: Below) -> int | None:
        if self.policy == "random":
            return below(self.count)
        return 0 if self.policy == "least" else self.count - 1
