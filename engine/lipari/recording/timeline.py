"""What a stored timed run did when. It is read from the record, without evaluating anything."""

from collections.abc import Iterator, Mapping
from time import monotonic
from typing import Any

from lipari.compiler.frame import Site
from lipari.core.source import Span
from lipari.core.specification import AGENTS
from lipari.recording import places
from lipari.recording import timeline_views as views
from lipari.recording.playback import Playback
from lipari.recording.stored import StoredStep
from lipari.runtime.locations import Key, State, is_hidden, location
from lipari.runtime.timed import layout
from lipari.runtime.timed.layout import BOARD, DRAWS, TIME, USE, Board, Legend, Task
from lipari.values.atoms import Value
from lipari.values.text import brief, printed


def timeline_piece(
    playback: Playback, first: int, last: int, seconds: float
) -> views.TimelinePiece | None:
    """The steps from `first` towards `last`, for about `seconds`. None if the run is not timed."""
    cursor, deadline = playback.cursor, monotonic() + seconds
    cursor.go_to(max(first - 1, 0))
    legend = layout.legend_of(cursor.state)
    if legend is None:
        return None
    reader = _Reader(legend, cursor.state)
    if first == 0:
        reader.read_initial_state()
    for step in cursor.walk(first, last):
        reader.read(step, step.number)
        if monotonic() > deadline:
            break
    reached = first - 1 + len(reader.instants)
    cursor.go_to(reached)
    if cursor.epilogue:
        reader.read_tasks(cursor.epilogue, reached + 1)
    heading = _heading(playback, legend, reader) if first == 0 else None
    parts = reader.instants, reader.tasks, reader.levels, reader.values
    return views.TimelinePiece(heading, reached, cursor.epilogue is not None, *parts)


def _heading(playback: Playback, legend: Legend, reader: "_Reader") -> views.TimelineHeading:
    file, rules = playback.cursor.segments[-1].file, []
    for index, (machine, _, _, start, end) in enumerate(legend.rules):
        place = places.place(Site(Span(file, start, end), machine), playback.sources)
        rules.append(views.TimelineRule(machine, legend.name_of(index), place))
    return views.TimelineHeading(
        tuple(legend.machines),
        tuple(rules),
        {name: legend.in_units(size) for name, size in legend.resources},
        tuple(str(location(key)) for key in reader.variables),
        *playback.cursor.state[DRAWS],
    )


class _Reader:
    def __init__(self, legend: Legend, state: State) -> None:
        """`state` is moved along by someone else, and is that before the step which is read."""
        self._legend, self._state = legend, state
        self._machines = {
            name: (index, layout.task_key(name), layout.due_key(name))
            for index, name in enumerate(legend.machines)
        }
        names = sorted(key for key in state if type(key) is str and not is_hidden(key))
        self.variables = {key: index for index, key in enumerate(n for n in names if n != AGENTS)}
        self.instants: list[float] = []
        self.tasks: list[views.TimelineTask] = []
        self.levels: list[views.TimelineLevel] = []
        self.values: list[views.TimelineValue] = []

    def read_initial_state(self) -> None:
        self.instants.append(0)
        for key in self.variables:
            self._note(0, key, self._state[key])

    def read(self, step: StoredStep, number: int) -> None:
        notes = self.read_tasks(step, number)
        self.instants.append(self._legend.in_units(notes.get(TIME, self._state[TIME])))
        for key, value in {
            key: value for move in step.moves for key, value, _ in move.updates
        }.items():
            if key in self.variables and value != self._state.get(key):
                self._note(number, key, value)

    def _note(self, step: int, key: Key, value: Value) -> None:
        is_plain = isinstance(value, int | float) and abs(value) < 2**53
        shown: Any = value if is_plain else brief(value)
        self.values.append(views.TimelineValue(step, self.variables[key], shown))

    def read_tasks(self, step: StoredStep, number: int) -> Mapping[Key, Any]:
        notes, units = dict(step.after or step.before), self._legend.in_units
        self.tasks += self._started(step, number, notes)
        if USE in notes:
            instant, amounts = notes[USE]
            self.levels.append(views.TimelineLevel(units(instant), tuple(map(units, amounts))))
        return notes

    def _started(
        self, step: StoredStep, number: int, notes: Mapping[Key, Any]
    ) -> Iterator[views.TimelineTask]:
        """A wait that only follows the same wait is left out."""
        units, board = self._legend.in_units, Board(*notes.get(BOARD, (-1,)))
        alive, now = board.free | board.timed | board.waiting | board.ready, self._state[TIME]
        for move in step.moves:
            if move.agent is None:
                continue
            index, task_key, due_key = self._machines[printed(move.agent)]
            if due_key in notes or task_key in notes:
                task = Task(*(notes.get(task_key) or self._state[task_key]))
                end = units(notes[due_key]) if due_key in notes else None
                amounts = tuple(map(units, task.amounts))
                yield views.TimelineTask(
                    number, index, task.rule, task.timed_by, units(now), end, amounts
                )
            elif not alive >> index & 1:
                yield views.TimelineTask(number, index, None, None, units(now), None, ())
