"""The fastest way through a run, for whoever needs only the steps that print or warn."""

from math import inf
from typing import Final

from lipari.runtime.faults import FAULTS
from lipari.runtime.relay import Relay
from lipari.runtime.run import Run
from lipari.runtime.scope import Scope
from lipari.runtime.sprint import Sprint, SprintLog
from lipari.runtime.steps import Step
from lipari.runtime.updates import Updates

# The step that ends a relay is evaluated twice, so that short ones are not worth trying.
_STEPS_BETWEEN_SHORT_RELAYS: Final = 64
_SHORT_RELAY: Final = 8


class Leaps:
    def __init__(self, run: Run) -> None:
        self._run, self._sprint, self._relay = run, Sprint(run), Relay(run)
        self._next_relay = run.steps + _STEPS_BETWEEN_SHORT_RELAYS

    def next(self, most: int, deadline: float = inf, log: SprintLog | None = None) -> Step | None:
        """As `Run.step`, after further steps: up to `most` in all, and until `deadline`.

        Those have no output. Only `Run.steps` tells of them, and the `log` if there is one.
        """
        run = self._run
        if most < 2 or not run.is_between_steps:
            return run.step()
        if self._sprint.is_possible():

            def sprint(updates: Updates, scope: Scope, result: None) -> None:
                updates += self._sprint.run(most, deadline, log)

            run.mover.stand_in = sprint
        elif run.steps >= self._next_relay and log is None:
            self._try_relay(most, deadline)
            if run.outcome is not None:
                return None
        return run.step()

    def _try_relay(self, most: int, deadline: float) -> None:
        run = self._run
        start = run.steps
        try:
            if self._relay.is_possible():
                self._relay.run(start + most - 1, deadline)
        except FAULTS as error:
            run.fail(error)
        if run.outcome is None and not run.roster.awake:
            run.outcome = run.standstill()
        if run.steps - start < _SHORT_RELAY:
            self._next_relay = run.steps + _STEPS_BETWEEN_SHORT_RELAYS
