"""What is said about a word under the pointer, and about the call around the cursor."""

import re
from collections.abc import Iterable, Iterator
from typing import Final

from lipari.language.answers import Hover, Role, Signature, SignatureHelp
from lipari.language.names.index import Index, Symbol
from lipari.language.text import COMMENT, Text, Word
from lipari.language.vocabularies.vocabulary import CALLED, STORED, Vocabulary

_LONGEST_SUMMARY: Final = 160
_MOST_NAMED: Final = 6
_LONGEST_CALL: Final = 2_000
_BODY_SIGN: Final = re.compile(r"\s*(?:[=≡{]|\b(?:with|is|begin)\b)")
_ACTIVITIES: Final[dict[Role, str]] = {"write": "Written", "read": "Read"}
_UNDECLARED: Final = {
    "location": "A location that is not declared. It starts as `undef`.",
    "constant": "A constant that is not declared. It equals only itself.",
}


def summary_of(index: Index, symbol: Symbol) -> str:
    """Its declaration as it is written, without a body."""
    span = symbol.heading or symbol.definition
    if span is None:
        return symbol.name
    text = index.text(span.file)
    start, end = text.line_start(span.start), text.line_end(span.start)
    if symbol.kind == "label":
        start = span.start
    code = text.code
    if symbol.kind in ("rule", "macro", "module", "label") and (
        sign := _BODY_SIGN.search(code, span.end, end)
    ):
        end = sign.start()
        if symbol.kind == "label":
            # The title of a timed rule is no code, and yet belongs to its label.
            code, end = text.raw, sign.end() - len(sign[0].lstrip())
    pairs = zip(text.raw[start:end], code[start:end], strict=True)
    line = "".join(letter for letter, code in pairs if code != COMMENT)
    line = " ".join(line.split()).rstrip(" =≡,;{")
    return line if len(line) <= _LONGEST_SUMMARY else line[: _LONGEST_SUMMARY - 1] + "…"


def doc_of(index: Index, symbol: Symbol) -> str:
    if symbol.scope is not None:
        return ""
    places = [each for each in (symbol.heading, symbol.definition) if each]
    if symbol.definition is None and symbol.kind == "location":
        places = [each.span for each in index.uses(symbol) if "declaration" in each.roles]
    return next(filter(None, (index.text(at.file).doc(at.start) for at in places)), "")


def hover(index: Index, file: str, offset: int) -> Hover | None:
    text, vocabulary = index.text(file), index.vocabulary(file)
    if occurrence := index.at(file, offset):
        symbols = occurrence.symbols
        summary = "\n".join(dict.fromkeys(summary_of(index, each) for each in symbols))
        return Hover(
            occurrence.span, symbols[0].kind, summary, tuple(_about(index, symbols[0], file))
        )
    word = text.word_at(offset)
    if sign := _sign_at(text, offset, vocabulary):
        return Hover(text.span(sign), "keyword", sign.text, (vocabulary.signs[sign.text],))
    if word is None:
        return None
    signatures, meaning = vocabulary.library.get(word.text), vocabulary.keywords.get(word.text)
    if signatures and (not meaning or text.code.startswith("(", word.end)):
        forms = "\n".join(map(spelled, signatures[:_MOST_NAMED]))
        return Hover(text.span(word), "library", forms, (signatures[0].doc,))
    if meaning:
        return Hover(text.span(word), "keyword", word.text, (meaning,))
    if word.text in vocabulary.types:
        return Hover(text.span(word), "type", word.text, ("A built-in type.",))
    return None


def _sign_at(text: Text, offset: int, vocabulary: Vocabulary) -> Word | None:
    start = max(text.line_start(offset), offset - _LONGEST_SUMMARY)
    for found in vocabulary.sign_pattern.finditer(text.code, start, offset + _LONGEST_SUMMARY):
        if found.start() <= offset < found.end() and found[0] in vocabulary.signs:
            return Word(*found.span(), found[0])
    return None


def spelled(signature: Signature) -> str:
    arguments = f"({', '.join(signature.parameters)})" if signature.parameters else ""
    return signature.name + arguments + signature.result


def _about(index: Index, symbol: Symbol, file: str) -> Iterator[str]:
    if doc := doc_of(index, symbol):
        yield doc
    uses = index.uses(symbol)
    if symbol.definition is None and symbol.kind in _UNDECLARED:
        is_result = any("declaration" in each.roles for each in uses)
        yield "A result of an entry." if is_result else _UNDECLARED[symbol.kind]
    elif symbol.definition and symbol.definition.file != file:
        yield f"From `{symbol.definition.file}`."
    if symbol.kind == "module" and symbol.members:
        yield f"Entries: {_listed(each.name for each in symbol.members)}."
    if symbol.kind in STORED:
        sentences = []
        for role, done in _ACTIVITIES.items():
            around = (index.around(each.span) for each in uses if role in each.roles)
            if names := _listed(each.name for each in around if each):
                sentences.append(f"{done} by {names}.")
        if sentences:
            yield " ".join(sentences)


def _listed(names: Iterable[str]) -> str:
    distinct = [f"`{name}`" for name in dict.fromkeys(names)]
    rest = f" and {len(distinct) - _MOST_NAMED} more" if len(distinct) > _MOST_NAMED else ""
    return ", ".join(distinct[:_MOST_NAMED]) + rest


def signature_help(index: Index, file: str, offset: int) -> SignatureHelp | None:
    text = index.text(file)
    for word, bracket, argument in _open_calls(text, offset):
        occurrence = index.at(file, word.start)
        if occurrence is None:
            signatures = list(index.vocabulary(file).library.get(word.text, ()))
        elif "declaration" in occurrence.roles:
            return None
        else:
            signatures = [
                Signature(each.name, each.parameters, doc_of(index, each), each.result)
                for each in occurrence.symbols
                if bracket == "(" or each.kind in CALLED
            ]
        if signatures := [each for each in signatures if each.parameters]:
            signatures.sort(key=lambda each: len(each.parameters) <= argument)
            return SignatureHelp(tuple(signatures), argument, "()" if bracket == "(" else "[]")
    return None


def _open_calls(text: Text, offset: int) -> Iterator[tuple[Word, str, int]]:
    """Each name before a bracket that is open there, from the inside out, with the commas since."""
    depth = commas = 0
    for at in range(offset - 1, max(offset - _LONGEST_CALL, 0) - 1, -1):
        letter = text.code[at]
        if letter in ")]}":
            depth += 1
        elif letter in "([{" and depth:
            depth -= 1
        elif letter in "([{":
            if letter != "{" and (word := text.word_at(at)) and word.end == at:
                yield word, letter, commas
            commas = 0
        elif letter == "," and not depth:
            commas += 1
        elif letter == "\n" and not depth and not text.code[:at].rstrip().endswith(tuple(",([")):
            return
