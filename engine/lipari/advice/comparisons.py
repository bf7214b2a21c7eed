"""The constants with which a model compares each of its dynamic functions."""

from collections import defaultdict

from lipari.advice.census import Census
from lipari.advice.facts import sign_of
from lipari.core import modular, rules, terms
from lipari.core.nodes import Term
from lipari.values.atoms import Value


def tests_of(census: Census) -> dict[str, dict[Value, terms.Literal]]:
    """By function and value, the first test for that value."""
    pairs: list[tuple[Term, Term]] = []
    for case in census.every(rules.Case):
        pairs += [(case.subject, arm.value) for arm in case.arms]
    for match in census.every(modular.Match):
        patterns = (arm.pattern for arm in match.arms)
        pairs += [
            (match.subject, each.value) for each in patterns if isinstance(each, modular.Equals)
        ]
    for operation in census.every(terms.Operation):
        sign = sign_of(operation) if len(operation.operands) == 2 else None
        if sign in ("=", "!="):
            left, right = operation.operands
            pairs += [(left, right), (right, left)]
        elif sign == "memberof" and isinstance(members := operation.operands[1], terms.Collection):
            pairs += [(operation.operands[0], each) for each in members.items]
    found: dict[str, dict[Value, terms.Literal]] = defaultdict(dict)
    for subject, value in pairs:
        if isinstance(subject, terms.Read) and isinstance(value, terms.Literal):
            found[subject.function].setdefault(value.value, value)
    return dict(found)
