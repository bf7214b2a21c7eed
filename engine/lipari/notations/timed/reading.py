"""Reads a `.tasm` file."""

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.source import Source
from lipari.notations.phrases import OWN_PHRASES
from lipari.notations.problems import Problems
from lipari.notations.timed.assembly import Assembly
from lipari.notations.timed.parser import Parser
from lipari.notations.timed.phrases import TimedPhrases


def read_timed(source: Source, limits: Limits) -> Reading:
    problems = Problems()
    file = Parser(source, limits, problems).file()
    # What could not be read would be reported again at each of its uses.
    assembly = Assembly(source.name, file, Problems() if problems.has_errors else problems)
    specification = assembly.specification()
    OWN_PHRASES[specification] = TimedPhrases(assembly.names)
    return Reading(specification, problems.in_source_order([source.name]), {source.name: source})
