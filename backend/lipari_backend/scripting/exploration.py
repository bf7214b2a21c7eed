"""What a script is told of an exploration."""

from dataclasses import dataclass, field
from typing import Any

from lipari.explorer.views import Verdict


@dataclass(frozen=True, kw_only=True)
class Exploration:
    """The result of `Model.explore`."""

    verdict: Verdict
    """As `lipari explore` gives it, such as `"ok"`, `"invariant"` or `"incomplete"`."""
    message: str
    """Where and why, for people."""
    distinct_states: int
    trace: list[dict[str, Any]] = field(repr=False)
    """The states of the counterexample, the initial one first. Empty if there is none."""
    loop: int | None = field(repr=False)
    """For a broken temporal property, the index in `trace` that its last state leads back to."""
