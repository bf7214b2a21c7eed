"""Linear formulas: the behaviours are run through an automaton for the formula's negation."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from lipari.explorer.temporal.behaviours import Behaviours
from lipari.explorer.temporal.cycles import (
    EVERY_ARC,
    Arc,
    Demand,
    Lasso,
    fair_components,
    lasso_into,
    path_to,
)
from lipari.explorer.temporal.formulas import OF_THE_FUTURE, OF_THE_PAST, Form, UncheckedError

Duty: TypeAlias = tuple[Form, bool]
"""A formula, and whether it is to be true."""
Way: TypeAlias = tuple[frozenset[Duty], int]
"""What is left for the next position, and the marks of the `until`s that are put off."""
Position: TypeAlias = tuple[frozenset[Duty], frozenset[Form]]
"""The duties, and those formulas about the past that were true one position earlier."""

_DONE: Way = frozenset(), 0


def _fewest(ways: Iterable[Way]) -> list[Way]:
    """Without those that ask all that another asks, and more."""
    distinct = list(dict.fromkeys(ways))
    return [
        way
        for way in distinct
        if not any(o is not way and o[0] <= way[0] and not o[1] & ~way[1] for o in distinct)
    ]


def _both(some: list[Way], others: list[Way]) -> list[Way]:
    return _fewest((one[0] | other[0], one[1] | other[1]) for one in some for other in others)


class Automaton:
    """A tableau, built as far as it is needed. A letter has a bit for each of the `atoms`."""

    def __init__(self, form: Form, first_mark: int) -> None:
        forms = list(form.inside())
        self.atoms = [each for each in forms if each.atom]
        self._present = [each for each in forms if not each.uses(*OF_THE_FUTURE)]
        past = [each for each in forms if each.operator in OF_THE_PAST]
        if not set(past) <= set(self._present):
            raise UncheckedError("it has an operator of the future inside one of the past")
        self._remembered = {each if each.operator == "since" else each.parts[0] for each in past}
        untils = (each for each in forms if each.operator == "until")
        self.marks = {each: first_mark << index for index, each in enumerate(untils)}
        self._positions: list[Position] = [(frozenset({(form, False)}), frozenset())]
        self._numbers = {self._positions[0]: 0}
        self._moves: dict[tuple[int, int], list[tuple[int, int]]] = {}

    def is_satisfied(self, position: int) -> bool:
        return not self._positions[position][0]

    def moves(self, position: int, letter: int) -> list[tuple[int, int]]:
        """The next positions, each with the marks of the `until`s that it does not put off."""
        if (position, letter) not in self._moves:
            duties, earlier = self._positions[position]
            true = self._true_now(letter, earlier)
            ways = [_DONE]
            for form, wanted in duties:
                ways = _both(ways, self._ways(form, wanted, true))
            memory = frozenset(each for each in self._remembered if true[each])
            every = sum(self.marks.values())
            self._moves[position, letter] = [
                (self._number((left, memory)), every & ~put_off) for left, put_off in ways
            ]
        return self._moves[position, letter]

    def _number(self, position: Position) -> int:
        if position not in self._numbers:
            self._numbers[position] = len(self._positions)
            self._positions.append(position)
        return self._numbers[position]

    def _true_now(self, letter: int, earlier: frozenset[Form]) -> dict[Form, bool]:
        true = {atom: bool(letter >> index & 1) for index, atom in enumerate(self.atoms)}
        for form in self._present:
            parts = [true[part] for part in form.parts]
            match form.operator:
                case "not":
                    true[form] = not parts[0]
                case "and":
                    true[form] = all(parts)
                case "previous":
                    true[form] = form.parts[0] in earlier
                case "since":
                    true[form] = parts[1] or (parts[0] and form in earlier)
        return true

    def _ways(self, form: Form, wanted: bool, true: dict[Form, bool]) -> list[Way]:
        if form in true:
            return [_DONE] if true[form] == wanted else []
        if form.operator == "not":
            return self._ways(form.parts[0], not wanted, true)
        if form.operator == "next":
            return [(frozenset({(form.parts[0], wanted)}), 0)]
        parts = [self._ways(part, wanted, true) for part in form.parts]
        if form.operator == "until":
            later = [(frozenset({(form, wanted)}), self.marks[form] if wanted else 0)]
            if wanted:
                return _fewest(parts[1] + _both(parts[0], later))
            return _both(parts[1], _fewest(parts[0] + later))
        if not wanted:
            return _fewest(way for part in parts for way in part)
        ways = [_DONE]
        for part in parts:
            ways = _both(ways, part)
        return ways


def _conjuncts(form: Form) -> Iterator[Form]:
    """An automaton for all at once could be as large as the product of theirs."""
    if form.operator == "and":
        for part in form.parts:
            yield from _conjuncts(part)
    else:
        yield form


def counterexample(behaviours: Behaviours, form: Form) -> Lasso | None:
    found = (_Product(behaviours, each).counterexample() for each in _conjuncts(form))
    return next(filter(None, found), None)


class _Product:
    """Each of its arcs stands for an arc of the behaviours."""

    def __init__(self, behaviours: Behaviours, form: Form) -> None:
        self._behaviours = behaviours
        self._automaton = automaton = Automaton(form, behaviours.fairness.next_mark)
        atoms = [(1 << i, each.operator, each.atom) for i, each in enumerate(automaton.atoms)]
        self._in_states = [(b, behaviours.where(a)) for b, op, a in atoms if a and op == "state"]
        self._on_steps = [(bit, a) for bit, op, a in atoms if a and op == "step"]
        self._pairs = [(node, 0) for node in behaviours.initial]
        self._numbers = {pair: number for number, pair in enumerate(self._pairs)}
        self._arcs: list[list[Arc]] = []

    def counterexample(self) -> Lasso | None:
        behaviours, automaton = self._behaviours, self._automaton
        sources = range(len(self._pairs))
        for number, (node, position) in enumerate(self._pairs):
            behaviours.pulse()
            # Nothing that follows can make up for what has happened.
            if automaton.is_satisfied(position) and node in behaviours.live:
                self._arcs += [[]] * (len(self._pairs) - number)
                start, stem = path_to(self._arcs, sources, {number})
                # The last arc only read a state, unless the formula speaks of steps or inputs.
                matters = self._on_steps or behaviours.nodes[node][1]
                return self._projected(Lasso(start, stem if matters else stem[:-1], []))
            self._arcs.append(self._arcs_from(node, position))
        demands = [*behaviours.demands, *(Demand(EVERY_ARC, m) for m in automaton.marks.values())]
        everything = range(len(self._pairs))
        components = list(fair_components(self._arcs, everything, demands, behaviours.pulse))
        return self._projected(lasso_into(self._arcs, sources, components)) if components else None

    def _arcs_from(self, node: int, position: int) -> list[Arc]:
        behaviours, numbers, pairs = self._behaviours, self._numbers, self._pairs
        letter = sum([bit for bit, nodes in self._in_states if node in nodes])
        moves = None if self._on_steps else self._automaton.moves(position, letter)
        arcs: list[Arc] = []
        for arc in behaviours.arcs[node]:
            if self._on_steps or moves is None:
                true = (b for b, a in self._on_steps if behaviours.holds_of_step(a, node, arc[2]))
                moves = self._automaton.moves(position, letter + sum(true))
            for following, marks in moves:
                pair = arc[0], following
                if pair not in numbers:
                    numbers[pair] = len(pairs)
                    pairs.append(pair)
                arcs.append((numbers[pair], arc[1] | marks, arc))
        return arcs

    def _projected(self, lasso: Lasso) -> Lasso:
        stem, cycle = ([arc[2] for arc in arcs] for arcs in (lasso.stem, lasso.cycle))
        return Lasso(self._pairs[lasso.start][0], stem, cycle)
