"""What a scenario says of module instances, as in `check Tally#1.count = 2;`."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Final

from lipari.analysis.reach import Reach
from lipari.core import terms
from lipari.core.source import Span
from lipari.core.specification import Specification
from lipari.language.names.index import Index, Symbol

_INSTANCE: Final = re.compile(r"\b(\w+)#\d+")
_IN_INSTANCE: Final = re.compile(r"\b(\w+)#\d+\.([^;\n]*)")
_MOST_WORDS: Final = 200


def mark_instances(index: Index, file: str, specifications: Sequence[Specification]) -> None:
    """The model's own specification comes first, and then those that it fetches."""
    text = index.text(file)
    modules = [each for each in index.symbols if each.kind == "module"]
    for found in _INSTANCE.finditer(text.code):
        named = [each for each in modules if each.name == found[1]]
        index.mark(Span(file, *found.span(1)), named, "mention")
    homes = {module: each for each in reversed(specifications) for module in each.modules}
    locations = cache(lambda home: _locations(index, home))
    for found in _IN_INSTANCE.finditer(text.code):
        if (home := homes.get(found[1], specifications[0])) is specifications[0]:
            continue
        is_set = text.code[: found.start()].rstrip().endswith(("set", "exec"))
        for word in text.words_from(found.start(2), _MOST_WORDS):
            if word.end <= found.end() and (symbol := locations(home).get(word.text)):
                is_written = is_set and word.start == found.start(2)
                index.mark(text.span(word), [symbol], "write" if is_written else "read")


def _locations(index: Index, fetched: Specification) -> dict[str, Symbol]:
    """Each is tied to the fetched file's own index by one word that the two share."""
    symbols = {name: Symbol(name, "function", d.span) for name, d in fetched.functions.items()}
    symbols |= {name: Symbol(name, "derived", d.span) for name, d in fetched.derived.items()}
    for symbol in symbols.values():
        index.declare(symbol, is_visible=False)
    for read in Reach(fetched).every(terms.Read):
        if isinstance(read, terms.Read) and (name := read.function) not in symbols:
            symbols[name] = index.declare(Symbol(name, "location", None), is_visible=False)
            index.mark(index.find(name, read.span), [symbols[name]], "mention")
    return symbols
