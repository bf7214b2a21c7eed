"""Locations that are only read, and those that are only written under a slip of the pen."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Final

from lipari.advice.census import Census
from lipari.core import rules, terms
from lipari.core.diagnostics import Diagnostic, Fix, TextEdit
from lipari.core.nodes import Binder, Node, Rule, Term, children
from lipari.core.specification import RuleDeclaration, Variant, written_name
from lipari.core.spelling import is_slip, nearest
from lipari.notations import recognition
from lipari.values.atoms import NO_VALUE, Constant

# Each suggestion compares with every name. No new one is begun after so many comparisons.
_MOST_COMPARISONS: Final = 500
_MOST_ALIKE: Final = 20
_FARTHEST_BINDER: Final = 50
_FROM_OTHER_LANGUAGES: Final = {
    **dict.fromkeys(("null", "nil", "undefined"), "undef"),
    **dict.fromkeys(("len", "length"), "size"),
}


def never_written(census: Census) -> Iterator[Diagnostic]:
    if not census.is_whole:
        return
    comparisons, is_pluscal = 0, census.notation is recognition.PLUSCAL
    for name, reads in census.reads.items():
        if name in census.writes or name in census.written_unseen or _has_value(census, name):
            continue
        own = [read for read in reads if census.is_own(read.span) and census.name_span(read, name)]
        own = [read for read in own if not _is_never_called(census, read)] if is_pluscal else own
        if not own or name in census.overloaded:
            continue
        first = min(own, key=lambda read: read.span)
        meant = None
        if name not in census.specification.functions and comparisons <= _MOST_COMPARISONS:
            known = [*_known(census), *_variables_around(census, first)]
            meant = _FROM_OTHER_LANGUAGES.get(name) or nearest(name, known)
            comparisons += len(known)
        nothing = NO_VALUE if is_pluscal else "undef"
        message = f"`{written_name(name)}` is read, but never gets a value, so it is always"
        message += f" `{nothing}`."
        message += f" Did you mean `{meant}`?" if meant else ""
        span = census.name_span(first, name) or first.span
        fixes = _renaming(census, name, own, meant) if meant else ()
        yield Diagnostic("never-written", message, span, "warning", fixes=fixes)


def capital_truths(census: Census) -> Iterator[Diagnostic]:
    """Any name with a capital is a constant in `.lip`, also the truth values of other languages."""
    if census.notation is not recognition.LIPARI:
        return
    declared = {
        name for each in census.specification.enumerations.values() for name in each.members
    }
    declared.update(each.tag or "" for each in census.every(Variant))
    for literal in census.every(terms.Literal):
        name = literal.value.name if isinstance(literal.value, Constant) else ""
        if name.lower() in ("true", "false") and name not in declared:
            message = f"`{name}` is a constant, and no truth value. Did you mean `{name.lower()}`?"
            yield Diagnostic("capital-truth", message, literal.span, "warning")


def misspelt_targets(census: Census) -> Iterator[Diagnostic]:
    """An undeclared location that nothing reads is an output, unless another is spelt so nearly."""
    if not census.is_whole:
        return
    results = {name for names in census.entry_results.values() for name in names}
    only_written = {
        name: writes[0].place
        for name, writes in census.writes.items()
        if len(writes) == len(census.reads[name]) == 1
        and name not in census.specification.functions
        and name not in census.written_unseen
        and name not in results
    }
    others: dict[tuple[str, int, str], list[str]] = defaultdict(list)
    for name in (*census.specification.functions, *census.writes, *results) if only_written else ():
        for ends in _ends(name) if name not in only_written else ():
            others[ends].append(name)
    for name, place in only_written.items():
        span = census.name_span(place, name)
        alike = (other for ends in _ends(name) for other in others[ends][:_MOST_ALIKE])
        meant = next((other for other in alike if is_slip(name, other)), None)
        if span and meant and census.is_own(span):
            message = f"`{name}` is written only here, and never read. Did you mean `{meant}`?"
            fixes = _renaming(census, name, [place], meant)
            yield Diagnostic("never-read", message, span, "warning", fixes=fixes)


def _ends(name: str) -> list[tuple[str, int, str]]:
    """A slip leaves the digits of a name as they are, and its first or its last two letters."""
    digits = "".join(filter(str.isdigit, name))
    return [(digits, 0, name[:2].lower()), (digits, -1, name[-2:].lower())]


def _has_value(census: Census, name: str) -> bool:
    declared = census.specification.functions.get(name)
    if declared is None:
        return False
    initial = declared.initial
    if census.notation is recognition.PLUSCAL:
        # A set of processes has a map with the first value for each.
        first = initial.items[-1] if isinstance(initial, terms.Comprehension) else initial
        return not (isinstance(first, terms.Literal) and first.value is NO_VALUE)
    return declared.kind == "monitored" or initial is not None


def _is_never_called(census: Census, read: Node) -> bool:
    """Only a call writes a procedure's parameters, and one with no call is reported itself."""
    owner = census.declaration_of(read)
    return isinstance(owner, RuleDeclaration) and not census.is_run(owner)


def _known(census: Census) -> Iterator[str]:
    specification = census.specification
    yield from census.writes
    yield from (name for name in specification.functions if _has_value(census, name))
    yield from specification.derived
    for table in specification.enumerations, specification.universes:
        for name, declared in table.items():
            yield from (name, *declared.members)
    yield from ("true", "false", "undef", "self")


def _variables_around(census: Census, node: Node) -> Iterator[str]:
    for outer in islice(census.ancestors(node), _FARTHEST_BINDER):
        is_list = isinstance(outer, rules.Parallel | rules.Sequence | rules.Case | terms.Collection)
        pending = [] if is_list else children(outer)
        for part in pending:
            if isinstance(part, Binder):
                yield part.name
            elif not isinstance(part, Term | Rule) and not hasattr(part, "body"):
                pending += children(part)


def _renaming(census: Census, name: str, uses: Iterable[Node], meant: str) -> tuple[Fix, ...]:
    spans = dict.fromkeys(filter(None, (census.name_span(use, name) for use in uses)))
    return (Fix(f"Change to `{meant}`", tuple(TextEdit(span, meant) for span in spans)),)
