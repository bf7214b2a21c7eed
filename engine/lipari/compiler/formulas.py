"""One test of a formula's inputs, or of a loop's members, in place of one for each operation.

Where the test fails, the term is evaluated in the ordinary way.
"""

import ast
from typing import Final, NamedTuple

from lipari.compiler.arithmetic import SHORTCUTS
from lipari.compiler.frame import Frame
from lipari.compiler.whole_numbers import planned
from lipari.core import terms
from lipari.core.nodes import Term

_FEWEST_OPERATIONS: Final = 3


def formula(frame: Frame, node: terms.Operation) -> ast.expr | None:
    if node.operator not in SHORTCUTS or node in frame.unit.tried_as_formula:
        return None
    match planned(frame, lambda plan: plan.number(node, {}, 0)):
        case plan, number if number.operations >= _FEWEST_OPERATIONS and plan.inputs:
            # Else each part would be tested again, on the way that is taken when this test fails.
            frame.unit.tried_as_formula.update(plan.parts)
            template = "X if TESTS and True else Y"
            return frame.expression(
                template, X=number.code, TESTS=plan.tests(), Y=frame.deferred(node)
            )
    return None


class Sifting(NamedTuple):
    is_possible: ast.expr
    sifted: ast.expr
    """The members that meet the condition."""


def sifting(frame: Frame, variable: str, members: str, condition: Term) -> Sifting | None:
    """For a condition that reads no location, so that it may as well be tested before the loop."""
    match planned(frame, lambda plan: plan.condition(condition)):
        case plan, holds if plan.parts and not plan.reads:
            is_possible = frame.expression(
                "TESTS and are_whole(MEMBERS, LEAST, BITS)",
                TESTS=[frame.constant(True), *plan.tests(but=variable)],
                MEMBERS=members,
                LEAST=frame.constant(int(variable in plan.divisors)),
                BITS=frame.constant(plan.bits),
            )
            template = "[V for V in MEMBERS if C]"
            return Sifting(
                is_possible, frame.expression(template, V=variable, MEMBERS=members, C=holds)
            )
    return None
