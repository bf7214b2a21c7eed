"""A formula of several operations, with one test of its inputs in place of one for each operation.

If the inputs are whole numbers in a range, so is every part, and its own range follows from theirs.
Derived functions that are such formulas are written out in place. Nothing here can fail: where the
test does, the formula is evaluated in the ordinary way.
"""

import ast
from collections.abc import Mapping
from typing import Final, NamedTuple

from lipari.compiler.arithmetic import ORDERINGS, SHORTCUTS
from lipari.compiler.constants import UNKNOWN
from lipari.compiler.frame import Frame
from lipari.compiler.locations import stored_value
from lipari.core import terms
from lipari.core.nodes import Binder, Node, Term, Variable
from lipari.library.catalogue import plain_operator

_FEWEST_OPERATIONS: Final = 3
_MOST_OPERATIONS: Final = 100
_MOST_DEPTH: Final = 20
# The inputs are natural numbers of so many bits. The widest range that is safe is taken.
_BITS: Final = (44, 24, 16)
# It stands for "any whole number", which takes no test of a range, and is past every `most_bits`.
_HUGE: Final = 2**2000
_LARGEST_LITERAL: Final = 2**64


class _Number(NamedTuple):
    code: ast.expr
    least: int
    most: int
    operations: int = 0
    reads: int = 0
    """How many reads deep it is. Those of one depth are tested together."""


class _UnsuitedError(Exception):
    pass


class _RangeError(Exception):
    """With inputs of this range, Python's operator might not give the library's answer."""


def formula(frame: Frame, node: terms.Operation) -> ast.expr | None:
    is_open = node.operator in SHORTCUTS and node not in frame.unit.tried_as_formula
    if not (frame.build.optimises and is_open):
        return None
    for bits in (None, *_BITS):
        plan = _Plan(frame, bits)
        try:
            number = plan.number(node, {}, 0)
        except _RangeError:
            continue
        except _UnsuitedError:
            break
        if number.operations < _FEWEST_OPERATIONS or not plan.inputs:
            break
        # Else each part would be tested again, on the way that is taken when this test fails.
        frame.unit.tried_as_formula.update(plan.parts)
        ordinary = frame.term(node)
        return frame.expression("X if C else Y", X=number.code, C=plan.test(), Y=ordinary)
    return None


class _Plan:
    def __init__(self, frame: Frame, bits: int | None) -> None:
        self._frame, self._bits = frame, bits
        self.parts: list[Node] = []
        """The operations in the formula's own text."""
        self.inputs: dict[int, dict[str, ast.expr]] = {}
        """By their depth in reads: each one's name, and the code that first gives it."""
        self._operations = 0

    def test(self) -> ast.expr:
        frame, tests = self._frame, []
        for _, inputs in sorted(self.inputs.items()):
            types = "".join(f"type(X{index}) is " for index in range(len(inputs)))
            holes = {f"X{index}": code for index, code in enumerate(inputs.values())}
            tests.append(frame.expression(f"{types}int", **holes))
            if self._bits is not None:
                names = dict(zip(holes, inputs, strict=True))
                template = f"not ({' | '.join(names)}) >> {self._bits}"
                tests.append(frame.expression(template, **names))
        return frame.expression("TESTS and True", TESTS=tests)

    def number(self, node: Term, given: Mapping[Binder, _Number], depth: int) -> _Number:
        """`given` has the arguments of the derived function that the node is part of."""
        frame = self._frame
        known = frame.unit.constants.folded(node)
        if type(known) is int and abs(known) <= _LARGEST_LITERAL:
            return _Number(frame.constant(known), known, known)
        if known is not UNKNOWN or depth > _MOST_DEPTH:
            raise _UnsuitedError
        match node:
            case Variable(binder=binder) if binder in given:
                self._count(given[binder].operations)
                return given[binder]
            case Variable(binder=binder):
                name = frame.build.variable(binder)
                return self._input(name, frame.expression("V", V=name), 0)
            case terms.Read():
                return self._read(node, given, depth + 1)
            case terms.Derived(function=function, arguments=arguments):
                derived = frame.unit.specification.derived[function]
                values = [self.number(each, given, depth + 1) for each in arguments]
                self._count(1)
                inner = dict(zip(derived.parameters, values, strict=True))
                return self.number(derived.body, inner, depth + 1)
            case terms.Operation(operator=sign) if sign in SHORTCUTS and sign not in ORDERINGS:
                self._count(1)
                if not given:
                    self.parts.append(node)
                left, right = (self.number(each, given, depth + 1) for each in node.operands)
                return self._combined(sign, left, right)
        raise _UnsuitedError

    def _count(self, operations: int) -> None:
        self._operations += operations
        if self._operations > _MOST_OPERATIONS:
            raise _UnsuitedError

    def _input(self, name: str, code: ast.expr, reads: int) -> _Number:
        self.inputs.setdefault(reads, {})[name] = code
        least, most = (-_HUGE, _HUGE) if self._bits is None else (0, 2**self._bits - 1)
        return _Number(self._frame.expression("V", V=name), least, most, 0, reads)

    def _read(self, node: terms.Read, given: Mapping[Binder, _Number], depth: int) -> _Number:
        frame = self._frame
        arguments = [self._argument(each, given, depth) for each in node.arguments]
        value = stored_value(frame, node.function, [each.code for each in arguments])
        if value is None:
            raise _UnsuitedError
        name, reads = frame.temporary(), 1 + max((each.reads for each in arguments), default=-1)
        return self._input(name, frame.expression("(V := X)", V=name, X=value), reads)

    def _argument(self, node: Term, given: Mapping[Binder, _Number], depth: int) -> _Number:
        """What only names a location need not be a number."""
        is_name = isinstance(node, Variable) and not (node.binder.by_name or node.binder in given)
        if is_name or isinstance(node, terms.Literal | terms.Self):
            return _Number(self._frame.term(node), 0, 0, 0, -1)
        return self.number(node, given, depth)

    def _combined(self, sign: str, left: _Number, right: _Number) -> _Number:
        shortcut = SHORTCUTS[sign]
        for operand, needed in zip((left, right), shortcut.least, strict=True):
            if needed is not None and operand.least < needed:
                raise _RangeError
        least, most = _range_of(plain_operator(sign), left, right)
        if shortcut.most_bits and max(-least, most).bit_length() > shortcut.most_bits:
            raise _RangeError
        code = self._frame.expression(shortcut.value, A=left.code, B=right.code)
        operations = left.operations + right.operations + 1
        return _Number(code, least, most, operations, max(left.reads, right.reads))


def _range_of(sign: str, left: _Number, right: _Number) -> tuple[int, int]:
    """A divisor is at least 1."""
    match sign:
        case "+":
            return left.least + right.least, left.most + right.most
        case "-":
            return left.least - right.most, left.most - right.least
        case "*":
            ends = [a * b for a in (left.least, left.most) for b in (right.least, right.most)]
            return min(ends), max(ends)
        case "%" | "mod":
            return 0, right.most - 1
        case "div" | "-idiv":
            return min(left.least, 0), max(left.most, 0)
    raise _UnsuitedError
