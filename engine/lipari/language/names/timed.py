"""The names of Timed ASM, from its syntax: the core tree keeps neither its types nor its lists."""

from collections.abc import Iterable, Mapping
from typing import Final

from lipari.core.limits import Limits
from lipari.core.nodes import Node, children
from lipari.core.source import Source
from lipari.language.answers import Kind, Role
from lipari.language.names.index import Index, Symbol
from lipari.notations.problems import Problems
from lipari.notations.timed import syntax
from lipari.notations.timed.parser import Parser

_MACHINES: Final[dict[syntax.MachineKind, Kind]] = {
    "main": "agent",
    "sub": "rule",
    "function": "derived",
}
_VALUES: Final[tuple[Kind, ...]] = ("function", "constant")


class TimedNames:
    def __init__(self, index: Index, source: Source, limits: Limits) -> None:
        self._index, self._file = index, Parser(source, limits, Problems()).file()
        self._own: Mapping[str, Symbol] = {}

    def mark_all(self) -> None:
        file = self._file
        for listed in file.enumerations:
            members = [self._declare(each, "constant") for each in listed.members]
            self._declare(listed.name, "enum", listed).members = members
        for resource in file.resources:
            self._declare(resource.name, "resource", resource)
        for variable in file.variables:
            self._declare(
                variable.name, "constant" if variable.is_constant else "function", variable
            )
        for invariant in file.invariants:
            if invariant.name:
                self._declare(invariant.name, "invariant", invariant, is_visible=False)
            else:
                span = invariant.condition.span
                formula = self._index.text(span.file).start_of(span)
                symbol = Symbol(formula, "invariant", None, extent=invariant.span)
                self._index.declare(symbol, is_visible=False)
        machines = {each: self._declare_machine(each) for each in file.machines}
        self._mark([*file.resources, *file.variables, *file.invariants])
        for machine, symbol in machines.items():
            self._mark_machine(machine, symbol)

    def _declare(
        self, name: syntax.Name, kind: Kind, whole: Node | None = None, *, is_visible: bool = True
    ) -> Symbol:
        extent = self._index.extent(name.span, whole.span.end) if whole else None
        symbol = Symbol(name.text, kind, name.span, extent=extent)
        return self._index.declare(symbol, is_visible=is_visible)

    def _declare_machine(self, machine: syntax.Machine) -> Symbol:
        last = machine.rules[-1] if machine.rules else machine.name
        symbol = self._declare(machine.name, _MACHINES[machine.kind], last)
        symbol.parameters = tuple(f"{each.type.text} {each.name.text}" for each in machine.inputs)
        symbol.result = "".join(f" -> {each.type.text}" for each in machine.outputs)
        return symbol

    def _mark_machine(self, machine: syntax.Machine, symbol: Symbol) -> None:
        variables = (*machine.inputs, *machine.outputs)
        self._own = {
            each.name.text: self._index.declare(
                Symbol(each.name.text, "parameter", each.name.span, scope=symbol.extent)
            )
            for each in variables
        }
        for name in (*(machine.monitored or ()), *(machine.controlled or ())):
            self._use(name, _VALUES, "mention")
        for rule in machine.rules:
            self._declare(rule.label, "label", rule, is_visible=False)
        self._mark([*variables, *machine.rules])

    def _use(self, name: syntax.Name, kinds: tuple[Kind, ...], role: Role) -> None:
        symbols = [each for each in self._index.globals.get(name.text, ()) if each.kind in kinds]
        if kinds is _VALUES and name.text in self._own:
            symbols = [self._own[name.text]]
        self._index.mark(name.span, symbols, role)

    def _mark(self, roots: Iterable[Node]) -> None:
        pending: list[Node | None] = list(roots)
        while pending:
            match node := pending.pop():
                case syntax.Name():
                    self._use(node, _VALUES, "read")
                case syntax.Variable(type=kind, value=value):
                    self._use(kind, ("enum",), "mention")
                    pending.append(value)
                case syntax.Assignment(variable=variable, value=value):
                    self._use(variable, _VALUES, "write")
                    pending.append(value)
                case syntax.Quantity(name=name, least=least, greatest=greatest):
                    if node not in self._file.resources:
                        self._use(name, ("resource",), "write")
                    pending += [least, greatest]
                case syntax.Call(machine=machine, arguments=arguments):
                    self._use(machine, ("rule", "derived"), "call")
                    pending += arguments
                case syntax.Rule(annotations=annotations, guard=guard, effects=effects):
                    pending += [*annotations, guard, *effects]
                case syntax.Invariant(condition=condition):
                    pending.append(condition)
                case Node():
                    pending += children(node)
