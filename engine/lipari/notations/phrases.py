"""What people type about a model, such as a watch, an input or a check, is in its own notation."""

import re
from collections.abc import Sequence
from typing import Final, Protocol
from weakref import WeakKeyDictionary

from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Rule, Term
from lipari.core.source import Source
from lipari.core.specification import Specification
from lipari.notations.problems import Problems
from lipari.values.atoms import Value
from lipari.values.text import spelled


class Phrases(Protocol):
    def term(
        self, source: Source, variables: Sequence[Binder], limits: Limits, problems: Problems
    ) -> Term | None: ...

    def rule(
        self, source: Source, variables: Sequence[Binder], limits: Limits, problems: Problems
    ) -> Rule | None: ...

    def value(self, value: Value, holder: str | Binder | None) -> str: ...

    def location(self, function: str, arguments: Sequence[Value]) -> str: ...


# A specification that is not in here is spoken of in Lipari's own notation.
OWN_PHRASES: Final[WeakKeyDictionary[Specification, Phrases]] = WeakKeyDictionary()


def without_prefix(text: str, prefix: str) -> str:
    """With blanks wherever a name has it, so that places stay right. Strings are left alone."""
    pattern = rf'("(?>(?:\\.|[^"\\])*)")|\b{re.escape(prefix)}'
    return re.sub(pattern, lambda found: found[1] or " " * len(prefix), text)


def spell_value(specification: Specification, value: Value, holder: str | Binder | None) -> str:
    """A term for the value. `holder` is the function or variable that has it, if one does."""
    own = OWN_PHRASES.get(specification)
    return own.value(value, holder) if own else spelled(value)


def spell_location(specification: Specification, function: str, arguments: Sequence[Value]) -> str:
    if own := OWN_PHRASES.get(specification):
        return own.location(function, arguments)
    return f"{function}({', '.join(map(spelled, arguments))})" if arguments else function
