"""What a lowering puts in the place of something that is an error only if a run comes to it."""

from lipari.core import rules, terms
from lipari.core.nodes import Rule, Term
from lipari.core.source import Span
from lipari.values.atoms import FALSE


def failing_rule(span: Span, message: str) -> Rule:
    return rules.Assert(span, terms.Literal(span, FALSE), terms.Literal(span, message))


def failing_term(span: Span, rule: Rule) -> Term:
    return terms.Return(span, terms.Literal(span, None), rule)
