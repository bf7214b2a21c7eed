"""Cuts a scenario into its commands. After an error, reading goes on at the next command."""

import re
from collections.abc import Callable
from typing import Final

from lipari.core.codes import Code
from lipari.core.limits import Limits
from lipari.core.source import Source, Span
from lipari.notations.avalla import commands
from lipari.notations.avalla.commands import Element, Phrase, Script
from lipari.notations.problems import Problems
from lipari.notations.recognition import NOTATIONS
from lipari.notations.size import too_deep
from lipari.notations.typography import CURLY_STRING, NAME_LETTER, QUOTED_PATH, composed, plain

_BLANKS: Final = re.compile(r"(?>(?:[\s;]++|//[^\n]*+|/\*.*?\*/)*)", re.DOTALL)
_WORD: Final = re.compile(r"\w+|\S")
_NAME: Final = re.compile(r"(?:(?!//|/\*)[^\s:;])+")
_ENDINGS: Final = "|".join(re.escape(end) for each in NOTATIONS for end in each.extensions)
_PATH: Final = re.compile(
    rf"{QUOTED_PATH}|[^\n;]{{1,400}}?(?i:{_ENDINGS})(?=[\s;]|/[/*]|\Z)|[^\s;]+"
)
_VARIABLE: Final = re.compile(rf"\$?{NAME_LETTER}+")
_PIECE: Final = re.compile(
    r"""//[^\n]*+|/\*.*?(?:\*/|\Z)|\\["“”„]|"(?>(?:[^"\\\n]|\\.)*)"|'(?:[^'\\\n]|\\.)'|:=|[;,]"""
    rf"|{CURLY_STRING}|‘[^‘’\n]*+’"
    r"|\n[ \t\f]*+(?:step[ \t]*+(?:\n|\Z|until\b)|(?:check|set|exec|pick)[ \t]++[\w$])",
    re.DOTALL,
)
_NEXT_COMMAND: Final = re.compile(r";|\n(?=[ \t]*(?:step|check|set|exec|pick|begin|end)\b)|\Z")


class _RefusedError(Exception):
    pass


class Parser:
    def __init__(self, source: Source, limits: Limits, problems: Problems) -> None:
        self._source, self._text, self._limits = source, plain(source.text), limits
        self._problems, self._script = problems, Script(source.name)
        self._position = self._start = 0
        self._open: list[commands.Block] = []
        self._readers: dict[str, Callable[[], Element | None]] = {
            "set": self._set,
            "check": self._check,
            "step": self._step,
            "exec": self._exec,
            "pick": self._pick,
            "schedule": self._schedule,
            "decide": self._decide,
            "invariant": self._invariant,
            "begin": self._begin,
            "end": self._end,
            "execblock": self._exec_block,
        }

    def script(self) -> Script:
        script = self._script
        try:
            self._expect("scenario", "`scenario` and a name, with which a scenario begins")
            script.name = self._match(_NAME, "the name of the scenario").text
            self._expect("load", "`load` and the path of the model")
            script.model = self._match(_PATH, "the path of the model")
        except _RefusedError:
            return script
        while self._skip_blanks() < len(self._text) and not self._problems.full:
            self._command()
        for block in self._open:
            self._problems.report("unclosed-block", "This block needs its `end`.", block.name.span)
        return script

    def _command(self) -> None:
        self._start = self._position
        siblings = self._open[-1].elements if self._open else self._script.elements
        try:
            word = self._match(_WORD, "a command")
            if word.text not in self._readers:
                near = self._problems.suggestion(word.text, self._readers)
                raise self._refusal(f"`{word.text[:40]}` is no command.{near}", word.span)
            if element := self._readers[word.text]():
                siblings.append(element)
        except _RefusedError:
            after = _NEXT_COMMAND.search(self._text, self._position)
            self._position = after.end() if after else len(self._text)

    def _refusal(self, message: str, span: Span, code: Code = "syntax") -> _RefusedError:
        self._problems.report(code, message, span)
        return _RefusedError()

    def _missing(self, expected: str) -> _RefusedError:
        word = _WORD.match(self._text, self._position)
        found = f"`{word[0][:40]}`" if word else "the end of the text"
        end = len(self._text.rstrip())
        span = Span(self._source.name, *(word.span() if word else (end, end)))
        return self._refusal(f"Expected {expected}, but found {found}.", span)

    def _skip_blanks(self) -> int:
        blanks = _BLANKS.match(self._text, self._position)
        self._position = blanks.end() if blanks else self._position
        return self._position

    def _match(self, pattern: re.Pattern[str], expected: str) -> Phrase:
        found = pattern.match(self._text, self._skip_blanks())
        if found is None:
            raise self._missing(expected)
        self._position = found.end()
        return Phrase(Span(self._source.name, *found.span()), composed(found[0]))

    def _accept(self, word: str, unless: str = "") -> bool:
        """`unless` is what, after the word, shows it to be a name of the model."""
        blanks = _BLANKS.match(self._text, self._position)
        ending = r"\b" if word.isalpha() else ""
        pattern = re.compile(word + ending + (rf"(?!\s*(?:{unless}))" if unless else ""))
        found = pattern.match(self._text, blanks.end() if blanks else self._position)
        self._position = found.end() if found else self._position
        return found is not None

    def _expect(self, word: str, expected: str) -> None:
        if not self._accept(word):
            self._skip_blanks()
            raise self._missing(expected)

    def _up_to(self, *signs: str) -> Phrase:
        """The text before the first of these signs that is outside strings and comments."""
        begin, text = self._position, self._text
        end = len(text)
        for piece in _PIECE.finditer(text, begin):
            if piece[0] in (";", *signs) or piece[0][0] == "\n":
                end = piece.start()
                break
        written = text[begin:end]
        start = end - len(written.lstrip())
        stop = start + len(written.strip())
        phrase = Phrase(Span(self._source.name, start, stop), self._source.text[start:stop])
        self._position = end
        sign = next((each for each in signs if text.startswith(each, end)), None)
        if not phrase.text:
            raise self._missing("a term")
        if sign is None:
            raise self._refusal(f"This needs `{signs[0]}` after it.", phrase.span)
        self._position += len(sign)
        return phrase

    def _span(self) -> Span:
        return Span(self._source.name, self._start, self._position)

    def _set(self) -> Element:
        is_initial = self._accept("initially", unless=r":=|\(")
        place, value = self._up_to(":="), self._up_to(";")
        return commands.Set(self._span(), place, value, is_initial)

    def _check(self) -> Element:
        condition = self._up_to(";")
        return commands.Check(self._span(), "check", condition)

    def _invariant(self) -> None:
        name = self._match(_NAME, "the name of the invariant")
        self._expect(":", "`:` and the condition")
        condition = self._up_to(";")
        self._script.invariants.append(
            commands.Check(self._span(), "invariant", condition, name.text)
        )

    def _step(self) -> Element:
        until = self._up_to(";") if self._accept("until") else None
        return commands.Step(self._span(), until)

    def _exec(self) -> Element:
        span, text = self._up_to(";")
        # Where indentation nests, the first line must keep its column.
        margin = self._text[self._text.rfind("\n", 0, span.start) + 1 : span.start]
        if "\n" in text:
            span = span._replace(start=span.start - len(margin))
            text = re.sub(r"[^\t]", " ", margin) + text
        return commands.Exec(self._span(), Phrase(span, text))

    def _pick(self) -> Element:
        variable = self._match(_VARIABLE, "the variable of a `choose`")
        rule = self._up_to(":=") if self._accept("in") else None
        if rule is None:
            self._expect(":=", "`:=` and the value")
        value = self._up_to(";")
        return commands.Pick(self._span(), variable, rule, value)

    def _schedule(self) -> Element:
        agents = [self._up_to(";", ",")]
        while self._text[self._position - 1] == ",":
            agents.append(self._up_to(";", ","))
        return commands.Schedule(self._span(), tuple(agents))

    def _decide(self) -> Element:
        is_initial = self._accept("initially")
        agent = self._up_to(":=") if not is_initial and self._accept("for") else None
        if agent is None:
            self._expect(":=", "`:=` and the answer")
        value = self._up_to(";")
        return commands.Decide(self._span(), agent, value, is_initial)

    def _begin(self) -> Element:
        block = commands.Block(self._match(_NAME, "the name of the block"), [])
        self._open.append(block)
        if len(self._open) == self._limits.nesting + 1:
            message = too_deep(self._limits, "Blocks are")
            raise self._refusal(message, block.name.span, "nested-too-deeply")
        if self._script.blocks.setdefault(block.name.text, block) is not block:
            message = f"There is a block `{block.name.text}` already, which `execblock` runs."
            self._problems.report("duplicate-declaration", message, block.name.span, "warning")
        return block

    def _end(self) -> None:
        if not self._open:
            raise self._refusal("No block is open here.", self._span(), "unmatched-word")
        self._open.pop()

    def _exec_block(self) -> Element:
        name = self._match(_NAME, "the name of a block")
        if self._accept(":"):
            return commands.ExecBlock(name, self._match(_NAME, "the name of a block"))
        return commands.ExecBlock(None, name)
