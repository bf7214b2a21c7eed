"""Rules with no rule inside: updates, calls, prints and their like."""

from collections.abc import Callable
from functools import cached_property
from typing import Literal

from lipari.core import rules
from lipari.core.nodes import Rule, Term
from lipari.core.terms import Literal as Constant
from lipari.core.terms import Operation
from lipari.notations.native import surface
from lipari.notations.native.parsing.terms import Terms
from lipari.notations.native.surface import Invoke, Name
from lipari.notations.native.tokens import Token

RuleForms = dict[str, Callable[[Token], Rule]]


class Statements(Terms):
    def forms(self) -> RuleForms:
        """The rules that begin with a word or sign. Each is called with that token taken."""
        return {
            "skip": lambda first: rules.Skip(self.span_of(first)),
            "halt": lambda first: rules.Halt(self.span_of(first)),
            "shutdown": lambda first: rules.Halt(self.span_of(first)),
            "call": self._call,
            "print": self._print,
            "abstract": self._abstract,
            "debuginfo": self._debug_info,
            "assert": self._assert,
            "add": lambda first: self._edit(first, "add", "to"),
            "remove": lambda first: self._edit(first, "remove", "from"),
            "enqueue": lambda first: self._put(first, "enqueued"),
            "push": lambda first: self._put(first, "pushed"),
            "dequeue": self._take_first,
            "pop": self._take_first,
            "shift": self._shift,
            "suspend": lambda first: self._steer(first, "suspend"),
            "resume": lambda first: self._steer(first, "resume"),
            "terminate": lambda first: self._steer(first, "terminate"),
        }

    @cached_property
    def _forms(self) -> RuleForms:
        return self.forms()

    @cached_property
    def own_rules(self) -> frozenset[str]:
        """The keywords that this file declares as rules."""
        forms = self._forms
        return frozenset(
            token.key
            for index, token in enumerate(self.tokens)
            if token.key in forms
            and (self.tokens[index - 1].key == "rule" or self.after_arguments(index).key == "≡")
        )

    def at_form(self) -> bool:
        token = self.token
        if token.key not in self._forms:
            return False
        if token.kind == "sign" or token.key in self.reserved:
            return True
        if token.key in self.own_rules:
            after = self.after_arguments(self.index)
            if after.first or after.key in ("}", "]", ",", "else", "next", "seq", "par"):
                return False
        return self.at_keyword()

    def rule(self) -> Rule:
        first, fence = self.token, self.fence
        self.descend()
        if self.at_form():
            if self.lipari:
                self.fence = first.indent
            rule = self._forms[self.advance().key](first)
        else:
            rule = self._update_or_call(first)
        self.fence = fence
        self.depth -= 1
        return rule

    def _update_or_call(self, first: Token) -> Rule:
        if not self.is_name(first) and first.key != "(":
            self.expected("a rule")
        if self.lipari:
            self.fence = first.indent - 1
        target = self.location("a rule")
        if self.lipari:
            self.fence = first.indent
        if self.take(":="):
            value = self.term()
            return rules.Assign(self.since(first), self.assigned(target), value)
        if self.take("<-"):
            source = self.arrow_source()
            return Invoke(self.since(first), source, self.assigned(target))
        if self.token.key == "=" and not self.token.first:
            if not self.lipari and self.slip("`:=`"):
                self.expected("`:=`")
            self.fail("syntax", "Expected `:=`, which assigns, but found `=`, which compares.")
        if isinstance(target, Name) and not target.applied:
            self.mentions.calls.append(target)
        return Invoke(self.since(first), target)

    def arrow_source(self) -> Term:
        """What follows `←`."""
        first = self.token
        if first.key == "call" and self.peek().kind in ("name", "sign") and not self.peek().first:
            self.advance()
            target = self.location("a rule to call")
            return surface.Called(self.since(first), target)
        return self.term() if self.lipari else self.location("a rule to call")

    def assigned(self, place: Term) -> Term:
        if isinstance(place, Name):
            self.mentions.places.append(place)
        return place

    def place(self) -> Term:
        if self.token.key == "(" or self.is_name(self.token):
            return self.assigned(self.modular_term() or self.location("a location"))
        # CoreASM takes any term here, and objects only when the rule is run.
        return self.term()

    def _call(self, first: Token) -> Rule:
        target = self.location("a rule to call")
        return Invoke(self.since(first), target)

    def _print(self, first: Token) -> Rule:
        value = self.term()
        if not self.lipari and self.take("to", "into", ">>"):
            self.term()
            return surface.PrintToFile(self.since(first))
        return rules.Print(self.since(first), value)

    def _abstract(self, first: Token) -> Rule:
        subject = self.term()
        prefix = Constant(self.span_of(first), "Abstract Call: ")
        text = Operation(self.since(first), self.dialect.operator("+"), (prefix, subject))
        return rules.Print(self.since(first), text)

    def _debug_info(self, first: Token) -> Rule:
        channel = self.name("the name of a channel").key
        value = self.term()
        return surface.DebugInfo(self.since(first), channel, value)

    def _assert(self, first: Token) -> Rule:
        condition = self.term()
        message = self.term() if self.take(":") else None
        return rules.Assert(self.since(first), condition, message)

    def _edit(self, first: Token, action: Literal["add", "remove"], preposition: str) -> Rule:
        value = self.term()
        self.expect(preposition)
        place = self.place()
        return rules.Edit(self.since(first), action, place, value)

    def _put(self, first: Token, operator: Literal["enqueued", "pushed"]) -> Rule:
        value = self.term()
        self.expect("into")
        place = self.place()
        return surface.ListPut(self.since(first), operator, place, value)

    def _take_first(self, first: Token) -> Rule:
        target = self.place()
        self.expect("from")
        place = self.place()
        return surface.ListTake(self.since(first), "first", place, target)

    def _shift(self, first: Token) -> Rule:
        leftwards = self.expect("left", "right").key == "left"
        place = self.place()
        self.expect("into")
        target = self.place()
        return surface.ListTake(self.since(first), "first" if leftwards else "last", place, target)

    def _steer(self, first: Token, action: Literal["suspend", "resume", "terminate"]) -> Rule:
        agent = self.term()
        return rules.Steer(self.since(first), action, agent)
