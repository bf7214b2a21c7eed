"""Calling the library with Python literals."""

import re

import pytest

from lipari.library.application import apply_collection
from lipari.library.catalogue import BUILTINS
from lipari.values.atoms import FunctionValue
from lipari.values.errors import ModelError
from lipari.values.text import spelled
from tests.engine.values.samples import is_proper, value_of


def function(name):
    return FunctionValue(name, "main.lip")


def apply(target, arguments):
    if not isinstance(target, FunctionValue):
        return apply_collection(target, arguments)
    builtin = BUILTINS.get(target.name)
    return run(builtin, arguments) if builtin else arguments[0]


def run(builtin, arguments):
    assert len(arguments) in builtin.arities
    return builtin.implementation(*([apply] if builtin.higher_order else []), *arguments)


def call(name, *literals):
    return run(BUILTINS[name], [value_of(literal) for literal in literals])


class Refused(str):
    """In place of a result: part of the message of the error."""


def table(*rows):
    """A test of each row: a builtin's name, its arguments, and what it must give."""

    @pytest.mark.parametrize("row", rows, ids=[row[0] for row in rows])
    def test(row):
        *term, expected = row
        if isinstance(expected, Refused):
            with pytest.raises(ModelError, match=re.escape(expected)):
                call(*term)
        else:
            result = call(*term)
            assert is_proper(result)
            assert (result,) == (value_of(expected),), spelled(result)

    return test
