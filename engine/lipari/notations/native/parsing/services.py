"""Modules and their requests, `await`, and ambients."""

from typing import Final, Literal

from lipari.core import modular, terms
from lipari.core.nodes import Rule, Term
from lipari.core.rules import Assign, Skip
from lipari.core.specification import Entry, ModuleDeclaration
from lipari.notations.native.parsing.controls import Controls
from lipari.notations.native.parsing.statements import RuleForms
from lipari.notations.native.surface import EvalName, InlineModule
from lipari.notations.native.tokens import Token, word_set
from lipari.notations.typography import composed

_AMBIENT_MODES: Final[dict[str, Literal["set", "push", "insert"]]] = {
    "set": "set",
    "push": "push",
    "insert": "insert",
}
# Words that can follow a complete term, so that before one of them `completed` is a plain name.
_AFTER_A_TERM: Final = word_set(
    "to from into of for is when times step stepwise rulebyrule all one any single next catch "
    "reset resetting end initially"
)


class Services(Controls):
    def forms(self) -> RuleForms:
        return super().forms() | {
            "await": self._await,
            "wait": self._wait,
            "request": self._request,
            "asynch": self._asynch,
            "answer": self._answer,
            "accept": self._accept,
            "ambient": self._ambient,
            "amb": self._ambient,
        }

    def modular_term(self) -> Term | None:
        first = self.token
        if first.key not in self.words and first.key not in ("no", "set"):
            return None
        if "fixpoint" in self.words and self.take_phrase("no", "updates"):
            return terms.LastIteration(self.since(first), "no updates")
        if self.take_phrase("fetch", "from"):
            opening, address = self.token, self.term(self.dialect.infixes["<"].power)
            if opening.kind == "string" and address.span == self.span_of(opening):
                # In `lib\table.lip` the backslash is Windows's separator, and no escape.
                address = terms.Literal(address.span, composed(self.written(opening)[1:-1]))
            return terms.Fetch(self.since(first), address)
        if self.take_phrase("asynch", "request"):
            return self._send(first)
        if "eval" in self.words and self.take_phrase("set", "eval"):
            location = self.named("a location")
            return EvalName(self.since(first), "sorted", location, None)
        if first.key in ("completed", "eval", "module") and self._name_follows():
            return self._word_and_name(first)
        return None

    def _name_follows(self) -> bool:
        after = self.peek()
        if after.first or not self.is_name(after) or after.key in _AFTER_A_TERM:
            return False
        is_assigned = self.after_arguments(self.index + 1).key in (":=", "<-")
        return after.key not in self.dialect.infixes and not is_assigned

    def _word_and_name(self, first: Token) -> Term:
        self.advance()
        if first.key == "module":
            declaration = self.module(first, inline=True)
            return InlineModule(self.since(first), declaration)
        if first.key == "completed":
            request = self.operand()
            return terms.Completed(self.since(first), request)
        location = self.named("a location")
        self.expect("in")
        if self.take("global"):
            return EvalName(self.since(first), "global", location, None)
        ambient = self.operand()
        return EvalName(self.since(first), "explicit", location, ambient)

    def _update_or_call(self, first: Token) -> Rule:
        if first.key == "eval" and "eval" in self.words and self._name_follows():
            if self.lipari:
                self.fence = first.indent
            place = self._word_and_name(first)
            assert isinstance(place, EvalName)
            self.assigned(place.location)
            self.expect(":=")
            value = self.term()
            return Assign(self.since(first), place, value)
        return super()._update_or_call(first)

    def module(self, first: Token, *, inline: bool) -> ModuleDeclaration:
        name = self.name("the name of the module")
        self.expect("with", "is")
        entries: list[Entry] = []
        while self.take("entry"):
            entries.append(self._entry())
        if self.token.key != "do":
            self.expected("`entry` or `do`")
        body = self._module_body(first, inline=inline)
        self.finish(first, "endmodule")
        return ModuleDeclaration(self.span_of(name), name.key, tuple(entries), body)

    def _module_body(self, first: Token, *, inline: bool) -> Rule:
        start = self.index
        self.advance()
        is_guarded = self.lipari and not self.token.first and self.token.key in ("if", "while")
        if self.at_do_clause() or is_guarded or (self.lipari and self.at_count()):
            self.move_to(start)
            return self.rule()
        if self.lipari:
            body = self.body(first)
        elif inline:
            body = self.rule()
        else:
            body = self.block(self.token, self.some_members(first))
        if self.lipari or not inline or self.control_line < 0:
            self.continues(first, "doend", "enddo", "end")
        return body

    def _entry_name(self) -> Token:
        """Any word will do, since nothing else can stand here."""
        if self.token.kind != "name" or (self.lipari and self.token.first):
            self.expected("the name of an entry")
        return self.advance()

    def _entry(self) -> Entry:
        name = self._entry_name()
        parameters = tuple(binder.name for binder in self.parameters())
        binders = self.separated(self.binder) if self.take("into") else ()
        self.check_distinct(binders)
        results = tuple(binder.name for binder in binders)
        self.mentions.locals.extend(results)
        return Entry(self.span_of(name), name.key, parameters, results)

    def _send(self, first: Token) -> terms.Send:
        module = self.term()
        self.expect("to")
        entry = self._entry_name().key
        arguments = self.arguments() if self.at_arguments() else ()
        return terms.Send(self.since(first), module, entry, arguments)

    def _into(self) -> tuple[Term, ...]:
        return self.separated(self.place) if self.take_word("into") else ()

    def _request(self, first: Token) -> Rule:
        send, into = self._send(first), self._into()
        return modular.Request(self.since(first), send, into)

    def _asynch(self, first: Token) -> Rule:
        self.expect("request")
        send = self._send(first)
        if self.take("in"):
            place = self.place()
            return Assign(self.since(first), place, send)
        into = self._into()
        body = self.body(first) if self.take_phrase("when", "done") else Skip(self.span_of(first))
        return modular.WhenDone(self.since(first), send, into, body)

    def _answer(self, first: Token) -> Rule:
        request = self.term()
        self.expect("into")
        into = self.separated(self.place)
        return modular.Answer(self.since(first), request, into)

    def _wait(self, first: Token) -> Rule:
        request = self.term()
        return modular.Await(self.since(first), terms.Completed(self.since(first), request))

    def _await(self, first: Token) -> Rule:
        condition, body = self.term(), None
        # In CoreASM's free layout a `do` on the next line, or with a clause, is a block beside it.
        is_block = not self.lipari and (self.token.first or self.at_do_clause(1))
        is_beside = is_block and "DoBlock" in self.dialect.plugins
        if self.token.key == "do" and not self.is_fenced(self.token) and not is_beside:
            self.take_do()
            body = self.body(first)
            self.finish(first, "endawait", after_do=True)
        return modular.Await(self.since(first), condition, body)

    def _accept(self, first: Token) -> Rule:
        entry = self._entry_name().key
        parameters, guard = self.parameters(), self.condition()
        self.take_do()
        body = self.body(first)
        self.finish(first, "endaccept", after_do=True)
        return modular.Accept(self.since(first), entry, parameters, guard, body)

    def _ambient(self, first: Token) -> Rule:
        mode: Literal["set", "push", "insert"] = "set"
        has_mode = first.key == "ambient" and self.peek().key not in ("in", "for")
        if has_mode and self.token.key in _AMBIENT_MODES:
            mode = _AMBIENT_MODES[self.advance().key]
        value, functions = self.term_before_in(), None
        if self.take("for"):
            functions = self.separated(lambda: self.name("the name of a function").key)
        self.expect("in")
        body = self.body(first)
        self.finish(first, "endambient")
        return modular.Ambient(self.since(first), mode, value, functions, body)
