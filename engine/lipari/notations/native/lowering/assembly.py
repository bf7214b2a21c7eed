"""Makes a specification of the declarations of a file and all that it includes."""

from dataclasses import replace
from pathlib import PurePosixPath
from typing import TypeVar

from lipari.core import specification as core
from lipari.core import terms
from lipari.core.nodes import Binder, Node, Term
from lipari.core.specification import Specification
from lipari.core.terms import TypeName
from lipari.notations.native.dialect import Dialect
from lipari.notations.native.lowering.claims import Claims
from lipari.notations.native.lowering.headings import Headings
from lipari.notations.native.lowering.options import read_options
from lipari.notations.native.lowering.scopes import Handlers
from lipari.notations.native.lowering.usage import usage_in
from lipari.notations.native.surface import Declared, Name
from lipari.notations.problems import Problems

Declaration = TypeVar("Declaration", bound=Node)


class _Bodies(Claims):
    def handlers(self) -> Handlers:
        return super().handlers() | {
            core.RuleDeclaration: self._rule_declaration,
            core.DerivedDeclaration: self._derived_declaration,
            core.FunctionDeclaration: self._function,
        }

    def declaration(self, declaration: Declaration) -> Declaration:
        self.variables, self.enclosure, self.rule_name = {}, None, None
        lowered: Declaration = self.lower(declaration)
        return lowered

    def table(self, table: dict[str, Declaration]) -> dict[str, Declaration]:
        return {name: self.declaration(declaration) for name, declaration in table.items()}

    def _rule_declaration(self, rule: core.RuleDeclaration) -> Node:
        self.rule_name = rule.name
        return replace(rule, body=self.within(rule.parameters, rule.body))

    def _derived_declaration(self, function: core.DerivedDeclaration) -> Node:
        self.bind(function.parameters)
        return replace(function, body=self.term(function.body))

    def _function(self, function: core.FunctionDeclaration) -> Node:
        domain = tuple(self.type_name(kind, in_signature=True) for kind in function.domain)
        values, parameters = self._values(function), function.parameters
        self.bind(parameters)
        initial = None if function.initial is None else self.term(function.initial)
        # A single value cannot be a table, so it is meant for every location.
        is_single = isinstance(initial, terms.Literal)
        if (
            self.lipari
            and is_single
            and not parameters
            and not self._is_enumeration(function.initial)
        ):
            parameters = tuple(Binder(kind.span, "_") for kind in domain)
        return replace(
            function, domain=domain, range=values, parameters=parameters, initial=initial
        )

    def _is_enumeration(self, term: Term | None) -> bool:
        return term is not None and self.global_name(term) in self.declared.enumerations

    def _values(self, function: core.FunctionDeclaration) -> Term | TypeName | None:
        values, is_input = function.range, function.kind == "monitored"
        if values is None:
            return None
        if not isinstance(values, TypeName):
            return self.term(values) if is_input else TypeName(values.span, "ELEMENT")
        is_term = values.name in self.declared.derived or values.name in self.declared.functions
        if is_input and is_term:
            return self.term(Name(values.span, values.name, values.span))
        return self.type_name(values, in_signature=not is_input)


def assemble(
    file: str, declared: list[Declared], dialect: Dialect, problems: Problems
) -> Specification:
    headings = Headings(dialect, problems)
    for item in declared:
        headings.add(item.declaration)
    usage = usage_in(declared, headings.rules)
    if dialect.is_lipari:
        headings.add_extended_universes(declared, usage)
    else:
        headings.add_init_agent()
        headings.classify_as_coreasm_does(usage)
    options = read_options(headings.options, dialect, problems)
    usual: core.Schedule = "all" if dialect.is_lipari else "subset"
    schedule = headings.schedule.schedule if headings.schedule else options.schedule or usual
    outline = Specification(
        file,
        headings.functions,
        headings.derived,
        headings.rules,
        headings.universes,
        headings.enumerations,
        headings.data_types,
        headings.modules,
        exported_module=_exported(file, headings.modules),
        agents=tuple(headings.agents),
        schedule=schedule,
        avoids_clashes=schedule == "subset" or not dialect.is_lipari,
        checks_types=options.checks_types,
        checks_initial_state=dialect.is_lipari,
        drops_blank_lines=not dialect.is_lipari,
        may_stutter=headings.may_stutter,
        deadlock=headings.deadlock.meaning if headings.deadlock else "blocked",
    )
    bodies = _Bodies(outline, usage, dialect, options.settings, problems)
    modules = bodies.table(headings.modules)
    specification = replace(
        outline,
        functions=bodies.table(headings.functions),
        derived=bodies.table(headings.derived),
        rules=bodies.table(headings.rules),
        data_types=bodies.table(headings.data_types),
        invariants=tuple(map(bodies.declaration, headings.invariants)),
        agents=tuple(map(bodies.declaration, headings.agents)),
        properties=tuple(map(bodies.declaration, headings.properties)),
        constraints=tuple(map(bodies.declaration, headings.constraints)),
        fairness=tuple(map(bodies.declaration, headings.fairness)),
        modules=modules,
    )
    for module in bodies.inline_modules:
        if headings.claim(module.name, "a module", module.span):
            modules[module.name] = module
    return specification


def _exported(file: str, modules: dict[str, core.ModuleDeclaration]) -> str | None:
    """Of the file's own top-level modules, the one named like the file, or else the first."""
    own = [name for name, module in modules.items() if module.span.file == file] or list(modules)
    stem = PurePosixPath(file.replace("\\", "/")).stem.lower()
    return next((name for name in own if name.lower() == stem), next(iter(own), None))
