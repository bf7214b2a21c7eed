"""Sorts the declarations of all files into tables, before any body is lowered."""

from dataclasses import dataclass, field, replace
from typing import TypeVar

from lipari.core import specification as core
from lipari.core import temporal
from lipari.core.diagnostics import Note
from lipari.core.nodes import Node, Term
from lipari.core.source import Span
from lipari.notations.native import surface
from lipari.notations.native.dialect import Dialect
from lipari.notations.native.lowering.usage import Usage
from lipari.notations.native.surface import Declared
from lipari.notations.problems import Problems

Declaration = TypeVar("Declaration", bound=Node)

MAIN = "Main"
INIT_AGENT = "InitAgent"


@dataclass
class Headings:
    dialect: Dialect
    problems: Problems
    functions: dict[str, core.FunctionDeclaration] = field(default_factory=dict)
    derived: dict[str, core.DerivedDeclaration] = field(default_factory=dict)
    rules: dict[str, core.RuleDeclaration] = field(default_factory=dict)
    universes: dict[str, core.UniverseDeclaration] = field(default_factory=dict)
    enumerations: dict[str, core.EnumerationDeclaration] = field(default_factory=dict)
    data_types: dict[str, core.DataDeclaration] = field(default_factory=dict)
    modules: dict[str, core.ModuleDeclaration] = field(default_factory=dict)
    agents: list[core.AgentDeclaration] = field(default_factory=list)
    invariants: list[core.Invariant] = field(default_factory=list)
    properties: list[temporal.Property] = field(default_factory=list)
    constraints: list[temporal.Constraint] = field(default_factory=list)
    fairness: list[temporal.Fairness] = field(default_factory=list)
    deadlock: surface.DeadlockChoice | None = None
    may_stutter: bool = False
    options: list[surface.Option] = field(default_factory=list)
    header: surface.Header | None = None
    init: surface.Init | None = None
    schedule: surface.ScheduleChoice | None = None
    # By name space and name: what it is, and where that is said.
    _claims: dict[tuple[str, str], tuple[str, Span]] = field(default_factory=dict)

    def claim(self, name: str, what: str, span: Span) -> bool:
        """False, and an error, if the name is taken. Several types may share a constant."""
        if what in ("an invariant", "a property"):
            space = what
        elif what in ("a rule", "a module") and not self.dialect.is_lipari:
            space = "rules"
        else:
            space = "names"
        earlier = self._claims.get((space, name))
        if earlier is None:
            self._claims[space, name] = what, span
            return True
        if {what, earlier[0]} in ({"a constant"}, {"a constant", "an agent"}):
            return True
        self._duplicate(f"`{name}` is already declared as {earlier[0]}.", span, earlier[1])
        return False

    def _duplicate(self, message: str, span: Span, first: Span) -> None:
        note = Note("The first declaration is here.", first)
        self.problems.report("duplicate-declaration", message, span, note=note)

    def _enter(self, table: dict[str, Declaration], name: str, what: str, new: Declaration) -> None:
        if self.claim(name, what, new.span):
            table[name] = new

    def add(self, new: Node) -> None:
        match new:
            case core.FunctionDeclaration():
                self._enter(self.functions, new.name, "a function", new)
            case core.DerivedDeclaration():
                self._enter(self.derived, new.name, "a derived function", new)
            case core.RuleDeclaration():
                self._enter(self.rules, new.name, "a rule", new)
                if new.name == MAIN and self.dialect.is_lipari and self.rules.get(MAIN) is new:
                    self._add_agent(MAIN, new)
            case core.ModuleDeclaration():
                self._enter(self.modules, new.name, "a module", new)
            case core.UniverseDeclaration():
                self._enter(self.universes, new.name, "a universe", new)
                self._add_constants(new.members, new.span)
            case core.EnumerationDeclaration():
                self._enter(self.enumerations, new.name, "an enumeration", new)
                self._add_constants(new.members, new.span)
            case core.DataDeclaration():
                self._add_data(new)
            case core.Invariant():
                if new.name is None or self.claim(new.name, "an invariant", new.span):
                    self.invariants.append(new)
            case temporal.Property():
                if new.name is None or self.claim(new.name, "a property", new.span):
                    self.properties.append(new)
            case temporal.Constraint():
                self.constraints.append(new)
            case temporal.Fairness():
                self.fairness.append(new)
            case surface.Agent():
                if self.claim(new.name, "an agent", new.span):
                    self.rules[new.name] = core.RuleDeclaration(new.span, new.name, (), new.body)
                    self._add_agent(new.name, self.rules[new.name], new.members)
            case _:
                self._add_setting(new)

    def _add_setting(self, new: Node) -> None:
        match new:
            case surface.Option():
                self.options.append(new)
            case surface.Header():
                self.header = self.header or new
            case surface.Init() if self.init is not None:
                self._duplicate("There is already an `init` line.", new.span, self.init.span)
            case surface.Init():
                self.init = new
            case surface.ScheduleChoice() if self.schedule is not None:
                self._duplicate("There is already a `schedule`.", new.span, self.schedule.span)
            case surface.ScheduleChoice():
                self.schedule = new
            case surface.DeadlockChoice() if self.deadlock is not None:
                self._duplicate("There is already a `deadlock` line.", new.span, self.deadlock.span)
            case surface.DeadlockChoice():
                self.deadlock = new
            case surface.Stuttering():
                self.may_stutter = True

    def _add_constants(self, names: tuple[str, ...], span: Span) -> None:
        for name in names:
            self.claim(name, "a constant", span)

    def _add_data(self, data: core.DataDeclaration) -> None:
        self._enter(self.data_types, data.name, "a data type", data)
        seen: dict[str, Span] = {}
        for variant in data.variants:
            if variant.tag in seen:
                message = f"`{data.name}` already has the tag `{variant.tag}`."
                self._duplicate(message, variant.span, seen[variant.tag])
            elif variant.tag is not None:
                seen[variant.tag] = variant.span

    def _add_agent(
        self, name: str, program: core.RuleDeclaration, members: Term | None = None
    ) -> None:
        if program.parameters:
            message = f"`{program.name}` is the program of an agent, so it cannot have parameters."
            self.problems.report("wrong-arity", message, program.parameters[0].span)
        self.agents.append(core.AgentDeclaration(program.span, name, program.name, members))

    def add_init_agent(self) -> None:
        init, header = self.init, self.header
        if init is not None and init.rule in self.rules:
            self._add_agent(INIT_AGENT, self.rules[init.rule])
        elif init is not None:
            hint = self.problems.suggestion(init.rule, self.rules)
            self.problems.report(
                "unknown-rule", f"There is no rule `{init.rule}`.{hint}", init.span
            )
        elif header is not None and not header.is_module and not self.modules:
            message = "This specification has no `init` line to name its first rule."
            self.problems.report("missing-init", message, header.span)

    def add_extended_universes(self, declared: list[Declared], usage: Usage) -> None:
        """In Lipari, extending a universe is enough to declare it."""
        for item in declared:
            own = {binder.name for binder in getattr(item.declaration, "parameters", ())}
            for name in item.mentions.universes:
                word = name.name
                is_taken = ("names", word) in self._claims or word in own or word == core.AGENTS
                is_location = 0 in usage.assigned.get(word, ()) or not word[0].isupper()
                if not (is_taken or is_location or name.arguments):
                    self.add(core.UniverseDeclaration(name.span, word, ()))

    def classify_as_coreasm_does(self, usage: Usage) -> None:
        """It never asks for a monitored function, and forgets the class of one with `initially`."""
        for name, function in self.functions.items():
            has_initially = function.initial is not None and not function.parameters
            if function.kind != "controlled" and has_initially and name in usage.assigned:
                self.functions[name] = replace(function, kind="controlled")
            elif function.kind == "monitored":
                self.functions[name] = replace(function, kind="static")
                message = f"As in CoreASM, nothing asks for `{name}`: it keeps its first value."
                self.problems.report("unsupported-feature", message, function.span, "hint")
