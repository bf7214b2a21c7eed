"""In a timed run, a rule is evaluated in one step, and its updates may apply in a later one."""

from lipari.debugging.replay import ReplayedMove
from lipari.recording.history import segments_backwards
from lipari.recording.reader import Cursor
from lipari.recording.stored import StoredSegment
from lipari.runtime.run import Run
from lipari.runtime.scheduler import StepClashError
from lipari.runtime.timed.layout import BOARD, Board, legend_of
from lipari.runtime.timed.run import TimedRun
from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.text import printed


def give_due_updates(run: Run, replayed: list[ReplayedMove]) -> None:
    """Each machine's move gets the updates that fall due in the step."""
    assert isinstance(run, TimedRun)
    moves = {each.agent: each for each in replayed if each.move}
    free = run.clock.teams[Board(*run.state[BOARD]).free]
    if not replayed or any(machine.agent not in moves for machine in free):
        return
    try:
        step = run.step_after_attempts()
    except StepClashError as error:
        replayed[0].clashes = [error.clash]
    except ModelError:
        return
    else:
        for move in step.moves:
            if move.agent in moves:
                moves[move.agent].move = move


def step_of_pick(cursor: Cursor, applied: int, agent: Value) -> int:
    """The step in which `agent` picked the rule whose updates the step `applied` has."""
    legend, picked = legend_of(cursor.state), applied
    if legend is None:
        return applied
    bit = 1 << legend.machines.index(printed(agent))
    for segment in segments_backwards(cursor.store, applied):
        for step in reversed(StoredSegment(segment).steps):
            board = dict(step.after).get(BOARD)
            if board is not None and step.number < applied:
                if Board(*board).free & bit:
                    return picked
                picked = step.number
    return picked
