"""The evaluator, set to any packed state, with a note of all that it reads there."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Final, TypeVar

from lipari.analysis.access import is_deterministic
from lipari.core.limits import Limits
from lipari.core.nodes import Term
from lipari.core.reading import Reading
from lipari.core.source import Span
from lipari.core.specification import FunctionDeclaration
from lipari.explorer.answers import Decisions, EveryAnswer, Inputs, refuse_stepcount
from lipari.explorer.monitor import Monitor
from lipari.explorer.packing import Packing, Slot
from lipari.explorer.views import Verdict
from lipari.runtime.basics import FailedAssertionError
from lipari.runtime.evaluation import Blocked
from lipari.runtime.linker import Library
from lipari.runtime.locations import (
    AMBIENT,
    Key,
    function_of,
    head_of,
    is_hidden,
    is_scratch,
    location,
)
from lipari.runtime.moves import Move, new_move
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.reports import Report
from lipari.runtime.run import Run
from lipari.runtime.scheduler import StepClashError
from lipari.runtime.scope import OUTERMOST
from lipari.runtime.search import SpentError
from lipari.runtime.store import ABSENT
from lipari.values.atoms import Value
from lipari.values.errors import ModelError

Result = TypeVar("Result")

_FAULTS: Final = (ModelError, StepClashError, RecursionError, Blocked)


class FaultError(Exception):
    """An evaluation in `state` has failed, after the oracle had answered as in `decisions`."""

    def __init__(self, verdict: Verdict, report: Report, state: int, decisions: Decisions) -> None:
        self.verdict, self.report, self.state, self.decisions = verdict, report, state, decisions


class _WatchedState(dict[Key, Any]):
    """The runtime reads its own locations past the model's `get`, so the state takes note."""

    __slots__ = ("reads", "was_listed")

    def __init__(self) -> None:
        self.reads: dict[Key, None] = {}
        self.was_listed = False

    def get(self, key: Key, default: Any = None, /) -> Any:
        self.reads[key] = None
        return _get(self, key, default)

    def __contains__(self, key: Key) -> bool:
        return self.get(key, ABSENT) is not ABSENT

    def __getitem__(self, key: Key) -> Any:
        self.reads[key] = None
        return super().__getitem__(key)

    def __iter__(self) -> Iterator[Key]:
        self.was_listed = True
        return super().__iter__()


_get: Final = dict.get


def decisions_of(moves: Sequence[Move], inputs: Mapping[Key, Value]) -> Decisions:
    answers = ((move.agent, tuple(answer for _, answer in move.answers)) for move in moves)
    return Decisions(tuple(answers), tuple(inputs.items()))


class Machine:
    def __init__(self, reading: Reading, library: Library, limits: Limits, monitor: Monitor):
        self.specification, self.monitor = reading.specification, monitor
        self.packing = Packing()
        self.state = _WatchedState()
        self.loaded = 0
        self.run = run = Run(reading, library, SeededOracle(0), limits, state=self.state)
        self.evaluation, self.linker = run.evaluation, run.linker
        self.marked: set[int] = set()
        """The sites of the rules that were reached since it was last cleared."""
        self.fired: set[int] = set()
        self.options: dict[Key, Sequence[Value]] = {}
        """The values of each input, as of when it was last read."""
        self.assumptions: list[Term] = []
        """What the inputs must meet."""
        self._tabulated: set[Key] = set()
        # What the model writes to one of these is gone when the next step asks for it again.
        self._shared_inputs = {f.name for f in self.specification.functions.values() if f.is_shared}
        self._is_fixed: dict[FunctionDeclaration, bool] = {}
        program = run.linker.program
        program.marks_rules = True
        program.names.update(mark=self.marked.add, environment_stepcount=refuse_stepcount)

    def fired_spans(self) -> set[Span]:
        return {self.linker.program.sites[site].span for site in self.fired}

    def initial_states(self) -> list[tuple[int, Decisions]]:
        """Only once, and before all else."""
        found: list[tuple[int, Decisions]] = []
        first: dict[Key, Any] = {}
        for move in self.outcomes(self.run.initial_move):
            values = self.stored(move.drawn, move.changes, is_initial=True)
            self._tabulated.update(values)
            if not found:
                first = values
                self.packing.start_from(first)
            state = self.packing.delta(0, dict.fromkeys(first, ABSENT) | values)
            found.append((state, decisions_of([move], self.evaluation.inputs)))
        self.state.update((key, value) for key, value in first.items() if value is not ABSENT)
        return found

    def load(self, packed: int) -> None:
        state = self.state
        self.evaluation.store.unwind()
        if packed != self.loaded:
            for key, value in self.packing.differences(self.loaded, packed):
                if value is ABSENT:
                    del state[key]
                else:
                    state[key] = value
            self.loaded = packed
            self.evaluation.store.new_version()
        state.reads, state.was_listed = {}, False

    def slots_read(self) -> list[Slot] | None:
        """Since `load`, in order. None if the evaluation has depended on the whole state."""
        if self.state.was_listed:
            return None
        known, slot = self.packing.slots, self.packing.slot
        return [
            known.get(key) or slot(key)
            for key in self.state.reads
            if key in known or not is_scratch(key)
        ]

    def outcomes(
        self, evaluate: Callable[[], Result], given: Inputs = (), earlier: Sequence[Move] = ()
    ) -> Iterator[Result]:
        """The result for each combination of answers, while `evaluation.inputs` are its inputs.

        `earlier` are the moves of the same step that have been made already.
        """
        evaluation = self.evaluation
        oracle = EveryAnswer(evaluation.limits, self.options)
        drawn = {key: value for move in earlier for key, value in move.drawn.items()}
        goes_on = True
        while goes_on:
            self.monitor.pulse()
            evaluation.oracle, evaluation.inputs = oracle, dict(given)
            evaluation.drawn_in_step = drawn
            try:
                try:
                    result = evaluate()
                except SpentError:
                    evaluation.store.unwind()
                else:
                    yield result
                goes_on = oracle.advance()
            except _FAULTS as error:
                raise self._fault(error, earlier) from None

    def _fault(self, error: Exception, earlier: Sequence[Move]) -> FaultError:
        evaluation = self.evaluation
        moves = {move.agent: move for move in earlier}
        if evaluation.mover is not None or not earlier:
            moves.setdefault(evaluation.mover, new_move(evaluation))
        return self.fault(error, decisions_of(list(moves.values()), evaluation.inputs))

    def fault(self, error: Exception, decisions: Decisions) -> FaultError:
        """In the words with which a run would end."""
        run = self.run
        run.fail(error)
        assert run.outcome is not None
        (end, report), run.outcome = run.outcome, None
        verdict: Any = "assertion" if isinstance(error, FailedAssertionError) else end
        return FaultError(verdict, report, self.loaded, decisions)

    def value(self, term: Term, arguments: Sequence[Value] = ()) -> Value:
        """`arguments` are the values of the term's free variables."""
        self.evaluation.begin(None, None, False)
        return self.linker.program.function(self.linker.main, term, False)(OUTERMOST, *arguments)

    def stored(
        self, drawn: Mapping[Key, Value], changes: Mapping[Key, Value], *, is_initial: bool = False
    ) -> dict[Key, Any]:
        """What a step leaves in the locations that it touches, in the one form that is explored."""
        values: dict[Key, Any] = {k: v for k, v in drawn.items() if head_of(k) != AMBIENT}
        values.update(changes)
        if self._shared_inputs:
            values = {k: v for k, v in values.items() if function_of(k) not in self._shared_inputs}
        with_first_values = self.evaluation.store.with_first_values
        for key, value in values.items():
            if with_first_values and function_of(key) in with_first_values:
                if not is_initial and self._is_first_value(key, value):
                    values[key] = ABSENT
            elif value is None:
                values[key] = ABSENT
        return values

    def _is_first_value(self, key: Key, value: Value) -> bool:
        """A location that was never written, and one that is back at its first value, are alike."""
        if key in self._tabulated or is_hidden(key):
            return False
        owner, name, _ = location(key)
        unit = self.linker.unit_of(owner)
        function = unit.specification.functions.get(name)
        if function is None or (owner is not None and function.domain):
            return False
        if function not in self._is_fixed:
            self._is_fixed[function] = is_deterministic(unit.reach, function)
        return self._is_fixed[function] and value == self.evaluation.store.first_value(key)
