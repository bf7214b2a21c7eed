"""The words that no tree accounts for: those of half-typed text, of lists, and of scenarios."""

import re
from typing import Final

from lipari.core.source import Span
from lipari.language.answers import Kind, Role
from lipari.language.names.index import Index, Symbol
from lipari.language.text import Text, Word
from lipari.language.vocabularies.vocabulary import CALLED, STORED

_BRACKETS: Final = r"\((?>(?:[^()\n]|\([^()\n]*+\))*)\)|\[(?>(?:[^\[\]\n]|\[[^\[\]\n]*+\])*)\]"
_ASSIGNED: Final = re.compile(rf"(?>(?:{_BRACKETS})*)[ \t]*+(?::=|≔|←|<-[ \t])")
_PICKED: Final = re.compile(r"\bpick\s+(\$?\w+)(?:\s+in\s+(\w+))?")


def mark_picks(index: Index, file: str) -> None:
    """A scenario's `pick` names a variable of the model."""
    for found in _PICKED.finditer(index.text(file).code):
        rules = [each.extent for each in index.globals.get(found[2], ()) if each.extent]
        variables = [
            each
            for each in index.locals.get(found[1], ())
            if each.kind == "variable"
            and (at := each.definition)
            and (not rules or any(r.file == at.file and r.start <= at.start < r.end for r in rules))
        ]
        index.mark(Span(file, *found.span(1)), variables, "mention")


def declare_leftovers(index: Index, file: str) -> None:
    text, vocabulary = index.text(file), index.vocabulary(file)
    for pattern, kind in vocabulary.declarations:
        for found in re.finditer(pattern, text.code):
            name, span = found[1], Span(file, *found.span(1))
            if (file, span.start) in index.occurrences or name in vocabulary.keywords:
                continue
            symbol = Symbol(name, kind, span)
            if kind != "variable":
                symbol.extent = index.extent(span, span.end)
            elif _is_use(index, text, span, name):
                continue
            else:
                symbol.scope = text.block(span)
            index.declare(symbol, is_visible=kind not in ("entry", "invariant", "label"))


def _is_use(index: Index, text: Text, span: Span, name: str) -> bool:
    """In AsmetaL `$x = 1` may bind or compare, and no variable hides another."""
    return name.startswith("$") and index.in_scope(name, text.name, span.start) is not None


def mark_leftovers(index: Index, file: str, *, may_read: bool) -> None:
    """Without `may_read` the tree has shown every read, so that what is left is only a mention."""
    text, vocabulary = index.text(file), index.vocabulary(file)
    passed_over = {
        word.start
        for found in re.finditer(vocabulary.not_names or "(?!)", text.code)
        for word in text.words_from(found.start(found.lastindex or 0), 8)
        if word.end <= found.end(found.lastindex or 0)
    }
    for word in text.words:
        if (file, word.start) in index.occurrences or word.start in passed_over:
            continue
        if "accept" in vocabulary.keywords and _is_entry(text, word):
            entries = [s for s in index.symbols if s.kind == "entry" and s.name == word.text]
            index.mark(text.span(word), entries, "mention")
            continue
        is_written = _ASSIGNED.match(text.code, word.end) is not None
        is_name = is_written or (may_read and _is_operand(text, word))
        if word.text in vocabulary.keywords and not is_name:
            continue
        if symbols := _meanings(index, text, word):
            role = "write" if is_written else _role(symbols[0].kind, may_read)
            index.mark(text.span(word), symbols, role)


def _is_entry(text: Text, word: Word) -> bool:
    before = [each.text for each in text.words_before(word.start, 1)]
    if before == ["to"]:
        return (
            "request" in text.code[max(text.line_start(word.start), word.start - 200) : word.start]
        )
    return before == ["accept"]


def _is_operand(text: Text, word: Word) -> bool:
    """A keyword before a comparison is the name of something."""
    return text.code[word.end : word.end + 4].lstrip().startswith(("=", "!=", "≠"))


def _meanings(index: Index, text: Text, word: Word) -> list[Symbol]:
    name, vocabulary = word.text, index.vocabulary(text.name)
    if variable := index.in_scope(name, text.name, word.start):
        return [variable]
    if name in index.globals or vocabulary.needs_declarations:
        return index.globals.get(name, [])
    if (
        name in vocabulary.library
        or name in vocabulary.keywords
        or name.upper() in vocabulary.types
    ):
        return []
    return index.undeclared(name, "constant" if name[0].isupper() else "location")


def _role(kind: Kind, may_read: bool) -> Role:
    if not may_read:
        return "mention"
    if kind in CALLED:
        return "call"
    return "read" if kind in (*STORED, "derived", "variable", "parameter") else "mention"
