"""Reads PlusCal: gather the modules and the configuration, parse each, lower them together."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Final
from weakref import WeakKeyDictionary

from lipari.core import terms
from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Term, Variable, descendants
from lipari.core.reading import Reading
from lipari.core.source import Loader, Source, SourceUnavailableError, Span, UnreadableSourceError
from lipari.core.specification import EnumerationDeclaration, Specification
from lipari.notations import recognition
from lipari.notations.pluscal.lowering import standard
from lipari.notations.pluscal.lowering.assembly import Assembly
from lipari.notations.pluscal.lowering.scopes import Entity, Known, Own
from lipari.notations.pluscal.lowering.steps import NO_VALUE
from lipari.notations.pluscal.parsing.configurations import parse_configuration
from lipari.notations.pluscal.parsing.expressions import Expressions
from lipari.notations.pluscal.parsing.modules import parse_module
from lipari.notations.pluscal.refusals import RefusalError, reporting
from lipari.notations.pluscal.syntax import Configuration, Instance, Module, Name
from lipari.notations.problems import Problems
from lipari.notations.size import size_of, too_large
from lipari.values.atoms import Constant

_ASSEMBLIES: Final[WeakKeyDictionary[Specification, Assembly]] = WeakKeyDictionary()


class _Files:
    def __init__(self, main: Source, loader: Loader, limits: Limits, problems: Problems) -> None:
        self._loader, self._limits, self._problems = loader, limits, problems
        self.sources = {main.name: main}
        self.modules: dict[str, Module] = {}
        self.missing: list[str] = []
        self._open: list[str] = []

    def _source(self, file: str, asker: Span) -> Source:
        self.sources[file] = source = Source(file, self._loader.read(file))
        if sum(size_of(each.text) for each in self.sources.values()) > self._limits.source_bytes:
            message = too_large("The model with all its modules", self._limits)
            raise RefusalError("file-too-large", message, asker)
        return source

    def module(self, source: Source) -> Module | None:
        module = parse_module(source, self._limits, self._problems)
        if module is not None:
            self._gather(module)
        return module

    def _gather(self, module: Module) -> None:
        self._open.append(module.name)
        for inner in module.inner:
            self._gather(inner)
            self.modules[inner.name] = inner
        named = (each.body for each in module.definitions if isinstance(each.body, Instance))
        instances = (Name(each.span, each.module) for each in (*module.instances, *named))
        for name in (*module.extends, *instances):
            if name.name in self._open:
                raise RefusalError("syntax", f"The module `{name.name}` needs itself.", name.span)
            if name.name not in (*self.modules, *self.missing, *standard.MODULES):
                self._fetch(name)
        self._open.pop()

    def _fetch(self, name: Name) -> None:
        try:
            file = self._loader.resolve(f"{name.name}.tla", name.span.file)
            source = self._source(file, name.span)
        except UnreadableSourceError as error:
            raise RefusalError("unavailable-file", str(error), name.span) from None
        except SourceUnavailableError as error:
            self.missing.append(name.name)
            message = f"Lipari lacks the module `{name.name}`. {error}"
            if name.name not in standard.COMMUNITY_MODULES:
                self._problems.report("module-unavailable", message, name.span, "warning")
            return
        if misfit := recognition.misfit(source, recognition.PLUSCAL):
            raise RefusalError(*misfit, name.span)
        self._open.append(name.name)
        if module := self.module(source):
            self.modules[name.name] = module
        self._open.pop()

    def with_algorithm(self, main: Module) -> Module | None:
        found = [main]
        for module in found:
            if module.algorithm:
                return module
            names = [each.name for each in module.extends] + [i.module for i in module.instances]
            found += [m for name in names if (m := self.modules.get(name)) and m not in found]
        return None

    def configuration(self, main: Module) -> Configuration:
        reference = PurePosixPath(main.span.file.replace("\\", "/")).stem + ".cfg"
        try:
            file = self._loader.resolve(reference, main.span.file)
        except SourceUnavailableError as error:
            raise RefusalError("unavailable-file", str(error), main.span) from None
        try:
            source = self._source(file, main.span)
        except UnreadableSourceError as error:
            raise RefusalError("unavailable-file", str(error), main.span) from None
        except SourceUnavailableError:
            return Configuration(reference)
        return parse_configuration(source, self._limits, self._problems)


def read_pluscal(source: Source, loader: Loader, limits: Limits) -> Reading:
    problems = Problems()
    files = _Files(source, loader, limits, problems)
    specification = None
    with reporting(problems):
        specification = _assemble(source, files, problems)
    diagnostics = problems.in_source_order(files.sources)
    return Reading(specification or Specification(source.name), diagnostics, files.sources)


def read_configuration(source: Source, limits: Limits) -> Reading:
    """By itself it declares nothing, and only its syntax can be checked."""
    problems = Problems()
    parse_configuration(source, limits, problems)
    return Reading(Specification(source.name), tuple(problems.found), {source.name: source})


def _assemble(source: Source, files: _Files, problems: Problems) -> Specification | None:
    main = files.module(source)
    if main is None:
        return None
    home = files.with_algorithm(main)
    if home is None and not problems.has_errors:
        message = (
            f"The module `{main.name}` has no PlusCal algorithm: Lipari runs the text that starts "
            "with `--algorithm`, not specifications in plain TLA+."
        )
        raise RefusalError("no-algorithm", message, main.span)
    configuration = files.configuration(main)
    if home is None or problems.has_errors:
        return None
    assembly = Assembly(configuration, problems)
    assembly.missing_modules = tuple(files.missing)
    specification = assembly.specification(source.name, main, home, files.modules)
    if specification is not None:
        _ASSEMBLIES[specification] = assembly
    return specification


def read_typed_term(
    source: Source,
    specification: Specification,
    variables: Sequence[Binder],
    limits: Limits,
    problems: Problems,
) -> Term | None:
    """In TLA+, or failing that in Lipari's syntax, in which the page shows locations and values."""
    from lipari.notations.native.reading import read_lipari_term

    assembly = _ASSEMBLIES.get(specification)
    if assembly is None:
        return read_lipari_term(source, specification, variables, limits, problems)
    names: dict[str, Entity] = {"self": Known(terms.Self(Span(source.name, 0, 0)))}
    names |= {binder.name: Known(Variable(binder.span, binder)) for binder in variables}
    assembly.problems, assembly.work = Problems(), 0
    try:
        names = _own_variables(source, assembly) | names
        return assembly.term(
            Expressions(source, 0, limits).lone_expression(), assembly.top.inner(names)
        )
    except RefusalError as refusal:
        others = Problems()
        known = _with_model_values(specification, assembly)
        term = read_lipari_term(source, known, variables, limits, others)
        if term is None or others.has_errors or _has_unknown_names(term, assembly, specification):
            problems.add(refusal.diagnostic)
            return None
        return term


def _own_variables(source: Source, assembly: Assembly) -> dict[str, Entity]:
    """Inside a step, a process's variable with no index is that process's, as in the algorithm."""
    names: dict[str, Entity] = {}
    for variable in (
        each.variable
        for scope in assembly.scopes.values()
        for each in scope.names.values()
        if isinstance(each, Own)
    ):
        uses = list(re.finditer(rf"\b{re.escape(variable.name)}\b(\s*[\[(])?", source.text))
        if uses and not any(use[1] for use in uses):
            span = Span(source.name, *uses[0].span())
            me, whole = terms.Self(span), assembly.whole(variable, assembly.top, span)
            is_mine = terms.Operation(span, "memberof", (me, assembly.domain_of(variable)))
            mine = terms.Read(span, variable.name, (me,))
            names[variable.name] = Known(terms.Conditional(span, is_mine, mine, whole))
    return names


def _with_model_values(specification: Specification, assembly: Assembly) -> Specification:
    """As an enumeration, since Lipari takes a name with no capital for a location."""
    entities = map(assembly.top.lookup, assembly.top.visible())
    values = (each.term for each in entities if isinstance(each, Known))
    constants = (each.value for each in values if isinstance(each, terms.Literal))
    names = dict.fromkeys(
        each.name for each in (NO_VALUE, *constants) if isinstance(each, Constant)
    )
    declared = EnumerationDeclaration(Span(specification.file, 0, 0), "$model", tuple(names))
    return replace(specification, enumerations={declared.name: declared})


def _has_unknown_names(term: Term, assembly: Assembly, specification: Specification) -> bool:
    """Lipari would take a misspelt name for a new location or constant."""
    for part in descendants(term):
        if isinstance(part, terms.Read) and part.function not in specification.functions:
            return True
        if isinstance(part, terms.Literal) and isinstance(part.value, Constant):
            is_agent = any(agent.name == part.value.name for agent in specification.agents)
            if (
                not is_agent
                and part.value is not NO_VALUE
                and not assembly.top.lookup(part.value.name)
            ):
                return True
    return False
