"""What one evaluation of a move has seen and asked so far."""

from collections.abc import Callable
from types import TracebackType
from typing import Any, Final, TypeVar

from lipari.core.limits import Limits
from lipari.runtime.choices import Choice, Kind, Options, TooManyOptionsError
from lipari.runtime.locations import COUNT, Key
from lipari.runtime.oracle import InputRequest, Oracle
from lipari.runtime.store import Store
from lipari.runtime.updates import Updates
from lipari.values.atoms import Element, Value, element_of
from lipari.values.errors import ModelError

Remembered = TypeVar("Remembered")

NOTHING: Final = object()
"""What is chosen when there is no option."""


class Blocked(Exception):  # noqa: N818 (an outcome, not an error)
    """The move has met a false `await`, and has no effect."""


class Suspended(Exception):  # noqa: N818
    """The move has to wait, and will go on from here."""


class Evaluation:
    mover: Value
    agent: Value
    """What `self` means: the mover, except while a new instance gets its first values."""
    owner: Element | None
    depth: int
    answers: list[tuple[int, tuple[Value, ...]]]
    """The oracle's answer, or `()` for no option, with the site that asked."""
    reads: set[Key]
    drawn: dict[Key, Value]
    """Goes into the state with the move, without being an update: counts and first values."""
    at_once: Updates
    """Takes effect even if the move is suspended, or drops the updates around it."""
    memory: dict[Key, Value]
    """Control memory that changes with each evaluation of its block."""
    selections: dict[Key, Any]
    reads_input: bool
    is_unforeseeable: bool
    """It has looked at the clock, the step count, `random`, or an input without a finite domain."""
    journal: dict[Key, Any] | None
    """All that a replay of this move must be given again, or None if it cannot be suspended."""
    strand: tuple[int, ...]
    position: int
    waits: list[tuple[int, Value, Value]]
    """Where it stopped, and for which instance and entry if any."""
    released: list[tuple[int, ...]]
    """The strands that have got past where an earlier evaluation of the move stopped."""
    wakes: set[Key]
    """The locations whose change may let a suspended move go on."""

    def __init__(self, store: Store, names: dict[str, Any], oracle: Oracle, limits: Limits) -> None:
        self.store, self.names, self.oracle, self.limits = store, names, oracle, limits
        self.step = 0
        self.inputs: dict[Key, Value] = {}
        self.drawn_in_step: dict[Key, Value] = {}
        self.last_iteration: tuple[str, ...] = ()
        self.observer: Callable[[Key, Value], None] | None = None
        """Is told of every read, for a trace."""
        self.following: list[tuple[Key, Any]] | None = None
        """What differs in the next state, while the explorer tests a step."""
        self.questions = 0
        """Goes up whenever evaluating the same term again might give another value."""
        self.memory, self.selections, self.wakes, self.released = {}, {}, set(), []
        self.reads = set()
        self.plain_get = plain_get = store.state.get
        note_read = self.reads.add

        def tracking_get(key: Key, default: object = None) -> Any:
            note_read(key)
            return plain_get(key, default)

        self.tracking_get = tracking_get
        self.begin(None, None, tracked=False)

    def begin(self, agent: Value, owner: Element | None, tracked: bool) -> None:
        names = self.names
        self.mover = self.agent = agent
        self.owner = names["owner"] = owner
        names["get"] = self.tracking_get if tracked else self.plain_get
        self.reads.clear()
        self.depth = 0
        self.answers = []
        self.drawn = {}
        self.at_once = []
        if self.memory or self.selections:
            self.memory, self.selections = {}, {}
        self.reads_input = self.is_unforeseeable = False
        self.journal = None
        self.waits = []

    def observe(self, observer: Callable[[Key, Value], None]) -> None:
        unobserved, self.observer = self.tracking_get, observer

        def observed_get(key: Key, default: object = None) -> Any:
            observer(key, self.plain_get(key))
            return unobserved(key, default)

        self.tracking_get = observed_get

    def get(self, key: Key, default: object = None) -> Any:
        return self.names["get"](key, default)

    def work_as(self, agent: Value, owner: Element | None) -> None:
        self.agent = agent
        self.owner = self.names["owner"] = owner

    def remember(
        self, compute: Callable[..., Remembered], *arguments: object, slot: Key = None
    ) -> Remembered:
        """Computes a value now, or gives the one from before the move was suspended."""
        self.questions += 1
        journal = self.journal
        if journal is None:
            return compute(*arguments)
        if slot is None:
            slot = self.next_slot()
        if slot not in journal:
            self.journal = None
            try:
                journal[slot] = compute(*arguments)
            finally:
                self.journal = journal
        remembered: Remembered = journal[slot]
        return remembered

    def next_slot(self) -> tuple[int, ...]:
        """Parallel branches count apart, since each may get further in a replay than before."""
        self.questions += 1
        self.position += 1
        return self.strand + (self.position,)  # noqa: RUF005 (twice as fast as unpacking)

    def choose(
        self, kind: Kind, site: int, options: Options, guard: Callable[[Value], bool] | None = None
    ) -> Any:
        choice = Choice(kind, self.mover, site, options, guard, self.limits.loop_iterations)
        if choice.count <= 1:
            return options[0] if choice.count and choice.admits(0) else NOTHING
        answer = self.remember(self._ask, choice)
        return answer[0] if answer else NOTHING

    def _ask(self, choice: Choice) -> tuple[Value, ...]:
        try:
            index = self.oracle.choose(choice)
        except TooManyOptionsError:
            raise ModelError(
                "No option tried meets the condition, and there are too many to try them all: "
                f"{self.limits.describe('loop_iterations')}."
            ) from None
        answer = () if index is None else (choice.options[index],)
        self.answers.append((choice.site, answer))
        return answer

    def input(self, key: Key, describe: Callable[[], InputRequest]) -> Value:
        """An input has one value throughout a step."""
        self.reads_input = True
        value = self.remember(self._input, key, describe)
        if self.observer is not None:
            self.observer(key, value)
        return value

    def _input(self, key: Key, describe: Callable[[], InputRequest]) -> Value:
        if key not in self.inputs:
            self.inputs[key] = self.oracle.input(describe())
        return self.inputs[key]

    def fresh(self, label: str, module_file: str | None = None) -> Element:
        key = (COUNT, label)
        serial: Any = self.drawn.get(key) or self.drawn_in_step.get(key) or self.plain_get(key, 0)
        self.drawn[key] = serial = serial + 1
        return element_of((label, serial, module_file))


class Fork:
    """Parallel branches, each entered by `with`. One that is suspended lets the others go on."""

    __slots__ = ("_base", "_branches", "_evaluation", "_outer", "_suspended")

    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation
        self._base = None if evaluation.journal is None else evaluation.next_slot()
        self._branches = 0
        self._suspended = False
        evaluation.questions += 1

    def __enter__(self) -> None:
        if self._base is not None:
            evaluation = self._evaluation
            open_sequences = len(evaluation.store.open)
            self._outer = evaluation.strand, evaluation.position, evaluation.depth, open_sequences
            self._branches += 1
            evaluation.strand, evaluation.position = (*self._base, self._branches), 0

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> bool:
        if self._base is None:
            return False
        evaluation = self._evaluation
        evaluation.strand, evaluation.position, evaluation.depth, open_sequences = self._outer
        if kind is not Suspended:
            return False
        evaluation.store.unwind(open_sequences)
        self._suspended = True
        return True

    def join(self) -> None:
        if self._suspended:
            raise Suspended
