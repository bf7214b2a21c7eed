"""Declarations that nothing uses, and entries that nothing serves."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Final

from lipari.advice.census import Census
from lipari.advice.editing import removal
from lipari.analysis.reach import Reach
from lipari.core import modular, rules, terms
from lipari.core.codes import Code
from lipari.core.diagnostics import Diagnostic
from lipari.core.nodes import Node
from lipari.core.source import Span
from lipari.notations import recognition

_NOUNS: Final = {
    recognition.PLUSCAL: ("procedure", "variable"),
    recognition.TIMED: ("machine", "variable"),
}


def unused_declarations(census: Census) -> Iterator[Diagnostic]:
    """What only an unused declaration uses is reported once that is gone."""
    if not census.is_whole:
        return
    specification = census.specification
    rule_noun, function_noun = _NOUNS.get(census.notation, ("rule", "function"))
    for name, rule in specification.rules.items():
        if name not in census.started_elsewhere and _only_in(census, rule, census.calls.get(name)):
            message = f"Nothing calls the {rule_noun} `{name}`."
            yield from _unused(census, "unused-rule", rule, name, message)
    named = {each.name for each in census.every(terms.TypeName)} | census.written_unseen
    named.update(name for each in census.every(rules.Local) for name in each.functions)
    named.update(name for each in census.every(modular.Ambient) for name in each.functions or ())
    uses: dict[str, list[Node]] = {name: [*reads] for name, reads in census.reads.items()}
    for call in census.every(terms.Derived):
        uses.setdefault(call.function, []).append(call)
    for name, function in (*specification.functions.items(), *specification.derived.items()):
        is_plain = name in specification.functions or not _is_more_than_a_function(census, function)
        if is_plain and name not in named and _only_in(census, function, uses.get(name)):
            message = f"Nothing uses the {function_noun} `{name}`."
            yield from _unused(census, "unused-function", function, name, message)


def _is_more_than_a_function(census: Census, derived: Node) -> bool:
    """An AsmetaL domain or formula, or a TLA+ definition, which a configuration may name."""
    # A temporal formula has no value, and the properties that use it hold copies of it.
    if census.specification.properties and isinstance(getattr(derived, "body", None), terms.Return):
        return True
    file, start, _ = derived.span
    before = census.text(Span(file, max(0, start - 20), start)).split()
    return census.notation is recognition.PLUSCAL or before[-1:] == ["domain"]


def _only_in(census: Census, declaration: Node, uses: list[rules.Call] | list[Node] | None) -> bool:
    return all(census.declaration_of(use) is declaration for use in uses or ())


def _unused(
    census: Census, code: Code, node: Node, name: str, message: str
) -> Iterator[Diagnostic]:
    is_written = census.is_own(node.span) and census.text(node.span) == name
    if is_written and name not in census.overloaded:
        fixes = removal(census, node, f"Remove `{name}`")
        yield Diagnostic(code, message, node.span, "hint", fixes=fixes)


def unused_entries(census: Census) -> Iterator[Diagnostic]:
    """Only a model that runs knows all the clients of its modules."""
    specification = census.specification
    if not specification.agents or not specification.modules:
        return
    sends = [*census.every(terms.Send)]
    for other in census.reading.fetched:
        sends += [each for each in Reach(other).every(terms.Send) if isinstance(each, terms.Send)]
    requested = {send.entry for send in sends}
    instantiated = {each.module for each in census.every(terms.Instantiate)}
    for module in specification.modules.values():
        for entry in module.entries if module.name in instantiated else ():
            if entry.name not in requested and census.is_own(entry.span):
                message = f"Nothing requests the entry `{entry.name}` of `{module.name}`."
                yield Diagnostic("unused-entry", message, entry.span, "hint")


def unaccepted_entries(census: Census) -> Iterator[Diagnostic]:
    specification = census.specification
    if not specification.modules:
        return
    accepts: dict[Node, set[str]] = defaultdict(set)
    for accept in census.every(modular.Accept):
        accepts[census.declaration_of(accept)].add(accept.entry)
    callees: dict[Node, set[Node]] = defaultdict(set)
    for name, calls in census.calls.items():
        for call in calls:
            callees[census.declaration_of(call)].add(specification.rules[name])

    def accepted_from(starts: Iterable[Node]) -> set[str]:
        reached = list(starts)
        seen = set(reached)
        for declaration in reached:
            reached += callees[declaration] - seen
            seen |= callees[declaration]
        return {entry for declaration in reached for entry in accepts[declaration]}

    # Any module may come to run a rule that is a value.
    values = (specification.rules.get(name) for name in census.started_elsewhere)
    by_any = accepted_from(filter(None, values))
    for module in specification.modules.values():
        accepted = accepted_from([module])
        for entry in module.entries:
            if entry.name not in accepted and entry.name not in by_any:
                message = (
                    f"`{module.name}` never accepts `{entry.name}`, "
                    "so a request for it is never answered."
                )
                yield Diagnostic("entry-never-accepted", message, entry.span, "warning")
