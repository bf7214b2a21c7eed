"""Whether two guards can be true together, where neither follows from the other."""

from collections import defaultdict
from functools import cached_property
from itertools import chain
from typing import Final

from lipari.advice.census import Census
from lipari.advice.facts import Fact, Overlap, Subject
from lipari.advice.updates import LONGEST_WAY, Update, Way
from lipari.core import terms
from lipari.core.nodes import Node, Variable, descendants

_MOST_UPDATES: Final = 8
# Stands for whatever a derived function or a variable may depend on.
_HIDDEN: Final = ""


class Independence:
    def __init__(self, census: Census, programs: list[list[Update]]) -> None:
        self._census, self._programs = census, programs
        self._read_in: dict[Node, set[str]] = {}
        self._deciding: dict[str | None, set[str]] = {None: set()}

    def read_in(self, node: Node) -> set[str]:
        if node not in self._read_in:
            self._read_in[node] = {
                each.function if isinstance(each, terms.Read) else _HIDDEN
                for each in descendants(node)
                if isinstance(each, terms.Read | terms.Derived | Variable)
            }
        return self._read_in[node]

    def are_entangled(self, first: list[Fact], second: list[Fact]) -> bool:
        """Each tests a part of the state that the other does not, and the two may be related.

        It is so of most guards, and spares looking at the values that they allow.
        """
        ours, theirs = (
            {f.subject for f in facts if f.subject.origin != "input"} for facts in (first, second)
        )
        return bool(ours - theirs and theirs - ours) and not self._are_unrelated(ours ^ theirs)

    def can_be_arranged(self, overlap: Overlap, fork: Way) -> bool:
        """Nothing in the source stands against it, at `fork` or on the way there."""
        subjects = {*overlap.first, *overlap.second}
        if len(subjects) > 1:
            if any(each.origin == "obscure" for each in subjects):
                return False
            ours, theirs = ({each for each in side if each.origin == "state"} for side in overlap)
            if ours and theirs and not self._are_unrelated(ours | theirs):
                return False
        if fork.depth > LONGEST_WAY:
            return False
        functions = {each.function for each in subjects}
        guards = [way.condition for way in fork.back() if way.condition]
        claims = (*guards, *self._census.specification.constraints)
        return all(functions.isdisjoint(self.read_in(each)) for each in claims)

    def _are_unrelated(self, subjects: set[Subject]) -> bool:
        """They change, and nothing that decides how one does has a say in how another does."""
        for function in {each.function for each in subjects} - self._deciding.keys():
            assert function is not None
            self._deciding[function] = self._sources_of(function)
        sources = [self._deciding[each.function] for each in subjects]
        return all(sources) and len(set().union(*sources)) == sum(map(len, sources))

    def _sources_of(self, function: str) -> set[str]:
        """Empty if it never changes, or if they are not plain."""
        updates = self._by_function.get(function, [])
        if function in self._census.written_unseen or not 0 < len(updates) <= _MOST_UPDATES:
            return set()
        roots = [update.value for update in updates]
        for update in updates:
            roots += [way.condition for way in update.way.back() if way.facts]
        found = {function}.union(*(self.read_in(root) if root else [_HIDDEN] for root in roots))
        return set() if _HIDDEN in found else found

    @cached_property
    def _by_function(self) -> dict[str, list[Update]]:
        found = defaultdict(list)
        for update in chain.from_iterable(self._programs):
            if isinstance(update.place, terms.Read):
                found[update.place.function].append(update)
        return dict(found)
