"""Invariants, temporal properties, and the constraints that go with them."""

from collections.abc import Callable
from dataclasses import dataclass, field

from lipari.core import temporal
from lipari.core.specification import Invariant
from lipari.notations.asmeta import domains, standard_library, syntax
from lipari.notations.asmeta.lowering.properties import Lowering


@dataclass
class Claims:
    invariants: list[Invariant] = field(default_factory=list)
    properties: list[temporal.Property] = field(default_factory=list)
    fairness: list[temporal.Recurrence] = field(default_factory=list)
    constraints: list[temporal.Constraint] = field(default_factory=list)

    def add(self, scope: Lowering, claim: syntax.Claim, reads_input: Callable[[], bool]) -> None:
        """`reads_input` tells of what the scope has lowered last."""
        scope.begin()
        for name in claim.over:
            is_standard = name.text in standard_library.NAMES or name.text in domains.STANDARD
            if not (is_standard or scope.visible.get(name.text)):
                scope.unknown(name, "function")
        written, scope.names.expansions = claim.terms[-1], 0
        span = written.span
        if claim.word in ("ctlspec", "ltlspec") or (
            claim.word == "invariant" and scope.is_temporal(written)
        ):
            if claim.word == "invariant":
                message = "This is a temporal property, which today's Asmeta wants after `CTLSPEC`."
                scope.problems.report("older-spelling", message, span, "hint")
            self.properties.append(temporal.Property(span, claim.name, scope.formula(written)))
            return
        *trigger, condition = map(scope.condition, claim.terms)
        if claim.word == "invariant":
            self.invariants.append(Invariant(span, claim.name, condition, None, reads_input()))
        elif claim.word == "invar":
            self.constraints.append(temporal.Constraint(span, claim.name, condition, "assumption"))
        else:
            self.fairness.append(temporal.Recurrence(span, condition, *trigger))
