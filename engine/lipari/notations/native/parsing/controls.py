"""Control blocks: `do`, `perform`, and CoreASM's `step` and `stepwise`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Final, Literal

from lipari.core.diagnostics import Diagnostic, Fix, TextEdit
from lipari.core.modular import Control
from lipari.core.nodes import Rule
from lipari.core.terms import Literal as Constant
from lipari.notations.native.parsing.binding import BindingRules
from lipari.notations.native.parsing.statements import RuleForms
from lipari.notations.native.tokens import Token

# Reads one clause of a heading, if it is here, and gives the block with that clause.
Clause = Callable[[Control], Control | None]

_SELECTIONS: Final[dict[str, Literal["all", "one", "any"]]] = {
    "all": "all",
    "one": "one",
    "any": "any",
}
# A count is looked for only this far, so that a long line is not scanned again and again.
_LONGEST_COUNT: Final = 200


class Controls(BindingRules):
    def forms(self) -> RuleForms:
        forms = {"perform": self._perform, "step": self._step, "stepwise": self._stepwise}
        if "DoBlock" in self.dialect.plugins:
            forms["do"] = self._do
        return super().forms() | forms

    def _heading(self, block: Control, clauses: dict[str, Clause]) -> Control:
        """The clauses come in any order, each at most once."""
        seen: set[str] = set()
        while not self.is_fenced(self.token) and not self.at_assignment():
            first = self.token
            for title, clause in clauses.items():
                # After the condition, `if` and `while` begin a member.
                if title in seen and first.key in ("if", "while", "iterate"):
                    continue
                changed = clause(block)
                if changed is not None:
                    if title in seen:
                        message = f"This block already has its {title}."
                        self.fail("repeated-clause", message, self.since(first))
                    seen.add(title)
                    block = changed
                    break
            else:
                break
        return block

    def _control_members(self, first: Token) -> tuple[Rule, ...]:
        outer, self.control_line = self.control_line, first.line
        members = self.some_members(first)
        self.control_line = outer
        return tuple(members)

    def _do(self, first: Token) -> Rule:
        clauses: dict[str, Clause] = {
            "strategy": self._strategy,
            "selection": self._do_selection,
            "`reset on`": self._early_reset,
            "condition": self._do_condition,
        }
        block = self._heading(Control(self.span_of(first), (), "place"), clauses)
        heading = self.since(first)
        members, reset = self._control_members(first), block.reset
        if reset is None and self.at_phrase("reset", "on") and self.continues(first, "reset"):
            self.advance()
            reset = self.term()
        if not self.lipari:
            self.close(first, "doend", "enddo", "end")
        else:
            self.continues(first, "doend", "enddo", "end")
        if block.selection == "one" and reset is None:
            message = (
                "`one of` chooses once and keeps its choice. `reset on true` chooses each time."
            )
            edit = TextEdit(heading._replace(start=heading.end), " reset on true")
            fixes = (Fix("Choose anew each time", (edit,)),)
            self.problems.add(
                Diagnostic("selection-never-reset", message, heading, "hint", (), fixes)
            )
        keeps = block.selection == "one" or (block.selection == "any" and reset is not None)
        span = self.since(first)
        return replace(block, span=span, members=members, reset=reset, keeps_selection=keeps)

    def _strategy(self, block: Control) -> Control | None:
        if self.take("in"):
            in_parallel = self.expect("parallel", "sequence").key == "parallel"
            return replace(block, strategy="parallel" if in_parallel else "sequence")
        if self.take("stepwise"):
            return replace(block, strategy="stepwise")
        if block.memory == "call" and self.take("rulebyrule"):
            return replace(block, strategy="rulebyrule")
        return None

    def _do_selection(self, block: Control) -> Control | None:
        word = self.token.key
        if word in _SELECTIONS and self.take_phrase(word, "of"):
            return replace(block, selection=_SELECTIONS[word])
        return None

    def _early_reset(self, block: Control) -> Control | None:
        return replace(block, reset=self.term()) if self.take_phrase("reset", "on") else None

    def _do_condition(self, block: Control) -> Control | None:
        token = self.token
        if self.take("always"):
            return block
        if self.take("forever"):
            return replace(block, repeat="forever")
        if self.take("once"):
            return replace(block, limit="at most", turns=Constant(self.span_of(token), 1))
        if self.take("until"):
            return replace(block, repeat="until", condition=self.term())
        if self.at_count():
            count = self.term()
            self.expect("times")
            return replace(block, repeat="times", condition=count)
        return self._guard(block)

    def at_count(self) -> bool:
        """At the `n` of `n times`."""
        if (self.lipari and self.token.first) or self.at_form():
            return False
        index = self.index
        for _ in range(_LONGEST_COUNT):
            last = self.tokens[self.partners.get(index, index)]
            index = self.partners.get(index, index) + 1
            if last.kind == "end" or last.key in (":=", "<-") or self.tokens[index].first:
                return False
            if last.key in self.reserved and last.key not in self.dialect.infixes:
                return False
            if self.tokens[index].key == "times":
                return self.after_arguments(index).key not in (":=", "<-")
        return False

    def _guard(self, block: Control) -> Control | None:
        """`if c` or `while c`, unless it is the start of the first member."""
        word = self.token.key
        if word not in ("if", "while") or (self.lipari and self.token.first):
            return None
        after = self.token_after_term(1)
        if after.key == "then" if word == "if" else after.key == "do" and not after.first:
            return None
        self.advance()
        return replace(block, repeat="if" if word == "if" else "while", condition=self.term())

    def _perform(self, first: Token) -> Rule:
        clauses: dict[str, Clause] = {
            "step semantics": self._strategy,
            "selection": self._perform_selection,
            "limit": self._limit,
            "`resetting on`": self._resetting,
            "condition": self._perform_condition,
        }
        block = self._heading(Control(self.span_of(first), (), "call"), clauses)
        members = self._control_members(first)
        self.continues(first, "end", "endperform")
        return replace(block, span=self.since(first), members=members)

    def _perform_selection(self, block: Control) -> Control | None:
        if self.take("all"):
            return block
        if self.take("single"):
            block = replace(block, selection="one")
        elif self.take("any"):
            block = replace(block, selection="nonempty" if self.take("nonempty") else "any")
        else:
            return None
        is_fixed = self.expect("fixed", "variable").key == "fixed"
        self.expect("selection")
        return replace(block, keeps_selection=is_fixed)

    def _limit(self, block: Control) -> Control | None:
        if self.take("always"):
            return block
        if self.take("atmost") or self.take_phrase("at", "most"):
            turns = self.term()
            self.expect("times")
            return replace(block, limit="at most", turns=turns)
        if not self.take("until"):
            return None
        if self.take("nochange") or self.take_phrase("no", "change"):
            return replace(block, limit="no change")
        if not self.take("noupdates") and not self.take_phrase("no", "updates"):
            self.expected("`no change` or `no updates`")
        return replace(block, limit="no updates")

    def _resetting(self, block: Control) -> Control | None:
        return replace(block, reset=self.term()) if self.take_phrase("resetting", "on") else None

    def _perform_condition(self, block: Control) -> Control | None:
        if not (self.lipari and self.token.first) and self.take("iterate"):
            return replace(block, repeat="iterate")
        return self._guard(block)

    def _step(self, first: Token) -> Rule:
        """`step A then step B then C` is one block of three."""
        members = [self.body(first)]
        while True:
            if not self.take("then") and self.lipari:
                self.expected("`then`")
            if self.token.key != "step" or not self.at_form():
                members.append(self.body(first))
                return Control(self.since(first), tuple(members), "call", "nested")
            self.advance()
            members.append(self.body(first))

    def _stepwise(self, first: Token) -> Rule:
        if self.lipari and self.token.key != "{":
            members = self.some_members(first)
        else:
            brace = self.expect("{")
            members = self.some_members(brace)
            self.close(brace, "}")
        return Control(self.since(first), tuple(members), "call", "nested")
