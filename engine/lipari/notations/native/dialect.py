"""All that differs between the grammars of `.lip` and `.casm` files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Final, NamedTuple

from lipari.notations.native.plugins import EXTENSIONS, KERNEL_WORDS, WORDS, use_line_for
from lipari.notations.native.slips import IN_COREASM, IN_LIPARI, Habits


class Infix(NamedTuple):
    power: int
    operator: str


PREFIX_POWER: Final = 850
# In Lipari `not` takes a whole comparison, and stops at `and`.
LOOSE_NOT_POWER: Final = 500

_SHARED_LEVELS: Final = {
    830: "as",
    820: "^",
    800: "* / div %",
    750: "+ -",
    700: "subset",
    675: "intersect",
    650: "union diff < <= > >=",
    600: "= !=",
    550: "memberof notmemberof",
    400: "and",
    375: "implies",
    350: "or xor",
}
_SIGNS: Final = {
    "∈": "memberof",
    "∉": "notmemberof",
    "⊆": "subset",
    "∪": "union",
    "∩": "intersect",
    "\\": "diff",
    "∧": "and",
    "∨": "or",
    "⇒": "implies",
}
_DOUBLE_ARITHMETIC: Final = ("+", "-", "*", "/", "div", "^")

_LIPARI_ONLY_WORDS: Final = (
    "agent schedule monitored static controlled halt try catch otherwise mod "
    "constraint fairness property deadlock stuttering "
    "endlet endlocal endwhile enditerate endimport endextend endtry endperform"
)
_LIPARI_RESERVED: Final = (
    "rule ruleelement skip do undef true false self if then else forall exists holds choose "
    "foreach ifnone let in with and or xor implies not memberof notmemberof par seq seqblock "
    "while iterate return doend enddo endif endpar endseq endseqblock endcase endchoose "
    "endforall endforeach"
)


@dataclass(frozen=True, slots=True)
class Dialect:
    is_lipari: bool
    plugins: frozenset[str]
    words: frozenset[str]
    """The keywords in force."""
    reserved: frozenset[str]
    """Those of them that are never names."""
    infixes: Mapping[str, Infix]

    @property
    def habits(self) -> Habits:
        return IN_LIPARI if self.is_lipari else IN_COREASM

    def operator(self, sign: str) -> str:
        return self.infixes[sign].operator

    def missing_use(self, word: str) -> str:
        """A sentence to append to a message, if a `use` line would make `word` a keyword."""
        line = None if word in self.words else use_line_for(word)
        return f" As a keyword, `{word}` needs `{line}`." if line else ""


def _words_of(plugins: Iterable[str]) -> frozenset[str]:
    return frozenset(" ".join([KERNEL_WORDS, *(WORDS.get(name, "") for name in plugins)]).split())


def _infixes(changes: Mapping[str, Infix], words: frozenset[str]) -> dict[str, Infix]:
    table = {
        spelling: Infix(power, spelling)
        for power, level in _SHARED_LEVELS.items()
        for spelling in level.split()
    }
    table |= changes
    table |= {sign: table[word] for sign, word in _SIGNS.items()}
    return {key: infix for key, infix in table.items() if key in words or not key.isalpha()}


def coreasm(plugins: Iterable[str]) -> Dialect:
    used = frozenset(plugins)
    words = _words_of(used)
    doubles = {
        sign: Infix(power, f"double{sign}")
        for power, level in _SHARED_LEVELS.items()
        for sign in level.split()
        if sign in _DOUBLE_ARITHMETIC
    }
    reserved = _words_of(used - EXTENSIONS.keys())
    return Dialect(False, used, words, reserved, _infixes(doubles, words))


def _lipari() -> Dialect:
    # The library marks what CoreASM lacks as the plug-in `Lipari`.
    plugins = frozenset({*WORDS, "Lipari"}) - {"TabBlocks", "Property"}
    words = _words_of(plugins).union(_LIPARI_ONLY_WORDS.split())
    changes = {
        "mod": Infix(800, "mod"),
        "in": Infix(550, "memberof"),
        # Below the other set operators, so that `a ⊆ b ∪ c` reads as in mathematics.
        "subset": Infix(625, "subset"),
    }
    reserved = frozenset(_LIPARI_RESERVED.split())
    return Dialect(True, plugins, words, reserved, _infixes(changes, words))


LIPARI: Final = _lipari()
