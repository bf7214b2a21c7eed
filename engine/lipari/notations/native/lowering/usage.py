"""What the rules of a specification do with names: the part of their meaning that is undeclared."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from lipari.core.nodes import Node, descendants
from lipari.core.specification import DerivedDeclaration, RuleDeclaration, Specification
from lipari.core.terms import FunctionReference, Read, Result, RuleReference
from lipari.notations.native.surface import Declared, Name

Key = TypeVar("Key", bound=Hashable)
# A name with the rule whose parameter it is, or with None if it is global.
Slot = tuple[str | None, str]


@dataclass(slots=True)
class Usage:
    assigned: dict[str, set[int]] = field(default_factory=dict)
    """The numbers of arguments with which each name is assigned, also through a parameter."""
    locals: set[str] = field(default_factory=set)
    with_result: set[str] = field(default_factory=set)
    """The rules that may set `result`."""
    rule_parameters: set[Slot] = field(default_factory=set)
    """The parameters for which some call passes a rule."""

    def is_location(self, name: str) -> bool:
        return name in self.assigned or name in self.locals


def _spread(seeds: Iterable[Key], edges: Mapping[Key, list[Key]]) -> set[Key]:
    reached = set(seeds)
    pending = list(reached)
    while pending:
        for neighbour in edges.get(pending.pop(), ()):
            if neighbour not in reached:
                reached.add(neighbour)
                pending.append(neighbour)
    return reached


def _slot(declaration: Node, name: str) -> Slot:
    if isinstance(declaration, RuleDeclaration | DerivedDeclaration):
        for parameter in declaration.parameters:
            if parameter.name == name:
                return declaration.name, name
    return None, name


def usage_in(declared: list[Declared], rules: Mapping[str, RuleDeclaration]) -> Usage:
    usage = Usage()
    written: set[Slot] = set()
    arguments_of: dict[Slot, list[Slot]] = defaultdict(list)
    parameters_for: dict[Slot, list[Slot]] = defaultdict(list)
    callers: dict[str, list[str]] = defaultdict(list)
    for item in declared:
        declaration = item.declaration
        usage.locals.update(item.mentions.locals)
        for place in item.mentions.places:
            slot = _slot(declaration, place.name)
            written.add(slot)
            if slot[0] is None:
                usage.assigned.setdefault(place.name, set()).add(len(place.arguments))
        for call in item.mentions.calls:
            if call.name not in rules:
                continue
            if isinstance(declaration, RuleDeclaration):
                callers[call.name].append(declaration.name)
            for binder, argument in zip(rules[call.name].parameters, call.arguments, strict=False):
                if isinstance(argument, Name | FunctionReference | RuleReference):
                    passed = _slot(declaration, argument.name)
                    arguments_of[call.name, binder.name].append(passed)
                    if not (isinstance(argument, Name) and argument.applied):
                        parameters_for[passed].append((call.name, binder.name))
    for owner, name in _spread(written, arguments_of):
        if owner is None:
            usage.assigned.setdefault(name, {0})
    usage.rule_parameters = _spread([(None, name) for name in rules], parameters_for)
    usage.with_result = _spread(_result_setters(declared), callers)
    return usage


def _result_setters(declared: Iterable[Declared]) -> Iterable[str]:
    for item in declared:
        passed = (argument for call in item.mentions.calls for argument in call.arguments)
        if isinstance(item.declaration, RuleDeclaration) and any(
            isinstance(term, Name) and term.name == "result"
            for term in (*item.mentions.places, *passed)
        ):
            yield item.declaration.name


def usage_of(specification: Specification) -> Usage:
    """The same, as far as a single term needs it, from a tree that is already lowered."""
    usage = Usage()
    for declaration in specification.declarations():
        for part in descendants(declaration):
            if isinstance(part, Read):
                usage.assigned.setdefault(part.function, set()).add(len(part.arguments))
            elif isinstance(part, Result) and isinstance(declaration, RuleDeclaration):
                usage.with_result.add(declaration.name)
    return usage
