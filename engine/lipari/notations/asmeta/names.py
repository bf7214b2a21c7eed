"""What the modules of a machine declare, and which of it each module can see."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Final, TypeAlias

from lipari.core.nodes import Binder
from lipari.core.specification import AGENTS, OVERLOAD_MARK, PROGRAM
from lipari.notations.asmeta import syntax
from lipari.notations.asmeta.domains import AGENT, RESERVE, Domain

SELF: Final = "self"
_RESERVED: Final = (AGENTS, PROGRAM, SELF, "result", "Agent", "Reserve")


@dataclass(eq=False)
class Symbol:
    name: syntax.Name
    core: str
    """Its name in the core tree, which no other declaration has."""


@dataclass(eq=False)
class DomainSymbol(Symbol):
    domain: Domain
    heading: syntax.DomainHeading


@dataclass(eq=False)
class ElementSymbol(Symbol):
    domain: Domain


@dataclass(eq=False)
class FunctionSymbol(Symbol):
    kind: str
    domain: Domain | None
    parameters: tuple[Domain, ...]
    codomain: Domain
    heading: syntax.FunctionHeading
    definition: tuple[syntax.Module, syntax.Definition] | None = None

    @property
    def is_dynamic(self) -> bool:
        return self.kind not in ("static", "derived")

    @property
    def is_element(self) -> bool:
        """`static door: Door`, with no definition, makes an element of an abstract domain."""
        is_bare = self.kind == "static" and not self.parameters and self.definition is None
        return is_bare and self.codomain.base.kind == "abstract"


@dataclass(eq=False)
class RuleSymbol(Symbol):
    parameters: tuple[Domain, ...]
    returns: Domain
    definition: syntax.RuleDefinition


Visible: TypeAlias = dict[str, list[Symbol]]


@dataclass
class Names:
    main: syntax.Module
    own: dict[syntax.Module, list[Symbol]] = field(default_factory=lambda: defaultdict(list))
    defined_domains: set[Domain] = field(default_factory=set)
    universes: set[Domain] = field(default_factory=lambda: {AGENT, RESERVE})
    """The domains whose members are part of the state."""
    enumerations: dict[Domain, tuple[str, ...]] = field(default_factory=dict)
    made_types: dict[Domain, str] = field(default_factory=dict)
    cells: dict[Binder, str] = field(default_factory=dict)
    """The hidden location of each variable that is assigned."""
    locals: list[FunctionSymbol] = field(default_factory=list)
    remembered: dict[FunctionSymbol, None] = field(default_factory=dict)
    """The functions that stand in a `pre`."""
    temporal: dict[FunctionSymbol, bool] = field(default_factory=dict)
    """Whether a function's definition has a temporal operator in it."""
    expansions: int = 0
    """How many such definitions the formula that is being lowered has used."""
    rules_with_result: set[str] = field(default_factory=set)
    variables: dict[Binder, Domain] = field(default_factory=dict)
    _taken: set[str] = field(default_factory=lambda: set(_RESERVED))

    @property
    def has_programs(self) -> bool:
        return any(state.is_default and state.programs for state in self.main.states)

    @cached_property
    def all_declared(self) -> Visible:
        """Whoever watches or tests a machine sees also what its modules keep to themselves."""
        visible = self.visible_in(self.main)
        for symbol in (*(each for own in self.own.values() for each in own), *self.locals):
            if symbol not in visible[symbol.name.text]:
                visible[symbol.name.text].append(symbol)
        return visible

    def unique(self, name: str) -> str:
        core, count = name, 1
        while core in self._taken:
            count += 1
            core = f"{name}{OVERLOAD_MARK}{count}"
        self._taken.add(core)
        return core

    def visible_in(self, module: syntax.Module) -> Visible:
        """Its own declarations, and then what its imports and theirs export."""
        visible: Visible = defaultdict(list)

        seen: set[tuple[syntax.Module, frozenset[str] | None]] = set()

        def add(each: syntax.Module, wanted: frozenset[str] | None) -> None:
            if (each, wanted) in seen:
                return
            seen.add((each, wanted))
            offered = None if each is module else _texts(each.exports)
            for symbol in self.own[each]:
                known = visible[symbol.name.text]
                if (
                    _is_listed(symbol, offered)
                    and _is_listed(symbol, wanted)
                    and symbol not in known
                ):
                    known.append(symbol)
            for clause, other in each.imported:
                add(other, _texts(clause.names))

        add(module, None)
        return visible

    def hider_of(self, name: str) -> syntax.Module | None:
        """A module that declares a name which is not visible where it is used."""
        declaring = (m for m, own in self.own.items() if any(s.name.text == name for s in own))
        return next(declaring, None)


def _texts(names: tuple[syntax.Name, ...] | None) -> frozenset[str] | None:
    return None if names is None else frozenset(name.text for name in names)


def _is_listed(symbol: Symbol, names: frozenset[str] | None) -> bool:
    # Whoever gets a function must be able to name its domains and their values.
    is_public = isinstance(symbol, ElementSymbol | DomainSymbol)
    return names is None or is_public or symbol.name.text in names
