"""A scenario as it is written."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from lipari.core.source import Span


class Phrase(NamedTuple):
    """A name, or a term or rule that can be read only when the model is known."""

    span: Span
    text: str


class Set(NamedTuple):
    span: Span
    place: Phrase
    value: Phrase
    is_initial: bool = False
    """`set initially`: what an input is while the initial state is made, and only then."""


class Check(NamedTuple):
    span: Span
    word: Literal["check", "invariant"]
    condition: Phrase
    name: str | None = None


class Step(NamedTuple):
    span: Span
    until: Phrase | None


class Exec(NamedTuple):
    span: Span
    rule: Phrase


class Pick(NamedTuple):
    span: Span
    variable: Phrase
    rule: Phrase | None
    value: Phrase


class Schedule(NamedTuple):
    span: Span
    agents: tuple[Phrase, ...]


class Decide(NamedTuple):
    """Answers the next choice of any kind: of one agent, of any, or in the initial state."""

    span: Span
    agent: Phrase | None
    value: Phrase
    is_initial: bool = False


Command: TypeAlias = Set | Check | Step | Exec | Pick | Schedule | Decide


class Block(NamedTuple):
    name: Phrase
    elements: list["Element"]


class ExecBlock(NamedTuple):
    scenario: Phrase | None
    block: Phrase


Element: TypeAlias = Command | Block | ExecBlock


@dataclass
class Script:
    file: str
    name: str = ""
    model: Phrase | None = None
    invariants: list[Check] = field(default_factory=list)
    elements: list[Element] = field(default_factory=list)
    blocks: dict[str, Block] = field(default_factory=dict)
