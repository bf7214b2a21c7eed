"""Python's own operators, wherever they give the library's answer: on whole numbers, mostly."""

import ast
from typing import Final, NamedTuple

from lipari.compiler.constants import UNKNOWN
from lipari.compiler.frame import Frame
from lipari.core import terms
from lipari.library.catalogue import BUILTINS

ORDERINGS: Final = ("<", "<=", ">", ">=")

_BITS_OF_A_DOUBLE: Final = 53
# Past this the library multiplies, since it limits the digits of a product.
_BITS_OF_A_PRODUCT: Final = 1024


class _Shortcut(NamedTuple):
    value: str
    least: tuple[int | None, int | None] = (None, None)
    """The least left and right operands for which it is right."""
    most_bits: int | None = None


SHORTCUTS: Final = {
    **{sign: _Shortcut(f"TRUE if A {sign} B else FALSE") for sign in ORDERINGS},
    **dict.fromkeys(("+", "checked+"), _Shortcut("A + B")),
    **dict.fromkeys(("-", "checked-"), _Shortcut("A - B")),
    **dict.fromkeys(("*", "checked*"), _Shortcut("A * B", most_bits=_BITS_OF_A_PRODUCT)),
    **{f"double{sign}": _Shortcut(f"A {sign} B", most_bits=_BITS_OF_A_DOUBLE) for sign in "+-*"},
    **dict.fromkeys(("%", "checked%"), _Shortcut("A % B", (0, 1))),
    "mod": _Shortcut("A % B", (None, 1)),
    "div": _Shortcut("A // B", (None, 1)),
    "checked-idiv": _Shortcut("A // B", (0, 1)),
}


def operation(frame: Frame, node: terms.Operation) -> ast.expr | None:
    """The operation's value, if it has a shortcut."""
    shortcut = SHORTCUTS.get(node.operator)
    return shortcut and _taking(shortcut, "F(A, B)", frame, node)


def ordering(frame: Frame, node: terms.Operation) -> ast.expr | None:
    """Whether the comparison holds, as Python's own truth value."""
    return _taking(_Shortcut(f"A {node.operator} B"), "holds(F(A, B))", frame, node)


def _taking(
    shortcut: _Shortcut, otherwise: str, frame: Frame, node: terms.Operation
) -> ast.expr | None:
    if not frame.build.optimises:
        return None
    known = [frame.unit.constants.folded(operand) for operand in node.operands]
    for value, least in zip(known, shortcut.least, strict=True):
        fits = type(value) is int and (least is None or value >= least)
        if value is not UNKNOWN and not fits:
            return None
    holes: dict[str, ast.expr | str] = {}
    types, bounds = [], []
    for name, operand, value, least in zip("AB", node.operands, known, shortcut.least, strict=True):
        holes[name] = code = frame.term(operand)
        if value is not UNKNOWN:
            continue
        if isinstance(code, ast.Name):
            types.append(f"type({name})")
        else:
            holes[name], holes[f"{name}_TERM"] = frame.temporary(), code
            types.append(f"type({name} := {name}_TERM)")
        if least is not None:
            bounds.append(f"{name} >= {least}")
    tests = [" is ".join([*types, "int"]), *bounds]
    result = shortcut.value
    if shortcut.most_bits is not None:
        holes["T"], result = frame.temporary(), "T"
        tests.append(f"(T := {shortcut.value}).bit_length() <= {shortcut.most_bits}")
    holes["F"] = frame.constant(BUILTINS[node.operator].implementation)
    return frame.expression(f"({result}) if {' and '.join(tests)} else {otherwise}", **holes)
