"""The declarations of a `.lip` file that say what must hold, and how it is to be explored."""

from typing import Final, Literal

from lipari.core import temporal
from lipari.core.nodes import Node
from lipari.notations.native import surface
from lipari.notations.native.parsing.patterns import Patterns
from lipari.notations.native.tokens import Token

_DEADLOCKS: Final[dict[str, Literal["blocked", "stuck", "unchecked"]]] = {
    "blocked": "blocked",
    "stuck": "stuck",
    "unchecked": "unchecked",
}


class Claims(Patterns):
    def claim_name(self) -> str | None:
        """In `invariant ready: "why"`, the name before the colon is the condition."""
        if not self.lipari or self.peek().key != ":" or self.peek(2).kind == "string":
            return None
        name = self.name("a name").key
        self.advance()
        return name

    def constraint(self, first: Token) -> Node:
        on_steps = self.take_phrase("on", "steps")
        name, condition = self.claim_name(), self.term()
        return temporal.Constraint(condition.span, name, condition, "step" if on_steps else "state")

    def temporal_property(self, first: Token) -> Node:
        """The formula is read as a term. The lowering tells its temporal operators by name."""
        name, formula = self.claim_name(), self.term()
        return temporal.Property(formula.span, name, temporal.Holds(formula.span, formula))

    def fairness(self, first: Token) -> Node:
        is_weak = self.expect("weak", "strong").key == "weak"
        ranges = self.ranges() if self._take_clause("for") else ()
        agent = self.term() if self._take_clause("of") else None
        condition = self.term() if self._take_clause("when") else None
        strength: Literal["weak", "strong"] = "weak" if is_weak else "strong"
        return temporal.Fairness(self.since(first), strength, ranges, agent, condition)

    def _take_clause(self, word: str) -> bool:
        return not self.is_fenced(self.token) and self.take(word)

    def deadlock(self, first: Token) -> Node:
        meaning = _DEADLOCKS[self.expect(*_DEADLOCKS).key]
        return surface.DeadlockChoice(self.since(first), meaning)

    def stuttering(self, first: Token) -> Node:
        return surface.Stuttering(self.span_of(first))
