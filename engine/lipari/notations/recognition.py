"""Tells the notation of a file, by its extension and by how its text begins."""

import re
from dataclasses import dataclass
from typing import Final

from lipari.core.codes import Code
from lipari.core.source import Source
from lipari.notations.typography import plain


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
TIMED: Final = Notation(
    "Timed ASM", (".tasm",), r"(?:ENVIRONMENT|(?:MAIN|SUB|FUNCTION) +MACHINE)\s*:(?!=)"
)
TLA_HEADER: Final = r"(?<!-)-{4,}+\s*MODULE\b"
PLUSCAL: Final = Notation("PlusCal", (".tla",), TLA_HEADER)
NOTATIONS: Final = (LIPARI, COREASM, ASMETAL, AVALLA, TIMED, PLUSCAL)

_PREAMBLE: Final = re.compile(r"(?>(?:[\s\x1a\u200b\ufeff]++|//[^\n]*+|/\*.*?\*/)*)", re.DOTALL)
_LIPARI_PROGRAM: Final = r"(?m)^(?:(?:rule +)?Main|agent +\w+) *[=≡]"
_LIPARI_LIBRARY: Final = r"(?:rule|derived) +\w+ *[(=≡]|module +\w+ +(?:with|is)\b"
_CONFIGURATION: Final = (
    r"(?>(?:\s|\\\*.*+)*)(?:SPECIFICATION|CONSTANTS?|INVARIANTS?|INIT|PROPERTY|PROPERTIES)\s++\w"
)
_COREASM_PROGRAM: Final = r"(?m)^[ \t]*(?:init|use)[ \t]+\w"


def by_extension(file: str) -> Notation | None:
    name = file.lower()
    return next((notation for notation in NOTATIONS if name.endswith(notation.extensions)), None)


def names_configuration(file: str) -> bool:
    return file.lower().endswith(".cfg")


def is_model(file: str) -> bool:
    return by_extension(file) not in (None, AVALLA)


def is_source(file: str) -> bool:
    return names_configuration(file) or by_extension(file) is not None


def first_declaration(text: str) -> int:
    """Where the text proper starts, after blanks and comments."""
    preamble = _PREAMBLE.match(text)
    return preamble.end() if preamble else 0


def by_text(text: str) -> Notation | None:
    """None if the text could be in more than one, as a plain library of rules can."""
    text = plain(text)
    start = first_declaration(text)
    if text.startswith(("\\*", "(*"), start) and has_tla_header(text):
        return PLUSCAL
    for notation in NOTATIONS:
        if notation.opening and re.compile(notation.opening).match(text, start):
            return notation
    if re.search(_LIPARI_PROGRAM, text) and not re.search(_COREASM_PROGRAM, text):
        return LIPARI
    return None


def notation_of(source: Source) -> Notation:
    if names_configuration(source.name):
        return PLUSCAL
    named = by_extension(source.name)
    return named or by_text(source.text) or LIPARI


def has_tla_header(text: str) -> bool:
    return re.search(TLA_HEADER, plain(text)) is not None


def written_in(text: str, expected: Notation) -> Notation:
    """`expected`, unless the text is plainly in another notation."""
    # Any text may stand before the header of a TLA+ module.
    if expected is PLUSCAL and has_tla_header(text):
        return PLUSCAL
    if written := by_text(text):
        return written
    is_library = re.compile(_LIPARI_LIBRARY).match(text, first_declaration(text))
    return LIPARI if is_library and expected is not COREASM else expected


def is_configuration(text: str) -> bool:
    return re.match(_CONFIGURATION, plain(text)) is not None and not has_tla_header(text)


def is_empty(text: str) -> bool:
    return first_declaration(text) == len(text)


def misfit(source: Source, expected: Notation) -> tuple[Code, str] | None:
    """Why a file that another brings in cannot be what that one takes it for."""
    if is_empty(source.text) and expected not in (LIPARI, COREASM):
        return "empty-file", f"{source.name} has no declarations."
    written = written_in(source.text, expected)
    # Without its header, a part of a CoreASM model may look like Lipari.
    if written is expected or (written, expected) == (LIPARI, COREASM):
        return None
    return "wrong-notation", f"{source.name} is written in {written.title}, not {expected.title}."
