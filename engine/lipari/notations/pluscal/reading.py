"""Reads PlusCal: gather the modules and the configuration, parse each, lower them together."""

from typing import Final
from weakref import WeakKeyDictionary

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.source import Loader, Source
from lipari.core.specification import Specification
from lipari.notations.pluscal.files import Files
from lipari.notations.pluscal.lowering.assembly import Assembly
from lipari.notations.pluscal.parsing.configurations import parse_configuration
from lipari.notations.pluscal.refusals import RefusalError, reporting
from lipari.notations.problems import Problems

ASSEMBLIES: Final[WeakKeyDictionary[Specification, Assembly]] = WeakKeyDictionary()
"""What the names of each model mean, for the terms that people type about it."""


def read_pluscal(source: Source, loader: Loader, limits: Limits) -> Reading:
    problems = Problems()
    files = Files(source, loader, limits, problems)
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


def _assemble(source: Source, files: Files, problems: Problems) -> Specification | None:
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
        ASSEMBLIES[specification] = assembly
    return specification
