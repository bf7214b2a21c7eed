"""The one language service, for the page and for `lipari lsp`. Offsets count code points."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Final

from lipari.core.diagnostics import Diagnostic, Fix, TextEdit
from lipari.core.limits import Limits
from lipari.core.reading import Reading
from lipari.core.recursion import allow_deep_recursion
from lipari.core.source import Loader, Source, SourceUnavailableError, Span
from lipari.language import completion, describing, formatting, paths, renaming, search, structure
from lipari.language.answers import (
    CannotError,
    Completion,
    Foldable,
    Heading,
    Hover,
    Named,
    Reference,
    References,
    SignatureHelp,
)
from lipari.language.models import Model, Models
from lipari.language.names.index import Index, Occurrence
from lipari.language.references import Family, gather, uses_inside
from lipari.loading import Overlay
from lipari.notations.recognition import COREASM, LIPARI, by_extension, is_model, is_source
from lipari.notations.typography import composed

_LACKS: Final = ("no-algorithm", "unknown-rule", "unknown-type")


def _counts_on_another(reading: Reading) -> bool:
    """It cannot run by itself, and lacks something."""
    return not reading.specification.agents and any(
        each.code in _LACKS for each in reading.diagnostics
    )


def _as_named(file: str) -> str:
    """What another file has to say to name it. `main` alone would match every `rule Main`."""
    name = re.split(r"[/\\]", file)[-1]
    return name if by_extension(name) in (LIPARI, COREASM) else name.rpartition(".")[0]


def _edits_own_files(fix: Fix) -> bool:
    return all(renaming.is_own(edit.span.file) for edit in fix.edits)


class Service:
    """Answers about the texts as they are now. After an edit, make a new one with `models`.

    `paths` lists the project's files. A question about a file that cannot be had raises
    `SourceUnavailableError`.
    """

    def __init__(
        self, loader: Loader, paths: Callable[[], Iterable[str]], limits: Limits, models: Models
    ) -> None:
        allow_deep_recursion()
        self._loader, self._paths, self._limits, self._models = loader, paths, limits, models
        self._seen: dict[str, Model] = {}
        self._sources: dict[str, Source] = {}

    def source(self, file: str) -> Source:
        """Of any file that an answer has named."""
        if file not in self._sources:
            self._sources[file] = Source(file, self._loader.read(file))
        return self._sources[file]

    def _model(self, file: str) -> Model:
        if file not in self._seen:
            self._seen[file] = self._models.get(file, self._loader, self._limits)
        return self._seen[file]

    def _index(self, file: str) -> Index:
        index = self._model(file).index
        self._sources |= index.sources
        return index

    def check(self, file: str) -> Reading:
        reading = self._model(file).checked
        if _counts_on_another(reading) and (whole := self._whole_with(file)):
            own = (each for each in whole.diagnostics if each.span.file in reading.sources)
            reading = replace(whole, diagnostics=tuple(own))
        self._sources |= reading.sources
        return reading

    def _whole_with(self, part: str) -> Reading | None:
        """A model that includes or extends this file, and so may have what that lacks."""
        for file in filter(is_model, self._files_naming(_as_named(part))):
            whole = self._model(file).checked
            if part in whole.sources and not _counts_on_another(whole):
                return whole
        return None

    def mendable(self, span: Span, checked: Iterable[str]) -> list[Diagnostic]:
        """The problems with a fix that touch `span`, or else its lines, when those are checked.

        Each has only the fixes that change the project's own files.
        """
        found = [
            replace(problem, fixes=tuple(filter(_edits_own_files, problem.fixes)))
            for file in dict.fromkeys(checked)
            for problem in self.check(file).diagnostics
            if problem.span.file == span.file
        ]
        found = [each for each in found if each.fixes or each.file_fix]
        text = self.source(span.file).text
        lines = text.rfind("\n", 0, span.start) + 1, f"{text}\n".find("\n", span.end)
        for start, end in (span[1:], lines):
            if near := [
                each for each in found if each.span.start <= end and start <= each.span.end
            ]:
                return near
        return []

    def format(self, file: str) -> list[TextEdit]:
        return formatting.edits(self.source(file), self._limits)

    def complete(self, file: str, offset: int) -> Completion:
        index = self._index(file)
        of_files = paths.complete(index, file, offset, self._paths)
        return of_files or completion.complete(index, file, offset)

    def hover(self, file: str, offset: int) -> Hover | None:
        index = self._index(file)
        occurrence = index.at(file, offset)
        if occurrence and occurrence.symbols[0].definition is None:
            # A file that is only included may count on what the including one declares.
            for symbol, home in self._family(index, occurrence).symbols.items():
                if symbol.definition and home.at(file, offset):
                    return describing.hover(home, file, offset)
        return describing.hover(index, file, offset)

    def signature_help(self, file: str, offset: int) -> SignatureHelp | None:
        return describing.signature_help(self._index(file), file, offset)

    def definition(self, file: str, offset: int) -> list[Span]:
        """For a name that needs no declaration, where it is first written, or else named."""
        index = self._index(file)
        occurrence = index.at(file, offset)
        if occurrence is None:
            return self._linked_file(index, file, offset)
        if found := [each.definition for each in occurrence.symbols if each.definition]:
            return found
        family = self._family(index, occurrence)
        if found := [each.definition for each in family.symbols if each.definition]:
            return sorted(set(found))
        uses = sorted(family.references(), key=lambda each: each.span.file != file)
        for role in ("declaration", "write"):
            if found := [each.span for each in uses if role in each.roles]:
                return found[:1]
        return [uses[0].span]

    def _linked_file(self, index: Index, file: str, offset: int) -> list[Span]:
        text, vocabulary = index.text(file), index.vocabulary(file)
        start = text.line_start(offset)
        for found in re.finditer(
            vocabulary.link or "(?!)", text.raw[start : text.line_end(offset)]
        ):
            if found.start(1) - 1 <= offset - start <= found.end(1) + 1:
                reference = found[1].replace("\\", "/")
                for suffix in ("", vocabulary.suffix):
                    with suppress(SourceUnavailableError):
                        target = self.source(self._loader.resolve(reference + suffix, file))
                        return [Span(target.name, 0, 0)]
        return []

    def highlights(self, file: str, offset: int) -> References | None:
        """The references in this file, for which no other model is read."""
        index = self._index(file)
        if (occurrence := index.at(file, offset)) is None:
            return None
        found = gather(index, occurrence, lambda _: ()).references()
        symbol = occurrence.symbols[0]
        return References(symbol.name, symbol.kind, tuple(r for r in found if r.span.file == file))

    def references(self, file: str, offset: int) -> References | None:
        index = self._index(file)
        if (occurrence := index.at(file, offset)) is None:
            return None
        family = self._family(index, occurrence)
        symbol = max(family.symbols, key=lambda each: each.definition is not None)
        return References(symbol.name, symbol.kind, family.references())

    def uses_inside(self, file: str, offset: int) -> list[tuple[Named, Reference]]:
        """What the declaration that is named there writes, reads and calls."""
        index = self._index(file)
        occurrence = index.at(file, offset)
        return list(uses_inside(index, occurrence.symbols[0])) if occurrence else []

    def _family(self, index: Index, start: Occurrence, *, with_doubtful: bool = False) -> Family:
        return gather(index, start, self._indexes_naming, with_doubtful=with_doubtful)

    @cached_property
    def _project(self) -> list[Source]:
        return list(self._readable(filter(is_source, self._paths())))

    def _readable(self, paths: Iterable[str]) -> Iterator[Source]:
        for path in sorted(paths):
            with suppress(SourceUnavailableError):
                yield self.source(path)

    def _indexes_naming(self, name: str) -> Iterator[Index]:
        return map(self._index, self._files_naming(name))

    def _files_naming(self, name: str) -> Iterator[str]:
        """Those with that name in them, and those that may bring such files together."""
        pending, wanted = (
            {each.name: composed(each.text).casefold() for each in self._project},
            [name],
        )
        for word in wanted:
            # An import may have another letter case than its file.
            letters = re.escape(composed(word).casefold())
            whole = re.compile(rf"{letters}(?!\w)(?<![^\W_]{letters})")
            for file in [file for file, text in pending.items() if whole.search(text)]:
                del pending[file]
                yield file
                wanted += [_as_named(file)] if _as_named(file) not in wanted else []

    def name_to_rename(self, file: str, offset: int) -> Span:
        occurrence, family = self._to_rename(file, offset)
        renaming.check_renamable(family)
        return occurrence.span

    def _to_rename(self, file: str, offset: int) -> tuple[Occurrence, Family]:
        index = self._index(file)
        if (occurrence := index.at(file, offset)) is None:
            raise CannotError("Put the cursor on a name of the model to rename it.")
        return occurrence, self._family(index, occurrence, with_doubtful=True)

    def rename(self, file: str, offset: int, name: str) -> list[TextEdit]:
        def read_with(path: str, texts: Mapping[str, str]) -> Model:
            return Model(path, Overlay(self._loader, texts), self._limits)

        _, family = self._to_rename(file, offset)
        models = {each.index: each for each in self._seen.values()}
        return renaming.rename(family, name.strip(), models, read_with)

    def outline(self, file: str) -> list[Heading]:
        return structure.outline(self._index(file), file)

    def folds(self, file: str) -> list[Foldable]:
        specification = self._model(file).files.load(file).specification
        return structure.folds(self._index(file), specification, file)

    def declarations(self, query: str) -> Iterator[Heading]:
        """Those in the whole project whose name has `query` in it, in any letter case."""
        wanted = composed(query).casefold()
        for source in self._project:
            has_it = wanted in composed(source.text).casefold()
            headings = self.outline(source.name) if has_it else []
            for heading in headings:
                headings += heading.parts
                if wanted in heading.name.casefold():
                    yield heading

    def search(
        self,
        query: str,
        *,
        match_case: bool = False,
        whole_word: bool = False,
        is_regex: bool = False,
    ) -> Iterator[Span]:
        sources = self._readable(self._paths())
        return search.search(
            sources, query, match_case=match_case, whole_word=whole_word, is_regex=is_regex
        )
