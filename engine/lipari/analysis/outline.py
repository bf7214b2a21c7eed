"""The declarations of a specification, as a table of contents."""

from dataclasses import dataclass

from lipari.core import specification as declared
from lipari.core.nodes import Node
from lipari.core.reading import Reading
from lipari.core.source import Span
from lipari.core.temporal import Property


@dataclass(frozen=True)
class OutlineItem:
    name: str
    kind: str
    span: Span


def outline(reading: Reading) -> list[OutlineItem]:
    specification = reading.specification
    # `agent A = …` also declares the rule A, which would be listed twice.
    agents = {agent.name for agent in specification.agents if agent.name == agent.program}
    items = [
        OutlineItem(*entry, declaration.span)
        for declaration in specification.declarations()
        # What a notation declares of its own accord has no text.
        if declaration.span.end > declaration.span.start
        and (entry := _name_and_kind(declaration, agents))
    ]
    for module in specification.modules.values():
        items += [OutlineItem(entry.name, "entry", entry.span) for entry in module.entries]
    return sorted(items, key=lambda item: item.span)


def _name_and_kind(declaration: Node, agents: set[str]) -> tuple[str, str] | None:
    match declaration:
        case declared.RuleDeclaration(name=name):
            return name, "agent" if name in agents else "rule"
        case declared.FunctionDeclaration(name=name, kind=kind):
            return name, "input" if kind == "monitored" else "function"
        case declared.DerivedDeclaration(name=name):
            return name, "derived"
        case declared.UniverseDeclaration(name=name):
            return name, "universe"
        case declared.EnumerationDeclaration(name=name):
            return name, "enum"
        case declared.DataDeclaration(name=name):
            return name, "data"
        case declared.ModuleDeclaration(name=name):
            return name, "module"
        case declared.Invariant(name=name):
            return name or "invariant", "invariant"
        case Property(name=name):
            return name or "property", "property"
    return None
