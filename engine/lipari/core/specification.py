"""Declarations, and the specification that they make up. A declaration's span is its name."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final, Literal, TypeAlias

from lipari.core.nodes import Binder, Node, Rule, Term, node
from lipari.core.temporal import Constraint, Fairness, Property, Recurrence
from lipari.core.terms import TypeName
from lipari.core.timed import Timing

# Every specification has this universe and this function without declaring them.
AGENTS: Final = "Agents"
PROGRAM: Final = "program"

# Declarations that share a name are told apart as `f`, `f~2`, …, and locations show only `f`.
OVERLOAD_MARK: Final = "~"

# `turns` moves one agent in each step, round the table.
Schedule: TypeAlias = Literal["all", "one", "subset", "turns"]


@node
class FunctionDeclaration(Node):
    name: str
    kind: Literal["controlled", "static", "monitored"] = "controlled"
    domain: tuple[TypeName, ...] = ()
    range: Term | TypeName | None = None
    """A term, such as `[1..6]` or `{Red, Green}`, only for a monitored function."""
    parameters: tuple[Binder, ...] = ()
    initial: Term | None = None
    """With `parameters`, the first value of every location. Else with a `domain`, a map, list or
    set that tabulates them. Else the first value of the one location.
    """
    checks_range: bool = False
    """Assigning a value outside `range`, other than `undef` or a fresh element, is an error."""
    is_shared: bool = False
    """A monitored function that the model may also update."""
    tick: int | None = None
    """For a monitored function that shows the run's clock: its unit, in nanoseconds. Unless it is
    given a value, each step that reads the clock moves it on by one of the unit first read.
    """


@node
class DerivedDeclaration(Node):
    name: str
    parameters: tuple[Binder, ...]
    body: Term
    is_type: bool = False
    """It is written as a type, and its value is that type's members."""


@node
class RuleDeclaration(Node):
    name: str
    parameters: tuple[Binder, ...]
    body: Rule
    is_abstract: bool = False


@node
class UniverseDeclaration(Node):
    name: str
    members: tuple[str, ...]
    """The names of the constants that it starts with."""


@node
class EnumerationDeclaration(Node):
    name: str
    members: tuple[str, ...]


@node
class Variant(Node):
    tag: str | None
    """None for the one variant of a product."""
    fields: tuple[TypeName, ...]


@node
class DataDeclaration(Node):
    name: str
    variants: tuple[Variant, ...]


@node
class Entry(Node):
    name: str
    parameters: tuple[str, ...]
    results: tuple[str, ...]


@node
class ModuleDeclaration(Node):
    name: str
    entries: tuple[Entry, ...]
    body: Rule


@node
class AgentDeclaration(Node):
    """An agent of the initial state: the constant `name`, whose program is the rule `program`."""

    name: str
    program: str
    members: Term | None = None
    """Then each member of this set is an agent with that program, and `name` is none."""


@node
class Invariant(Node):
    """Its span is its condition."""

    name: str | None
    condition: Term
    message: Term | None = None
    before_step: bool = False
    """It is about a state together with the inputs of the step out of it, and is tested then."""


@dataclass(frozen=True, eq=False)
class Specification:
    """One file with all that it includes. Names are resolved; tables are in source order.

    There is one initial state for each outcome of the choices (`Pick`) that initial values make.
    """

    file: str
    functions: Mapping[str, FunctionDeclaration] = field(default_factory=dict)
    derived: Mapping[str, DerivedDeclaration] = field(default_factory=dict)
    rules: Mapping[str, RuleDeclaration] = field(default_factory=dict)
    universes: Mapping[str, UniverseDeclaration] = field(default_factory=dict)
    enumerations: Mapping[str, EnumerationDeclaration] = field(default_factory=dict)
    data_types: Mapping[str, DataDeclaration] = field(default_factory=dict)
    modules: Mapping[str, ModuleDeclaration] = field(default_factory=dict)
    """Top-level and inline modules. None is named as a rule."""
    exported_module: str | None = None
    """What `fetch from` this file gives."""
    agents: tuple[AgentDeclaration, ...] = ()
    invariants: tuple[Invariant, ...] = ()
    schedule: Schedule = "all"
    avoids_clashes: bool = False
    """When different agents clash, fewer of them move."""
    checks_types: bool = False
    """An update outside its function's signature is an error."""
    drops_blank_lines: bool = False
    """An empty print that is part of a sequence is lost, as in CoreASM."""
    checks_initial_state: bool = True
    """Invariants are tested before the first step too, not only after each."""
    properties: tuple[Property, ...] = ()
    fairness: tuple[Fairness | Recurrence, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    may_stutter: bool = False
    """As in TLA+, a behaviour may stay in any state for ever, unless `fairness` forbids it."""
    deadlock: Literal["blocked", "stuck", "unchecked"] = "blocked"
    """Which states the explorer reports. `blocked`: some agent is blocked, and no step changes
    anything. `stuck`, as in TLC: every agent is blocked, so that a move which changes nothing is
    enough to avoid it. It is never a deadlock when the model has halted, or when every agent has
    terminated (`Steer`). Being terminated is part of the state, so that an agent which is to count
    as in TLC terminates in the very step that makes its `pc` "Done".
    """
    finished: Term | None = None
    """Where this is true, it is no deadlock for the explorer that the agents are blocked."""
    symmetry: Term | None = None
    """A set of permutations of constants. The explorer counts a state and its images as one."""
    view: Term | None = None
    """The explorer counts all states in which this has one value as one."""
    timing: Timing | None = None

    def declarations(self) -> list[Node]:
        tables = (
            self.functions,
            self.derived,
            self.rules,
            self.universes,
            self.enumerations,
            self.data_types,
            self.modules,
        )
        named = [declaration for table in tables for declaration in table.values()]
        claims = [*self.invariants, *self.properties, *self.fairness, *self.constraints]
        return [*named, *self.agents, *claims, *([self.finished] if self.finished else [])]


def written_name(name: str) -> str:
    """Without the mark that tells it from its overloads."""
    return name.partition(OVERLOAD_MARK)[0]
