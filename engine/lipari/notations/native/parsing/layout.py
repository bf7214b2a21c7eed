"""Where blocks begin and end: by indentation in Lipari, and by closing words in CoreASM."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Final, Literal

from lipari.core.nodes import Rule
from lipari.core.rules import Parallel, Sequence, Skip
from lipari.core.source import Span
from lipari.notations.native.parsing.cursor import CLOSING, Cursor, Item, ParseError
from lipari.notations.native.tokens import Token, word_set
from lipari.notations.typography import UNSEEN, plain

DECLARATION_WORDS: Final = word_set(
    "CoreASM CoreModule use init option include rule function derived enum universe invariant "
    "property check agent schedule monitored static controlled module data product "
    "constraint fairness deadlock stuttering"
)
_CONTINUING_WORDS: Final = word_set("then else ifnone next catch otherwise doend")
_CLOSING_SIGNS: Final = frozenset({*CLOSING.values(), ",", "|"})


class Layout(Cursor, ABC):
    # The line on which the innermost open list of members began, and that of a `do` or `perform`.
    list_line = -1
    control_line = -1
    # The index of the token after the last body that began in the middle of a line.
    _after_inline_body = -1

    @abstractmethod
    def rule(self) -> Rule: ...

    @cached_property
    def margin(self) -> int:
        """The column of the declarations."""
        return self.tokens[0].column

    def at_declaration(self) -> bool:
        token = self.token
        if token.key == "abstract":
            return self.peek().key == "rule"
        if token.key in DECLARATION_WORDS and token.key in self.reserved:
            return True
        is_word = token.key in DECLARATION_WORDS and token.key in self.words
        if not self.lipari:
            return is_word and self.peek(2).key in ("is", "with")
        if not token.first or token.column > self.margin or token.kind != "name":
            return False
        if self.after_arguments(self.index).key in ("≡", "="):
            return True
        return is_word and not self.at_assignment()

    def at_block_end(self) -> bool:
        """At something that continues or closes an enclosing construct."""
        key = self.token.key
        if self.token.kind != "name":
            return key in _CLOSING_SIGNS or self.token.kind == "end"
        if key in _CONTINUING_WORDS or key.startswith("end"):
            return self.at_keyword()
        return self.at_phrase("reset", "on") and key in self.words

    def at_member(self) -> bool:
        return not self.at_block_end() and not self.at_declaration()

    def continues(self, opener: Token, *words: str) -> bool:
        """Takes one of `words`, unless it stands to the left of the line of `opener`."""
        token = self.token
        if token.key not in words or not self.at_keyword():
            return False
        if self.lipari and token.first and token.column < opener.indent:
            return False
        self.advance()
        return True

    def finish(self, opener: Token, closer: str, *, after_do: bool = False) -> None:
        """Takes the optional closing word of the construct that `opener` began."""
        if self.continues(opener, closer):
            return
        # The general words serve too, where they cannot be meant for a `do` or `perform` around.
        if self.lipari:
            is_clear = self.token.line != self.control_line
        else:
            is_clear = self.control_line < 0 and opener.key not in self.reserved
        if is_clear:
            self.continues(opener, *(("end", "enddo", "doend") if after_do else ("end",)))

    def body(self, owner: Token, flush: Literal["never", "one", "rest"] = "never") -> Rule:
        """One rule; or in Lipari the rules aligned under one another, as a parallel block.

        `flush` says how many rules it takes if they are not indented under `owner`.
        """
        if not self.lipari:
            return self.rule()
        first = self.token
        if not first.first:
            rules = [self._chain()]
            self._after_inline_body = self.index
            if self.token.first and self.token.column == first.column and self.at_member():
                rules += self.aligned(self._chain, self.at_member, first.column)
            return self.block(first, rules)
        self._check_margins(owner, first)
        if first.column <= owner.indent:
            if flush == "never" or first.column < owner.indent or not self.at_member():
                self.expected("a rule, on this line or indented under it")
            if flush == "one":
                return self._chain()
        return self.block(first, self.aligned(self._chain, self.at_member, first.column))

    def block(self, first: Token, rules: list[Rule]) -> Rule:
        if len(rules) == 1:
            return rules[0]
        return Parallel(self.since(first), tuple(rules)) if rules else Skip(self.span_of(first))

    def _chain(self) -> Rule:
        """A rule, or `P seq Q` or `P par Q` on one line, as the literature writes them."""
        first = self.token
        rules = [self.rule()]
        word = self.token.key
        if word not in ("seq", "par") or self.token.line == self.list_line:
            return rules[0]
        while not self.token.first and self.take(word):
            rules.append(self.rule())
        if word == "seq" and len(rules) > 1:
            return Sequence(self.since(first), tuple(rules))
        return self.block(first, rules)

    def members(self, opener: Token) -> list[Rule]:
        return self.items(opener, self.rule, self.at_member)

    def items(
        self, opener: Token, item: Callable[[], Item], at_item: Callable[[], bool]
    ) -> list[Item]:
        """The members or arms after a heading: on its line, or aligned under it."""
        if not self.lipari or opener.key in CLOSING:
            return self._unaligned(item, at_item)
        outer_line, self.list_line = self.list_line, self.token.line
        found: list[Item] = []
        if self.token.first:
            self.list_line = -1
        while not self.token.first and at_item():
            found.append(item())
            self._take_comma()
        self.list_line = outer_line
        token = self.token
        if token.first and at_item():
            self._check_margins(opener, token)
            if token.column > (opener.column if found else opener.indent):
                found += self.aligned(item, at_item, token.column)
            elif token.column == opener.indent and (not found or token.key == "|"):
                found += self._flush_items(opener, item, at_item)
        return found

    def _flush_items(
        self, opener: Token, item: Callable[[], Item], at_item: Callable[[], bool]
    ) -> list[Item]:
        """Without indentation, only the bars of arms or a closing word show what is inside."""
        if self.token.key != "|" and not self._is_closed(opener):
            self.expected(f"an indented line under `{opener.key}`")
        return self.aligned(item, at_item, self.token.column)

    def _is_closed(self, opener: Token) -> bool:
        closers = (f"end{opener.key}", f"{opener.key}end")
        for index in range(self.index, len(self.tokens)):
            token = self.tokens[index]
            if token.first and token.column == opener.indent and token.key in closers:
                return True
            if token.first and (token.column < opener.indent or token.key == "rule"):
                break
        return False

    def _take_comma(self) -> bool:
        return not self.token.first and self.take(",")

    def _unaligned(self, item: Callable[[], Item], at_item: Callable[[], bool]) -> list[Item]:
        found: list[Item] = []
        outer_line = self.list_line
        while at_item():
            self.list_line = self.token.line
            if self.lipari and self.token.first:
                self._recovering(lambda: found.append(item()))
            else:
                found.append(item())
            self._take_comma()
        self.list_line = outer_line
        return found

    def aligned(
        self, item: Callable[[], Item], at_item: Callable[[], bool], column: int
    ) -> list[Item]:
        found: list[Item] = []

        def line() -> None:
            found.append(item())
            while not self.token.first:
                if self.token.key == "," and self.peek().first:
                    self.advance()
                elif self._take_comma() or (self.token.key == "|" and at_item()):
                    found.append(item())
                elif self.at_block_end():
                    return
                elif self._after_inline_body != self.index and self.at_assignment():
                    found.append(item())
                else:
                    # What was read as a call is none, so it must not be reported as unknown.
                    if self.slip("the end of the line") or self.token.key == "[":
                        found.pop()
                    self.expected("the end of the line")

        first = self.token
        while True:
            self._recovering(line)
            token = self.token
            if not token.first or not at_item():
                return found
            self._check_margins(first, token)
            if token.column > column:
                if self.index != self.resumed_at:
                    message = "This line is not aligned with any rule above it."
                    self.problems.report("bad-indentation", message, self.span_of(token))
                found += self.aligned(item, at_item, token.column)
            if self.token.column != column or not self.token.first or not at_item():
                return found

    def _recovering(self, parse: Callable[[], None]) -> None:
        """After an error, goes on at the next line that is not part of the broken one."""
        start, column = self.index, self.token.column
        state = self.depth, self.fence, self.list_line, self.control_line
        try:
            parse()
        except ParseError:
            if self.problems.full:
                raise
            self.depth, self.fence, self.list_line, self.control_line = state
            self.back_to_line_start(start)
            while not self.token.first or self.token.column > column or self._is_tail(column):
                self.advance()
            self.resumed_at = self.index

    def _is_tail(self, column: int) -> bool:
        return self.token.column == column and self.token.key != "|" and self.at_block_end()

    def back_to_line_start(self, broken: int) -> None:
        """The error may have shown only in the next line, which can be sound in itself."""
        index = self.index
        while index > broken + 1 and not self.tokens[index].first:
            index -= 1
        self.move_to(min(max(index, broken + 1), len(self.tokens) - 1))

    @cached_property
    def has_tabs(self) -> bool:
        return "\t" in self.text

    def _check_margins(self, above: Token, below: Token) -> None:
        if not self.has_tabs or below.kind == "end":
            return
        upper, lower = self._margin_of(above), self._margin_of(below)
        if not upper.startswith(lower) and not lower.startswith(upper):
            message = (
                "This line and one above it mix tabs and spaces in different ways, so their "
                "nesting depends on the width of a tab. Indent with only one of the two."
            )
            span = Span(self.file, below.start - len(lower), below.start)
            self.fail("mixed-indentation", message, span)

    def _margin_of(self, token: Token) -> str:
        line = plain(self.text[self.text.rfind("\n", 0, token.start) + 1 : token.start])
        return line[: len(line) - len(line.lstrip())].replace(UNSEEN, "")
