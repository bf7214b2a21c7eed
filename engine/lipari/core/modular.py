"""The rules of the modular language: control blocks, await, services, ambients and match."""

from typing import Literal

from lipari.core import terms
from lipari.core.nodes import Binder, Node, Rule, Term, node
from lipari.core.terms import Send


@node
class Control(Rule):
    """A `do` block, a `perform` block, or CoreASM's `step` and `stepwise`."""

    members: tuple[Rule, ...]
    memory: Literal["place", "call"]
    """`place` (`do`): per place and ambient, and updated like a location, so that parallel
    evaluations see the same. `call` (the others): per call path, and updated at each evaluation.
    """
    strategy: Literal["parallel", "sequence", "stepwise", "rulebyrule", "nested"] = "parallel"
    """`nested` is `rulebyrule` that stays on a member until the `nested` blocks in it are done."""
    selection: Literal["all", "one", "any", "nonempty"] = "all"
    keeps_selection: bool = False
    """`fixed selection`, `one of`, and `any of` with a `reset on`."""
    repeat: Literal["if", "while", "until", "forever", "times", "iterate"] = "if"
    condition: Term | None = None
    """The condition of `if` (None is true), `while` and `until`, or the count of `times`."""
    limit: Literal["always", "at most", "no change", "no updates"] = "always"
    """`do once` is `at most` 1."""
    turns: Term | None = None
    """The count of `at most`."""
    reset: Term | None = None
    """Renews the selection of a `place` block, and lifts the limit of a `call` block."""


@node
class Await(Rule):
    """Also `wait r`, with a `Completed` as its condition."""

    condition: Term
    body: Rule | None = None


def is_implied_wait(rule: Node) -> bool:
    """The `await false` that PlusCal's `with` has for an empty set. It has no text of its own."""
    match rule:
        case Await(condition=terms.Literal(span=span), body=None):
            return span == rule.span
    return False


@node
class Request(Rule):
    """A synchronous request: the move is suspended until it is answered."""

    send: Send
    into: tuple[Term, ...]


@node
class WhenDone(Rule):
    """`asynch request … into … when done body`."""

    send: Send
    into: tuple[Term, ...]
    body: Rule


@node
class Answer(Rule):
    request: Term
    into: tuple[Term, ...]


@node
class Accept(Rule):
    """In `body`, and in the rules that it calls, an entry's `into` names are plain `Read`s."""

    entry: str
    parameters: tuple[Binder, ...]
    guard: Term | None
    body: Rule


@node
class Ambient(Rule):
    mode: Literal["set", "push", "insert"]
    value: Term
    functions: tuple[str, ...] | None
    """The names after `for`; None means all."""
    body: Rule


@node
class Pattern(Node):
    pass


@node
class Wildcard(Pattern):
    pass


@node
class Capture(Pattern):
    """A name that occurs twice in an arm has the same binder both times."""

    binder: Binder


@node
class Equals(Pattern):
    """A literal, a constant, `(t)`, or a set of several values."""

    value: Term


@node
class ListPattern(Pattern):
    """`[a, b]`, or with a `rest`, `a : b : rest`."""

    items: tuple[Pattern, ...]
    rest: Pattern | None = None


@node
class Singleton(Pattern):
    """`{p}`."""

    member: Pattern


@node
class Regex(Pattern):
    """Matches a whole string. Each binder is named as one of the expression's groups."""

    expression: str
    groups: tuple[Binder, ...]


@node
class MatchArm(Node):
    pattern: Pattern
    guard: Term | None
    body: Rule


@node
class Match(Rule):
    """Every matching arm fires. Arms whose pattern is a `Wildcard` do only if no other did."""

    subject: Term
    arms: tuple[MatchArm, ...]
