"""What the language service answers. It imports no reader, so that any process may use it."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from lipari.core.source import Span

Kind: TypeAlias = Literal[
    "agent",
    "block",
    "constant",
    "data",
    "derived",
    "domain",
    "entry",
    "enum",
    "function",
    "input",
    "invariant",
    "keyword",
    "label",
    "library",
    "location",
    "macro",
    "module",
    "parameter",
    "property",
    "resource",
    "rule",
    "snippet",
    "tag",
    "type",
    "universe",
    "variable",
]
Role: TypeAlias = Literal["declaration", "write", "read", "call", "mention"]


class CannotError(Exception):
    """What was asked for cannot be done. The message is a sentence for the user."""


@dataclass(frozen=True, slots=True)
class Suggestion:
    label: str
    kind: Kind
    detail: str = ""
    doc: str = ""
    template: str | None = None
    """Inserted in place of the label. `${1:text}` is a field, and a tab one level of indent."""


@dataclass(frozen=True, slots=True)
class Completion:
    replaces: Span
    suggestions: tuple[Suggestion, ...]
    """The likeliest first. They are not narrowed to what has been typed."""
    is_specific: bool = False
    """Only these can stand here, so that they are worth showing before a letter is typed."""


@dataclass(frozen=True, slots=True)
class Hover:
    span: Span
    kind: Kind
    signature: str
    paragraphs: tuple[str, ...]
    """Plain text, with code between backticks."""


@dataclass(frozen=True, slots=True)
class Signature:
    name: str
    parameters: tuple[str, ...]
    doc: str = ""
    result: str = ""
    """What follows the parameters, such as ` into oldest`."""


@dataclass(frozen=True, slots=True)
class SignatureHelp:
    signatures: tuple[Signature, ...]
    """The best fit first."""
    argument: int
    brackets: str = "()"


@dataclass(frozen=True, slots=True)
class Named:
    name: str
    kind: Kind
    span: Span


@dataclass(frozen=True, slots=True)
class Reference:
    span: Span
    roles: tuple[Role, ...]
    within: Named | None
    """The declaration that it stands in."""


@dataclass(frozen=True, slots=True)
class References:
    name: str
    kind: Kind
    found: tuple[Reference, ...]


@dataclass(frozen=True, slots=True)
class Heading:
    name: str
    kind: Kind
    span: Span
    extent: Span
    parts: list["Heading"]


@dataclass(frozen=True, slots=True)
class Foldable:
    first_line: int
    last_line: int
    is_comment: bool = False
