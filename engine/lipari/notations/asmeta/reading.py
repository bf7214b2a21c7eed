"""Reads an AsmetaL machine with its modules."""

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.source import Loader, Source
from lipari.notations.asmeta.imports import Imports
from lipari.notations.asmeta.lowering.assembly import Assembly
from lipari.notations.asmeta.phrases import AsmetaPhrases
from lipari.notations.phrases import OWN_PHRASES
from lipari.notations.problems import Problems


def read_asmeta(source: Source, loader: Loader, limits: Limits) -> Reading:
    problems = Problems()
    imports = Imports(loader, limits, problems)
    imports.add(source)
    # What could not be read would be reported again at each of its uses.
    was_read = all(problem.severity != "error" for problem in problems.found)
    assembly = Assembly(imports.in_order, problems if was_read else Problems())
    specification = assembly.specification()
    OWN_PHRASES[specification] = AsmetaPhrases(assembly.names)
    return Reading(specification, problems.in_source_order(imports.sources), imports.sources)
