"""Reads Lipari and CoreASM: gather the files, parse each, lower them together."""

from collections.abc import Iterator, Sequence
from typing import Final
from weakref import WeakKeyDictionary

from lipari.core.codes import Code
from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Term
from lipari.core.reading import Reading
from lipari.core.source import Loader, Source
from lipari.core.specification import Specification
from lipari.notations import recognition
from lipari.notations.native import dialect, plugins
from lipari.notations.native.dialect import Dialect
from lipari.notations.native.files import Files
from lipari.notations.native.lowering.assembly import assemble
from lipari.notations.native.lowering.patterns import Lowering
from lipari.notations.native.lowering.scopes import Settings
from lipari.notations.native.lowering.usage import Usage, usage_of
from lipari.notations.native.parsing.declarations import Parser
from lipari.notations.native.reuse import declarations_of
from lipari.notations.native.surface import Declared, Include
from lipari.notations.native.tokens import tokenize, with_tab_blocks
from lipari.notations.problems import Problems
from lipari.notations.recognition import Notation

_USAGE: Final[WeakKeyDictionary[Specification, Usage]] = WeakKeyDictionary()
_PLUGIN_CODES: Final[tuple[Code, ...]] = ("unknown-plugin", "unsupported-plugin")


def read_native(source: Source, notation: Notation, loader: Loader, limits: Limits) -> Reading:
    problems = Problems()
    files = Files(notation, loader, limits, problems, {})
    files.add(source)
    spoken = _dialect(files, source)
    # What is missing would be reported again at each of its uses.
    lacks_plugin = any(problem.code in _PLUGIN_CODES for problem in problems.found)
    declared = list(
        _declarations(source.name, files, spoken, Problems() if lacks_plugin else problems)
    )
    was_read = files.is_complete and not problems.full
    specification = assemble(source.name, declared, spoken, problems if was_read else Problems())
    return Reading(specification, problems.in_source_order(files.sources), files.sources)


def _dialect(files: Files, main: Source) -> Dialect:
    if files.notation is recognition.LIPARI:
        return dialect.LIPARI
    # A file that is meant to be included may count on the `use` lines of the one that does so.
    is_part = files.lexed[main.name].tokens[0].key != "CoreASM"
    used = files.used | (plugins.USUAL if is_part and "Standard" not in files.used else set())
    return dialect.coreasm(used | {"Modularity"} if files.included_at else used)


def _declarations(
    file: str, files: Files, spoken: Dialect, problems: Problems
) -> Iterator[Declared]:
    lexed = files.lexed[file]
    if "TabBlocks" in spoken.plugins:
        lexed = with_tab_blocks(lexed)
    for declared in declarations_of(Parser(lexed, spoken, files.limits, problems)):
        if not isinstance(declared.declaration, Include):
            yield declared
        elif included := files.included_at.get((file, declared.declaration.span.start)):
            yield from _declarations(included, files, spoken, problems)


def read_lipari_term(
    source: Source,
    specification: Specification,
    variables: Sequence[Binder],
    limits: Limits,
    problems: Problems,
) -> Term | None:
    lexed = tokenize(source, problems, long_strings=False)
    parser = Parser(lexed, dialect.LIPARI, limits, problems)
    written = parser.lone_term()
    if written is None:
        return None
    if specification not in _USAGE:
        _USAGE[specification] = usage_of(specification)
    known = _USAGE[specification]
    own = {*parser.mentions.locals, *(place.name for place in parser.mentions.places)}
    usage = Usage(known.assigned, own, known.with_result)
    lowering = Lowering(specification, usage, dialect.LIPARI, Settings(), problems)
    lowering.bind(variables)
    term = lowering.term(written)
    for module in lowering.inline_modules:
        problems.report("unsupported-feature", "A module cannot be declared here.", module.span)
    return term
