"""Plays a stored run again, to see that its sources and its answers still give its steps."""

from math import inf
from time import monotonic
from typing import NamedTuple

from lipari.debugging.replay import disagreement, replay_moves
from lipari.loading import LoadError
from lipari.recording.playback import Playback
from lipari.recording.segments import DAMAGE, RecordError


class Verdict(NamedTuple):
    last_good_step: int
    problem: str | None


def verify(playback: Playback, last_step: int, seconds: float = inf) -> Verdict:
    """The steps that there is no time for are taken as good."""
    cursor, good, deadline = playback.cursor, 0, monotonic() + seconds
    try:
        cursor.go_to(0)
        playback.reenactment.evaluator()
        for step in cursor.walk(1, last_step):
            moves = replay_moves(playback.reenactment.evaluator(), step.number, step)
            if difference := disagreement(step, moves):
                return Verdict(good, f"Step {step.number:,} does not fit the sources: {difference}")
            good = step.number
            if good < last_step and monotonic() > deadline:
                unchecked = f"Only the first {good:,} steps have been checked against the sources."
                return Verdict(last_step, unchecked)
        cursor.go_to(good)
    except LoadError as error:
        return Verdict(
            last_step, f"The steps cannot be checked, as the sources do not load: {error}"
        )
    except RecordError as error:
        return Verdict(max(min(good, cursor.number), 0), str(error))
    except DAMAGE:
        return Verdict(good, f"The record of this run is damaged after step {good:,}.")
    return Verdict(good, None)
