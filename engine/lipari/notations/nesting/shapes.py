"""For each notation: what opens and closes a level, roughly, and how a part is read alone."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Final

from lipari.notations import recognition
from lipari.notations.asmeta import tokens as asmeta
from lipari.notations.native import tokens as native
from lipari.notations.pluscal import tokens as pluscal
from lipari.notations.pluscal.parsing.modules import ALGORITHM, HEADER, without_translation

_DEEPEST_COMMENT: Final = 4
_FLAT_BRACKETS: Final = r"\([\w ,$]{0,40}+\)|\[[\w ,$]{0,40}+\]"
# The members of such a chain stand side by side.
_ELSE_IF: Final = r"(?:else|ELSE)[ \t]++(?:if|IF)\b"
# What follows these goes on with the construct, whatever its indentation.
_AWAITING: Final = r"then|do|in|else|holds|with|THEN|ELSE|IN"
_CONTINUING: Final = r"then|else|ifnone|next|catch|otherwise|or|THEN|ELSE|IN"


@dataclass(frozen=True)
class Shape:
    frames: tuple[str, ...]
    """Beginnings of a file, after which a rule or a term stands at no depth."""
    prose: str
    """Comments and strings."""
    prefixes: str
    """What opens a level that no word need close."""
    openers: str = "(?!)"
    closers: str = "(?!)"
    stop: str = r"/\*"
    """No code that is sure to be read comes after this."""
    starts: tuple[Callable[[str], re.Match[str] | None], ...] = (re.compile("").match,)
    """Each finds where a stretch of code begins."""
    code: Callable[[str], str] = str
    """The text with blanks in the place of whatever else is not read."""
    bullets: str | None = None
    """What starts the items of lists that are aligned by column."""

    @cached_property
    def marks(self) -> re.Pattern[str]:
        """Passes over all that says nothing of depth, up to the next mark."""
        words = f"{self.prefixes}|{self.openers}|{self.closers}|{self.stop}|(?:{_AWAITING})\\s*\n"
        plain = (
            rf"[ \t=,+]++|{self.prose}|{_ELSE_IF}|{_FLAT_BRACKETS}"
            rf"|(?!{words})(?:[\w$]++|[^\n;()\[\]{{}}])"
        )
        return re.compile(
            rf"(?>(?:{plain}){{0,999}})(?:(?P<stop>{self.stop})"
            rf"|(?P<awaiting>(?:{_AWAITING})[ \t]*+)?\n(?>(?:[ \t]*+\n)*)(?P<margin>[ \t]*+)"
            rf"(?P<continuing>(?=(?:{_CONTINUING})\b))?"
            rf"|(?P<opener>[(\[{{]|{self.openers})|(?P<closer>[)\]}}]|{self.closers})"
            rf"|(?P<prefix>{self.prefixes})|(?P<semicolon>;)|)"
        )


def _words(words: str) -> str:
    return rf"(?:{'|'.join(words.split())})\b"


def _nested_comment(depth: int) -> str:
    inner = f"|{_nested_comment(depth - 1)}" if depth > 1 else ""
    return rf"\(\*(?>(?:[^(*]++|\((?!\*)|\*(?!\)){inner})*)\*\)"


def _native_prose(*, long_strings: bool) -> str:
    forms = native.forms(long_strings=long_strings)
    return f"{forms['comment']}|{forms['string']}"


_COMMENT: Final = native.forms(long_strings=False)["comment"]
_NEGATION: Final = r"not\b|-(?=\s*+[-(])"
_NATIVE_PREFIXES: Final = f"{_NEGATION}|[¬∀∃]|" + _words(
    "if forall exists foreach choose pick let local seq while iterate case match try import extend "
    "return perform ambient amb accept await module"
)
_BULLETS: Final = r"/\\|\\/|[∧∨]|\\l(?:and|or)\b"
_COREASM_HEAD: Final = "CoreModule M use Standard use Modules use DoBlock use ADT use Ambient\n"
_ASMETAL_HEAD: Final = "module m signature: definitions: "
_ALGORITHM_HEAD: Final = "---- MODULE M ----\n====\n--algorithm M "

SHAPES: Final[Mapping[recognition.Notation, Shape]] = {
    recognition.LIPARI: Shape(
        ("rule R =", "derived d ="),
        _native_prose(long_strings=False),
        rf"{_NATIVE_PREFIXES}|par\b|(?<=[ \t][ \t])do\b",
    ),
    recognition.COREASM: Shape(
        (f"{_COREASM_HEAD}rule R =", f"{_COREASM_HEAD}derived d ="),
        _native_prose(long_strings=True),
        _NATIVE_PREFIXES,
        _words("par seqblock"),
        _words("endpar endseqblock"),
    ),
    recognition.ASMETAL: Shape(
        (f"{_ASMETAL_HEAD}rule r_R =", f"{_ASMETAL_HEAD}function f ="),
        f"{_COMMENT}|{asmeta.STRING}|{asmeta.CHAR}",
        f"{_NEGATION}|{_words('forall exists choose extend while whilerec try')}",
        _words("if par seq let switch iterate"),
        _words("endif endpar endseq endlet endswitch enditerate"),
    ),
    recognition.TIMED: Shape(
        ("ENVIRONMENT: VARIABLES: Integer x :=",),
        # The title of a rule is free text.
        rf"{_COMMENT}|:(?!=)[^{{;\n]*+(?!;)",
        _NEGATION,
    ),
    recognition.PLUSCAL: Shape(
        tuple(_ALGORITHM_HEAD + each for each in ("begin", "{ {", "variable x =")),
        rf"\\\*.*+|{pluscal.STRING}|{_nested_comment(_DEEPEST_COMMENT)}",
        rf"{_BULLETS}|~|-(?=\s*+\(|\s++-)|\\[AE]\b|"
        + _words("if while with either IF LET CASE CHOOSE"),
        r"<<|(?:if|while|with|either)\b(?!\s*+[({])",
        r">>|end\s++\w++",
        rf"\(\*|\*\)|====|{_words('THEOREM LEMMA PROPOSITION COROLLARY AXIOM')}",
        (HEADER.search, ALGORITHM.search),
        without_translation,
        _BULLETS,
    ),
}
