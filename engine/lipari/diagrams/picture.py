"""A diagram as plain data, with no positions. Ids stay the same while other parts are edited."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from lipari.recording.views import Place

DiagramKind: TypeAlias = Literal["control", "blocks", "modules", "sequence"]
NodeKind: TypeAlias = Literal[
    "start", "state", "any", "unknown", "guard", "rule",
    "block", "group", "fork", "choice",
    "agent", "instance", "lane",
]  # fmt: skip
EdgeKind: TypeAlias = Literal["flow", "again", "unknown", "fetch", "request", "accept", "answer"]


class DiagramError(Exception):
    """A diagram cannot be drawn. The message is a sentence for the user."""


@dataclass(frozen=True)
class Fold:
    """A called rule that a node shows by its name, or is a part of."""

    rule: str
    is_folded: bool


@dataclass(frozen=True)
class BlockClauses:
    """The clauses of a block as they are written, and the words that may take their place."""

    condition: str
    strategy: str
    selection: str
    reset: str
    strategies: tuple[str, ...]
    selections: tuple[str, ...]


@dataclass(frozen=True)
class DiagramNode:
    id: str
    kind: NodeKind
    label: str
    places: tuple[Place, ...] = ()
    """The text that it stands for. A click goes to the first."""
    stop: Place | None = None
    """The rule at which a breakpoint on the node stops."""
    parent: str | None = None
    notes: tuple[str, ...] = ()
    """A block's clauses, or a module's entries."""
    folds: tuple[Fold, ...] = ()
    guard: str | None = None
    """The whole text of a guard that can be edited."""
    clauses: BlockClauses | None = None
    member: int | None = None
    """Its number, from 1, among the members of the block that is its parent."""
    is_side_by_side: bool = False
    """The nodes inside it are branches, not a chain."""


@dataclass(frozen=True)
class DiagramEdge:
    id: str
    source: str
    target: str
    label: str = ""
    kind: EdgeKind = "flow"
    place: Place | None = None
    transition: str | None = None
    """The transition that it ends."""
    step: int | None = None
    """When a message was sent."""


@dataclass(frozen=True)
class Transition:
    """One way from a control state to the next."""

    id: str
    source: str
    target: str
    guards: tuple[str, ...]
    rules: tuple[str, ...]
    edges: tuple[str, ...]
    guard: str | None
    """The text of its last guard: empty if it has none, and None if that cannot be edited."""
    stays: bool
    """It is rules that leave the control state alone."""


@dataclass(frozen=True)
class Diagram:
    id: str
    kind: DiagramKind
    title: str
    nodes: tuple[DiagramNode, ...]
    """Parents come before what is inside them."""
    edges: tuple[DiagramEdge, ...]
    transitions: tuple[Transition, ...] = ()


@dataclass(frozen=True)
class DiagramChoice:
    id: str
    kind: DiagramKind
    title: str
    is_suggested: bool
    """False for a location that does not look like a control location, but can be drawn as one."""


@dataclass(frozen=True)
class DiagramStyle:
    compact: bool = False
    """Guards and rules are written on the edges."""
    folded: dict[str, bool] = field(default_factory=dict)
    """By rule. One that is not named is unfolded only if the diagram's subject goes on in it."""


@dataclass(frozen=True)
class DiagramMarks:
    """What one step of a run shows on a diagram. Keys and members are ids of nodes and edges."""

    step: int
    present: dict[str, tuple[str, ...]]
    """Who is in a state, or is to run a member next; or the instances that a node has made."""
    taken: tuple[str, ...]
    selected: tuple[str, ...]
    counts: dict[str, int]
    is_counted: bool
    """False while a long run is still being read: `counts` then covers only its beginning."""


@dataclass(frozen=True)
class Sequence:
    """The last messages of a run up to a step."""

    step: int
    diagram: Diagram
    has_earlier: bool
    is_read: bool
    """False while a long run is still being read: the messages are then of an earlier step."""
    text: str | None = None
    """The diagram as Mermaid, DOT or JSON, if that was asked for."""
