"""Builds temporal declarations without any notation's syntax for them."""

from lipari.core import temporal
from lipari.core.source import Span
from lipari.notations.reader import read_term
from tests.support.explorations import explored

HERE = Span("main.lip", 0, 0)


def term(specification, text):
    read, problems = read_term(text, specification)
    assert read is not None, problems
    return read


def formula(specification, shape):
    """A shape is a condition's text, or a tuple of an operator and its operands' shapes."""
    if isinstance(shape, str):
        return temporal.Holds(HERE, term(specification, shape))
    if not isinstance(shape, tuple):
        return shape
    operator, *parts = shape
    parts = [formula(specification, part) for part in parts]
    if operator == "not":
        return temporal.Not(HERE, *parts)
    if operator in ("all", "some"):
        return temporal.Path(HERE, operator, *parts)
    if operator in ("and", "or", "xor", "implies", "iff"):
        return temporal.Connective(HERE, operator, *parts)
    return (temporal.Unary if len(parts) == 1 else temporal.Binary)(HERE, operator, *parts)


def checked(text, *shapes, fairness=lambda _: (), constraints=lambda _: (), **fields):
    def amend(specification):
        claims = (temporal.Property(HERE, "P", formula(specification, each)) for each in shapes)
        return {
            "properties": tuple(claims),
            "fairness": tuple(fairness(specification)),
            "constraints": tuple(constraints(specification)),
            **fields,
        }

    return explored(text, amend=amend)
