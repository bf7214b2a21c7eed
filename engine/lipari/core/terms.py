"""The terms of the core tree.

A *place* is a term that can be assigned: a `Read` of a controlled function, `IsMember`, `Result`,
`Eval`, a by-name `Variable`, or an `Apply` of such a variable or of a function value.
"""

import typing

from lipari.core.nodes import Binder, Node, Rule, Term, node
from lipari.values.atoms import Value

CollectionKind: typing.TypeAlias = typing.Literal["list", "set", "bag", "map"]
EnvironmentKind: typing.TypeAlias = typing.Literal["random", "now", "stepcount", "input", "read"]


@node
class Literal(Term):
    value: Value


@node
class Self(Term):
    """The agent that is moving."""


@node
class Read(Term):
    """A location of a controlled, static or monitored function, declared or not."""

    function: str
    arguments: tuple[Term, ...] = ()


@node
class Result(Term):
    """`result`: the location that the caller gave with `←`, or else one named `result`."""

    arguments: tuple[Term, ...] = ()


@node
class Derived(Term):
    """A call of a derived function. Its arguments pass by value."""

    function: str
    arguments: tuple[Term, ...] = ()


@node
class Members(Term):
    """The set of a universe's members."""

    universe: str


@node
class IsMember(Term):
    """`U(x)`, for a universe `U`."""

    universe: str
    element: Term


@node
class Operation(Term):
    """An operator or library function, by its name in the catalogue. All operands are evaluated."""

    operator: str
    operands: tuple[Term, ...]


@node
class Logical(Term):
    """A connective that evaluates `right` only if `left` leaves the answer open.

    An `undef` operand that is evaluated makes it `undef`.
    """

    connective: typing.Literal["and", "or", "implies"]
    left: Term
    right: Term
    looks_past_undef: bool = False
    """After `undef` on the left, `right` may still decide: `undef and false` is false."""


@node
class Apply(Term):
    """A list, map, set, bag or function value, applied to arguments."""

    target: Term
    arguments: tuple[Term, ...]


@node
class Environment(Term):
    """From outside the state: `random`, `now`, `stepcount`, `input(prompt)` and `read(path)`."""

    kind: EnvironmentKind
    arguments: tuple[Term, ...] = ()


@node
class Conditional(Term):
    condition: Term
    then: Term
    otherwise: Term


@node
class Binding(Node):
    binder: Binder
    value: Term


@node
class LetTerm(Term):
    """The bindings do not see one another."""

    bindings: tuple[Binding, ...]
    body: Term


@node
class Range(Node):
    """`x in domain`, or with `subsets`, `x ⊆ domain`. A range sees the binders before it."""

    binder: Binder
    domain: Term
    subsets: bool = False


@node
class Quantified(Term):
    quantifier: typing.Literal["forall", "exists"]
    ranges: tuple[Range, ...]
    condition: Term


@node
class Pick(Term):
    """Any member that meets the condition, or `undef`."""

    range: Range
    condition: Term | None


@node
class Collection(Term):
    """For a map, `items` holds keys and values in turn."""

    kind: CollectionKind
    items: tuple[Term, ...]


@node
class Comprehension(Term):
    """`items` is one term, or for a map a key and a value."""

    kind: CollectionKind
    ranges: tuple[Range, ...]
    condition: Term | None
    items: tuple[Term, ...]


@node
class Return(Term):
    """`value` in the state after `body`, whose updates are dropped."""

    value: Term
    body: Rule


@node
class ResultOf(Term):
    """A rule call used as a term: its `result`, with all its updates dropped."""

    call: Rule


@node
class RuleReference(Term):
    name: str


@node
class FunctionReference(Term):
    """`@f`. The specification's own functions and universes hide the library's."""

    name: str


@node
class Instantiate(Term):
    """A new instance of a module of this specification.

    `captured` are the variables around an inline module that its body uses. Each becomes a
    location of the instance, named as its binder, and the body reads it as one.
    """

    module: str
    captured: tuple[Binding, ...] = ()


@node
class Fetch(Term):
    """A new instance of the module in the file or at the URL that `address` gives."""

    address: Term


@node
class Send(Term):
    """`asynch request`: sends a request, and is that request."""

    module: Term
    entry: str
    arguments: tuple[Term, ...]


@node
class Completed(Term):
    request: Term


@node
class Eval(Term):
    """A location past the ambient: `in global`, `in` the list `ambient`, or `set eval`."""

    scope: typing.Literal["global", "explicit", "sorted"]
    read: Read
    ambient: Term | None = None


@node
class TypeName(Node):
    """A built-in type, in capitals, or a declared enumeration, universe or data type.

    Or a derived function: with no parameter it gives the members, and with one it tests a value.
    """

    name: str


@node
class Cast(Term):
    """`value as type`."""

    value: Term
    type: TypeName


@node
class HasType(Term):
    """`D(value)` or `value ∈ D`, for a data type `D`."""

    value: Term
    type: TypeName


@node
class LastIteration(Term):
    """`fixpoint` or `no updates`, in the condition or the reset of the nearest `Control` block."""

    test: typing.Literal["fixpoint", "no updates"]
