"""Finds the locations that look like control locations: set to constants, and tested for them."""

from dataclasses import dataclass, field
from typing import Final

from lipari.core import modular, rules, terms
from lipari.core.nodes import Node, Rule, Term, descendants
from lipari.core.specification import PROGRAM, RuleDeclaration
from lipari.diagrams.model import Machine
from lipari.diagrams.origins import Origins
from lipari.values.atoms import Constant, Value

_FEWEST_NUMBERED_STATES: Final = 3


@dataclass
class Usage:
    """What a machine does with one dynamic function."""

    function: str
    tested: list[terms.Literal] = field(default_factory=list)
    assigned: list[terms.Literal] = field(default_factory=list)
    initial: list[terms.Literal] = field(default_factory=list)
    writes: list[tuple[Rule, Term | None]] = field(default_factory=list)
    """Each rule that writes it, with each term that may give the value."""
    is_computed: bool = False

    @property
    def literals(self) -> list[terms.Literal]:
        return [*self.initial, *self.tested, *self.assigned]

    @property
    def is_control(self) -> bool:
        tested, given = _values(self.tested), _values(self.assigned + self.initial)
        if any(isinstance(value, Constant | str) for value in tested & given):
            return len(given if self.is_computed else tested | given) > 1 or len(tested) > 2
        numbers = {value for value in tested if isinstance(value, int)}
        if self.is_computed:
            # A counter is tested for its bound; a program counter for each of its values.
            return len(numbers) >= _FEWEST_NUMBERED_STATES
        return len(numbers & given) > 1

    @property
    def weight(self) -> int:
        return len(_values(self.tested) & _values(self.assigned + self.initial))


def _values(literals: list[terms.Literal]) -> set[Value]:
    return {each.value for each in literals if each.value is not None}


def survey(machine: Machine) -> list[Usage]:
    """Each function that the machine writes, the likeliest control location first."""
    found = _Survey(machine)
    for node in machine.nodes():
        found.visit(node)
    written = [each for each in found.usages.values() if each.writes and each.function != "self"]
    for usage in written:
        declared = machine.specification.functions.get(usage.function)
        if declared and declared.initial:
            is_table = declared.domain and not declared.parameters
            usage.initial = (
                found.table(declared.initial)
                if is_table
                else found.origins.literals(declared.initial)
            )
    return sorted(written, key=lambda each: (not each.is_control, -each.weight))


class _Survey:
    def __init__(self, machine: Machine) -> None:
        self._rules = machine.specification.rules
        self.origins = Origins(machine.reach)
        self.usages: dict[str, Usage] = {}

    def table(self, table: Term) -> list[terms.Literal]:
        if not isinstance(table, terms.Collection | terms.Comprehension):
            return []
        values = table.items[1::2] if table.kind == "map" else table.items
        return [literal for value in values for literal in self.origins.literals(value)]

    def _usages(self, term: Term) -> list[Usage]:
        reads = (
            each.read if isinstance(each, terms.Eval) else each for each in self.origins.of(term)
        )
        names = dict.fromkeys(each.function for each in reads if isinstance(each, terms.Read))
        return [self.usages.setdefault(name, Usage(name)) for name in names if name != PROGRAM]

    def _test(self, subject: Term, literals: list[terms.Literal]) -> None:
        for usage in self._usages(subject) if literals else ():
            usage.tested += literals

    def _write(self, rule: Rule, place: Term, values: list[Term]) -> None:
        sources = [source for value in values for source in self.origins.of(value)]
        for usage in self._usages(place):
            usage.writes += [(rule, source) for source in sources] or [(rule, None)]
            usage.assigned += [each for each in sources if isinstance(each, terms.Literal)]
            usage.is_computed |= not sources or any(type(s) is not terms.Literal for s in sources)

    def visit(self, node: Node) -> None:
        literals = self.origins.literals
        match node:
            case terms.Operation(operator="=" | "!=", operands=(left, right)):
                self._test(left, literals(right))
                self._test(right, literals(left))
            case terms.Operation(operator="memberof" | "notmemberof", operands=(left, right)):
                self._test(left, self.origins.members(right))
            case rules.Case():
                self._test(
                    node.subject, [each for arm in node.arms for each in literals(arm.value)]
                )
            case modular.Match():
                for arm in node.arms:
                    self._pattern(node.subject, arm.pattern)
            case rules.Assign():
                self._write(node, node.place, [node.value])
            case rules.Call(result=Term() as place):
                callee = self._rules.get(node.rule) if isinstance(node.rule, str) else None
                for result in _results(callee) if callee else []:
                    self._write(result, place, [result.value])
                if callee is None or not _results(callee):
                    self._write(node, place, [])
            case modular.Request() | modular.WhenDone() | modular.Answer():
                for place in node.into:
                    self._write(node, place, [])

    def _pattern(self, subject: Term, pattern: modular.Pattern) -> None:
        match pattern, subject:
            case modular.Equals(value=value), _:
                self._test(subject, self.origins.literals(value))
            case modular.Regex(expression=text), _ if text.isidentifier():
                self._test(subject, [terms.Literal(pattern.span, text)])
            case modular.ListPattern(items=patterns), terms.Collection(kind="list", items=items):
                for item, part in zip(items, patterns, strict=False):
                    self._pattern(item, part)


def _results(rule: RuleDeclaration) -> list[rules.Assign]:
    assignments = (node for node in descendants(rule) if isinstance(node, rules.Assign))
    return [each for each in assignments if isinstance(each.place, terms.Result)]
