"""TLA+ and PlusCal as they are written."""

from dataclasses import dataclass, field
from typing import Final, Literal, TypeAlias

from lipari.core.nodes import Node, node
from lipari.core.source import Span
from lipari.values.atoms import Value

# Forms with brackets or keywords are uses of operators, under names that no file can define.
APPLICATION: Final = "f[x]"
SET: Final = "{a, b}"
TUPLE: Final = "<<a, b>>"
FUNCTIONS: Final = "[S -> T]"
NEGATION: Final = "-."
STEP_OR_STUTTER: Final = "[A]_v"
CHANGING_STEP: Final = "<<A>>_v"

DONE: Final = "Done"
ERROR: Final = "Error"


@node
class Expression(Node):
    pass


@node
class Given(Expression):
    """A number, a string, a truth value or a model value."""

    value: Value


@node
class Use(Expression):
    """A name or an operator, with its arguments. Those of `CASE` are tests and values in turn."""

    name: str
    arguments: tuple[Expression, ...] = ()


@node
class Qualified(Expression):
    """`Instance!member`."""

    instance: Expression
    member: Use


@node
class Record(Expression):
    fields: tuple[str, ...]
    values: tuple[Expression, ...]
    is_set: bool


@node
class Change(Node):
    """`![a].b = value`, or in an assignment `[a].b := value`."""

    path: tuple[Expression, ...]
    value: Expression


@node
class Except(Expression):
    function: Expression
    changes: tuple[Change, ...]


@node
class Name(Node):
    """Where a name is introduced. An operator such as `F(_, _)` has an arity."""

    name: str
    arity: int = 0


@node
class Bound(Node):
    """`x \\in domain`, or with `is_tuple`, `<<x, y>> \\in domain`."""

    names: tuple[Name, ...]
    is_tuple: bool
    domain: Expression | None


Binds: TypeAlias = Literal["\\A", "\\E", "\\AA", "\\EE", "CHOOSE", "filter", "image", "function"]


@node
class Binding(Expression):
    kind: Binds
    bounds: tuple[Bound, ...]
    body: Expression


@node
class Definition(Node):
    """Its span is its name. The body of `f[x \\in S] == e` is the function, and may use `f`."""

    name: str
    parameters: tuple[Name, ...]
    body: Expression
    is_function: bool = False


@node
class Lambda(Expression):
    definition: Definition


@node
class Instance(Expression):
    """The body of a definition, or a unit of a module by itself."""

    module: str
    substitutions: tuple[Definition, ...]


@node
class Let(Expression):
    definitions: tuple[Definition, ...]
    body: Expression


@node
class Statement(Node):
    pass


Block: TypeAlias = tuple[Statement, ...]


@node
class Label(Statement):
    """It stands before its statement, as a member of the block."""

    name: str
    fairness: str = ""


@node
class Part(Node):
    variable: Use
    change: Change


@node
class Assignment(Statement):
    parts: tuple[Part, ...]


@node
class Branch(Node):
    body: Block


@node
class Compound(Statement):
    branches: tuple[Branch, ...]


@node
class If(Compound):
    """It always has both branches."""

    test: Expression


@node
class While(Compound):
    test: Expression


@node
class Either(Compound):
    pass


@node
class Declaration(Node):
    """`x`, `x = value` or `x \\in value`."""

    name: Name
    value: Expression | None
    is_choice: bool


@node
class With(Compound):
    bindings: tuple[Declaration, ...]


@node
class Simple(Statement):
    word: Literal["await", "assert", "print", "skip"]
    value: Expression | None


@node
class MacroCall(Statement):
    name: str
    arguments: tuple[Expression, ...]


@node
class Jump(Statement):
    pass


@node
class Goto(Jump):
    label: str


@node
class Return(Jump):
    pass


@node
class Call(Jump):
    """With `then`, the `goto` or `return` that follows it at once."""

    procedure: str
    arguments: tuple[Expression, ...]
    then: Goto | Return | None


@node
class Body(Node):
    """A macro, a procedure, a process, or all of an algorithm without processes."""

    name: str
    parameters: tuple[Declaration, ...]
    variables: tuple[Declaration, ...]
    statements: Block
    identity: Declaration | None = None
    fairness: Literal["weak", "strong"] | None = None


@node
class Algorithm(Node):
    name: str
    is_fair: bool
    variables: tuple[Declaration, ...]
    definitions: tuple[Definition, ...]
    macros: tuple[Body, ...]
    procedures: tuple[Body, ...]
    processes: tuple[Body, ...]

    @property
    def has_processes(self) -> bool:
        return self.processes[0].identity is not None


@dataclass(eq=False)
class Module:
    name: str
    span: Span
    extends: list[Name] = field(default_factory=list)
    constants: list[Name] = field(default_factory=list)
    variables: list[Name] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    instances: list[Instance] = field(default_factory=list)
    local: set[Node] = field(default_factory=set)
    assumptions: list[Expression] = field(default_factory=list)
    inner: list["Module"] = field(default_factory=list)
    algorithm: Algorithm | None = None
    options: tuple[str, ...] = ()
    """The words of `PlusCal options (…)`."""


@dataclass(eq=False)
class Configuration:
    file: str
    exists: bool = False
    values: dict[str, Definition] = field(default_factory=dict)
    replacements: dict[str, Use] = field(default_factory=dict)
    listed: dict[str, list[Use]] = field(default_factory=dict)
    """The names after each keyword, which is in the singular."""
    checks_deadlock: bool = True
