"""Temporal properties. They are written as terms, and what has no temporal operator stays one."""

from typing import Any, Final

from lipari.core import temporal
from lipari.core.temporal import Formula
from lipari.notations.asmeta import domains, syntax, temporal_operators
from lipari.notations.asmeta.lowering.rules import RuleLowering
from lipari.notations.asmeta.names import FunctionSymbol
from lipari.notations.asmeta.temporal_operators import ARITIES, OLDER, REPEATED

_CONNECTIVES: Final[dict[str, Any]] = {
    **{word: word for word in ("and", "or", "xor", "implies", "iff")},
    **{"eq": "iff", "neq": "xor"},
}
_MOST_REPEATS: Final = 100


class Lowering(RuleLowering):
    def _is_operator(self, use: syntax.Use) -> bool:
        """`f`, `g` and the like are also favourite names for a model's own functions."""
        if ARITIES.get(use.name.text) != len(use.arguments):
            return False
        own = [
            each
            for each in self.found(use.name.text, FunctionSymbol)
            if len(each.parameters) == len(use.arguments) and (each.is_dynamic or each.definition)
        ]
        if not own or any(map(self.is_temporal, use.arguments)):
            return True
        first = use.arguments[0]
        is_condition = isinstance(first, syntax.Use) and first.name.text in ("not", *_CONNECTIVES)
        return is_condition and all(each.parameters[0] != domains.BOOLEAN for each in own)

    def is_temporal(self, written: object) -> bool:
        if isinstance(written, syntax.Use):
            return any(map(self.is_temporal, written.arguments)) or self._is_operator(written)
        is_leaf = isinstance(written, syntax.Literal | syntax.Name | syntax.DomainName)
        return isinstance(written, tuple) and not is_leaf and any(map(self.is_temporal, written))

    def formula(self, written: syntax.Term) -> Formula:
        span = written.span
        if not self.is_temporal(written):
            return temporal.Holds(span, self.condition(written))
        match written:
            case syntax.Bracketed(_, (inner,)):
                return self.formula(inner)
            case syntax.Use() if self._is_operator(written):
                return self._operator(written)
            case syntax.Use(_, name, (operand,)) if name.text == "not":
                return temporal.Not(span, self.formula(operand))
            case syntax.Use(_, name, (left, right)) if name.text in _CONNECTIVES:
                word = _CONNECTIVES[name.text]
                return temporal.Connective(span, word, self.formula(left), self.formula(right))
            case syntax.Quantified(_, "forall" | "exists" as word, bound, guard) if guard:
                with self.inside():
                    ranges, body = self.ranges(bound), self.formula(guard)
                return temporal.Over(span, "forall" if word == "forall" else "exists", ranges, body)
        return temporal.Unsupported(span, "a temporal operator stands inside a term")

    def _operator(self, use: syntax.Use) -> Formula:
        name = use.name.text
        if name in OLDER:
            message = f"`{name}` is an older spelling, which today's Asmeta refuses."
            advice = f"Write `{OLDER[name]}`."
            self.problems.report("older-spelling", f"{message} {advice}", use.name.span, "hint")
        if name not in REPEATED:
            operands = [self.formula(each) for each in use.arguments]
            return temporal_operators.formula(use.span, OLDER.get(name, name), operands)
        formula, times = self.formula(use.arguments[0]), use.arguments[1]
        self.require(self.term(times), domains.NATURAL, "The number of steps")
        count = times.value if isinstance(times, syntax.Literal) else None
        if not isinstance(count, int) or count > _MOST_REPEATS:
            reason = f"`{name}` needs a plain number of steps, up to {_MOST_REPEATS}"
            return temporal.Unsupported(use.span, reason)
        for _ in range(count):
            formula = temporal_operators.formula(use.span, REPEATED[name], [formula])
        return formula
