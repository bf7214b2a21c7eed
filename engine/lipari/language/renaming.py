"""Gives a thing another name, and reads the result to be sure that nothing else has changed."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Mapping

from lipari.core.diagnostics import TextEdit, edited
from lipari.core.reading import Reading
from lipari.core.source import Span
from lipari.language.answers import CannotError
from lipari.language.models import Model
from lipari.language.names.index import Index, Symbol
from lipari.language.references import Family
from lipari.language.text import WORD
from lipari.notations.recognition import is_model
from lipari.notations.typography import composed


def is_own(file: str) -> bool:
    """It is neither fetched nor built in."""
    return "://" not in file and not file.startswith("<")


def check_renamable(family: Family) -> None:
    name = next(iter(family.symbols)).name
    for span in family.occurrences:
        if not is_own(span.file):
            raise CannotError(f"`{name}` belongs to {span.file}, which is not yours to change.")


def rename(
    family: Family,
    name: str,
    models: Mapping[Index, Model],
    read_with: Callable[[str, Mapping[str, str]], Model],
) -> list[TextEdit]:
    """`read_with` gives the model of a file, with other texts for some files."""
    check_renamable(family)
    old = next(iter(family.symbols)).name
    name = f"${name}" if old.startswith("$") and not name.startswith("$") else name
    if not re.fullmatch(WORD, name) or name.startswith("$") != old.startswith("$"):
        raise CannotError("A name has only letters, digits and `_`, and starts with a letter.")
    if name == old:
        return []
    for index in models:
        for file in index.unread:
            if old in composed(index.sources[file].text):
                raise CannotError(f"{file} may use `{old}`, but is nested too deeply to be read.")
    edits = [TextEdit(span, name) for span in sorted(family.occurrences)]
    by_file: dict[str, list[TextEdit]] = defaultdict(list)
    for edit in edits:
        by_file[edit.span.file].append(edit)
    texts = {
        file: edited(family.occurrences[own[0].span][0][0].sources[file].text, own)
        for file, own in by_file.items()
    }
    moved = _Moved(by_file, name)
    ordered = sorted(models.items(), key=lambda pair: not is_model(pair[1].file))
    wholes = [{*index.own_files} for index, model in ordered if is_model(model.file)]
    for index, before in ordered:
        # A part means what it means in the whole, which may well not be what it does alone.
        is_part = any({*index.own_files} < whole for whole in wholes)
        if not is_part and not texts.keys().isdisjoint(index.sources):
            symbols = [each for each, home in family.symbols.items() if home is index]
            _compare(before, read_with(before.file, texts), symbols, moved)
    return edits


class _Moved:
    def __init__(self, edits: Mapping[str, list[TextEdit]], name: str) -> None:
        self.name = name
        self._starts = {file: [edit.span.start for edit in own] for file, own in edits.items()}
        self._growth: dict[str, list[int]] = {}
        for file, own in edits.items():
            growth = self._growth[file] = [0]
            for _, start, end in (edit.span for edit in own):
                growth.append(growth[-1] + len(name) - (end - start))

    def start(self, span: Span) -> tuple[str, int]:
        """Where the word that started at `span` starts afterwards."""
        before = bisect_left(self._starts.get(span.file, []), span.start)
        return span.file, span.start + self._growth.get(span.file, [0])[before]


def _errors(reading: Reading) -> list[str]:
    return [each.message for each in reading.diagnostics if each.severity == "error"]


def _compare(before: Model, after: Model, symbols: list[Symbol], moved: _Moved) -> None:
    name = moved.name
    was, now = (_errors(each.files.load(each.file)) for each in (before, after))
    if len(now) > len(was):
        news = next((each for each in now if each not in was), now[-1])
        raise CannotError(f"The name `{name}` would be an error in {before.file}: {news}")
    for symbol in symbols:
        wanted = {moved.start(each.span) for each in before.index.uses(symbol)}
        found = [after.index.occurrences.get(place) for place in wanted]
        if not all(found):
            raise CannotError(f"`{name}` has a meaning of its own in this notation.")
        shared = set.intersection(*(set(each.symbols) for each in found if each))
        same = [
            each for each in shared if {use.span[:2] for use in after.index.uses(each)} == wanted
        ]
        if not same:
            raise CannotError(f"`{name}` is taken: in {before.file} it names something else.")
        if (
            all(each.kind != symbol.kind for each in same)
            or before.index.shape != after.index.shape
        ):
            raise CannotError(
                f"`{symbol.name}` has its meaning by how it is spelt, so `{name}` would change "
                "what the model does."
            )
