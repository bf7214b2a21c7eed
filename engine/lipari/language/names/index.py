"""The names of one model: what each word of its files stands for."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Final

from lipari.core.source import Source, Span
from lipari.language.answers import Kind, Role
from lipari.language.text import Text
from lipari.language.vocabularies.choice import vocabulary_of
from lipari.language.vocabularies.vocabulary import Vocabulary

# A construct's own name is among its first words.
_NEARBY: Final = 64


@dataclass(eq=False, slots=True)
class Symbol:
    name: str
    kind: Kind
    definition: Span | None
    """None for a name that is only used."""
    parameters: tuple[str, ...] = ()
    result: str = ""
    extent: Span | None = None
    """All the text of a declaration that belongs in an outline."""
    scope: Span | None = None
    """Where a variable can be used."""
    heading: Span | None = None
    """Its name in the signature, if that is apart from its definition."""
    members: list["Symbol"] = field(default_factory=list)
    """A module's entries, or a type's tags or constants."""


@dataclass(eq=False, slots=True)
class Occurrence:
    span: Span
    symbols: list[Symbol]
    """Several where the text leaves it open, as an overloaded name in an `export` does."""
    roles: set[Role]


class Index:
    def __init__(self, sources: Mapping[str, Source], unread: Collection[str] = ()) -> None:
        self.unread = unread
        """The files that count as having no words."""
        self.own_files = tuple(file for file in sources if file not in unread)
        """Those whose names are one space. Of a fetched file only the way in is known."""
        self.sources = dict(sources)
        self.symbols: list[Symbol] = []
        self.globals: dict[str, list[Symbol]] = defaultdict(list)
        self.locals: dict[str, list[Symbol]] = defaultdict(list)
        self.hidden: set[Symbol] = set()
        """Those that an imported file keeps to itself."""
        self.occurrences: dict[tuple[str, int], Occurrence] = {}
        self.modules_behind: Callable[[Symbol | None], Sequence[Symbol]] = lambda _: ()
        """The modules that a location or variable may hold; if that is not known, all."""
        self.shape: object = None
        """What depends on how things are named, such as that `Main` runs."""
        self._texts: dict[str, Text] = {}
        self._vocabularies: dict[str, Vocabulary] = {}

    def vocabulary(self, file: str) -> Vocabulary:
        if file not in self._vocabularies:
            self._vocabularies[file] = vocabulary_of(self.sources[file], self.sources.values())
        return self._vocabularies[file]

    def text(self, file: str) -> Text:
        if file not in self._texts:
            source = self.sources[file]
            pieces = () if file in self.unread else self.vocabulary(file).scan(source.text)
            self._texts[file] = Text(source, pieces)
        return self._texts[file]

    def find(self, name: str, within: Span) -> Span | None:
        """The first word `name` there."""
        if within.file not in self.sources:
            return None
        text = self.text(within.file)
        for word in text.words_from(within.start, _NEARBY):
            if word.start >= within.end:
                break
            if word.text == name:
                return text.span(word)
        return None

    def following(self, span: Span, names: Iterable[str]) -> list[tuple[str, Span]]:
        """Where these names stand, in this order, after `span`."""
        found, end = [], len(self.sources[span.file].text)
        for name in names:
            if place := self.find(name, Span(span.file, span.end, end)):
                found.append((name, span := place))
        return found

    def declare(self, symbol: Symbol, *, is_visible: bool = True) -> Symbol:
        """One that is not visible is reached only through something else, as an entry is."""
        self.symbols.append(symbol)
        if is_visible:
            (self.locals if symbol.scope else self.globals)[symbol.name].append(symbol)
        self.mark(symbol.definition, [symbol], "declaration")
        self.mark(symbol.heading, [symbol], "declaration")
        return symbol

    def mark(self, span: Span | None, symbols: Sequence[Symbol], role: Role) -> None:
        if span is None or not symbols:
            return
        known = self.occurrences.get((span.file, span.start))
        if known is None:
            self.occurrences[span.file, span.start] = Occurrence(span, list(symbols), {role})
        else:
            known.symbols += [each for each in symbols if each not in known.symbols]
            known.roles.add(role)

    def undeclared(self, name: str, kind: Kind) -> list[Symbol]:
        """The symbol of a name that needs no declaration."""
        alike = [each for each in self.globals.get(name, ()) if each.definition is None]
        return alike or [self.declare(Symbol(name, kind, None))]

    def extent(self, name: Span, end: int) -> Span:
        """From the first word of the line with `name` to `end`, and on as far as it is indented."""
        text = self.text(name.file)
        before = text.code[text.line_start(name.start) : name.start].lstrip()
        return text.block(Span(name.file, name.start - len(before), max(end, name.end)))

    def in_scope(self, name: str, file: str, offset: int) -> Symbol | None:
        """The innermost variable of that name."""
        text = self.text(file)
        around = [
            (each.scope.start, each)
            for each in self.locals.get(name, ())
            if each.scope and each.scope.file == file and each.scope.start <= offset
        ]
        # Scopes that have long ended need not be tried.
        nearest = sorted(around, key=lambda pair: pair[0], reverse=True)[:_NEARBY]
        return next((s for _, s in nearest if s.scope and text.is_under(offset, s.scope)), None)

    def at(self, file: str, offset: int) -> Occurrence | None:
        word = self.text(file).word_at(offset)
        if word is not None:
            return self.occurrences.get((file, word.start))
        # A label may be named in a string, and a variable in a regular expression.
        inside = (each for (name, _), each in self.occurrences.items() if name == file)
        return next((each for each in inside if each.span.start <= offset <= each.span.end), None)

    def uses(self, symbol: Symbol) -> list[Occurrence]:
        return self._uses.get(symbol, [])

    @cached_property
    def _uses(self) -> dict[Symbol, list[Occurrence]]:
        uses: dict[Symbol, list[Occurrence]] = defaultdict(list)
        for _, occurrence in sorted(self.occurrences.items()):
            for symbol in occurrence.symbols:
                uses[symbol].append(occurrence)
        return uses

    def around(self, span: Span) -> Symbol | None:
        """The innermost declaration that has `span` in its text."""
        line = self.sources[span.file].position(span.start).line
        return self._by_line.get((span.file, line))

    @cached_property
    def _by_line(self) -> dict[tuple[str, int], Symbol]:
        by_line = {}
        extents = [(each.extent, each) for each in self.symbols if each.extent]
        # A label says too little about where it is.
        extents = [(extent, each) for extent, each in extents if each.kind != "label"]
        for extent, symbol in sorted(extents, key=lambda pair: pair[0].start - pair[0].end):
            source = self.sources[extent.file]
            for line in range(
                source.position(extent.start).line, source.position(extent.end)[0] + 1
            ):
                by_line[extent.file, line] = symbol
        return by_line
