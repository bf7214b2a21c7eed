"""Terms as Python's own arithmetic, on the assumption that their inputs are whole numbers.

If the inputs are in a range, so is every part, and its own range follows from theirs. Derived
functions are written out in place. Such code cannot fail, once the inputs have passed their test.
"""

import ast
from collections.abc import Callable, Mapping
from typing import Final, NamedTuple, TypeVar

from lipari.compiler.arithmetic import ORDERINGS, SHORTCUTS
from lipari.compiler.constants import UNKNOWN
from lipari.compiler.frame import Frame
from lipari.compiler.locations import stored_value
from lipari.core import terms
from lipari.core.nodes import Binder, Node, Term, Variable
from lipari.library.catalogue import plain_operator

Planned = TypeVar("Planned")

_MOST_OPERATIONS: Final = 100
_MOST_DEPTH: Final = 20
# The inputs are natural numbers of so many bits. The widest range that is safe is taken.
_BITS: Final = (44, 24, 16)
# It stands for "any whole number", which takes no test of a range, and is past every `most_bits`.
_HUGE: Final = 2**2000
_LARGEST_LITERAL: Final = 2**64
_COMPARISONS: Final = {"=": "==", "!=": "!=", **{sign: sign for sign in ORDERINGS}}


class Number(NamedTuple):
    code: ast.expr
    form: object
    """Equal for two that are written alike. An input's is its name."""
    least: int
    most: int
    operations: int = 0
    reads: int = 0
    """How many reads deep it is. Those of one depth are tested together."""


class _UnsuitedError(Exception):
    pass


class _RangeError(Exception):
    """With inputs of this range, Python's operator might not give the library's answer."""


def planned(frame: Frame, work: Callable[["Plan"], Planned]) -> tuple["Plan", Planned] | None:
    """The plan with the widest range of inputs under which `work` goes through."""
    for bits in (None, *_BITS) if frame.build.optimises else ():
        plan = Plan(frame, bits)
        try:
            return plan, work(plan)
        except _RangeError:
            continue
        except _UnsuitedError:
            break
    return None


class Plan:
    def __init__(self, frame: Frame, bits: int | None) -> None:
        self._frame, self.bits = frame, bits
        self.parts: list[Node] = []
        """The operations in the term's own text."""
        self.inputs: dict[int, dict[str, ast.expr]] = {}
        """By their depth in reads: each one's name, and the code that first gives it."""
        self.divisors: set[object] = set()
        """The inputs that must not be 0."""
        self.reads: dict[object, Number] = {}
        self._arguments: dict[tuple[object, int], str] = {}
        self._operations = 0

    def tests(self, but: str | None = None) -> list[ast.expr]:
        """What must hold of the inputs, in order."""
        frame, tests = self._frame, []
        for _, inputs in sorted(self.inputs.items()):
            names = {f"X{index}": name for index, name in enumerate(inputs) if name != but}
            if not names:
                continue
            types = "".join(f"type({hole}) is " for hole in names)
            tests.append(frame.expression(f"{types}int", **{h: inputs[names[h]] for h in names}))
            if self.bits is not None:
                tests.append(frame.expression(f"not ({' | '.join(names)}) >> {self.bits}", **names))
            tests += [frame.expression("V", V=n) for n in names.values() if n in self.divisors]
        return tests

    def condition(self, node: Term, depth: int = 0) -> ast.expr:
        """Comparisons of numbers, and their connectives."""
        frame = self._frame
        match node if depth <= _MOST_DEPTH else None:
            case terms.Logical(connective="and" | "or" as connective, left=left, right=right):
                sides = self.condition(left, depth + 1), self.condition(right, depth + 1)
                return frame.expression(f"A {connective} B", A=sides[0], B=sides[1])
            case terms.Operation(operator="not", operands=(operand,)):
                return frame.expression("not A", A=self.condition(operand, depth + 1))
            case terms.Operation(operator=sign, operands=operands) if sign in _COMPARISONS:
                first, second = (self.number(each, {}, depth + 1).code for each in operands)
                return frame.expression(f"A {_COMPARISONS[sign]} B", A=first, B=second)
        raise _UnsuitedError

    def number(self, node: Term, given: Mapping[Binder, Number], depth: int) -> Number:
        """`given` has the arguments of the derived function that the node is part of."""
        frame = self._frame
        known = frame.unit.constants.folded(node)
        if type(known) is int and abs(known) <= _LARGEST_LITERAL:
            return Number(frame.constant(known), known, known, known)
        if known is not UNKNOWN or depth > _MOST_DEPTH:
            raise _UnsuitedError
        match node:
            case Variable(binder=binder) if binder in given:
                self._count(given[binder].operations)
                return given[binder]
            case Variable(binder=binder):
                name = frame.build.variable(binder)
                return self._input(name, frame.expression("V", V=name), 0)
            case terms.Self():
                return self._read_once(terms.Self, frame.term(node), 0)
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

    def _input(self, name: str, code: ast.expr, reads: int) -> Number:
        self.inputs.setdefault(reads, {})[name] = code
        least, most = (-_HUGE, _HUGE) if self.bits is None else (0, 2**self.bits - 1)
        return Number(self._frame.expression("V", V=name), name, least, most, 0, reads)

    def _read(self, node: terms.Read, given: Mapping[Binder, Number], depth: int) -> Number:
        arguments = [self._argument(each, given, depth) for each in node.arguments]
        form = node.function, *(each.form for each in arguments)
        if form in self.reads:
            return self.reads[form]
        reads = 1 + max((each.reads for each in arguments), default=-1)
        value = stored_value(self._frame, node.function, [self._once(a, reads) for a in arguments])
        if value is None:
            raise _UnsuitedError
        return self._read_once(form, value, reads)

    def _read_once(self, form: object, value: ast.expr, reads: int) -> Number:
        if form not in self.reads:
            name = self._frame.temporary()
            code = self._frame.expression("(V := X)", V=name, X=value)
            self.reads[form] = self._input(name, code, reads)
        return self.reads[form]

    def _argument(self, node: Term, given: Mapping[Binder, Number], depth: int) -> Number:
        """What only names a location need not be a number."""
        is_name = isinstance(node, Variable) and not (node.binder.by_name or node.binder in given)
        if is_name or isinstance(node, terms.Literal | terms.Self):
            form = type(node), getattr(node, "binder", None), getattr(node, "value", None)
            return Number(self._frame.term(node), form, 0, 0, 0, -1)
        return self.number(node, given, depth)

    def _once(self, argument: Number, reads: int) -> ast.expr:
        """The reads of one depth are made in order, so that the first can keep it for the rest."""
        frame, key = self._frame, (argument.form, reads)
        if not argument.operations:
            return argument.code
        if key in self._arguments:
            return frame.expression("V", V=self._arguments[key])
        self._arguments[key] = name = frame.temporary()
        return frame.expression("(V := X)", V=name, X=argument.code)

    def _combined(self, sign: str, left: Number, right: Number) -> Number:
        shortcut = SHORTCUTS[sign]
        if shortcut.least[1] == 1 and right.least == 0 and type(right.form) is str:
            self.divisors.add(right.form)
            right = right._replace(least=1)
        for operand, needed in zip((left, right), shortcut.least, strict=True):
            if needed is not None and operand.least < needed:
                raise _RangeError
        least, most = _range_of(plain_operator(sign), left, right)
        if shortcut.most_bits and max(-least, most).bit_length() > shortcut.most_bits:
            raise _RangeError
        code = self._frame.expression(shortcut.value, A=left.code, B=right.code)
        form, operations = (sign, left.form, right.form), left.operations + right.operations + 1
        return Number(code, form, least, most, operations, max(left.reads, right.reads))


def _range_of(sign: str, left: Number, right: Number) -> tuple[int, int]:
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
