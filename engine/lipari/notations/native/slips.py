"""What to write in a `.lip` or `.casm` file in place of what other languages have.

These only word an error that has been found anyway. None decides whether a text is correct.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import Final, NamedTuple

from lipari.notations.native.tokens import Token, word_set


class Slip(NamedTuple):
    message: str
    start: int
    end: int


def _by_spelling(advice: Mapping[str, str]) -> dict[str, str]:
    return {word: text for words, text in advice.items() for word in words.split(", ")}


_UPDATE: Final = "An update gives the whole new value, as in `n := n {} 1`."
_COMMENT: Final = "A comment starts with `//`."
_BY_INDENTATION: Final = "Leave it out: indentation ends a block."
_ROUND_BRACKETS: Final = "An argument or an index is in round brackets: `f(1)`."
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


_COREASM_VALUE: Final = "A location needs no declaration: write `n := 0` in the `init` rule."
_COREASM_BLOCK: Final = "A block is written `par … endpar`, or `seqblock … endseqblock`."
_COREASM_END: Final = "`program(self) := undef` stops an agent."

_RULE_WORDS: Final = word_set(
    "if case match choose forall foreach while seq par do print skip halt await request"
)
# These words go on with more than a call of a rule of that name could.
_HEADINGS: Final = ("for", "switch", "elif", "elsif", "elseif")


class Habits(NamedTuple):
    """The advice that suits one notation."""

    title: str
    signs: Mapping[str, str]
    rules: Mapping[str, str]
    declarations: Mapping[str, str]
    first_value: str


IN_LIPARI: Final = Habits("Lipari", _SIGNS, _RULES, _DECLARATIONS, _FIRST_VALUE)
IN_COREASM: Final = Habits(
    "CoreASM",
    _SIGNS
    | _by_spelling(
        {
            "<>, /=": "Write `!=`.",
            "=<": "Write `<=`.",
            "\\in": "Write `memberof`.",
            "\\notin, not in": "Write `notmemberof`.",
            "end if": "Write `endif`, or leave it out.",
            "end while, end for": _COREASM_BLOCK,
        }
    ),
    _RULES
    | _by_spelling(
        {
            "switch": "Write `case x of`, then `value: rule` for each value, and `endcase`.",
            "either": "Write `choose x in S do`.",
            "break, continue": "A loop ends when its condition is false.",
            "halt": _COREASM_END,
            "begin, fi, od, done": _COREASM_BLOCK,
        }
    ),
    _DECLARATIONS
    | _by_spelling(
        {
            "var, variable, variables, let, int, dynamic": _COREASM_VALUE,
            "import, from, require": 'Write `use Modularity`, and `include "file.casm"`.',
            "class": "Write `universe Name`, and a function for each field.",
            "process, agent": "Add an agent to `Agents`, and write `program(a) := @Rule`.",
            "main": "A run starts with the rule that `init Name` names.",
        }
    ),
    _COREASM_VALUE,
)


def rule_advice(word: str, habits: Habits) -> str:
    """A sentence to append to a message, if `word` begins a statement in other languages."""
    return f" {habits.rules[word]}" if word in habits.rules else ""


def slip_at(
    text: str, tokens: list[Token], index: int, expected: str, habits: Habits
) -> Slip | None:
    """Why the parser has not found what it `expected` at this index, if the slip is a known one."""
    token, before = tokens[index], tokens[max(index - 1, 0)]
    if slip := _foreign_sign(text, token, habits):
        return slip
    if habits is IN_COREASM and (slip := _read_as_calls(tokens, index)):
        return slip
    if expected.startswith("a declaration"):
        declaration = _no_such(token, "declaration", habits.declarations, habits)
        stray = habits is IN_LIPARI and _not_indented(tokens, index)
        return stray or declaration or _stray_update(tokens, index, habits)
    if expected == "a rule" and token.key in habits.rules:
        return _no_such(token, "rule", habits.rules, habits)
    if expected == "a rule" and token.kind in ("number", "string") and before.key == "=":
        return _stray_update(tokens, index - 2, habits) if tokens[index - 2].first else None
    if expected == "`in`" or (expected == "a term" and before.key == "return"):
        return _lone_return(tokens, index, habits)
    if expected == "the end of the line":
        opening = _line_to(tokens, index)[0]
        called = opening if opening.key in _HEADINGS and before.key == ")" else before
        rule = _no_such(called, "rule", habits.rules, habits)
        return rule or _no_such(token, "word", habits.rules, habits)
    return None


def advice_at(tokens: list[Token], index: int, expected: str, habits: Habits) -> str:
    """A sentence to append, where saying what was expected does not tell what to write."""
    found, opening = tokens[index].key, _line_to(tokens, index)[0].key
    if expected == "`then`" and found in (":=", "is"):
        return " To compare, write `=`."
    if expected == "`then`" and found == "in":
        return " To test for a member, write `memberof`."
    if expected == "`then`" and found == "{":
        return " Write `then` after the condition, also before a brace."
    if expected == "a rule" and found == ":":
        block = "indentation shows a block" if habits is IN_LIPARI else "`par` opens a block"
        return f" Leave it out: {block}."
    if expected == "the end of the line" and found == "[":
        return f" {_ROUND_BRACKETS}"
    if found in ("=", ":=") and opening in ("function", "controlled", "static", "monitored"):
        return " A first value follows `initially`. What is computed is `derived f(x) = …`."
    if expected == "`entry` or `do`" and found in ("returns", "->", ":"):
        return " An entry names its results after `into`."
    return ""


def _foreign_sign(text: str, token: Token, habits: Habits) -> Slip | None:
    for sign, advice in habits.signs.items():
        start = text.find(sign, max(token.start - len(sign) + 1, 0), token.start + len(sign))
        if start >= 0 and not (sign[-1].isalpha() and text[start + len(sign) :][:1].isalpha()):
            if sign == "--" and not token.first:
                advice = _UPDATE.format("-")
            return Slip(f"{habits.title} has no `{sign}`. {advice}", start, start + len(sign))
    return None


def _read_as_calls(tokens: list[Token], index: int) -> Slip | None:
    """In CoreASM no line's end ends a rule, so `for i in` is two calls and fails only then."""
    for word, after in pairwise(_line_to(tokens, index)[-2:]):
        if (sign := f"{word.key} {after.key}") in IN_COREASM.signs and word.key == "end":
            return Slip(f"CoreASM has no `{sign}`. {IN_COREASM.signs[sign]}", word.start, after.end)
    line = _line_to(tokens, index + 1)
    for word, after in pairwise(line[-3:]):
        if after.key == "[" and word.kind == "name" and word.end == after.start:
            return Slip(f"CoreASM has no `{word.key}[…]`. {_ROUND_BRACKETS}", *_ends(after))
    for word, after in pairwise([*line, *tokens[index + 1 : index + 2]]):
        is_statement = word.key in ("var", "const", "val") and word.first and word.column > 0
        if (word.key in _HEADINGS or is_statement) and after.kind == "name" and not after.first:
            return _no_such(word, "rule", IN_COREASM.rules, IN_COREASM)
        if word.key in _HEADINGS and after.key == "(" and tokens[index].key in ("{", "then", "do"):
            return _no_such(word, "rule", IN_COREASM.rules, IN_COREASM)
    return None


def _ends(token: Token) -> tuple[int, int]:
    return token.start, token.end


def _no_such(token: Token, noun: str, advice: Mapping[str, str], habits: Habits) -> Slip | None:
    if token.key not in advice:
        return None
    return Slip(f"{habits.title} has no {noun} `{token.key}`. {advice[token.key]}", *_ends(token))


def _not_indented(tokens: list[Token], index: int) -> Slip | None:
    token = tokens[index]
    if token.key in _RULE_WORDS:
        what = f"`{token.key}`"
    elif token.kind == "name" and tokens[index + 1].key == ":=":
        what = "An update"
    else:
        return None
    message = f"{what} belongs inside a rule. Indent it under a line such as `rule Main =`."
    return Slip(message, *_ends(token)) if token.first else None


def _stray_update(tokens: list[Token], index: int, habits: Habits) -> Slip | None:
    name = tokens[index]
    if name.kind != "name" or tokens[index + 1].key not in (":=", "="):
        return None
    message = f"An update belongs inside a rule, and is written `:=`. {habits.first_value}"
    return Slip(message, *_ends(name))


def _line_to(tokens: list[Token], index: int) -> list[Token]:
    """The line of the last token taken, up to that one."""
    start = last = max(index - 1, 0)
    while not tokens[start].first:
        start -= 1
    return tokens[start : last + 1]


def _lone_return(tokens: list[Token], index: int, habits: Habits) -> Slip | None:
    openers = ("return", "let", "forall", "foreach", "exists", "choose", "pick", "∀", "∃")
    word = next((each for each in reversed(_line_to(tokens, index)) if each.key in openers), None)
    if word is None or word.key != "return":
        return None
    ending = "`halt` ends the run." if habits is IN_LIPARI else _COREASM_END
    advice = f"A rule gives a value by `result := …`, and {ending}"
    for earlier in (tokens[at] for at in reversed(range(index))):
        if earlier.key == "accept":
            advice = "To answer, declare `entry name into answer`, and write `answer := …` here."
        elif earlier.key == "derived":
            advice = "A derived function is just its term, so leave the word out."
        elif not earlier.first or earlier.column > tokens[0].column:
            continue
        break
    return Slip(f"`return` alone does not end a rule. {advice}", *_ends(word))
