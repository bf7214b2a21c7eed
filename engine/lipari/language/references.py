"""All that stands for the same thing, in every model of a project."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from lipari.core.source import Span
from lipari.language.answers import Named, Reference, Role
from lipari.language.names.index import Index, Occurrence, Symbol

_ROLES: tuple[Role, ...] = ("declaration", "write", "read", "call", "mention")


def named(symbol: Symbol) -> Named | None:
    span = symbol.definition or symbol.extent
    return Named(symbol.name, symbol.kind, span) if span else None


def uses_inside(index: Index, declaration: Symbol) -> Iterator[tuple[Named, Reference]]:
    """What it writes, reads and calls, each with the place where it does."""
    for symbol in index.symbols:
        uses = index.uses(symbol) if symbol.scope is None else []
        for each in uses:
            roles = tuple(role for role in _ROLES[1:-1] if role in each.roles)
            if roles and index.around(each.span) is declaration:
                used = named(symbol) or Named(symbol.name, symbol.kind, uses[0].span)
                yield used, Reference(each.span, roles, None)


@dataclass
class Family:
    """Two models speak of the same thing if they share a word that stands for it in both."""

    symbols: dict[Symbol, Index] = field(default_factory=dict)
    occurrences: dict[Span, list[tuple[Index, Occurrence]]] = field(default_factory=dict)

    def references(self) -> tuple[Reference, ...]:
        found = []
        for span, seen in sorted(self.occurrences.items()):
            roles = {role for _, occurrence in seen for role in occurrence.roles}
            roles = roles - {"mention"} or roles
            around = next(filter(None, (index.around(span) for index, _ in seen)), None)
            within = named(around) if around and around.definition != span else None
            found.append(Reference(span, tuple(each for each in _ROLES if each in roles), within))
        return tuple(found)


def gather(
    home: Index,
    start: Occurrence,
    others: Callable[[str], Iterable[Index]],
    *,
    with_doubtful: bool = False,
) -> Family:
    """`others` gives the models that have a name in their text.

    A word that may stand for several things ties them together only `with_doubtful`.
    """
    name = start.symbols[0].name
    family = Family()
    indexes = list(dict.fromkeys([home, *others(name)]))
    pending = [(home, symbol) for symbol in start.symbols]
    for index, symbol in pending:
        if symbol in family.symbols:
            continue
        family.symbols[symbol] = index
        for occurrence in index.uses(symbol):
            span = occurrence.span
            seen = family.occurrences.setdefault(span, [])
            seen.append((index, occurrence))
            if len(seen) > 1 or not (with_doubtful or len(occurrence.symbols) == 1):
                continue
            for other in indexes:
                shared = other.occurrences.get((span.file, span.start))
                if shared and (with_doubtful or len(shared.symbols) == 1):
                    pending += [(other, each) for each in shared.symbols]
    return family
