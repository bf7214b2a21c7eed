"""What a step may raise, and how a run ends that has met it."""

import gc
from typing import Final

from lipari.runtime.checks import BrokenInvariantError
from lipari.runtime.evaluation import Blocked, Suspended
from lipari.runtime.linker import Linker
from lipari.runtime.reports import Outcome, clash_report, error_report
from lipari.runtime.scheduler import StepClashError
from lipari.runtime.updates import ClashError
from lipari.values.atoms import Value
from lipari.values.errors import ModelError

FAULTS: Final = (ModelError, StepClashError, MemoryError, RecursionError, Blocked)
"""All that a step may raise because of the model."""


def outcome_of(
    error: Exception, sites: list[int], mover: Value, linker: Linker, memory_note: str | None
) -> Outcome:
    """`sites` were being evaluated, the outermost first."""
    if isinstance(error, StepClashError | ClashError):
        agents = error.agents if isinstance(error, StepClashError) else (mover, mover)
        return Outcome("clash", clash_report(error.clash, agents, linker))
    if isinstance(error, BrokenInvariantError):
        return Outcome("invariant", error.report)
    message = str(error)
    if isinstance(error, MemoryError):
        gc.collect()
        message = "The model has run out of memory" + (f": {memory_note}." if memory_note else ".")
    elif isinstance(error, RecursionError):
        message = "Calls or values are nested too deeply here."
    elif isinstance(error, Blocked | Suspended):
        message = "Only a move can `await`: an initial value or an invariant cannot."
    return Outcome("error", error_report(message, error, sites, linker))
