"""Builds the index of a file, together with the model that it is a part of."""

import re
from contextlib import suppress

from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.source import Source, SourceUnavailableError
from lipari.core.specification import Specification
from lipari.language.names.index import Index
from lipari.language.names.instances import mark_instances
from lipari.language.names.leftovers import declare_leftovers, mark_leftovers, mark_picks
from lipari.language.names.modules import Fetches, ModuleNames
from lipari.language.names.tree import TreeNames
from lipari.loading import Files
from lipari.notations import recognition
from lipari.notations.avalla.parser import Parser
from lipari.notations.nesting.guard import refused_files
from lipari.notations.phrases import OWN_PHRASES
from lipari.notations.problems import Problems
from lipari.notations.recognition import notation_of
from lipari.notations.typography import path_of

_FETCH = re.compile(r'\bfetch\s+from\s+["“]([^"”\n]+)["”]')


def build_index(source: Source, files: Files, limits: Limits) -> Index:
    own = files.load(source.name)
    model = _model_of(source, files, limits) or own
    # What was refused at a glance must not keep an editor waiting while all of it is read.
    unread = refused_files(own) | refused_files(model)
    index = Index({**model.sources, **own.sources, source.name: source}, unread)
    specification = model.specification
    main = index.sources.get(specification.file, source)
    if main.name in unread:
        return index
    if notation_of(main) is recognition.PLUSCAL:
        from lipari.language.names.pluscal import PlusCalNames

        PlusCalNames(index, specification, limits).mark_all()
    elif notation_of(main) is recognition.TIMED:
        from lipari.language.names.timed import TimedNames

        TimedNames(index, main, limits).mark_all()
    else:
        _mark_tree(index, model, main, files)
    modules = list(specification.modules)
    exported = specification.exported_module
    index.shape = len(specification.agents), modules.index(exported) if exported else None
    scenarios = _scenarios(index)
    for file in scenarios:
        mark_picks(index, file)
    for file in index.own_files:
        declare_leftovers(index, file)
    for file in index.own_files:
        mark_leftovers(index, file, may_read=model.has_errors or file in scenarios)
    return index


def _model_of(source: Source, files: Files, limits: Limits) -> Reading | None:
    """That which a scenario loads, or a configuration lies beside."""
    if recognition.names_configuration(source.name):
        reference = re.split(r"[/\\]", source.name)[-1][: -len(".cfg")] + ".tla"
    elif notation_of(source) is recognition.AVALLA and (
        written := Parser(source, limits, Problems()).script().model
    ):
        reference = path_of(written.text)
    else:
        return None
    with suppress(SourceUnavailableError):
        return files.load(files.resolve(reference, source.name))
    return None


def _mark_tree(index: Index, model: Reading, main: Source, files: Files) -> None:
    tree = TreeNames(index, model.specification)
    if notation_of(main) is recognition.ASMETAL:
        from lipari.language.names.asmeta import declare_signature
        from lipari.notations.asmeta.phrases import AsmetaPhrases

        if isinstance(phrases := OWN_PHRASES.get(model.specification), AsmetaPhrases):
            declare_signature(tree, phrases)
    else:
        tree.declare_all()
    tree.declare_claims()
    tree.mark_all()
    fetches = _fetches(index, model, files)
    ModuleNames(tree, fetches).mark_all()
    for file in _scenarios(index):
        mark_instances(index, file, list(fetches))


def _scenarios(index: Index) -> list[str]:
    return [f for f in index.own_files if notation_of(index.sources[f]) is recognition.AVALLA]


def _fetches(index: Index, model: Reading, files: Files) -> Fetches:
    """Found in the text, since the line with a `fetch from` may be the one that is being typed."""
    fetches: dict[Specification, dict[str, Specification]] = {}
    readings = [model]
    for reading in readings:
        index.sources = {**reading.sources, **index.sources}
        fetched = fetches[reading.specification] = {}
        for name in reading.sources:
            text = index.text(name)
            for found in _FETCH.finditer(text.raw):
                if text.code.startswith("fetch", found.start()):
                    with suppress(SourceUnavailableError):
                        module = files.load(files.resolve(found[1], name))
                        fetched[found[1]] = module.specification
                        readings += [module] if module not in readings else []
    return fetches
