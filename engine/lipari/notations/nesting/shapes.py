"""For each notation: what opens and closes a level, roughly, and how a part is parsed alone."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Final, Literal, TypeAlias

from lipari.core.limits import Limits
from lipari.core.source import Source
from lipari.notations import recognition
from lipari.notations.asmeta import tokens as asmeta
from lipari.notations.asmeta.parsing.modules import Parser as AsmetaParser
from lipari.notations.native import dialect, plugins
from lipari.notations.native import tokens as native
from lipari.notations.native.parsing.declarations import Parser as NativeParser
from lipari.notations.pluscal import tokens as pluscal
from lipari.notations.pluscal.parsing import modules
from lipari.notations.pluscal.parsing.configurations import parse_configuration
from lipari.notations.problems import Problems
from lipari.notations.timed.parser import Parser as TimedParser

Kind: TypeAlias = Literal["line", "prefix", "opener", "closer", "separator", "declaration", "stop"]

_DEEPEST_COMMENT: Final = 4
# Short brackets hold no pile, and the members of a chain of `else if` stand side by side.
SHORT_BRACKETS: Final = r"\([^()\[\]{}]{0,40}+\)"
_SHORT_ROW: Final = rf"{SHORT_BRACKETS}(?>(?:\x20?[,+*]\x20?{SHORT_BRACKETS})*)"
_FLAT: Final = _SHORT_ROW + r" \[[^()\[\]{}]{0,40}+\] else\s++if\b ELSE\s++IF\b"


@dataclass(frozen=True)
class Shape:
    """Marks are patterns between blanks. Each starts with a fixed letter, for a quick search."""

    parse: Callable[[Source, Limits, Problems], object]
    frames: tuple[str, ...]
    """Beginnings of a file, after which a declaration, a term or a rule stands at no depth.
    Of two that can read one text, that which finds fewer levels in it comes first.
    """
    prose: str
    """Comments and strings."""
    prefixes: str
    """Each opens a level that ends with its line, or with the lines that are indented under it."""
    openers: str = ""
    closers: str = ""
    separators: str = ";"
    declarations: str = ""
    stops: str = r"/\*"
    """No code that is sure to be read comes after these."""
    awaiting: tuple[str, ...] = ()
    """A line that ends in one of these goes on, whatever the indentation."""
    going_on: re.Pattern[str] = re.compile(r"(?:then|else|ifnone|next|catch|otherwise|do|in)\b")
    """So does that before a line that starts like this."""
    starts: tuple[Callable[[str], re.Match[str] | None], ...] = (re.compile("").match,)
    """Each finds where a stretch of code begins."""
    without_unread: Callable[[str], str] = str
    """The text with blanks in the place of whatever else is not read."""
    bullets: str = "(?!)"
    """What starts the items of lists that are aligned by column."""

    @cached_property
    def marks(self) -> tuple[re.Pattern[str], list[Kind | None]]:
        """The pattern of all marks, and the kind of each by the number of its group."""
        written: dict[Kind | None, str] = {
            "line": r"\n[\t\x20]*+(?=\S)",
            "stop": self.stops,
            None: _FLAT,
            "declaration": self.declarations,
            "opener": rf"\( \[ \{{ {self.openers}",
            "closer": rf"\) \] \}} {self.closers}",
            "prefix": self.prefixes,
            "separator": self.separators,
        }
        # Grouped by their first letter, so that the matcher need not try each of them.
        endings: dict[str, dict[str, Kind | None]] = defaultdict(dict)
        for kind, marks in written.items():
            for mark in map(_whole, marks.split()):
                cut = 2 if mark[0] == "\\" else 1
                endings[mark[:cut]].setdefault(f"{mark[cut:]}()", kind)
        pattern = "|".join(f"{first}(?:{'|'.join(rest)})" for first, rest in endings.items())
        kinds = (kind for rest in endings.values() for kind in rest.values())
        return re.compile(pattern), [None, *kinds]


def _whole(mark: str) -> str:
    return re.sub(r"^[A-Za-z]+", r"\g<0>(?<![\\w$]\g<0>)\\b", mark)


def _leading(signs: str) -> str:
    """Not between two operands."""
    return " ".join(rf"{sign}(?<![\w)\]].)(?<![\w)\]]\s.)" for sign in signs.split())


def _nested_comment(depth: int) -> str:
    inner = f"|{_nested_comment(depth - 1)}" if depth > 1 else ""
    return rf"\(\*(?>(?:[^(*]++|\((?!\*)|\*(?!\)){inner})*)\*\)"


def _parse_native(
    spoken: dialect.Dialect, part: Source, limits: Limits, problems: Problems
) -> None:
    lexed = native.tokenize(part, problems, long_strings=not spoken.is_lipari)
    NativeParser(lexed, spoken, limits, problems).declarations()


def _native(spoken: dialect.Dialect, openers: str = "", closers: str = "") -> Shape:
    forms = native.forms(long_strings=not spoken.is_lipari)
    words = (
        "if forall exists foreach choose pick let local par seq while iterate case match try "
        "import extend return perform do step stepwise ambient amb accept await asynch module "
        "not fetch completed eval ¬ ∀ ∃"
    )
    # Each further range or binding is inside those before it.
    further = r",(?=\s*+\w++\s*+(?:in\b|[∈⊆=]|<-))"
    return Shape(
        partial(_parse_native, spoken),
        ("", "derived d =", "rule R ="),
        f"{forms['comment']}|{forms['string']}",
        f"{words} {further} " + _leading(r"- \|"),
        f"<< {openers}",
        f">> {closers}",
        declarations="rule derived function invariant",
        awaiting=(*words.split(), *_AWAITING, "holds", "next", "ifnone", "catch", "from", "|"),
    )


_AWAITING: Final = ("then", "else", "do", "in", "with", "not", "-", "+", ":", "=", ",")
_COMMENT: Final = native.forms(long_strings=False)["comment"]
_BULLETS: Final = r"/\\ \\/ ∧ ∨ \\land\b \\lor\b"
_TLA_PROSE: Final = rf"\\\*.*+|{pluscal.STRING}|{_nested_comment(_DEEPEST_COMMENT)}"
_ASMETAL_HEAD: Final = "module m signature: definitions: "
_ALGORITHM_HEAD: Final = "---- MODULE M ----\n====\n--algorithm M "

CONFIGURATION: Final = Shape(parse_configuration, ("CONSTANT c =",), _TLA_PROSE, "", stops=r"\(\*")
SHAPES: Final[Mapping[recognition.Notation, Shape]] = {
    recognition.LIPARI: _native(dialect.LIPARI),
    recognition.COREASM: _native(
        dialect.coreasm(plugins.WORDS),
        r"par seq seqblock case do(?=\s++(?:in|all|one|any|once|stepwise)\b)",
        "endpar endseq endseqblock endcase doend enddo",
    ),
    recognition.ASMETAL: Shape(
        lambda *given: AsmetaParser(*given).module(),
        tuple(_ASMETAL_HEAD + each for each in ("", "function f =", "rule r_R =")),
        f"{_COMMENT}|{asmeta.STRING}|{asmeta.CHAR}",
        "not forall exists exist choose extend while whilerec try local " + _leading(r"- \+ <"),
        "if par seq let switch iterate",
        "endif endpar endseq endlet endswitch enditerate",
        declarations="rule function invariant",
        awaiting=(*_AWAITING, "try", "ifnone", "<", "]"),
    ),
    recognition.TIMED: Shape(
        lambda *given: TimedParser(*given).file(),
        ("RESOURCES: r :=", "MAIN MACHINE: M RULES: R: {"),
        # The title of a rule is free text.
        rf"{_COMMENT}|:(?!=)[^{{;\n]*+(?!;)",
        f"not {_leading('-')}",
        declarations="if",
        going_on=re.compile(""),
    ),
    recognition.PLUSCAL: Shape(
        modules.parse_module,
        tuple(_ALGORITHM_HEAD + each for each in ("{ {", "variable x =", "begin", "")),
        _TLA_PROSE,
        rf"{_BULLETS} {_leading('-')} ~ ¬ \\[AE]{{1,2}}\b \\forall \\exists ∀ ∃ <> □ ◇ :: "
        "if while with either IF CASE CHOOSE LAMBDA SUBSET UNION DOMAIN ENABLED UNCHANGED",
        r"<< ⟨ begin then do LET",
        r">> ⟩ end\s++\w++ elsif",
        r";(?!\s*+(?:else|or)\b) ==",
        stops=r"\(\* \*\) ==== THEOREM LEMMA PROPOSITION COROLLARY AXIOM",
        going_on=re.compile(rf"(?!{_BULLETS.replace(' ', '|')})"),
        starts=(modules.HEADER.search, modules.ALGORITHM.search),
        without_unread=modules.without_translation,
        bullets=_BULLETS.replace(" ", "|"),
    ),
}
