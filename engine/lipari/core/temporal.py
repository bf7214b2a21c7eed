"""What a specification claims and assumes about all its runs. Only the explorer looks at these.

A *behaviour* is an endless path from an initial state. One that comes to a state with no step
stays there for ever. A linear formula must hold of every fair behaviour. A formula with a `Path`
in it is CTL, and must hold in every initial state, with `Path` ranging over fair behaviours.
"""

from typing import Literal, TypeAlias

from lipari.core.nodes import Node, Term, node
from lipari.core.terms import Range

UnaryOperator: TypeAlias = Literal[
    "next", "eventually", "always", "previous", "weak previous", "once", "historically"
]
BinaryOperator: TypeAlias = Literal[
    "until", "weak until", "release", "leads to", "since", "triggered"
]


@node
class After(Term):
    """`value` in the state after the step: TLA+'s prime. Only below `OnStep` and in a `Constraint`
    on steps, directly or in the derived functions that they call. Variables keep their values.
    """

    value: Term


@node
class Formula(Node):
    pass


@node
class Holds(Formula):
    """`condition` is true in the present state; `undef` is not true.

    An input that it reads has the value that the step out of this state is given.
    """

    condition: Term


@node
class OnStep(Formula):
    """`condition`, which may use `After`, is true of the step out of the present state.

    Stuttering is a step too. So `[][A]_v` is `always OnStep(A or After(v) = v)`, and `<><<A>>_v`
    is `eventually OnStep(A and After(v) != v)`. Not for CTL.
    """

    condition: Term


@node
class Not(Formula):
    operand: Formula


@node
class Connective(Formula):
    connective: Literal["and", "or", "xor", "implies", "iff"]
    left: Formula
    right: Formula


@node
class Over(Formula):
    """`body` for all, or for some, members of constant sets, which are evaluated in the first
    initial state. The terms in `body` use the binders as `Variable`s.
    """

    quantifier: Literal["forall", "exists"]
    ranges: tuple[Range, ...]
    body: Formula


@node
class Unary(Formula):
    """LTL's X, F and G, and of the past Y, Z, O and H. Termination is `eventually Holds(…)`."""

    operator: UnaryOperator
    operand: Formula


@node
class Binary(Formula):
    """LTL's U, W and R (also written V), TLA+'s `~>`, and of the past S and T."""

    operator: BinaryOperator
    left: Formula
    right: Formula


@node
class Path(Formula):
    """CTL's A and E. `operand` is a `Unary` or `Binary` of the future, whose own operands have
    such operators only below further `Path`s: `ag(p)` is `Path("all", Unary("always", p))`.
    """

    quantifier: Literal["all", "some"]
    operand: Formula


@node
class Unsupported(Formula):
    """A form that is kept only to be reported: a property with one in it is unchecked.

    `reason` completes "It is not checked, because …", as in "it uses `ENABLED`".
    """

    reason: str


@node
class Property(Node):
    """Its span is its formula. One that is broken gives the verdict `property`, and one that is
    unchecked `incomplete`. Without a name it is shown as its source text.
    """

    name: str | None
    formula: Formula


@node
class Fairness(Node):
    """For each binding of `ranges` (constant sets, as in `Over`), one condition on behaviours.

    Its steps are those that change the state, in which `agent` moves, and that start in a state
    where `condition` holds. `weak`: a behaviour in which such a step is possible from some point on
    takes endlessly many. `strong`: so does one in which it is possible again and again. A step to
    a state outside the constraints is possible, but is in no behaviour.

    PlusCal's `fair process` is one of these whose `condition` is that `pc` is at one of the body's
    labels other than those marked `-`, and another for each procedure that it calls. A label
    marked `+` adds a strong one whose `condition` is that `pc` is there. `--fair algorithm` is a
    weak one with no `agent`.
    """

    strength: Literal["weak", "strong"]
    ranges: tuple[Range, ...] = ()
    agent: Term | None = None
    """What `self` is in the agent's moves; constant, given the binders. None means any agent."""
    condition: Term | None = None


@node
class Recurrence(Node):
    """In a fair behaviour `response` holds again and again: AsmetaL's `JUSTICE`. With a `trigger`
    it need do so only if that holds again and again: `COMPASSION`. Inputs are as in `Holds`.
    """

    response: Term
    trigger: Term | None = None


@node
class Constraint(Node):
    """Bounds what is explored; a simulation ignores it. Its span is its condition.

    `state` (TLC's `CONSTRAINT`): a state that breaks it, initial or not, is neither counted nor
    expanded, but is checked against the invariants and saves its predecessor from deadlock.
    `step` (`ACTION_CONSTRAINT`, which may use `After`): the same for the end of a step that breaks
    it, unless another step leads there. `assumption` (AsmetaL's `INVAR`): a state that breaks it
    does not exist, and nor do values of the inputs that break it.
    """

    name: str | None
    condition: Term
    kind: Literal["state", "step", "assumption"] = "state"
