"""The names in force at a place, and the walk that all layers of the lowering share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeVar

from lipari.core import terms
from lipari.core.codes import Code
from lipari.core.nodes import Binder, Node, Rule, Term, Variable
from lipari.core.source import Span
from lipari.core.specification import AGENTS, PROGRAM, ModuleDeclaration, Specification
from lipari.core.terms import TypeName
from lipari.library.builtin import Builtin
from lipari.library.catalogue import BUILTINS
from lipari.library.kinds import BUILTIN_TYPES
from lipari.notations.failing import failing_rule, failing_term
from lipari.notations.native.dialect import Dialect
from lipari.notations.native.lowering.usage import Usage
from lipari.notations.problems import Problems, Severity

Kind = TypeVar("Kind", bound=Node)
Handlers = dict[type[Node], Callable[[Any], Node]]


@dataclass(frozen=True, slots=True)
class Settings:
    """What CoreASM's `option` lines ask of the lowering."""

    debug_channels: frozenset[str] = frozenset()
    undeclared_names: Literal["off", "warning", "strict"] = "off"


@dataclass(slots=True)
class Enclosure:
    """The variables around an inline module, and those of them that its body has used."""

    variables: dict[str, Binder]
    outer: "Enclosure | None"
    used: dict[str, Span] = field(default_factory=dict)

    def offers(self, name: str) -> bool:
        return name in self.variables or (self.outer is not None and self.outer.offers(name))


class Scopes:
    """Of `declared` only the headings count: its bodies may not be lowered yet."""

    def __init__(
        self,
        declared: Specification,
        usage: Usage,
        dialect: Dialect,
        settings: Settings,
        problems: Problems,
    ) -> None:
        self.declared, self.usage, self.settings = declared, usage, settings
        self.dialect, self.lipari, self.problems = dialect, dialect.is_lipari, problems
        self.variables: dict[str, Binder] = {}
        self.enclosure: Enclosure | None = None
        self.inline_modules: list[ModuleDeclaration] = []
        self.rule_name: str | None = None

    def handlers(self) -> Handlers:
        """The kinds of node that need more than the lowering of their parts."""
        return {TypeName: self.type_name}

    @cached_property
    def _handlers(self) -> Handlers:
        return self.handlers()

    def lower(self, node: Node) -> Any:
        handler = self._handlers.get(type(node))
        return self.rebuilt(node) if handler is None else handler(node)

    def rebuilt(self, node: Kind) -> Kind:
        kind = type(node)
        if kind is terms.Literal:
            return node
        names: tuple[str, ...] = kind.__match_args__
        parts = []
        for name in names[1:]:
            part = getattr(node, name)
            if isinstance(part, Node):
                part = self.lower(part)
            elif isinstance(part, tuple):
                part = tuple(
                    [self.lower(item) if isinstance(item, Node) else item for item in part]
                )
            parts.append(part)
        return kind(node.span, *parts)

    def term(self, term: Term) -> Term:
        lowered: Term = self.lower(term)
        return lowered

    def terms(self, surface: Iterable[Term]) -> tuple[Term, ...]:
        return tuple([self.lower(term) for term in surface])

    def bind(self, binders: Iterable[Binder]) -> dict[str, Binder]:
        """Brings variables into scope, and gives the scope to go back to."""
        outer = self.variables
        self.variables = outer | {binder.name: binder for binder in binders}
        return outer

    def is_variable(self, name: str) -> bool:
        return name in self.variables or (
            self.enclosure is not None and self.enclosure.offers(name)
        )

    def variable(self, name: str, span: Span) -> Term:
        """From inside an inline module, a variable around it is a location of the instance."""
        if name in self.variables:
            return Variable(span, self.variables[name])
        assert self.enclosure is not None
        self.enclosure.used.setdefault(name, span)
        return terms.Read(span, name)

    @cached_property
    def constants(self) -> frozenset[str]:
        declared = self.declared
        return frozenset().union(
            *(universe.members for universe in declared.universes.values()),
            *(enumeration.members for enumeration in declared.enumerations.values()),
            self.tags,
            (agent.name for agent in declared.agents if self.lipari and not agent.members),
        )

    @cached_property
    def tags(self) -> dict[str, list[tuple[str, int]]]:
        """For each tag, the types that have it, with its number of fields in each."""
        found: dict[str, list[tuple[str, int]]] = {}
        for data in self.declared.data_types.values():
            for variant in data.variants:
                if variant.tag is not None:
                    found.setdefault(variant.tag, []).append((data.name, len(variant.fields)))
        return found

    def is_function(self, name: str) -> bool:
        return name in self.declared.functions or name == PROGRAM

    def is_universe(self, name: str) -> bool:
        return name in self.declared.universes or name == AGENTS

    def is_declared_term(self, name: str) -> bool:
        declared = self.declared
        return (
            self.is_function(name)
            or self.is_universe(name)
            or name in declared.derived
            or name in declared.enumerations
            or name in declared.data_types
            or name in self.constants
        )

    def is_free(self, name: str) -> bool:
        """Nothing in the specification gives this name a meaning."""
        return not (
            self.is_variable(name)
            or self.is_declared_term(name)
            or name in self.declared.rules
            or self.usage.is_location(name)
        )

    def hides_library(self, name: str) -> bool:
        return name in self.usage.locals or (self.lipari and name in self.usage.assigned)

    def builtin(self, name: str) -> Builtin | None:
        builtin = BUILTINS.get(name)
        if builtin is None or builtin.plugin not in self.dialect.plugins:
            return None
        return None if self.hides_library(name) else builtin

    def type_name(self, written: TypeName, *, in_signature: bool = False) -> TypeName:
        declared, name = self.declared, written.name
        if self.is_universe(name) or name in declared.enumerations or name in declared.data_types:
            return written
        if name.upper() in BUILTIN_TYPES:
            return TypeName(written.span, name.upper())
        # The types in CoreASM's signatures need not exist.
        if self.lipari or not in_signature:
            known = (
                *BUILTIN_TYPES,
                *declared.universes,
                *declared.enumerations,
                *declared.data_types,
            )
            message = f"There is no type `{name}`.{self.problems.suggestion(name, known)}"
            severity: Severity = "warning" if in_signature else "error"
            self.problems.report("unknown-type", message, written.span, severity)
        return TypeName(written.span, "ELEMENT")

    def refused(self, code: Code, message: str, span: Span) -> Rule:
        """An error in Lipari. CoreASM loads such a file, and fails only if the place is reached."""
        self.problems.report(code, message, span, "error" if self.lipari else "warning")
        return failing_rule(span, message)

    def refused_term(self, code: Code, message: str, span: Span) -> Term:
        return failing_term(span, self.refused(code, message, span))
