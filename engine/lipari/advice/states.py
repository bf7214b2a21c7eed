"""Control states that cannot be reached, or cannot be left."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Final, NamedTuple

from lipari.advice.census import Census, Write
from lipari.advice.comparisons import tests_of
from lipari.advice.keys import Key
from lipari.advice.possible_values import PossibleValues
from lipari.advice.standing import ANY, Effort, Standing, States
from lipari.advice.wording import is_final, listed
from lipari.core import rules, terms
from lipari.core.diagnostics import Diagnostic, Fix, TextEdit
from lipari.core.nodes import Rule
from lipari.core.specification import PROGRAM, RuleDeclaration, written_name
from lipari.core.spelling import is_slip
from lipari.values.atoms import Constant, Value
from lipari.values.text import spelled

_FEWEST_STATES: Final = 3


class _Transition(NamedTuple):
    write: Write
    sources: States
    targets: States


def control_states(census: Census) -> Iterator[Diagnostic]:
    possible, effort = PossibleValues(census), Effort(census)
    machines = []
    for function, tested in tests_of(census).items():
        if function in census.writes and any(map(_is_name, tested)):
            first, assigned = possible.first(function), possible.assigned(function)
            if first is not None and assigned is not None:
                machines.append(
                    _Machine(census, possible, effort, function, tested, first, assigned)
                )
    machines = [each for each in machines if each.is_control]
    for machine in machines:
        yield from machine.unreachable_states()
        yield from machine.dead_ends(machines)


def _is_name(value: Value) -> bool:
    return isinstance(value, Constant | str)


class _Machine:
    def __init__(
        self,
        census: Census,
        possible: PossibleValues,
        effort: Effort,
        function: str,
        tested: dict[Value, terms.Literal],
        first: tuple[Value, ...],
        assigned: tuple[Value, ...],
    ) -> None:
        self._census, self._effort, self._function = census, effort, function
        self._tested, self._first, self._given = tested, first, dict.fromkeys(first + assigned)
        states = dict.fromkeys((None, *self._given, *tested))
        self._bits = {state: 1 << index for index, state in enumerate(states)}
        self._standings: dict[Key, Standing] = {}
        self._transitions = [
            _Transition(write, self._during(write, write.rule), self._set(possible.of(write.value)))
            for write in census.writes[function]
        ]

    def _set(self, states: tuple[Value, ...] | None) -> States:
        return sum(self._bits[state] for state in set(states or ()))

    def _during(self, write: Write, rule: Rule) -> States:
        """The states of the location of `write` in which `rule` can run."""
        key = self._effort.keys.of(write.place, self._effort.scope)
        if key not in self._standings:
            self._standings[key] = Standing(self._census, self._effort, write.place, self._bits)
        return self._standings[key].of(rule)

    @property
    def is_control(self) -> bool:
        """Somewhere, a test for one state leads to another."""
        return any(each.sources > 0 and each.targets & ~each.sources for each in self._transitions)

    def unreachable_states(self) -> Iterator[Diagnostic]:
        """Those that nothing gives come first, since the others may only follow from them."""
        tests = {
            state: test for state, test in self._tested.items() if self._is_missed(state, test)
        }
        absent = [state for state in tests if state not in self._given]
        for state in absent:
            yield self._never_given(state)
        if tests and not absent:
            names, name = listed([*map(spelled, tests)]), written_name(self._function)
            message = f"`{name}` is never {names}: no way leads there from its first value."
            yield Diagnostic(
                "unreachable-state", message, next(iter(tests.values())).span, "warning"
            )

    def _is_missed(self, state: Value, test: terms.Literal) -> bool:
        """A claim may well be that the state never comes, and an unused rule is reported itself."""
        census = self._census
        if not _is_name(state) or not census.is_own(test.span):
            return False
        if self._reached & self._bits[state]:
            return False
        owner = census.declaration_of(test)
        is_run = not isinstance(owner, RuleDeclaration) or census.is_run(owner)
        return is_run and state not in census.claimed_values

    @cached_property
    def _reached(self) -> States:
        reached = self._set(self._first)
        waiting = self._transitions
        while True:
            later = []
            for each in waiting:
                if each.sources & reached:
                    reached |= each.targets
                else:
                    later.append(each)
            self._effort.left -= len(waiting) // 8
            if len(later) == len(waiting) or self._effort.left < 0:
                return ANY if len(later) < len(waiting) else reached
            waiting = later

    def _lookalike(self, state: Value, among: Iterable[Value]) -> Value:
        self._effort.left -= len(self._bits) // 8
        names = filter(_is_name, among if self._effort.left > 0 else ())
        return next((each for each in names if is_slip(str(each), str(state))), None)

    def _never_given(self, state: Value) -> Diagnostic:
        name = written_name(self._function)
        message = f"`{name}` is never `{spelled(state)}`: nothing gives it that value."
        fixes: tuple[Fix, ...] = ()
        if (twin := self._lookalike(state, self._given)) is not None:
            message += f" Is `{spelled(twin)}` meant to be the same?"
            fixes = self._respelling(state, twin)
            if twin not in self._tested:
                fixes = self._respelling(twin, state) + fixes
        span = self._tested[state].span
        return Diagnostic("unreachable-state", message, span, "warning", fixes=fixes)

    def _respelling(self, old: Value, new: Value) -> tuple[Fix, ...]:
        spans = dict.fromkeys(
            each.span
            for each in self._census.every(terms.Literal)
            if each.value is old and self._census.is_own(each.span)
        )
        is_declared = any(
            str(old) in each.members for each in self._census.specification.enumerations.values()
        )
        if (
            not isinstance(old, Constant)
            or is_declared
            or {*map(self._census.text, spans)} != {old.name}
        ):
            return ()
        edits = tuple(TextEdit(span, spelled(new)) for span in spans)
        return (Fix(f"Change `{old.name}` to `{spelled(new)}`", edits),)

    def dead_ends(self, machines: list["_Machine"]) -> Iterator[Diagnostic]:
        """The cells of a board and their like fill up for good, so only one location counts."""
        places = (each.write.place for each in self._transitions)
        is_single = all(type(each) is terms.Self for place in places for each in place.arguments)
        if not is_single or len(self._given.keys() - {None}) < _FEWEST_STATES:
            return
        # A state that is given again in itself, as by `goto`, is stayed in on purpose.
        left = 0
        for _, sources, targets in self._transitions:
            is_stay = sources == targets or targets & (targets - 1)
            left |= sources if is_stay else sources & ~targets
        for state in filter(_is_name, self._given):
            bit = self._bits[state]
            if not self._reached & ~left & bit or is_final(state):
                continue
            entries = [each.write for each in self._transitions if each.targets & bit]
            if entries and not self._is_meant(state, entries, machines):
                name = written_name(self._function)
                message = f"Once `{name}` is `{spelled(state)}`, no rule changes it again."
                yield Diagnostic("dead-end-state", message, entries[0].rule.span, "hint")

    def _is_meant(self, state: Value, entries: list[Write], machines: list["_Machine"]) -> bool:
        census, write = self._census, entries[0]
        self._effort.left -= len(self._transitions) + len(self._endings) + len(machines)
        if self._effort.left < 0 or not census.is_own(write.rule.span):
            return True
        absent = (each for each in self._tested if each not in self._given)
        if state in census.claimed_values or self._lookalike(state, absent) is not None:
            return True
        # The last phase within a state of another machine is left when that one moves on.
        if any(other is not self and other.governs(write.rule) for other in machines):
            return True
        blocks = {census.parents.get(each.rule) for each in entries}
        for ending in self._endings:
            during = self._during(write, ending)
            if isinstance(ending, rules.Skip):
                if during == self._bits[state]:
                    return True
            elif census.parents.get(ending) in blocks or (
                during != ANY and during & self._bits[state]
            ):
                return True
        return False

    def governs(self, rule: Rule) -> bool:
        return self._during(self._transitions[0].write, rule) > 0

    @cached_property
    def _endings(self) -> list[Rule]:
        """The rules by which a model says that it means to stop, or to do nothing."""
        census = self._census
        programs = [write.rule for write in census.writes.get(PROGRAM, ())]
        return [
            *census.every(rules.Halt),
            *census.every(rules.Steer),
            *programs,
            *census.every(rules.Skip),
        ]
