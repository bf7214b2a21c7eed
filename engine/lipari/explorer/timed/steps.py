"""Every step that is open in a timed state, for all durations at once."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, Final, NamedTuple

from lipari.core.nodes import Term, descendants
from lipari.core.terms import Environment
from lipari.explorer.machine import Machine, decisions_of
from lipari.explorer.memo import Memo
from lipari.explorer.steps import Made, Options, Stepper
from lipari.explorer.timed.zones import EMPTY_ZONE, Ending, Start, endings
from lipari.runtime.locations import Key
from lipari.runtime.moves import Move
from lipari.runtime.scheduler import StepClashError
from lipari.runtime.store import ABSENT
from lipari.runtime.timed.clock import ExhaustedError
from lipari.runtime.timed.layout import BOARD, TIME, Board
from lipari.runtime.timed.picking import MainMachine, Pick
from lipari.runtime.timed.run import TimedRun
from lipari.values.atoms import Value

ZONE: Final = "$zone"


class Tick(NamedTuple):
    """How a step goes in time. It stands among the step's decisions, as the answer of no agent,
    until `schedules` has turned it into durations."""

    starts: tuple[Start, ...]
    ending: Ending
    busy: int
    """The machines whose timed task is pending while the step waits for the first to end."""
    halts: bool
    use: tuple[int, ...]


def tick_of(made: Made) -> Tick:
    tick: Any = made.moves[-1].answers[0][1][0]
    assert isinstance(tick, Tick)
    return tick


class TimedStepper(Stepper):
    """A state has a zone in place of the clock and the instants at which tasks are due.

    Where `now` is read, absolute time matters. The state then has the clock too, and durations are
    taken from the grid on which all their ends lie.
    """

    def __init__(
        self, machine: Machine, is_shown: Callable[[Key], bool], conditions: Sequence[Term]
    ) -> None:
        """`conditions` will be tested besides the model's own."""
        super().__init__(machine, (), is_shown)
        assert isinstance(machine.run, TimedRun)
        self.machine, self.run, self.clock = machine, machine.run, machine.run.clock
        self.mover = machine.run.mover
        self.keeps_clock = self.mover.reads_clock or any(
            isinstance(node, Environment) for each in conditions for node in descendants(each)
        )
        self.mover.asks = "grid" if self.keeps_clock else "nothing"
        self.checks_sizes = True
        self._picks = {
            each: Memo(machine, partial(self._picks_of, each)) for each in self.mover.machines
        }

    @property
    def grid(self) -> int | None:
        """In ticks, if the durations between its points are left out."""
        return self.mover.grid if self.keeps_clock and self.mover.has_intervals else None

    def options(self, state: int) -> list[Options]:
        return [self._options(self.made(state))]

    def _picks_of(self, main: MainMachine) -> list[tuple[MainMachine, Pick]]:
        machine = self.machine
        self.run.roster.review([main.agent], lambda name: False)

        def pick() -> Pick:
            machine.marked.clear()
            picked = self.mover.pick(self.run.roster.agents[main.agent])
            machine.fired |= machine.marked
            return picked

        return [(main, each) for each in machine.outcomes(pick)]

    def made(self, state: int) -> Iterator[Made]:
        machine = self.machine
        machine.load(state)
        free = self.clock.teams[machine.state[BOARD][0]]
        made: list[Made] = []
        for picks in product(*[self._picks[each].at(state) for each in free]):
            machine.monitor.pulse()
            machine.load(state)
            made += self._steps_after(picks)
        return iter(made)

    def _steps_after(self, picks: Sequence[tuple[MainMachine, Pick]]) -> Iterator[Made]:
        clock, state = self.clock, self.machine.state
        started: dict[Key, Any] = {}
        board = Board(*clock.started(picks, started))
        starts = tuple(
            (main.bit.bit_length() - 1, pick.least, pick.greatest)
            for main, pick in picks
            if main.bit & board.timed
        )
        zone, timed = state.get(ZONE, EMPTY_ZONE), Board(*state[BOARD]).timed
        for ending in endings(zone, timed, starts, bool(board.ready)):
            notes, moves = dict(started), {main.agent: pick.move for main, pick in picks}
            holders = clock.holders(board, ending.due, ending.advances)
            use = clock.in_use(holders, notes)
            tick = Tick(starts, ending, board.timed, not ending.due | board.ready, use)
            try:
                if self.checks_sizes:
                    clock.require_room(use, holders, notes)
                changes = clock.complete(board, ending.due, ending.advances, moves, notes)
            except (ExhaustedError, StepClashError) as error:
                decisions = decisions_of(self._with_tick(moves, tick), {})
                raise self.machine.fault(error, decisions) from None
            delta = 0 if tick.halts else self._delta(ending, changes | notes)
            yield Made(delta, self._with_tick(moves, tick), {})

    def _delta(self, ending: Ending, values: dict[Key, Any]) -> int:
        machine, zone = self.machine, ending.zone
        values[ZONE] = ABSENT if zone == EMPTY_ZONE else zone
        for main in self.clock.teams[values[BOARD][0]]:
            values[main.task_key] = ABSENT
        if self.keeps_clock:
            values[TIME] = machine.state[TIME] + (ending.matrix[ending.after[0]][0] >> 1)
        return machine.packing.delta(machine.loaded, values)

    def _with_tick(self, moves: dict[Value, Move], tick: Tick) -> list[Move]:
        carrier = self.mover.idle_move(None)
        carrier.answers = [(0, (tick,))]
        return [*moves.values(), carrier]
