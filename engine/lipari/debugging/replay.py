"""Evaluates one step again, with the traced build and the answers that it had."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from lipari.debugging.tracer import Event, Tracer
from lipari.recording.stored import StoredStep
from lipari.runtime.edits import Edit
from lipari.runtime.locations import MOVE, Key, is_hidden, location
from lipari.runtime.moves import Move
from lipari.runtime.oracle import LoggedOracle
from lipari.runtime.run import Run
from lipari.runtime.search import SpentError
from lipari.runtime.updates import Clash, ClashError, Update
from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.text import brief


@dataclass
class ReplayedMove:
    agent: Value
    first_event: int
    move: Move | None = None
    """None if it failed."""
    clashes: list[Clash] = field(default_factory=list)
    fault: str | None = None


def logged_oracle(step: StoredStep | None) -> LoggedOracle:
    if step is None:
        return LoggedOracle((), {})
    answers = [(move.agent, [answer for _, answer in move.answers]) for move in step.moves]
    return LoggedOracle(answers, dict(step.inputs))


def replay_moves(
    run: Run,
    number: int,
    step: StoredStep | None,
    tracer: Tracer | None = None,
    *,
    also: Iterable[Value] = (),
    on_event: Callable[[Event], None] | None = None,
) -> list[ReplayedMove]:
    """`run` stands before the step. Those in `also` did not move, and are tried as well.

    A trace also has the attempts of the agents that the step found blocked.
    """
    run.suppose_step(number, logged_oracle(step))
    evaluation = run.evaluation
    if tracer is not None:
        tracer.reset(on_event)
    # A move without an agent is a person's edit.
    movers = [move.agent for move in (step.moves if step else ()) if move.agent is not None]
    replayed = []
    blocked = step.blocked if step and tracer else ()
    for index, agent in enumerate(dict.fromkeys([*movers, *blocked, *also])):
        replayed.append(each := ReplayedMove(agent, len(tracer.events) if tracer else 0))
        if tracer is not None:
            tracer.is_resumed = (MOVE, agent) in run.state
            tracer.is_bystander = 0 < len(movers) <= index
        try:
            each.move = run.mover.attempt(run.roster.agent(agent), tracer is not None)
        except ClashError as error:
            each.clashes = [error.clash]
        except (ModelError, RecursionError, SpentError) as error:
            each.fault = str(error)
        else:
            each.clashes = list(each.move.clashes)
            evaluation.drawn_in_step.update(each.move.drawn)
    if run.linker.main.specification.timing is not None:
        from lipari.debugging.timed import give_due_updates

        give_due_updates(run, replayed)
    return replayed


def disagreement(step: StoredStep, replayed: list[ReplayedMove]) -> str | None:
    """How the model's step differs from the stored one, if it does."""
    moves = {each.agent: each for each in replayed}
    printed: list[str] = []
    for stored in step.moves:
        if stored.agent is None:
            continue
        again = moves[stored.agent]
        if again.move is None:
            return f"{brief(stored.agent)} now fails: {again.fault or 'its updates clash.'}"
        printed += again.move.output
        then, now = _own_values(stored.updates), _own_values(again.move.updates.values())
        for key in [*then, *now]:
            if then.get(key, "nothing") != now.get(key, "nothing"):
                was, becomes = (_told(table, key) for table in (then, now))
                return f"`{location(key)}` got {was}, and now gets {becomes}."
    return None if printed == list(step.output) else "It now prints something else."


def _own_values(updates: Iterable[Update]) -> dict[Key, Any]:
    return {
        key: (tuple(value.changes),) if type(value) is Edit else (value,)
        for key, value, _ in updates
        if not is_hidden(key)
    }


def _told(table: dict[Key, Any], key: Key) -> str:
    return brief(table[key][0]) if key in table else "no update"
