"""What one step did."""

from collections.abc import Sequence

from lipari.runtime.locations import Key, State
from lipari.runtime.moves import Move
from lipari.runtime.reports import Report
from lipari.values.atoms import Value


class Step:
    """The new state comes of `before`, `inputs`, the moves' updates and `after`, in turn."""

    output: Sequence[str] = ()
    halts = False
    warnings: Sequence[Report] = ()
    blocked: Sequence[Value] = ()
    """The agents that tried to move, and could not."""
    is_counted = True
    """The making of the initial state is no step, nor is finding that no agent can move."""

    def __init__(self, moves: list[Move], before: dict[Key, Value], inputs: dict[Key, Value]):
        self.moves = moves
        self.before = before
        """Counts of fresh elements, and first values."""
        self.inputs = inputs
        self.after: dict[Key, Value] = {}
        """Who rests and who wakes, and what was collected."""

    def settle(self, state: State, key: Key, value: Value) -> None:
        """Changes one of the engine's own locations, after the moves."""
        self.after[key] = value
        if value is None:
            state.pop(key, None)
        else:
            state[key] = value
