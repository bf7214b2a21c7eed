"""Listens to the traced build for the little that scenarios need to know."""

from collections.abc import Collection
from typing import Any

from lipari.core.nodes import Binder, Rule
from lipari.core.rules import Choose
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.search import Search
from lipari.values.atoms import Value


class Witness:
    def __init__(self) -> None:
        self.entered: set[Rule] = set()
        self.false_guards: set[int] = set()
        """The sites of the conditions that have been false."""
        self._firsts: list[tuple[Value, set[Any], object]] = []
        self.watched: Collection[Choose] = ()
        self.choices: list[tuple[Choose, tuple[Value, ...] | None]] = []
        """Each evaluation of a watched rule, with what it chose, if anything."""

    def attach(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation

    def _is_real(self) -> bool:
        oracle = self._evaluation.oracle
        return not (type(oracle) is Search and oracle.is_supposing)

    def _add(self, seen: set[Any], item: object) -> None:
        seen.add(item)
        self._firsts.append((self._evaluation.mover, seen, item))

    def keep_only(self, movers: Collection[Value]) -> None:
        """Forgets what other agents were the first to come to, since this was last called."""
        for agent, seen, item in self._firsts:
            if agent is not None and agent not in movers:
                seen.discard(item)
        self._firsts.clear()

    def rule(self, site: int, node: Rule, updates: object, scope: object) -> "Witness":
        if self._is_real():
            if node not in self.entered:
                self._add(self.entered, node)
            if type(node) is Choose and node in self.watched:
                self.choices.append((node, None))
        return self

    def bind(self, binders: tuple[Binder, ...], values: tuple[Any, ...]) -> None:
        if self.choices and self.choices[-1][0].ranges[0].binder is binders[0] and self._is_real():
            self.choices[-1] = self.choices[-1][0], values

    def guard(self, site: int, holds: bool) -> bool:
        if not holds and site not in self.false_guards and self._is_real():
            self._add(self.false_guards, site)
        return holds

    def value(self, site: int, value: Value) -> Value:
        return value

    def call(self, site: int) -> "Witness":
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, *failure: object) -> None:
        pass
