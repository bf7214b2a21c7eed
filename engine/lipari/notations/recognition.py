"""Tells the notation of a file, by its extension and by how its text begins."""

import re
from dataclasses import dataclass
from typing import Final


@dataclass(frozen=True, slots=True)
class Notation:
    title: str
    extensions: tuple[str, ...]
    opening: str | None
    """A regular expression for a first declaration that only this notation has."""


LIPARI: Final = Notation("Lipari", (".lip",), None)
COREASM: Final = Notation("CoreASM", (".casm", ".coreasm"), r"(?:CoreASM|CoreModule|use)\s+\w")
ASMETAL: Final = Notation(
    "AsmetaL", (".asm",), r"(?:asyncr\s+)?asm\s+\w|module\s+\w+\s+(?:import|export|signature)\b"
)
AVALLA: Final = Notation("Avalla", (".avalla",), r"scenario\s+\w")
TIMED: Final = Notation("Timed ASM", (".tasm",), r"(?:ENVIRONMENT|(?:MAIN|SUB) MACHINE)\s*:")
PLUSCAL: Final = Notation("PlusCal", (".tla",), r"(?<!-)-{4,}+\s*MODULE\b")
NOTATIONS: Final = (LIPARI, COREASM, ASMETAL, AVALLA, TIMED, PLUSCAL)

_PREAMBLE: Final = re.compile(r"(?:[\s\ufeff]++|//[^\n]*+|/\*.*?\*/)*+", re.DOTALL)
_LIPARI_PROGRAM: Final = r"(?m)^(?:(?:rule +)?Main|agent +\w+) *[=≡]"
_COREASM_PROGRAM: Final = r"(?m)^[ \t]*(?:init|use)[ \t]+\w"


def by_extension(file: str) -> Notation | None:
    name = file.lower()
    return next((notation for notation in NOTATIONS if name.endswith(notation.extensions)), None)


def first_declaration(text: str) -> int:
    """Where the text proper starts, after blanks and comments."""
    preamble = _PREAMBLE.match(text)
    return preamble.end() if preamble else 0


def by_text(text: str) -> Notation | None:
    """None if the text could be in more than one, as a plain library of rules can."""
    start = first_declaration(text)
    for notation in NOTATIONS:
        if notation.opening and re.compile(notation.opening).match(text, start):
            return notation
    if re.search(_LIPARI_PROGRAM, text) and not re.search(_COREASM_PROGRAM, text):
        return LIPARI
    return None
