"""The questions that a step leaves open, in a form that never lists a huge domain."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Final, Literal, TypeAlias

from lipari.values.atoms import Value, number
from lipari.values.errors import ModelError
from lipari.values.order import in_order
from lipari.values.sets import SET_TYPES, make_set

Kind: TypeAlias = Literal[
    "choose", "selection", "accept", "yield", "input", "random", "rule", "duration", "amount"
]
Below: TypeAlias = Callable[[int], int]

_LUCKY_DRAWS: Final = 2_000


class Subsets:
    """Subset number `i` holds the members whose bits are set in `i`."""

    def __init__(self, members: Sequence[Value], *, nonempty: bool = False) -> None:
        self.members = in_order(set(members))
        self._first = int(nonempty)
        self.count: int = 2 ** len(self.members) - self._first

    def __getitem__(self, index: int) -> Value:
        bits = f"{index + self._first:b}"[::-1]
        return make_set(m for m, bit in zip(self.members, bits, strict=False) if bit == "1")

    def __iter__(self) -> Iterator[Value]:
        return map(self.__getitem__, range(self.count))

    def index(self, subset: Value) -> int:
        if not isinstance(subset, SET_TYPES):
            raise ValueError(subset)
        return sum(1 << self.members.index(member) for member in subset) - self._first

    def of_any_size(self, below: Below) -> int:
        """Nearly all subsets are about half the set, yet guards often ask for small ones."""
        left = list(range(len(self.members)))
        size = self._first + below(len(left) + 1 - self._first)
        return sum(1 << left.pop(below(len(left))) for _ in range(size)) - self._first


class Fractions:
    """What `random` chooses from."""

    count = 2**53

    def __getitem__(self, index: int) -> Value:
        return number(index / self.count)

    def index(self, fraction: Any) -> int:
        return int(fraction * self.count)


class Decimals(Fractions):
    """What a choice among all numbers has: those of up to nine digits and six decimals."""

    count = 2 * 10**15

    def __getitem__(self, index: int) -> Value:
        return number((index - 10**15) / 10**6)

    def index(self, fraction: Any) -> int:
        if not abs(fraction) < 10**9 or round(fraction, 6) != fraction:
            raise ValueError(fraction)
        return int(round(fraction * 10**6) + 10**15)


Options: TypeAlias = Sequence[Value] | Subsets | Fractions
_UNLISTED: Final = (Subsets, Fractions)


def count_of(options: Options) -> int:
    return options.count if isinstance(options, _UNLISTED) else len(options)


class Choice:
    """An answer is the index of an option that the guard admits, or None if there is none."""

    __slots__ = ("agent", "count", "guard", "kind", "most_tries", "options", "site")

    def __init__(
        self,
        kind: Kind,
        agent: Value,
        site: int,
        options: Options,
        guard: Callable[[Value], bool] | None = None,
        most_tries: int = 0,
    ) -> None:
        self.kind, self.agent, self.site, self.options = kind, agent, site, options
        self.guard, self.most_tries = guard, most_tries
        self.count = count_of(options)

    def admits(self, index: int) -> bool:
        return self.guard is None or self.guard(self.options[index])

    def draw(self, below: Below) -> int | None:
        if self.guard is None:
            return below(self.count)
        options = self.options
        for attempt in range(_LUCKY_DRAWS):
            by_size = attempt % 2 and isinstance(options, Subsets)
            index = options.of_any_size(below) if by_size else below(self.count)  # type: ignore[union-attr]
            if self.admits(index):
                return index
        return self.first_from(below(self.count) if self.count <= self.most_tries else 0)

    def first_from(self, start: int) -> int | None:
        for offset in range(min(self.count, self.most_tries or 1)):
            if self.admits((start + offset) % self.count):
                return (start + offset) % self.count
        if self.count > self.most_tries:
            raise TooManyOptionsError
        return None

    def index_of(self, value: Value) -> int | None:
        options: Any = self.options
        try:
            index: int = (options if hasattr(options, "index") else list(options)).index(value)
        except (ValueError, TypeError):
            return None
        return index if 0 <= index < self.count and self.admits(index) else None


class TooManyOptionsError(ModelError):
    """None of the options tried is admitted, and there are too many to try them all."""
