"""Tells the gaps of a machine apart, and words each in the terms of its guards.

A gap is a conjunction of the guards' simple conditions, each as written or negated, under which no
rule is enabled, and from which none can be left out.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Final, NamedTuple, TypeAlias

import z3

from lipari.core import terms
from lipari.core.comments import without_comments
from lipari.core.nodes import Term
from lipari.core.source import Source
from lipari.explorer.timed.formulas import Formula

MOST_GAPS: Final = 10

_OPPOSITES: Final = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}

Example: TypeAlias = Callable[[Any], Any]
"""A model of the formula, or None if it has none. Raises `UndecidedError`."""


class UndecidedError(Exception):
    """Z3 has run out of time."""


class Condition(NamedTuple):
    text: str
    holds: Any


class Gap(NamedTuple):
    text: str
    """Empty if no rule is ever enabled."""
    model: Any
    """It lies in no other gap of the list."""


def simple_conditions(guard: Term) -> Iterator[Term]:
    """What `and`, `or`, `implies` and `not` join, from left to right."""
    pending = [guard]
    while pending:
        match term := pending.pop():
            case terms.Logical(left=left, right=right):
                pending += right, left
            case terms.Operation(operator="not", operands=operands):
                pending += operands
            case _:
                yield term


def both_ways(simple: Mapping[Term, Formula], source: Source) -> list[Condition]:
    """Each as written and negated. Where it has no value, neither holds."""
    found: dict[int, Condition] = {}
    for term, (value, needs) in simple.items():
        written = _text(source, term.span.start, term.span.end)
        for text, truth in ((written, value), (_negated(term, source), z3.Not(value))):
            holds = z3.And(needs, truth)
            found.setdefault(holds.get_id(), Condition(" ".join(text.split()), holds))
    return list(found.values())


def _text(source: Source, start: int, end: int) -> str:
    return without_comments(source.text[start:end])


def _negated(term: Term, source: Source) -> str:
    _, start, end = term.span
    if not (isinstance(term, terms.Operation) and term.operator in _OPPOSITES):
        return f"not {_text(source, start, end)}"
    middle, sign = term.operands[0].span.end, term.operator
    rest = _text(source, middle, end).replace(sign, _OPPOSITES[sign], 1)
    return _text(source, start, middle) + rest


class GapSearch:
    def __init__(self, conditions: Sequence[Condition], is_enabled: Any, example: Example) -> None:
        self._conditions, self._is_enabled, self._example = conditions, is_enabled, example
        self._found: dict[tuple[int, ...], Any] = {}
        """Each gap, as indices of conditions, and a model that it alone has."""
        self.has_more = False

    def run(self) -> None:
        """Raises `UndecidedError`, and then keeps what it has found."""
        is_open = z3.Not(self._is_enabled)
        while (model := self._example(z3.And(is_open, self._outside()))) is not None:
            if len(self._found) == MOST_GAPS:
                self.has_more = True
                return
            self._add(self._widened(model), model)

    def gaps(self) -> Iterator[Gap]:
        for gap in sorted(self._found):
            yield Gap(" and ".join(self._conditions[i].text for i in gap), self._found[gap])

    def _inside(self, gap: Sequence[int]) -> Any:
        return z3.And([self._conditions[index].holds for index in gap])

    def _outside(self, *, but: tuple[int, ...] | None = None) -> Any:
        return z3.Not(z3.Or([self._inside(gap) for gap in self._found if gap != but]))

    def _widened(self, model: Any) -> tuple[int, ...]:
        """What holds in the model, less all that is not needed to keep the rules disabled."""
        gap = [
            index
            for index, each in enumerate(self._conditions)
            if z3.is_true(model.eval(each.holds, model_completion=True))
        ]
        for index in reversed(gap):
            rest = [other for other in gap if other != index]
            try:
                if self._example(z3.And(self._inside(rest), self._is_enabled)) is None:
                    gap = rest
            except UndecidedError:
                break
        return tuple(gap)

    def _add(self, new: tuple[int, ...], model: Any) -> None:
        """An earlier gap may lose its model to the new one, and goes if it has no other."""
        if new in self._found:
            # Z3 cannot evaluate a condition in its own model, so the search would not end.
            raise UndecidedError
        earlier, inside = list(self._found.items()), self._inside(new)
        self._found[new] = model
        for gap, shown in earlier:
            if z3.is_true(shown.eval(inside, model_completion=True)):
                own = self._example(z3.And(self._inside(gap), self._outside(but=gap)))
                if own is None:
                    del self._found[gap]
                else:
                    self._found[gap] = own
