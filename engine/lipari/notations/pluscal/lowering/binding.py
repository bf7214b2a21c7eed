"""Names for values in the core tree. TLA+ evaluates a definition only where it is used."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Final, TypeVar, cast

from lipari.core import modular, rules, terms
from lipari.core.nodes import Binder, Node, Rule, Term, Variable, children, descendants, rebuilt
from lipari.core.source import Span
from lipari.core.temporal import After

Body = TypeVar("Body", Term, Rule)

_SIMPLE: Final = (terms.Literal, terms.Self, Variable)


def is_simple(term: Term) -> bool:
    """It costs nothing, cannot fail, and is the same all through a step."""
    return type(term) in _SIMPLE


def placed_at(span: Span, term: Term) -> Term:
    """A simple term takes the place of the name that stands for it."""
    if type(term) is Variable:
        return Variable(span, term.binder)
    return replace(term, span=span) if is_simple(term) else term


def uses_of(binder: Binder, root: Node) -> int:
    return sum(isinstance(part, Variable) and part.binder is binder for part in descendants(root))


def substituted(root: Body, binder: Binder, value: Term | Binder) -> Body:
    def change(node: Node) -> Node:
        if isinstance(node, Variable) and node.binder is binder:
            return Variable(node.span, value) if isinstance(value, Binder) else value
        return node if type(node) in _SIMPLE else rebuilt(node, change)

    return cast(Body, change(root))


def bind(binder: Binder, value: Term, body: Body, *, named: bool = True) -> Body:
    """As `let`, but `value` is not evaluated unless `body` comes to it.

    A name that is not the user's is left out where one use that is surely reached will do.
    """
    uses = uses_of(binder, body)
    if is_simple(value) or not uses or (uses == 1 and not named and is_needed(binder, body)):
        return substituted(body, binder, value)
    # Inside a sequence a lazy name would see updates that come after its definition.
    sequences = (part for part in descendants(body) if isinstance(part, rules.Sequence))
    if is_needed(binder, body) or any(uses_of(binder, each) for each in sequences):
        return _let(binder, value, body)
    lazy = Binder(binder.span, binder.name, by_name=True)
    return _let(lazy, value, substituted(body, binder, lazy))


def share(binder: Binder, value: Term, body: Body) -> Body:
    """For a value that is assigned, and perhaps read again later in the step."""
    if is_simple(value) or uses_of(binder, body) < 2:
        return substituted(body, binder, value)
    return _let(binder, value, body)


def _let(binder: Binder, value: Term, body: Body) -> Body:
    bindings = (terms.Binding(value.span, binder, value),)
    kind: Callable[..., Node] = terms.LetTerm if isinstance(body, Term) else rules.Let
    return cast(Body, kind(body.span, bindings, body))


def is_needed(binder: Binder, node: Node | None) -> bool:
    """Whether evaluating `node` is sure to read the variable."""
    match node:
        case None | After() | terms.Return():
            return False
        case Variable():
            return node.binder is binder
        case terms.Conditional() | rules.If():
            in_both = is_needed(binder, node.then) and is_needed(binder, node.otherwise)
            return is_needed(binder, node.condition) or in_both
        case terms.Logical(left=first) | rules.Case(subject=first):
            return is_needed(binder, first)
        case modular.Await(condition=first) | rules.Assert(condition=first):
            return is_needed(binder, first)
        case terms.Quantified() | terms.Comprehension() | rules.Choose():
            return is_needed(binder, node.ranges[0])
        case terms.Binding() if node.binder.by_name:
            return False
        case rules.Parallel() | rules.Sequence():
            for member in node.members:
                if is_needed(binder, member):
                    return True
                if any(isinstance(n, modular.Await | rules.Assert) for n in descendants(member)):
                    break
            return False
    assert node is not None
    return True in [is_needed(binder, child) for child in children(node)]


def shape(node: Node) -> Hashable:
    """Equal for terms that are written alike, and so have the same value in one place."""
    match node:
        case Variable():
            return node.binder
        case terms.Self():
            return "self"
        case terms.Literal():
            return (node.value,)
        case terms.Read(function=name) | terms.Derived(function=name):
            pass
        case terms.Operation(operator=name):
            pass
        case terms.Collection(kind=kind):
            name = kind
        case _:
            return node
    return (type(node).__name__, name, *map(shape, children(node)))
