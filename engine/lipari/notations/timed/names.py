"""What each name of a `.tasm` file stands for."""

from collections.abc import Iterable
from typing import Final, TypeAlias, TypeVar

from lipari.core.diagnostics import Note
from lipari.core.nodes import Binder
from lipari.core.specification import AGENTS, OVERLOAD_MARK, PROGRAM
from lipari.notations.problems import Problems
from lipari.notations.timed import syntax

Named = TypeVar("Named", syntax.Enumeration, syntax.Quantity, syntax.Variable, syntax.Machine)

Type: TypeAlias = frozenset[str]
"""The names of the types that a term may have: several for a member that types share, and none
after an error."""

INTEGER: Final = frozenset({"Integer"})
FLOAT: Final = frozenset({"Float"})
BOOLEAN: Final = frozenset({"Boolean"})
UNKNOWN: Final[Type] = frozenset()
BUILT_IN_TYPES: Final = {"Integer": "INTEGER", "Float": "NUMBER", "Boolean": "BOOLEAN"}
"""Each with its name in the core tree."""

_OF_THE_RUNTIME: Final = (AGENTS, PROGRAM, "result")


def core_name(variable: str) -> str:
    return f"{variable}{OVERLOAD_MARK}2" if variable in _OF_THE_RUNTIME else variable


def once_each(names: Iterable[syntax.Name], problems: Problems) -> None:
    first: dict[str, syntax.Name] = {}
    for name in names:
        if first.setdefault(name.text, name) is not name:
            note = Note("it is first declared here", first[name.text].span)
            message = f"`{name.text}` is declared twice."
            problems.report("duplicate-declaration", message, name.span, note=note)


def _table(declarations: list[Named], problems: Problems) -> dict[str, Named]:
    once_each((each.name for each in declarations), problems)
    table: dict[str, Named] = {}
    for each in declarations:
        table.setdefault(each.name.text, each)
    return table


class Names:
    def __init__(self, file: syntax.File, problems: Problems) -> None:
        self.enumerations = _table(file.enumerations, problems)
        self.resources = _table(file.resources, problems)
        self.variables = _table(file.variables, problems)
        self.machines = _table(file.machines, problems)
        self.members: dict[str, Type] = {}
        self.inputs: dict[Binder, Type] = {}
        """Those of the function machines, as they are lowered."""
        for name, enumeration in self.enumerations.items():
            if name in BUILT_IN_TYPES or name in BUILT_IN_TYPES.values():
                message = f"`{name}` is a built-in type."
                problems.report("duplicate-declaration", message, enumeration.name.span)
            once_each(enumeration.members, problems)
            for member in enumeration.members:
                self.members[member.text] = self.members.get(member.text, UNKNOWN) | {name}
                if member.text in self.variables:
                    once_each((member, self.variables[member.text].name), problems)
        typed = (each for machine in file.machines for each in machine.inputs + machine.outputs)
        for variable in (*file.variables, *typed):
            if not self.type_of(variable):
                name, known = variable.type.text, (*BUILT_IN_TYPES, *self.enumerations)
                message = f"There is no type `{name}`.{problems.suggestion(name, known)}"
                problems.report("unknown-type", message, variable.type.span)

    def type_of(self, variable: syntax.Variable) -> Type:
        name = variable.type.text
        return frozenset({name}) if name in BUILT_IN_TYPES or name in self.enumerations else UNKNOWN
