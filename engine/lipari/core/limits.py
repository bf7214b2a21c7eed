"""The bounds that keep a specification from hanging the engine."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Limits:
    """Each field is the setting `LIPARI_MAX_` + its name in capitals."""

    source_bytes: int = 2_000_000
    nesting: int = 200
    loop_iterations: int = 1_000_000
    call_depth: int = 10_000
    agents: int = 100_000
    fetch_depth: int = 20

    def describe(self, field: str) -> str:
        """The end of a message about a limit: its value and the setting that changes it."""
        return f"the limit is {getattr(self, field):,} (LIPARI_MAX_{field.upper()})"
