"""Cuts and mutates models as a slip of the hand, or of a merge, would."""

import re

from lipari.loading import load
from tests.support.models import DEFAULT_LIMITS, TextLoader

_PIECE = re.compile(r'"[^"\n]*"|\$?\w+|\s+|:=|<<|>>|->|\\\w+|/\\|\\/|.', re.DOTALL)
_STRAYS = (
    *"\"'“”\\$#@|()[]{},;:.\n\t\x1b\u0301∈🌋",
    "/*",
    "(*",
    "*)",
    "0",
    "-1",
    "1e999",
    "9" * 5000,
)


def damaged(text, random):
    pieces = _PIECE.findall(text)
    words = [each for each in pieces if not each.isspace()] or ["x"]
    for _ in range(random.choice([1, 1, 1, 2, 4])):
        at, other = (random.randrange(len(pieces) + 1) for _ in range(2))
        size = random.choice([1, 1, 1, 2, 3, 9])
        match random.randrange(9):
            case 0:
                del pieces[at:]
            case 1 | 2:
                del pieces[at : at + size]
            case 3:
                pieces[at:at] = [random.choice(_STRAYS)]
            case 4:
                pieces[at:at] = pieces[other : other + size * 4]
            case 5:
                pieces[at : at + size] = [" ", random.choice(words), " "]
            case _:
                _swap_a_name(pieces, words, random)
    return "".join(pieces)


def _swap_a_name(pieces, words, random):
    """This mostly passes the parser, and so tries what comes after it."""
    places = [at for at, piece in enumerate(pieces) if piece[-1].isalnum()]
    if places:
        pieces[random.choice(places)] = random.choice(
            [w for w in words if w[-1].isalnum()] or words
        )


def loaded_soundly(file, texts):
    """The reading, whose every problem has a sentence and a place in a text that was read."""
    loader = TextLoader({})
    loader.texts = texts
    reading = load(file, loader, DEFAULT_LIMITS)
    for problem in reading.diagnostics:
        assert problem.message
        for span in (problem.span, *(note.span for note in problem.notes)):
            assert 0 <= span.start <= span.end <= len(reading.sources[span.file].text), problem
    return reading
