"""Terms that decide something, compiled to Python's own truth values."""

import ast
from typing import Final

from lipari.compiler.arithmetic import ORDERINGS, ordering
from lipari.compiler.frame import Frame
from lipari.core import terms
from lipari.core.nodes import Node, Term
from lipari.library.catalogue import BUILTINS
from lipari.values.atoms import Constant, Truth

_CONNECTIVES: Final = {"and": "A and B", "or": "A or B", "implies": "not A or B"}
_DEEPEST_SHORTCUT: Final = 25


def guard(frame: Frame, node: Term | None) -> ast.expr:
    """Anything but `true` and `false` is an error. No guard at all holds."""
    if node is None:
        return frame.constant(True)
    return traced_guard(frame, node, _strict(frame, node))


def is_true(frame: Frame, node: Term | None) -> ast.expr:
    """As `guard`, but `undef` does not hold: for loops, filters and waiting."""
    if node is None:
        return frame.constant(True)
    if isinstance(node, terms.Operation) and node.operator in ("=", "!="):
        return guard(frame, node)
    template = "(T := X) is TRUE or (T is not FALSE and T is not None and not_boolean(T))"
    test = frame.at(node).expression(template, T=frame.temporary(), X=frame.term(node))
    return traced_guard(frame, node, test)


def equality(frame: Frame, node: terms.Operation) -> ast.expr:
    # NaN equals itself as a value, though not for Python. No literal is NaN.
    literals = [each.value for each in node.operands if isinstance(each, terms.Literal)]
    template = "X == Y" if literals else "(A := X) is (B := Y) or A == B"
    left, right = frame.terms(node.operands)
    is_interned = any(isinstance(each, Constant | Truth) for each in literals)
    # Python warns of `is` beside a number or a string.
    if is_interned and not any(isinstance(each, ast.Constant) for each in (left, right)):
        template = "X is Y"
    return frame.expression(
        template if node.operator == "=" else f"not ({template})",
        A=frame.temporary(),
        B=frame.temporary(),
        X=left,
        Y=right,
    )


def traced_guard(frame: Frame, node: Node, test: ast.expr) -> ast.expr:
    if not frame.build.traced:
        return test
    return frame.at(node).expression("trace.guard(SITE, X)", X=test)


def _strict(frame: Frame, node: Term) -> ast.expr:
    here = frame.at(node)
    match node if here.depth < _DEEPEST_SHORTCUT else None:
        case terms.Logical(connective=connective, left=left, right=right, looks_past_undef=False):
            template = _CONNECTIVES[connective]
            return here.expression(template, A=_strict(here, left), B=_strict(here, right))
        case terms.Operation(operator="not", operands=(operand,)):
            return here.expression("not A", A=_strict(here, operand))
        case terms.Operation(operator="=" | "!=") as comparison:
            return equality(here, comparison)
        case terms.Operation(operator=operator) as comparison if operator in ORDERINGS:
            left, right = comparison.operands
            function = here.constant(BUILTINS[operator].implementation)
            return ordering(here, comparison) or here.expression(
                "holds(F(X, Y))", F=function, X=here.term(left), Y=here.term(right)
            )
    template = "(T := X) is TRUE or (T is not FALSE and not_boolean(T))"
    return here.expression(template, T=here.temporary(), X=frame.term(node))
