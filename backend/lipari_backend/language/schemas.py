"""Questions to the language service, as the API and as a job for a worker."""

from typing import Annotated, Literal

from pydantic import Field

from lipari.language.answers import Foldable, Kind, Role, SignatureHelp, Suggestion
from lipari.recording.views import Place
from lipari_backend.diagrams.schemas import Replacement
from lipari_backend.schemas.base import Problem, Schema

_Short = Annotated[str, Field(max_length=2_000)]
_Count = Annotated[int, Field(ge=1, le=2**31)]


class AboutFile(Schema):
    """`check` is answered with `Checked`, `folds` with `Folds`, and `format` with `Changes`."""

    type: Literal["check", "folds", "format"]
    path: _Short


class _AtCursor(Schema):
    path: _Short
    line: _Count
    column: _Count
    """In code points."""


class AboutPlace(_AtCursor):
    """Answered with `Completions`, `Description`, `SignatureHelp`, `Definitions`, `Uses` (twice) or
    `Renamable`; or with null where there is nothing to say. `highlights` keeps to the one file.
    """

    type: Literal[
        "complete", "hover", "signature", "definition", "references", "highlights", "renamable"
    ]


class AskFixes(_AtCursor):
    """Answered with `Fixes`: those for the problems at the cursor, or else on its line."""

    type: Literal["fixes"]
    main: _Short | None = None
    """A file to check as well, since it may include this one."""


class AskRename(_AtCursor):
    """Answered with `Changes`."""

    type: Literal["rename"]
    name: Annotated[str, Field(max_length=200)]


class AskForText(Schema):
    """Answered with `Uses`."""

    type: Literal["search"]
    query: Annotated[str, Field(min_length=1, max_length=500)]
    match_case: bool = False
    whole_word: bool = False
    is_regex: bool = False


class LanguageRequest(Schema):
    question: Annotated[
        AboutFile | AboutPlace | AskFixes | AskRename | AskForText, Field(discriminator="type")
    ]
    texts: dict[_Short, str] = Field(default_factory=dict)
    """By path, texts that count in place of the saved ones: what is on the screen."""


class Consult(Schema):
    """Answered with a `LanguageReply`."""

    type: Literal["consult"] = "consult"
    person_id: str
    project_id: str
    request: LanguageRequest


class Checked(Schema):
    problems: list[Problem]


class Folds(Schema):
    folds: list[Foldable]


class Completions(Schema):
    replaces: Place
    suggestions: list[Suggestion]
    is_specific: bool
    """Only these can stand here, so that they are worth showing before a letter is typed."""


class Description(Schema):
    place: Place
    kind: Kind
    signature: str
    paragraphs: list[str]


class Definitions(Schema):
    places: list[Place]
    texts: dict[str, str]
    """Of those of their files that are not in the project."""


class Use(Schema):
    place: Place
    """Its `rule` is the declaration that it stands in."""
    roles: list[Role]
    excerpt: tuple[str, str, str]
    """What stands before it on its line, itself, and what stands after it."""


class Uses(Schema):
    name: str
    kind: Kind | None
    uses: list[Use]
    is_cut: bool
    """There are more than these."""
    texts: dict[str, str]
    """Of those of their files that are not in the project."""


class Renamable(Schema):
    name: str


class Changes(Schema):
    """Nothing is changed yet: the caller makes the replacements, if the texts are still these."""

    replacements: list[Replacement]
    texts: dict[str, str]


class OfferedFix(Schema):
    title: str
    replacements: list[Replacement]


class Fixes(Schema):
    fixes: list[OfferedFix]
    texts: dict[str, str]
    """As in `Changes`."""


LanguageReply = (
    Checked
    | Folds
    | Completions
    | Description
    | SignatureHelp
    | Definitions
    | Uses
    | Renamable
    | Changes
    | Fixes
    | None
)
