"""A `.tasm` file as it is written."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from lipari.core.nodes import Node, node

MachineKind: TypeAlias = Literal["main", "sub", "function"]


@node
class Name(Node):
    text: str


@node
class Number(Node):
    text: str


@node
class Operation(Node):
    sign: str
    operands: tuple["Expression", ...]


@node
class Call(Node):
    machine: Name
    arguments: tuple["Expression", ...]


Expression: TypeAlias = Name | Number | Operation | Call


@node
class Assignment(Node):
    variable: Name
    value: Expression


@node
class Skip(Node):
    pass


Effect: TypeAlias = Assignment | Call | Skip


@node
class Quantity(Node):
    """`name := x` or `name := [least, greatest]`: an annotation, or a resource with its size."""

    name: Name
    least: Expression
    greatest: Expression


@node
class Rule(Node):
    label: Name
    title: str
    annotations: tuple[Quantity, ...]
    guard: Expression | None
    effects: tuple[Effect, ...]


@node
class Enumeration(Node):
    name: Name
    members: tuple[Name, ...]


@node
class Variable(Node):
    type: Name
    name: Name
    value: Expression | None = None
    is_constant: bool = False


@node
class Invariant(Node):
    name: Name | None
    condition: Expression


@dataclass(eq=False)
class Machine:
    kind: MachineKind
    name: Name
    monitored: list[Name] | None = None
    controlled: list[Name] | None = None
    inputs: list[Variable] = field(default_factory=list)
    outputs: list[Variable] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)


@dataclass
class File:
    enumerations: list[Enumeration] = field(default_factory=list)
    resources: list[Quantity] = field(default_factory=list)
    variables: list[Variable] = field(default_factory=list)
    invariants: list[Invariant] = field(default_factory=list)
    machines: list[Machine] = field(default_factory=list)
