"""What is left of a program once the control state is known: tests, rules and next states."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final, TypeAlias

from lipari.core.nodes import Rule, Term
from lipari.core.source import Span
from lipari.values.atoms import Constant, Value

# No model can spell these.
UNKNOWN_STATE: Final = Constant("?")
OTHER_STATE: Final = Constant("any other")


@dataclass(frozen=True)
class Do:
    """A rule that has no say in the control state."""

    rule: Rule
    is_in_state: bool
    is_late: bool = False
    """It comes after a test or an update of the control state, in a sequence."""


@dataclass(frozen=True)
class Go:
    target: Value
    rule: Rule
    value: Term | None
    """The term that names the target, which may be an argument of a call."""
    is_in_state: bool
    calls: tuple[Span, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class Branch:
    label: str
    guard: str
    """The condition for it in full."""
    flow: "Flow"


@dataclass(frozen=True)
class Test:
    label: str
    rule: Rule
    span: Span
    is_term: bool
    """The span is one condition, for which another can be written."""
    branches: tuple[Branch, ...]


@dataclass(frozen=True)
class Called:
    name: str
    rule: Rule
    flow: "Flow"


Item: TypeAlias = Do | Go | Test | Called
Flow: TypeAlias = tuple[Item, ...]


def leaves(flow: Flow) -> Iterator[Do | Go]:
    pending = list(reversed(flow))
    while pending:
        item = pending.pop()
        if isinstance(item, Test):
            pending += [each for b in reversed(item.branches) for each in reversed(b.flow)]
        elif isinstance(item, Called):
            pending += reversed(item.flow)
        else:
            yield item


def goes(flow: Flow) -> list[Go]:
    return [leaf for leaf in leaves(flow) if isinstance(leaf, Go)]


def certain(flow: Flow) -> list[Go]:
    """The updates of the control state that no test stands before."""
    inner = (certain(item.flow) for item in flow if isinstance(item, Called))
    return [item for item in flow if isinstance(item, Go)] + [go for each in inner for go in each]


def without(flow: Flow, dropped: set[Do | Go]) -> Flow:
    """Less those leaves, and the tests and calls that lead to nothing else."""
    kept: list[Item] = []
    for item in flow:
        if isinstance(item, Test):
            every = (Branch(b.label, b.guard, without(b.flow, dropped)) for b in item.branches)
            if branches := tuple(branch for branch in every if branch.flow):
                kept.append(Test(item.label, item.rule, item.span, item.is_term, branches))
        elif isinstance(item, Called):
            if inner := without(item.flow, dropped):
                kept.append(Called(item.name, item.rule, inner))
        elif item not in dropped:
            kept.append(item)
    return tuple(kept)
