"""What a version promises to those who use it, and how that differs from another version's."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from lipari.core import specification as declared
from lipari.core.nodes import Node
from lipari.core.specification import Specification
from lipari_registry.versions import Version


@dataclass(frozen=True)
class Item:
    """A module's entry, or a library's declaration."""

    kind: str
    name: str
    parameters: tuple[str, ...] = ()
    results: tuple[str, ...] = ()

    def __str__(self) -> str:
        parameters = f"({', '.join(self.parameters)})" if self.parameters else ""
        results = f" into {', '.join(self.results)}" if self.results else ""
        return f"{self.kind} {self.name}{parameters}{results}"


@dataclass(frozen=True)
class Interface:
    module: str | None
    """The name of the module that `fetch from` gives. None for a library."""
    items: tuple[Item, ...]


@dataclass(frozen=True)
class Inspection:
    interface: Interface
    dependencies: tuple[str, ...]
    """The addresses that the module's own files name."""


@dataclass(frozen=True)
class Change:
    kind: Literal["added", "removed", "changed"]
    before: str | None
    after: str | None

    def __str__(self) -> str:
        if self.kind == "changed":
            return f"changed {self.before} → {self.after}"
        return f"{self.kind} {self.before or self.after}"


def interface_of(specification: Specification) -> Interface:
    if module := specification.exported_module:
        entries = specification.modules[module].entries
        items = [Item("entry", each.name, each.parameters, each.results) for each in entries]
    else:
        # What a lowering has made up has no text, and nobody can name it.
        written = (each for each in specification.declarations() if each.span.end > each.span.start)
        items = [item for each in written for item in _declared_by(each)]
    return Interface(module, tuple(items))


def _declared_by(declaration: Node) -> Iterator[Item]:
    match declaration:
        case declared.RuleDeclaration(name=name, parameters=parameters):
            yield Item("rule", name, tuple(each.name for each in parameters))
        case declared.DerivedDeclaration(name=name, is_type=True):
            yield Item("type", name)
        case declared.DerivedDeclaration(name=name, parameters=parameters):
            yield Item("derived", name, tuple(each.name for each in parameters))
        case declared.FunctionDeclaration(name=name, kind=kind):
            arguments = declaration.domain or declaration.parameters
            word = "function" if kind == "controlled" else kind
            yield Item(word, name, tuple(each.name for each in arguments))
        case (
            declared.UniverseDeclaration(name=name, members=members)
            | declared.EnumerationDeclaration(name=name, members=members)
        ):
            yield Item("type", name)
            yield from (Item("constant", f"{name}.{member}") for member in members)
        case declared.DataDeclaration(name=name, variants=variants):
            yield Item("type", name)
            for variant in variants:
                fields = tuple(field.name for field in variant.fields)
                yield Item("variant", f"{name}.{variant.tag or name}", fields)


def compare(before: Interface, after: Interface) -> list[Change]:
    """A renamed parameter counts as a change: only its name tells two that were swapped."""
    old, new = ({item.name: str(item) for item in each.items} for each in (before, after))
    changes = [
        Change("changed" if name in new else "removed", text, new.get(name))
        for name, text in old.items()
        if new.get(name) != text
    ]
    if before.module and not after.module:
        changes.append(Change("removed", f"module {before.module}", None))
    return changes + [Change("added", None, text) for name, text in new.items() if name not in old]


def breaking(changes: Iterable[Change]) -> list[Change]:
    return [change for change in changes if change.kind != "added"]


def next_version(previous: Version, changes: list[Change]) -> Version:
    if breaking(changes):
        return previous.bump_major()
    return previous.bump_minor() if changes else previous.bump_patch()
