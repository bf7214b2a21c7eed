"""Locations that are only read, and those that are only written under a slip of the pen."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Final

from lipari.advice.census import Census, shown
from lipari.core import rules, terms
from lipari.core.diagnostics import Diagnostic, Fix, TextEdit
from lipari.core.nodes import Binder, Node, Rule, Term, children
from lipari.core.spelling import is_slip, nearest

# Each suggestion looks at every name.
_MOST_SUGGESTIONS: Final = 10
_FARTHEST_BINDER: Final = 50


def never_written(census: Census) -> Iterator[Diagnostic]:
    if not census.is_whole:
        return
    suggestions = 0
    for name, reads in census.reads.items():
        if name in census.writes or name in census.written_unseen or _has_value(census, name):
            continue
        own = [read for read in reads if census.is_own(read.span) and census.name_span(read, name)]
        if not own or name in census.overloaded:
            continue
        first = min(own, key=lambda read: read.span)
        is_declared = name in census.specification.functions
        suggestions += not is_declared
        meant = None
        if not is_declared and suggestions <= _MOST_SUGGESTIONS:
            meant = nearest(name, [*_known(census), *_variables_around(census, first)])
        message = f"`{shown(name)}` is read, but never gets a value, so it is always `undef`."
        message += f" Did you mean `{meant}`?" if meant else ""
        span = census.name_span(first, name) or first.span
        fixes = _renaming(census, name, own, meant) if meant else ()
        yield Diagnostic("never-written", message, span, "warning", fixes=fixes)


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
    others = [
        name
        for name in (*census.specification.functions, *census.reads, *results)
        if name not in only_written
        and (name in census.writes or _has_value(census, name) or name in results)
    ]
    for name, place in islice(only_written.items(), 10 * _MOST_SUGGESTIONS):
        span = census.name_span(place, name)
        meant = next((other for other in others if is_slip(name, other)), None)
        if span and meant and census.is_own(span):
            message = f"`{name}` is written only here, and never read. Did you mean `{meant}`?"
            fixes = _renaming(census, name, [place], meant)
            yield Diagnostic("never-read", message, span, "warning", fixes=fixes)


def _has_value(census: Census, name: str) -> bool:
    declared = census.specification.functions.get(name)
    return declared is not None and (declared.kind == "monitored" or declared.initial is not None)


def _known(census: Census) -> Iterator[str]:
    specification = census.specification
    yield from census.writes
    yield from (name for name in specification.functions if _has_value(census, name))
    yield from specification.derived
    for each in (*specification.enumerations.values(), *specification.universes.values()):
        yield from (each.name, *each.members)
    yield from ("true", "false", "undef", "self")


def _variables_around(census: Census, node: Node) -> Iterator[str]:
    for outer in islice(census.ancestors(node), _FARTHEST_BINDER):
        is_list = isinstance(outer, rules.Parallel | rules.Sequence | rules.Case | terms.Collection)
        pending = [] if is_list else list(children(outer))
        for part in pending:
            if isinstance(part, Binder):
                yield part.name
            elif not isinstance(part, Term | Rule) and not hasattr(part, "body"):
                pending += children(part)


def _renaming(census: Census, name: str, uses: Iterable[Node], meant: str) -> tuple[Fix, ...]:
    spans = dict.fromkeys(filter(None, (census.name_span(use, name) for use in uses)))
    return (Fix(f"Change to `{meant}`", tuple(TextEdit(span, meant) for span in spans)),)
