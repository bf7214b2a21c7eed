"""Temporal properties, fairness and constraints. Temporal operators are written as functions."""

from dataclasses import replace
from typing import Final

from lipari.core import temporal, terms
from lipari.core.nodes import Node, Term, descendants
from lipari.core.temporal import BinaryOperator, Formula, UnaryOperator
from lipari.notations.native.lowering.names import wrong_arity
from lipari.notations.native.lowering.patterns import Lowering
from lipari.notations.native.lowering.scopes import Handlers
from lipari.notations.native.surface import Name

UNARY: Final[dict[str, UnaryOperator]] = {
    "always": "always",
    "eventually": "eventually",
    "next": "next",
}
BINARY: Final[dict[str, BinaryOperator]] = {
    "leadsto": "leads to",
    "until": "until",
    "unless": "weak until",
}
_PATH_OPERATORS: Final = {"g": "always", "f": "eventually", "x": "next", "u": "until"}
_CTL: Final = {path + letter: word for path in "ae" for letter, word in _PATH_OPERATORS.items()}
_FORMULA_WORDS: Final = frozenset((*UNARY, *BINARY, *_CTL, "step", "unchecked"))
TEMPORAL_WORDS: Final = _FORMULA_WORDS | {"after"}


class Claims(Lowering):
    _is_on_step = False

    def handlers(self) -> Handlers:
        return super().handlers() | {
            temporal.Holds: lambda written: self._formula(written.condition),
            temporal.Constraint: self._constraint,
            temporal.Fairness: self._fairness,
        }

    def name(self, name: Name) -> Term:
        if not (self._is_on_step and name.name == "after" and self._is_operator(name)):
            return super().name(name)
        if len(name.arguments) != 1:
            return self.refused_term("wrong-arity", wrong_arity(name, [1]), name.span)
        return temporal.After(name.span, self.term(name.arguments[0]))

    def _is_operator(self, name: Name) -> bool:
        return name.applied and self.is_free(name.name)

    def _on_step(self, condition: Term) -> Term:
        self._is_on_step = True
        lowered = self.guard(condition)
        self._is_on_step = False
        return lowered

    def _constraint(self, constraint: temporal.Constraint) -> Node:
        lower = self._on_step if constraint.kind == "step" else self.guard
        return replace(constraint, condition=lower(constraint.condition))

    def _fairness(self, fairness: temporal.Fairness) -> Node:
        ranges = self.enter_ranges(fairness.ranges)
        agent = fairness.agent and self.term(fairness.agent)
        condition = self.optional_guard(fairness.condition)
        return replace(fairness, ranges=ranges, agent=agent, condition=condition)

    def _formula(self, term: Term) -> Formula:
        span = term.span
        names = (part for part in descendants(term) if isinstance(part, Name))
        if not any(each.name in _FORMULA_WORDS and self._is_operator(each) for each in names):
            return temporal.Holds(span, self.guard(term))
        match term:
            case Name() if term.name in _FORMULA_WORDS and self._is_operator(term):
                return self._operator(term)
            case terms.Logical(connective=connective, left=left, right=right):
                return temporal.Connective(span, connective, *map(self._formula, (left, right)))
            case terms.Operation(operator="=" | "xor", operands=(left, right)):
                operands = self._formula(left), self._formula(right)
                return temporal.Connective(
                    span, "iff" if term.operator == "=" else "xor", *operands
                )
            case terms.Operation(operator="not", operands=(operand,)):
                return temporal.Not(span, self._formula(operand))
            case terms.Quantified():
                outer = self.variables
                ranges, body = self.enter_ranges(term.ranges), self._formula(term.condition)
                self.variables = outer
                return temporal.Over(span, term.quantifier, ranges, body)
        message = "A temporal operator can stand only under connectives, `∀`, `∃` and its like."
        return temporal.Holds(span, self.refused_term("syntax", message, span))

    def _operator(self, name: Name) -> Formula:
        span, word = name.span, _CTL.get(name.name, name.name)
        arity = 2 if word in BINARY else 1
        if len(name.arguments) != arity:
            refused = self.refused_term("wrong-arity", wrong_arity(name, [arity]), span)
            return temporal.Holds(span, refused)
        first, last = name.arguments[0], name.arguments[-1]
        if word == "step":
            return temporal.OnStep(span, self._on_step(first))
        if word == "unchecked":
            reason = first.value if isinstance(first, terms.Literal) else "it says so"
            return temporal.Unsupported(span, str(reason))
        formula: Formula
        if word in UNARY:
            formula = temporal.Unary(span, UNARY[word], self._formula(first))
        else:
            formula = temporal.Binary(span, BINARY[word], self._formula(first), self._formula(last))
        if name.name in _CTL:
            return temporal.Path(span, "all" if name.name[0] == "a" else "some", formula)
        return formula
