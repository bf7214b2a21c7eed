"""The blanks between the tokens of a line."""

from typing import Final

from lipari.core import temporal
from lipari.core.specification import Invariant
from lipari.formatting.structure import Structure
from lipari.formatting.syntax import Syntax
from lipari.notations.native import surface

_PREFIXES: Final = ("@", "¬")
_CLAIMS: Final = (Invariant, temporal.Property, temporal.Constraint)


def gaps(syntax: Syntax, structure: Structure) -> list[str]:
    """What stands before each token, unless it starts a line."""
    tokens = syntax.tokens
    found = [" "] * len(tokens)
    for index, token in enumerate(tokens[:-1]):
        if token.key in _PREFIXES or index in structure.prefixes:
            found[index + 1] = ""
        if token.key == "," or index in structure.suffixes or token in syntax.argument_lists:
            found[index] = ""
    for opener, closer in structure.partners.items():
        holds_rules = opener + 1 in structure.leaders
        if not holds_rules:
            found[opener + 1] = found[closer] = ""
    for node, span in syntax.declarations:
        first = syntax.first(span)
        if isinstance(node, _CLAIMS) and node.name is not None:
            found[next(i for i in range(first, len(tokens)) if tokens[i].key == ":")] = ""
        elif isinstance(node, surface.Include | surface.Option):
            # A path without quotes, or an option's name and value, is no term.
            for index in range(first + 2, syntax.last(span) + 1):
                gap = syntax.source.text[tokens[index - 1].end : tokens[index].start]
                found[index] = " " if gap.strip() else gap
    return found
