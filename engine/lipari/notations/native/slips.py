"""What to write in a `.lip` file in place of what other languages have.

These only word an error that has been found anyway. None decides whether a text is correct.
"""

from collections.abc import Mapping
from typing import Final, NamedTuple

from lipari.notations.native.tokens import Token


class Slip(NamedTuple):
    message: str
    start: int
    end: int


def _by_spelling(advice: Mapping[str, str]) -> dict[str, str]:
    return {word: text for words, text in advice.items() for word in words.split(", ")}


_UPDATE: Final = "An update gives the whole new value, as in `n := n {} 1`."
_COMMENT: Final = "A comment starts with `//`."
_BY_INDENTATION: Final = "Leave it out: indentation ends a block."
_FIRST_VALUE: Final = "A location is declared as in `function n initially 0`."

# Of two that overlap, the longer comes first.
_SIGNS: Final = _by_spelling(
    {
        "===, ==": "Write `=`.",
        "<>, /=": "Write `!=` or `≠`.",
        "=<": "Write `<=` or `≤`.",
        "<=>": "Write `=`.",
        "=>": "Write `implies`, or `>=` for “at least”.",
        "||, \\/": "Write `or`.",
        "/\\": "Write `and`.",
        "\\in": "Write `in` or `∈`.",
        "\\notin, not in": "Write `notmemberof` or `∉`.",
        "|->": "A map is written `{key -> value}`.",
        "\\*, (*, --": _COMMENT,
        "**": "Write `^`.",
        "++, +=": _UPDATE.format("+"),
        "-=": _UPDATE.format("-"),
        "*=": _UPDATE.format("*"),
        "end if, end while, end for": _BY_INDENTATION,
    }
)

_RULES: Final = _by_spelling(
    {
        "elif, elsif, elseif": "Write `else if`.",
        "for": "Write `forall x in S do` to run all at once, or `foreach` for one after another.",
        "switch": "Write `case x of`, with a line `value: rule` for each value.",
        "either": "Write `choose x in S do`, or `do one of` with `reset on true`.",
        "with": "Write `choose x in S do`.",
        "var, const, val": "Write `let x = value in`, or `local x in` for one that changes.",
        "pass": "Write `skip`.",
        "break, continue": "A loop ends when its condition is false. `halt` ends the run.",
        "goto": "Keep the place in a location, as in `phase := Next`, and test it with `case`.",
        "begin, fi, od, done": _BY_INDENTATION,
    }
)

_DECLARATIONS: Final = _by_spelling(
    {
        "def, fn, func, fun, procedure, macro, void": (
            "Write `rule Name(x) = …` for what updates, or `derived f(x) = …` for a value."
        ),
        "var, variable, variables, let, int, dynamic": _FIRST_VALUE,
        "const, constant": "A constant is declared as in `derived limit = 3`.",
        "import, from, require": 'Write `include "file.lip"`.',
        "class": "Write `module Name with`, and its entries.",
        "process": "Write `agent Name = …`.",
        "main": "A run starts with `rule Main = …`.",
    }
)


def rule_advice(word: str) -> str:
    """A sentence to append to a message, if `word` begins a statement in other languages."""
    return f" {_RULES[word]}" if word in _RULES else ""


def slip_at(text: str, tokens: list[Token], index: int, expected: str) -> Slip | None:
    """Why the parser has not found what it `expected` at this index, if the slip is a known one."""
    token, before = tokens[index], tokens[max(index - 1, 0)]
    for sign, advice in _SIGNS.items():
        start = text.find(sign, max(token.start - len(sign) + 1, 0), token.start + len(sign))
        if start >= 0 and not (sign[-1].isalpha() and text[start + len(sign) :][:1].isalpha()):
            if sign == "--" and not token.first:
                advice = _UPDATE.format("-")
            return Slip(f"Lipari has no `{sign}`. {advice}", start, start + len(sign))
    if expected.startswith("a declaration"):
        return _no_such(token, "declaration", _DECLARATIONS) or _stray_update(tokens, index)
    if expected == "a rule" and token.key in _RULES:
        return _no_such(token, "rule", _RULES)
    if expected == "a rule" and token.kind in ("number", "string") and before.key == "=":
        return _stray_update(tokens, index - 2) if tokens[index - 2].first else None
    if expected == "`in`" or (expected == "a term" and before.key == "return"):
        return _lone_return(tokens, index)
    if expected == "the end of the line":
        return _no_such(before, "rule", _RULES) or _no_such(token, "word", _RULES)
    return None


def advice_at(tokens: list[Token], index: int, expected: str) -> str:
    """A sentence to append, where saying what was expected does not tell what to write."""
    found, opening = tokens[index].key, _line_to(tokens, index)[0].key
    if expected == "`then`" and found in (":=", "is"):
        return " To compare, write `=`."
    if expected == "a rule" and found == ":":
        return " Leave it out: indentation shows a block."
    if expected == "the end of the line" and found == "[":
        return " An argument or an index is in round brackets: `f(1)`."
    if found in ("=", ":=") and opening in ("function", "controlled", "static", "monitored"):
        return " A first value follows `initially`. What is computed is `derived f(x) = …`."
    if expected == "`entry` or `do`" and found in ("returns", "->", ":"):
        return " An entry names its results after `into`."
    return ""


def _no_such(token: Token, noun: str, advice: Mapping[str, str]) -> Slip | None:
    if token.key not in advice:
        return None
    return Slip(f"Lipari has no {noun} `{token.key}`. {advice[token.key]}", token.start, token.end)


def _stray_update(tokens: list[Token], index: int) -> Slip | None:
    name = tokens[index]
    if name.kind != "name" or tokens[index + 1].key not in (":=", "="):
        return None
    message = f"An update belongs inside a rule, and is written `:=`. {_FIRST_VALUE}"
    return Slip(message, name.start, name.end)


def _line_to(tokens: list[Token], index: int) -> list[Token]:
    """The line of the last token taken, up to that one."""
    start = last = max(index - 1, 0)
    while not tokens[start].first:
        start -= 1
    return tokens[start : last + 1]


def _lone_return(tokens: list[Token], index: int) -> Slip | None:
    openers = ("return", "let", "forall", "foreach", "exists", "choose", "pick", "∀", "∃")
    word = next((each for each in reversed(_line_to(tokens, index)) if each.key in openers), None)
    if word is None or word.key != "return":
        return None
    advice = "A rule gives a value by `result := …`, and `halt` ends the run."
    for earlier in (tokens[at] for at in reversed(range(index))):
        if earlier.key == "accept":
            advice = "To answer, declare `entry name into answer`, and write `answer := …` here."
        elif earlier.key == "derived":
            advice = "A derived function is just its term, so leave the word out."
        elif not earlier.first or earlier.column > tokens[0].column:
            continue
        break
    return Slip(f"`return` alone does not end a rule. {advice}", word.start, word.end)
