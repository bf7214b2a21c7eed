"""Rules that put other rules together or choose between them: `par`, `seq`, `if`, `case`, `try`."""

from lipari.core import rules
from lipari.core.nodes import Rule, Term
from lipari.notations.native.parsing.cursor import CLOSING
from lipari.notations.native.parsing.statements import RuleForms, Statements
from lipari.notations.native.tokens import Token


class Blocks(Statements):
    # The first words of the open rules that can have an `else` or `ifnone`, innermost last.
    _branching: tuple[Token, ...] = ()

    def forms(self) -> RuleForms:
        return super().forms() | {
            "{": self._bracketed,
            "[": self._bracketed,
            "par": self._par,
            "seq": self._seq,
            "seqblock": self._seq,
            "if": self._if,
            "case": self._case,
            "try": self._try,
        }

    def _bracketed(self, first: Token) -> Rule:
        members = tuple(self.members(first))
        self.close(first, CLOSING[first.key])
        return (rules.Parallel if first.key == "{" else rules.Sequence)(self.since(first), members)

    def some_members(self, first: Token) -> list[Rule]:
        start = self.index
        members = self.members(first)
        if self.index == start:
            self.expected(f"a rule inside `{first.key}`")
        return members

    def end_block(self, first: Token, *closers: str) -> None:
        """CoreASM needs the closing word, and Lipari does not."""
        if self.lipari:
            self.finish(first, closers[0])
        else:
            self.close(first, *closers)

    def _par(self, first: Token) -> Rule:
        members = self.some_members(first)
        self.end_block(first, "endpar", "}")
        return rules.Parallel(self.since(first), tuple(members))

    def _seq(self, first: Token) -> Rule:
        start = self.token
        members = self.some_members(first)
        if first.key == "seq" and self.token.key == "next" and (self.lipari or len(members) == 1):
            stages = [self.block(start, members)]
            while self.continues(first, "next"):
                stages.append(self.body(first, flush="one"))
            if len(stages) > 1:
                self.finish(first, "endseq")
                return rules.Sequence(self.since(first), tuple(stages))
        self.end_block(first, f"end{first.key}")
        return rules.Sequence(self.since(first), tuple(members))

    def branch(self, first: Token) -> Rule:
        """The body of a rule that may go on with `else` or `ifnone`."""
        outer, self._branching = self._branching, (*self._branching, first)
        try:
            return self.body(first)
        finally:
            self._branching = outer

    def take_alternative(self, word: str, first: Token, *, inline: bool) -> bool:
        """Takes an `else` or `ifnone` that belongs to the rule at `first`.

        One that starts a line belongs to the rule in its column. It may also be under the start of
        that rule's line, or further right if the body before it was `inline`.
        """
        token = self.token
        if token.key != word or word not in self.words:
            return False
        if self.lipari and token.first and token.column != first.column:
            rivals = (other for other in self._branching if (other.key == "if") == (word == "else"))
            if any(other.column == token.column for other in rivals):
                return False
            if token.column != first.indent and not (inline and token.column > first.indent):
                return False
        self.advance()
        return True

    def _if(self, first: Token) -> Rule:
        """A chain of `else if` is read in a loop, since it is no nesting."""
        links: list[tuple[Token, Term, Rule]] = []
        link = first
        otherwise: Rule | None = None
        while True:
            condition = self.term()
            self.expect("then")
            inline = not self.token.first
            links.append((link, condition, self.branch(first)))
            if not self.take_alternative("else", first, inline=inline):
                break
            if self.token.key != "if" or (self.lipari and self.token.first):
                otherwise = self.body(first)
                break
            self.check_chain(len(links))
            link = self.advance()
        for link, condition, then in reversed(links):
            self.finish(first, "endif")
            otherwise = rules.If(self.since(link), condition, then, otherwise)
        assert otherwise is not None
        return otherwise

    def _case(self, first: Token) -> Rule:
        subject = self.term()
        self.expect("of")
        arms: list[rules.CaseArm] = []
        defaults: list[Rule] = []

        def arm() -> None:
            start, fence = self.token, self.fence
            if self._at_default():
                if defaults:
                    self.fail("repeated-clause", "This `case` already has an `otherwise`.")
                self.advance()
                self.take(":")
                defaults.append(self.body(start))
                return
            self.fence = min(fence, start.indent - 1)
            value = self.term()
            self.expect(":")
            self.fence = start.indent if self.lipari else fence
            body = self.body(start)
            self.fence = fence
            arms.append(rules.CaseArm(self.since(start), value, body))

        def at_arm() -> bool:
            return self._at_default() or self.token.key == "|" or self.at_member()

        start = self.index
        self.items(first, arm, at_arm)
        if self.index == start:
            self.expected("a value, `:` and a rule")
        if self.token.key == "otherwise" and self.token.column >= first.indent and self.lipari:
            arm()
        self.end_block(first, "endcase")
        return rules.Case(self.since(first), subject, tuple(arms), next(iter(defaults), None))

    def _at_default(self) -> bool:
        return self.lipari and self.token.key in ("otherwise", "_") and not self.at_assignment()

    def _try(self, first: Token) -> Rule:
        body = self.body(first)
        self.expect("catch")
        places = (
            self.separated(lambda: self.location("a location")) if self._at_place(first) else ()
        )
        handler = self.body(first)
        self.finish(first, "endtry")
        return rules.Try(self.since(first), body, places, handler)

    def _at_place(self, first: Token) -> bool:
        """After `catch`: is this a location to watch, and not yet the handler?"""
        if self.token.first or not self.is_name(self.token) or self.at_assignment():
            return False
        after = self.after_arguments(self.index)
        if after.first:
            return after.column > first.indent
        if after.key == ",":
            return True
        if self.at_form():
            return False
        start = self.index
        self.move_to(self.tokens.index(after, start))
        handler_follows = self.at_member()
        self.move_to(start)
        return handler_follows
