"""What all nodes of the core tree have in common."""

from collections.abc import Callable, Iterator
from dataclasses import MISSING, dataclass, fields
from typing import Any, TypeVar, cast, dataclass_transform

from lipari.core.source import Span

NodeClass = TypeVar("NodeClass")


@dataclass_transform(frozen_default=True, eq_default=False)
def node(cls: type[NodeClass]) -> type[NodeClass]:
    """Nodes never change and compare by identity, so that analyses can key tables by them.

    The type checker sees to the first. Having `dataclass` write the methods of all kinds of node,
    and a docstring for those that lack one, took a third of a short run's time.
    """
    cls.__doc__ = cls.__doc__ or cls.__name__
    kind: Any = dataclass(init=False, eq=False, repr=False, slots=True)(cls)

    def first_use(self: NodeClass, *values: object, **named: object) -> None:
        kind.__init__ = _initializer(kind)
        kind.__init__(self, *values, **named)

    kind.__init__ = first_use
    return cast(type[NodeClass], kind)


def _initializer(kind: Any) -> Callable[..., None]:
    names = [each.name for each in fields(kind)]
    made: dict[str, Any] = {}
    stores = "; ".join(f"self.{name} = {name}" for name in names)
    exec(f"def __init__(self, {', '.join(names)}): {stores}", made)
    function: Callable[..., None] = made["__init__"]
    function.__defaults__ = tuple(f.default for f in fields(kind) if f.default is not MISSING)
    return function


@node
class Node:
    span: Span

    def __repr__(self) -> str:
        parts = (repr(getattr(self, name)) for name in _field_names(type(self)))
        return f"{type(self).__name__}({', '.join(parts)})"


@node
class Term(Node):
    pass


@node
class Rule(Node):
    pass


@node
class Binder(Node):
    """Where a variable is introduced. Its uses point at this very object."""

    name: str
    by_name: bool = False
    """A rule's parameter, which stands for its argument: it can be read, assigned or called.
    Or the name of a lazy `let`, whose term is evaluated only where the name is read.
    """


@node
class Variable(Term):
    binder: Binder


Kind = TypeVar("Kind", bound=Node)

_FIELD_NAMES: dict[type[Node], tuple[str, ...]] = {}


def _field_names(kind: type[Node]) -> tuple[str, ...]:
    if kind not in _FIELD_NAMES:
        _FIELD_NAMES[kind] = tuple(field.name for field in fields(kind) if field.name != "span")
    return _FIELD_NAMES[kind]


_LISTERS: dict[type[Node], Callable[[Node], list[Node]]] = {Variable: lambda _: []}


def _lister(kind: type[Node]) -> Callable[[Node], list[Node]]:
    """Written out for each kind, since every analysis spends much of its time here."""
    lines = ["def listed(parent):", " found = []"]
    for each in fields(kind):
        if each.type not in (Span, str, bool, int):
            lines += [
                f" part = parent.{each.name}",
                " if type(part) is tuple:",
                "  for item in part:",
                "   if isinstance(item, Node): found.append(item)",
                " elif isinstance(part, Node): found.append(part)",
            ]
    made: dict[str, Any] = {"Node": Node}
    exec("\n".join([*lines, " return found"]), made)
    _LISTERS[kind] = made["listed"]
    return _LISTERS[kind]


def children(parent: Node) -> list[Node]:
    """The nodes directly below. A variable's binder is not below it."""
    return (_LISTERS.get(type(parent)) or _lister(type(parent)))(parent)


def descendants(root: Node) -> Iterator[Node]:
    """`root` and all below it, parents first, in the order of their fields."""
    pending = [root]
    while pending:
        current = pending.pop()
        yield current
        pending += children(current)[::-1]


def rebuilt(parent: Kind, change: Callable[[Node], Node]) -> Kind:
    """A copy in which `change` has replaced each child, or `parent` itself if none differs."""
    new = {child: change(child) for child in children(parent)}
    if all(old is child for old, child in new.items()):
        return parent

    def changed(part: object) -> object:
        if type(part) is tuple:
            return tuple([changed(item) for item in part])
        return new[part] if isinstance(part, Node) else part

    kind = type(parent)
    return kind(parent.span, *[changed(getattr(parent, name)) for name in _field_names(kind)])
