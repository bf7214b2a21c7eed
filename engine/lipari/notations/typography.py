"""What typesetters and word processors do to a text, undone alike for every notation.

A tokenizer matches on `plain(text)`, and takes the content of strings from the text itself. The
file is never changed, so every span still points at what the user wrote.
"""

import re
from typing import Final
from unicodedata import normalize

UNSEEN: Final = "\f"
"""The blank that stands for every letter without a width."""
QUOTES: Final = '"“”„'
CURLY_STRING: Final = r"[“”„](?>(?:[^“”„\\\n]|\\[^\n])*)[“”]"
QUOTED_PATH: Final = rf"[{QUOTES}][^{QUOTES}\n]*+[{QUOTES}]"
NAME_LETTER: Final = r"[\w\u0300-\u036f]"
NAME: Final = rf"[^\W\d]{NAME_LETTER}*+"

LOOKALIKES: Final = {
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212",
    "*": "\u2217",
    "^": "\u02c6",
    "~": "\u02dc\u223c",
    "|": "\u2223",
    "\\": "\u2216",
    " ": "\xa0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000",
    UNSEEN: "\x1a\xad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff",
}
_PLAIN: Final = {ord(odd): usual for usual, others in LOOKALIKES.items() for odd in others}
_LIGATURES: Final = dict(enumerate(("ff", "fi", "fl", "ffi", "ffl"), 0xFB00))
# Putting accents in order takes quadratic time, and no language has so many on one letter.
_PILED_MARKS: Final = r"[^\w\x00-\x7f]{64}"
_ODD: Final = f"[{''.join(LOOKALIKES.values())}]"


def plain(text: str) -> str:
    """With ASCII in the place of each look-alike blank and sign. Its length is the same."""
    if text.isascii():
        return text.replace("\x1a", UNSEEN)
    return re.sub(_ODD, lambda odd: _PLAIN[ord(odd[0])], text)


def composed(text: str) -> str:
    """Accents joined to their letters, and ligatures taken apart."""
    if text.isascii() or re.search(_PILED_MARKS, text):
        return text
    return normalize("NFC", text.translate(_LIGATURES))


def width(piece: str) -> int:
    """The columns that a piece of plain text without tabs takes."""
    return len(composed(piece)) - piece.count(UNSEEN)


def as_blanks(piece: str) -> str:
    """Of the same length, and such that what follows it keeps its column."""
    before, line_end, last = piece.rpartition("\n")
    return " " * len(before) + line_end + "\t".join(" " * len(each) for each in last.split("\t"))


def path_of(written: str) -> str:
    """A path of AsmetaL or Avalla, which may be in quotes, and have doubled backslashes."""
    return re.sub(r"\\+", "/", written.strip(QUOTES))
