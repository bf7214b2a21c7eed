"""Rules that take time and hold resources.

Durations and amounts are whole numbers of *ticks*, `Timing.scale` to the unit, so they are exact.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from lipari.core.nodes import Node, Rule, Term, node

Draw: TypeAlias = Literal["random", "least", "greatest"]
"""How a value is taken from an interval."""


@node
class Duration(Node):
    least: int
    greatest: int
    is_next: bool = False
    """It lasts until the machine is woken."""


@node
class Use(Node):
    resource: str
    least: int
    greatest: int


@node
class Alternative(Rule):
    """A member of `Alternatives`. What it leaves open of its duration and uses, the rules that
    `body` calls decide."""

    label: str
    title: str
    duration: Duration | None
    uses: tuple[Use, ...]
    condition: Term | None
    """Without one it is enabled when no other is."""
    body: Rule


@node
class Alternatives(Rule):
    """Any one of the enabled members."""

    members: tuple[Alternative, ...]
    failure: str | None = None
    """The error that it is if none is enabled."""


@node
class Resource(Node):
    name: str
    size: int


@dataclass(frozen=True)
class Timing:
    """The program of each agent is then `Alternatives`, whose updates wait out its duration."""

    scale: int
    resources: tuple[Resource, ...]
    types: Mapping[Node, str]
    """The name of the type of each parameter, and of the result of each rule that has one."""
