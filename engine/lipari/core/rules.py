"""The rules of basic, turbo and multi-agent ASMs."""

from typing import Literal

from lipari.core.nodes import Binder, Node, Rule, Term, node
from lipari.core.terms import Binding, Range


@node
class Skip(Rule):
    pass


@node
class Assign(Rule):
    place: Term
    value: Term


@node
class Edit(Rule):
    """`add value to place` and `remove value from place`, which merge with their like."""

    action: Literal["add", "remove"]
    place: Term
    value: Term


@node
class Parallel(Rule):
    members: tuple[Rule, ...]


@node
class Sequence(Rule):
    members: tuple[Rule, ...]


@node
class If(Rule):
    condition: Term
    then: Rule
    otherwise: Rule | None = None


@node
class CaseArm(Node):
    value: Term
    body: Rule


@node
class Case(Rule):
    """Every arm with an equal value fires; `otherwise` does if none did."""

    subject: Term
    arms: tuple[CaseArm, ...]
    otherwise: Rule | None = None


@node
class Let(Rule):
    """The bindings do not see one another."""

    bindings: tuple[Binding, ...]
    body: Rule


@node
class Forall(Rule):
    ranges: tuple[Range, ...]
    condition: Term | None
    body: Rule
    otherwise: Rule | None = None
    in_sequence: bool = False
    """`foreach`. The condition is then tested in the state that earlier rounds left."""


@node
class Choose(Rule):
    ranges: tuple[Range, ...]
    condition: Term | None
    body: Rule
    otherwise: Rule | None = None


@node
class Import(Rule):
    """Binds fresh elements. With a universe it is `extend`, and they join that universe."""

    binders: tuple[Binder, ...]
    universe: str | None
    body: Rule


@node
class Call(Rule):
    """Calls a declared rule by its name, or whatever rule a term gives. Arguments pass by name,
    except to the parameters of a named rule that are not `by_name`.

    With a `result` it is `result ← rule(arguments)`.
    """

    rule: str | Term
    arguments: tuple[Term, ...] = ()
    result: Term | None = None


@node
class ResultBinding(Node):
    binder: Binder
    call: Call


@node
class LetResult(Rule):
    """`let x ← R in body`: the calls in parallel, then `body` in sequence."""

    bindings: tuple[ResultBinding, ...]
    body: Rule


@node
class Iterate(Rule):
    """Repeats `body` in sequence while `condition` holds, and until it gives no update."""

    condition: Term | None
    body: Rule


@node
class Local(Rule):
    """`start`, then `body`, less all updates of `functions`, which may include `result`."""

    functions: tuple[str, ...]
    start: Rule | None
    body: Rule


@node
class Try(Rule):
    """`body`, unless it clashes on one of `places` (on any, if there are none); then `handler`."""

    body: Rule
    places: tuple[Term, ...]
    handler: Rule


@node
class Print(Rule):
    value: Term
    at_once: bool = False
    """Not an update, so that it also appears from inside `return`."""


@node
class Assert(Rule):
    condition: Term
    message: Term | None = None


@node
class Halt(Rule):
    """Ends the run after this step."""


@node
class Steer(Rule):
    """Takes an agent off the schedule for a while or for good, or puts it back."""

    action: Literal["suspend", "resume", "terminate"]
    agent: Term
