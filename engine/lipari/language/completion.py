"""What can be typed at a place."""

import re
from collections.abc import Iterable, Iterator
from typing import Final

from lipari.core.source import Span
from lipari.language.answers import Completion, Kind, Suggestion
from lipari.language.describing import doc_of, summary_of
from lipari.language.names.index import Index, Symbol
from lipari.language.text import WORD
from lipari.notations import recognition
from lipari.notations.recognition import notation_of

_REQUEST: Final = re.compile(rf"\brequest\s+(?:({WORD})(?:\(.*\))?|.*)\s+to\s+$")
_ACCEPT: Final = re.compile(r"\baccept\s+$")
_ARM: Final = re.compile(r"(?:^|\bwith\b|\{)\s*\|\s*(\[\s*)?$")
# Looking further back along one line would only cost time.
_LONGEST_LINE: Final = 400


def complete(index: Index, file: str, offset: int) -> Completion:
    text = index.text(file)
    word = text.word_at(offset)
    replaces = Span(file, word.start if word else offset, offset)
    if text.is_prose(offset):
        return Completion(replaces, ())
    place = _Place(index, replaces)
    specific = place.specific()
    suggestions = place.general() if specific is None else specific
    return Completion(replaces, tuple(dict.fromkeys(suggestions)), specific is not None)


def _field(number: int, name: str) -> str:
    return f"${{{number}:{name.partition(' ')[0]}}}"


def _fields(names: Iterable[str]) -> str:
    return ", ".join(_field(number, name) for number, name in enumerate(names, 1))


class _Place:
    def __init__(self, index: Index, typed: Span) -> None:
        self._index, self._typed = index, typed
        self._text, self._vocabulary = index.text(typed.file), index.vocabulary(typed.file)
        start = max(self._text.line_start(typed.start), typed.start - _LONGEST_LINE)
        self._before = self._text.code[start : typed.start]
        word = self._text.word_at(typed.end)
        self._after = self._text.code[word.end if word else typed.end :][:1]
        self._notation = notation_of(self._text.source)

    def specific(self) -> Iterable[Suggestion] | None:
        """None if anything may stand here."""
        before = self._before
        if self._notation in (recognition.LIPARI, recognition.COREASM):
            if request := _REQUEST.search(before):
                holder = self._symbol_at(self._typed.start - len(before) + request.start(1))
                return self._entries(self._index.modules_behind(holder if request[1] else None))
            if _ACCEPT.search(before):
                return self._entries(self._serving_modules())
            if (arm := _ARM.search(before)) and (tags := list(self._tags(is_open=bool(arm[1])))):
                return tags
        for pattern, choices in self._vocabulary.choices:
            if re.search(f"(?:{pattern})$", before):
                return choices(self._text.code)
        for pattern, kinds in self._vocabulary.expectations:
            if re.search(f"(?:{pattern})$", before):
                return self._of_kinds(kinds)
        return None

    def general(self) -> Iterator[Suggestion]:
        vocabulary = self._vocabulary
        names = [self._suggestion(each) for each in self._visible() if each.kind != "label"]
        yield from names
        taken = {each.label for each in names}
        if not self._before.strip():
            yield from vocabulary.snippets
        for word, doc in vocabulary.keywords.items():
            if doc:
                yield Suggestion(word, "keyword", "", doc)
        for name, (first, *_) in vocabulary.library.items():
            if name not in taken and name not in vocabulary.keywords:
                detail = f"({', '.join(first.parameters)})" if first.parameters else ""
                yield Suggestion(name, "library", detail, first.doc)
        yield from (Suggestion(name, "type") for name in vocabulary.types)

    def _symbol_at(self, offset: int) -> Symbol | None:
        occurrence = self._index.at(self._typed.file, offset)
        return occurrence.symbols[0] if occurrence else None

    def _visible(self) -> Iterator[Symbol]:
        index, (file, start, _) = self._index, self._typed
        nearby = {word.text for word in self._text.words_before(start, 5_000)}
        nearby |= {word.text for word in self._text.words_from(start, 50)}
        variables = (index.in_scope(name, file, start) for name in index.locals if name in nearby)
        found = [each for each in variables if each]
        hidden = {each.name for each in found}
        found.sort(key=lambda each: -each.definition.start if each.definition else 0)
        found += [s for name, alike in index.globals.items() if name not in hidden for s in alike]
        for symbol in found:
            uses = index.uses(symbol)
            # The word that is being typed is a name too, until it is finished.
            is_unfinished = len(uses) == 1 and uses[0].span[:2] == (file, start)
            if not is_unfinished and symbol not in index.hidden:
                yield symbol

    def _of_kinds(self, kinds: tuple[Kind, ...]) -> Iterator[Suggestion]:
        fitting = [each for each in self._visible() if each.kind in kinds]
        if kinds == ("label",):
            fitting = self._labels_in_reach(fitting)
        yield from map(self._suggestion, sorted(fitting, key=lambda each: kinds.index(each.kind)))
        if "type" in kinds:
            yield from (Suggestion(name, "type") for name in self._vocabulary.types)

    def _around(self, *kinds: Kind) -> list[Symbol]:
        return [
            each
            for each in self._index.symbols
            if each.kind in kinds
            and each.extent
            and each.extent.file == self._typed.file
            and self._text.is_under(self._typed.start, each.extent)
        ]

    def _labels_in_reach(self, labels: list[Symbol]) -> list[Symbol]:
        bodies = [each.extent for each in self._around("agent", "rule") if each.extent]
        own = [
            label
            for label in labels
            if (at := label.definition) and any(b.start <= at.start < b.end for b in bodies)
        ]
        return own or labels

    def _suggestion(self, symbol: Symbol, template: str | None = None) -> Suggestion:
        if template is None and self._notation is recognition.ASMETAL and symbol.kind == "rule":
            is_macro = "turbo" not in summary_of(self._index, symbol).split()
            if is_macro and self._after != "[" and not self._before.endswith("<<"):
                template = f"{symbol.name}[{_fields(symbol.parameters)}]"
        detail = f"({', '.join(symbol.parameters)})" if symbol.parameters else ""
        doc = doc_of(self._index, symbol)
        return Suggestion(symbol.name, symbol.kind, (detail + symbol.result).strip(), doc, template)

    def _entries(self, modules: Iterable[Symbol]) -> Iterator[Suggestion]:
        entries = [entry for module in modules for entry in module.members]
        # The parser gives up on the entries of a module whose text is broken.
        loose = [s for s in self._index.symbols if s.kind == "entry" and s.definition]
        for entry in entries or loose:
            is_wanted = entry.parameters and self._after != "("
            yield self._suggestion(
                entry, f"{entry.name}({_fields(entry.parameters)})" if is_wanted else None
            )

    def _serving_modules(self) -> list[Symbol]:
        own = [s for alike in self._index.globals.values() for s in alike if s.kind == "module"]
        return self._around("module")[-1:] or own

    def _tags(self, *, is_open: bool) -> Iterator[Suggestion]:
        """Of the type after `as`, or else of those that the other arms use. Unused ones first."""
        text, start = self._text, self._typed.start
        heading = next((w for w in text.words_before(start, 2_000) if w.text == "match"), None)
        if heading is None:
            return
        end = max(text.block(text.span(heading)).end, start)
        used = set(re.findall(rf"\|\s*\[\s*({WORD})", text.code[heading.end : start]))
        used |= set(re.findall(rf"\|\s*\[\s*({WORD})", text.code[self._typed.end : end]))
        cast = re.findall(rf"\bas\s+({WORD})", text.code[heading.end : text.line_end(heading.end)])
        types = [each for each in self._index.symbols if each.kind == "data"]
        meant = [each for each in types if each.name in cast] or [
            each for each in types if any(tag.name in used for tag in each.members)
        ]
        tags = [tag for each in meant or types for tag in each.members]
        for tag in sorted(tags, key=lambda each: each.name in used):
            names = [name.lower() for name in tag.parameters]
            # A name that is bound twice would have to match equal values.
            distinct = (f"{n}{i}" if names.count(n) > 1 else n for i, n in enumerate(names, 1))
            inside = ", ".join(filter(None, (tag.name, _fields(distinct))))
            yield self._suggestion(tag, inside if is_open else f"[{inside}]")
