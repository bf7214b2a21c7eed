"""What the parser makes where the meaning depends on declarations that it may not have seen.

All else it builds as core nodes, with these below them. None is left after the lowering.
"""

from dataclasses import dataclass, field
from typing import Literal

from lipari.core.modular import Pattern
from lipari.core.nodes import Binder, Node, Rule, Term, node
from lipari.core.source import Span
from lipari.core.specification import ModuleDeclaration
from lipari.core.terms import Binding


@node
class Name(Term):
    """`f`, `f()` or `f(a, b)`."""

    name: str
    name_span: Span
    arguments: tuple[Term, ...] = ()
    applied: bool = False


@node
class InlineModule(Term):
    declaration: ModuleDeclaration


@node
class EvalName(Term):
    scope: Literal["global", "explicit", "sorted"]
    location: Name
    ambient: Term | None


@node
class Invoke(Rule):
    """A rule call, or with a `result`, `result ← target`, which may be an assignment."""

    target: Term
    result: Term | None = None


@node
class Called(Term):
    """`call t(a)` after an arrow: surely a call, whatever `t` is."""

    target: Term


@node
class LetArrow(Rule):
    bindings: tuple[Binding, ...]
    body: Rule


@node
class Extend(Rule):
    universe: Term
    binders: tuple[Binder, ...]
    body: Rule


@node
class ListPut(Rule):
    """`enqueue` and `push`."""

    operator: Literal["enqueued", "pushed"]
    place: Term
    value: Term


@node
class ListTake(Rule):
    """`dequeue`, `pop` and `shift`."""

    end: Literal["first", "last"]
    place: Term
    target: Term


@node
class DebugInfo(Rule):
    channel: str
    value: Term


@node
class PrintToFile(Rule):
    pass


@node
class NamePattern(Pattern):
    name: str


@node
class Header(Node):
    """`CoreASM Name` or `CoreModule Name`."""

    is_module: bool


@node
class Init(Node):
    rule: str


@node
class Option(Node):
    name: str
    value: str


@node
class Include(Node):
    """Its span starts at the word `include`."""


@node
class Agent(Node):
    name: str
    body: Rule
    members: Term | None = None


@node
class DeadlockChoice(Node):
    meaning: Literal["blocked", "stuck", "unchecked"]


@node
class Stuttering(Node):
    pass


@node
class ScheduleChoice(Node):
    schedule: Literal["all", "one", "subset"]


@dataclass(slots=True)
class Mentions:
    """The names that one declaration assigns, and those that it may be calling."""

    places: list[Name] = field(default_factory=list)
    calls: list[Name] = field(default_factory=list)
    locals: list[str] = field(default_factory=list)
    """After `local`, and after an entry's `into`."""
    universes: list[Name] = field(default_factory=list)
    """After `extend`, and inside `new( )`."""


@dataclass(frozen=True, slots=True)
class Declared:
    declaration: Node
    mentions: Mentions
