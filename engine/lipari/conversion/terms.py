"""Terms and temporal formulas, with the parentheses that Lipari's operators need."""

from collections.abc import Iterable, Sequence
from typing import Final, NamedTuple

from lipari.conversion.layout import SPACE, TOUCH, Break, Group, Text, commas, flat
from lipari.conversion.names import Names
from lipari.core import rules, temporal, terms
from lipari.core.nodes import Node, Variable
from lipari.notations.native.dialect import LIPARI, LOOSE_NOT_POWER, PREFIX_POWER
from lipari.notations.native.lowering.claims import BINARY, UNARY
from lipari.values.atoms import Constant, Value
from lipari.values.text import spelled

# A term that starts with a word takes in all that follows it. Only at this power is that safe.
OPEN: Final = 0
CLOSED: Final = 1
_ATOM: Final = 1000

_SIGNS: Final = {
    "memberof": "∈",
    "notmemberof": "∉",
    "subset": "⊆",
    "union": "∪",
    "intersect": "∩",
    "diff": "\\",
    "!=": "≠",
    "<=": "≤",
    ">=": "≥",
}
_CHAINED: Final = ("and", "or", "+", "*", "union")
_BRACKETS: Final = {"list": ("[", "]"), "set": ("{", "}"), "map": ("{", "}")}
_WORDS: Final = {operator: word for word, operator in (*UNARY.items(), *BINARY.items())}
_ESCAPES: Final = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"})


class Written(NamedTuple):
    text: Text
    power: int = _ATOM


class TermWriter:
    def __init__(self, names: Names) -> None:
        self.names = names

    def term(self, node: Node, least: int = OPEN) -> Text:
        text, power = self._written(node)
        return text if power >= least else Group("(", text, ")")

    def _written(self, node: Node) -> Written:
        match node:
            case terms.Literal(value=value):
                return self._literal(value)
            case terms.Self():
                return Written("self")
            case Variable(binder=binder):
                return Written(self.names.variables[binder])
            case terms.Read() | terms.Derived():
                name = self.names.declared[node.function]
                return self._call(name, node.arguments) if node.arguments else Written(name)
            case terms.Operation(operator=operator, operands=operands):
                return self._operation(operator, operands)
            case terms.Logical() | temporal.Connective():
                sign = "=" if node.connective == "iff" else node.connective
                return self._infix(sign, node.left, node.right)
            case terms.Collection(kind=kind, items=items):
                opener, closer = _BRACKETS[kind]
                return Written(Group(opener, *commas(self._items(kind, items)), closer))
            case terms.Comprehension():
                return Written(self._comprehension(node))
            case temporal.Formula() | temporal.After() if not isinstance(node, temporal.Over):
                return self._temporal(node)
        return Written(self._open(node), OPEN)

    def _literal(self, value: Value) -> Written:
        if isinstance(value, Constant):
            return Written(self.names.constants[value.name])
        if isinstance(value, str):
            return Written(f'"{value.translate(_ESCAPES)}"')
        text = spelled(value)
        return Written(text, LIPARI.infixes["^"].power if text.startswith("-") else _ATOM)

    def _call(self, name: str, arguments: Sequence[Node]) -> Written:
        listed = commas([self.term(each) for each in arguments])
        return Written(Group(f"{name}(", *([TOUCH] * (len(arguments) > 1)), *listed, ")"))

    def _operation(self, operator: str, operands: Sequence[Node]) -> Written:
        if operator == "not":
            return Written(Group("not ", self.term(operands[0], PREFIX_POWER)), LOOSE_NOT_POWER)
        if operator == "negate":
            return Written(Group("-", self.term(operands[0], _ATOM)), LIPARI.infixes["-"].power)
        if operator == "interval":
            low, high = (self.term(each, CLOSED) for each in operands)
            return Written(Group("[", low, " .. ", high, "]"))
        if operator in LIPARI.infixes:
            return self._infix(operator, *operands)
        return self._call(operator, operands)

    def _infix(self, operator: str, left: Node, right: Node) -> Written:
        power, sign = LIPARI.infixes[operator].power, _SIGNS.get(operator, operator)
        rest = [right]
        while operator in _CHAINED and (operands := _operands(left, operator)):
            left, rest = operands[0], [operands[1], *rest]
        # `implies` binds more tightly than `or`, which few readers expect.
        least = max(power, LIPARI.infixes["implies"].power * (operator == "or")) + 1
        parts: list[Text | Break] = [self.term(left, least)]
        for operand in rest:
            parts += [SPACE, f"{sign} ", self.term(operand, least)]
        return Written(Group(*parts), power)

    def _items(self, kind: str, items: Sequence[Node]) -> list[Text]:
        texts = [self.term(each) for each in items]
        if kind != "map":
            return texts
        return [Group(key, " -> ", item) for key, item in zip(texts[::2], texts[1::2], strict=True)]

    def ranges(self, ranges: Iterable[terms.Range]) -> Text:
        """Their variables have been named."""
        variables = self.names.variables
        parts = [Group(f"{variables[r.binder]} ∈ ", self.term(r.domain, CLOSED)) for r in ranges]
        return Group(*commas(parts))

    def _comprehension(self, node: terms.Comprehension) -> Text:
        opener, closer = _BRACKETS[node.kind]
        first = node.items[0]
        with self.names.binding(each.binder for each in node.ranges):
            (item,), ranges = self._items(node.kind, node.items), self.ranges(node.ranges)
            condition = node.condition and self.term(node.condition)
        is_filter = isinstance(first, Variable) and [first.binder] == [
            r.binder for r in node.ranges
        ]
        if node.kind == "set" and is_filter and condition:
            return Group(opener, ranges, " |", SPACE, condition, closer)
        if node.kind == "set" and (_operands(first, "memberof") or _operands(first, "subset")):
            # `{x ∈ S | …}` would be read as a filter.
            item = Group("(", item, ") = true")
        ending = (SPACE, "with ", condition) if condition else ()
        return Group(opener, item, SPACE, "| ", ranges, *ending, closer)

    def bindings(self, bindings: Sequence[terms.Binding]) -> Text:
        """Their variables have been named."""
        parts = []
        for each in bindings:
            name = "lazy " * each.binder.by_name + self.names.variables[each.binder]
            parts.append(Group(f"{name} = ", self.term(each.value, CLOSED)))
        return Group("let ", *commas(parts), " in")

    def assertion(self, rule: rules.Assert) -> Text:
        message = (" : ", self.term(rule.message)) if rule.message else ()
        return Group("assert ", self.term(rule.condition, CLOSED if message else OPEN), *message)

    def _open(self, node: Node) -> Text:
        match node:
            case terms.Conditional():
                parts: list[Text | Break] = []
                while isinstance(node, terms.Conditional):
                    then = self.term(node.then, CLOSED)
                    parts += [Group("if ", self.term(node.condition), " then", SPACE, then)]
                    parts += [SPACE, "else "]
                    node = node.otherwise
                return Group(*parts, self.term(node))
            case terms.LetTerm(bindings=bindings, body=body):
                with self.names.binding(each.binder for each in bindings):
                    return Group(self.bindings(bindings), SPACE, self.term(body))
            case terms.Quantified(condition=body) | temporal.Over(body=body):
                sign, word = ("∀", "holds") if node.quantifier == "forall" else ("∃", "with")
                with self.names.binding(each.binder for each in node.ranges):
                    ranges = self.ranges(node.ranges)
                    return Group(f"{sign} ", ranges, f" {word}", SPACE, self.term(body))
            case terms.Pick(range=candidates, condition=None):
                with self.names.binding([candidates.binder]):
                    return Group("pick ", self.ranges([candidates]))
            case terms.Return(value=value, body=rules.Assert() as check):
                return f"return {flat(self.term(value, CLOSED))} in {flat(self.assertion(check))}"
        raise TypeError(f"no `.lip` form for {type(node).__name__}")

    def _temporal(self, node: Node) -> Written:
        match node:
            case temporal.Holds(condition=condition):
                return self._written(condition)
            case temporal.Not(operand=operand):
                return self._operation("not", [operand])
            case temporal.OnStep(condition=condition):
                return self._call("step", [condition])
            case temporal.After(value=value):
                return self._call("after", [value])
            case temporal.Unary(operator=unary, operand=operand):
                return self._call(_WORDS[unary], [operand])
            case temporal.Binary(operator=binary, left=left, right=right):
                return self._call(_WORDS[binary], [left, right])
            case temporal.Unsupported(reason=reason):
                return self._call("unchecked", [terms.Literal(node.span, reason)])
        raise TypeError(f"no `.lip` form for {type(node).__name__}")


def _operands(node: Node, operator: str) -> Sequence[Node]:
    if isinstance(node, terms.Logical | temporal.Connective) and node.connective == operator:
        return node.left, node.right
    return node.operands if isinstance(node, terms.Operation) and node.operator == operator else ()
