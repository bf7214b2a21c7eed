"""Temporal properties. They are written as terms, and what has no temporal operator stays one."""

from typing import Any, Final

from lipari.core import temporal
from lipari.core.temporal import Formula
from lipari.notations.asmeta import domains, syntax, temporal_operators
from lipari.notations.asmeta.lowering.expansion import Expanding
from lipari.notations.asmeta.names import FunctionSymbol
from lipari.notations.asmeta.temporal_operators import ARITIES, OLDER, REPEATED

_CONNECTIVES: Final[dict[str, Any]] = {
    **{word: word for word in ("and", "or", "xor", "implies", "iff")},
    **{"eq": "iff", "neq": "xor"},
}
_MOST_REPEATS: Final = 100
_MOST_EXPANSIONS: Final = 1_000


class Lowering(Expanding):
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
        if argument := self.argument(written):
            with self.reading(argument) as scope:
                return scope.is_temporal(argument.term)
        if isinstance(written, syntax.Use):
            if any(map(self.is_temporal, written.arguments)) or self._is_operator(written):
                return True
            symbol = self.definition(written)
            return symbol is not None and self.is_temporal_function(symbol)
        is_leaf = isinstance(written, syntax.Literal | syntax.Name | syntax.DomainName)
        return isinstance(written, tuple) and not is_leaf and any(map(self.is_temporal, written))

    def is_temporal_function(self, symbol: FunctionSymbol) -> bool:
        known = self.names.temporal
        if symbol not in known:
            # A definition that leads back to itself is temporal only by its other parts.
            known[symbol], text = False, self.expansion(symbol, ())
            with self.reading(text) as scope:
                known[symbol] = symbol.codomain == domains.BOOLEAN and scope.is_temporal(text.term)
        return known[symbol]

    def check_formula(self, definition: syntax.Definition) -> None:
        """Reports its faults, even if no property uses it."""
        self.begin()
        self.names.expansions = 0
        for name, domain in definition.parameters:
            self.bind(name, self.domain(domain))
        self.formula(definition.body)

    def formula(self, written: syntax.Term) -> Formula:
        span = written.span
        if not self.is_temporal(written):
            return temporal.Holds(span, self.condition(written))
        if argument := self.argument(written):
            with self.reading(argument) as scope:
                return scope.formula(argument.term)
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
            case syntax.Use() if symbol := self.definition(written):
                return self._expanded(symbol, written)
        return temporal.Unsupported(span, "a temporal operator stands inside a term")

    def _expanded(self, symbol: FunctionSymbol, use: syntax.Use) -> Formula:
        self.names.expansions += 1
        if self.names.expansions > _MOST_EXPANSIONS:
            reason = f"definitions are expanded at most {_MOST_EXPANSIONS:,} times"
            return temporal.Unsupported(use.span, reason)
        text = self.expansion(symbol, use.arguments)
        with self.reading(text) as scope:
            return scope.formula(text.term)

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
