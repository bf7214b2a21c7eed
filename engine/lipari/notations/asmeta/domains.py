"""The domains that the type checker reasons with, and how well one stands for another."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Final, NamedTuple

from lipari.core.specification import written_name


class Domain(NamedTuple):
    kind: str
    """`any`, `basic`, `enum`, `abstract`, `subsetof`, or the name of a structure such as `Seq`."""
    name: str = ""
    parts: tuple["Domain", ...] = ()
    """Of a structure. A subset has one: its parent."""

    def __str__(self) -> str:
        if self.name:
            return written_name(self.name)
        return f"{self.kind}({', '.join(map(str, self.parts))})" if self.parts else self.kind

    @property
    def base(self) -> "Domain":
        return self.parts[0].base if self.kind == "subsetof" else self

    def lineage(self) -> Iterator["Domain"]:
        """Itself, and then each domain of which it is a subset."""
        yield self
        if self.kind == "subsetof":
            yield from self.parts[0].lineage()


ANY: Final = Domain("any", "Any")
UNDEF: Final = Domain("any", "Undef")
NUMBERS: Final = tuple(Domain("basic", name) for name in ("Natural", "Integer", "Real", "Complex"))
NATURAL, INTEGER, REAL, COMPLEX = NUMBERS
BOOLEAN, CHAR, STRING = (Domain("basic", name) for name in ("Boolean", "Char", "String"))
AGENT, RESERVE = Domain("abstract", "Agent"), Domain("abstract", "Reserve")
STANDARD: Final = {
    domain.name: domain
    for domain in (
        *(*NUMBERS, BOOLEAN, CHAR, STRING, ANY, UNDEF, AGENT, RESERVE),
        *(Domain("any", f"D{number or ''}") for number in range(10)),
    )
}
COLLECTIONS: Final = {"set": "Powerset", "list": "Seq", "bag": "Bag", "map": "Map"}

# Overloading takes the candidate that costs least.
_WIDER, _NARROWER, _UNKNOWN, _LOSSY = 10, 30, 50, 200


def structure(kind: str, *parts: Domain) -> Domain:
    return Domain(kind, "", parts)


def distance(given: Domain, wanted: Domain) -> int | None:
    """What it costs to take a term of one domain for another; None if it makes no sense."""
    if given == wanted:
        return 0
    if "any" in (given.base.kind, wanted.base.kind):
        return _UNKNOWN
    ancestors = list(given.lineage())
    if wanted in ancestors:
        return ancestors.index(wanted)
    narrowing = _NARROWER if wanted.kind == "subsetof" else 0
    rest = _between_bases(given.base, wanted.base)
    return None if rest is None else rest + narrowing + len(ancestors)


def _between_bases(given: Domain, wanted: Domain) -> int | None:
    if given == wanted:
        return 0
    if given in NUMBERS and wanted in NUMBERS:
        steps = NUMBERS.index(wanted) - NUMBERS.index(given)
        if steps > 0:
            return _WIDER * steps + _LOSSY * 2 * (wanted == COMPLEX)
        return {INTEGER: _NARROWER, REAL: _LOSSY}.get(given)
    if {given, wanted} == {CHAR, STRING} or (RESERVE in (given, wanted) and given[0] == wanted[0]):
        return _NARROWER
    if given.name or given.kind != wanted.kind:
        return None
    if given.kind == "Rule" and not (given.parts and wanted.parts):
        return _UNKNOWN
    return total_distance(given.parts, wanted.parts)


def total_distance(given: Sequence[Domain], wanted: Sequence[Domain]) -> int | None:
    if len(given) != len(wanted):
        return None
    costs = list(map(distance, given, wanted))
    return None if None in costs else sum(filter(None, costs))


def joined(left: Domain, right: Domain) -> Domain | None:
    """The narrowest domain that has the values of both, if they have anything in common."""
    if left == right or right == UNDEF:
        return left
    if left == UNDEF:
        return right
    if shared := next((each for each in left.lineage() if each in right.lineage()), None):
        return shared
    left, right = left.base, right.base
    if left in NUMBERS and right in NUMBERS:
        return max(left, right, key=NUMBERS.index)
    if not left.name and left.kind == right.kind and len(left.parts) == len(right.parts):
        parts = list(map(joined, left.parts, right.parts))
        return None if None in parts else structure(left.kind, *filter(None, parts))
    return None if distance(left, right) is None else ANY


def common(domains: Iterable[Domain]) -> Domain:
    """The domain of the items of a collection, which need not be alike."""
    result = UNDEF
    for domain in domains:
        result = joined(result, domain) or ANY
    return result


def argument_domains(domain: Domain | None) -> tuple[Domain, ...]:
    """A function over a product, or over a part of one, takes several arguments."""
    if domain is None:
        return ()
    return domain.base.parts if domain.base.kind == "Prod" else (domain,)


def a_value_of(domain: Domain) -> str:
    return f"{'an' if str(domain)[0] in 'AEIO' else 'a'} {domain}"
