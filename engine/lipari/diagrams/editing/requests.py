"""The edits that can be asked for, and what comes of them. Ids are those of the diagram."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from lipari.core.source import Span


@dataclass(frozen=True)
class AddState:
    name: str
    type: Literal["add-state"] = "add-state"


@dataclass(frozen=True)
class RenameState:
    state: str
    name: str
    type: Literal["rename-state"] = "rename-state"


@dataclass(frozen=True)
class AddTransition:
    source: str
    target: str
    guard: str = ""
    type: Literal["add-transition"] = "add-transition"


@dataclass(frozen=True)
class RedirectTransition:
    transition: str
    target: str
    type: Literal["redirect-transition"] = "redirect-transition"


@dataclass(frozen=True)
class DeleteTransition:
    transition: str
    type: Literal["delete-transition"] = "delete-transition"


@dataclass(frozen=True)
class SetGuard:
    """Of a diamond; or the last guard of a transition, which gets one if it has none."""

    of: str
    guard: str
    type: Literal["set-guard"] = "set-guard"


@dataclass(frozen=True)
class AddMember:
    block: str
    after: int
    """The number of the member before it, or 0."""
    rule: str
    type: Literal["add-member"] = "add-member"


@dataclass(frozen=True)
class RemoveMember:
    block: str
    member: int
    type: Literal["remove-member"] = "remove-member"


@dataclass(frozen=True)
class MoveMember:
    block: str
    member: int
    to: int
    type: Literal["move-member"] = "move-member"


@dataclass(frozen=True)
class SetClause:
    block: str
    clause: Literal["condition", "strategy", "selection", "reset"]
    text: str
    type: Literal["set-clause"] = "set-clause"


@dataclass(frozen=True)
class AddEntry:
    module: str
    entry: str
    """Such as `put(item) into ok`."""
    type: Literal["add-entry"] = "add-entry"


ControlEdit: TypeAlias = (
    AddState | RenameState | AddTransition | RedirectTransition | DeleteTransition | SetGuard
)
BlockEdit: TypeAlias = AddMember | RemoveMember | MoveMember | SetClause
DiagramEdit: TypeAlias = ControlEdit | BlockEdit | AddEntry


@dataclass(frozen=True)
class Change:
    span: Span
    text: str


class EditError(Exception):
    """The message is a sentence for the user. With a span, the edit is to be typed there."""

    def __init__(self, message: str, span: Span | None = None) -> None:
        super().__init__(message)
        self.span = span
