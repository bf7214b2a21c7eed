"""Transition rules."""

from typing import Final

from lipari.notations.asmeta import syntax
from lipari.notations.asmeta.parsing.terms import TermParser
from lipari.notations.asmeta.syntax import Phrase

_CLOSED_BY: Final = {"par": "endpar", "seq": "endseq", "iterate": "enditerate"}
_STARTS: Final = frozenset(
    {*_CLOSED_BY, "skip", "if", "switch", "let", "forall", "choose", "extend", "try"}
    | {"while", "whilerec", "local", "name", "variable"}
)


class RuleParser(TermParser):
    _last_rule_end = -1

    def rule(self) -> Phrase:
        rule = self.nested(self._rule)
        self._last_rule_end = self.index
        return rule

    def starts_rule(self) -> bool:
        kind = self.token.kind
        return kind in _STARTS or (kind == "dynamic" and self.peek().kind == "local")

    def advice_on_surplus(self) -> str:
        if self.index == self._last_rule_end and self.starts_rule():
            return " Several rules need `par … endpar` or `seq … endseq` around them."
        return ""

    def _rule(self) -> Phrase:
        if not self.starts_rule():
            self.refuse("a rule")
        kind = self.token.kind
        if kind in ("name", "variable"):
            return self._update_or_call()
        if kind in ("if", "switch", "let"):
            return self.branching(self.rule)
        if kind in ("local", "dynamic"):
            return self._local_state()
        opening = self.take()
        if kind == "skip":
            return syntax.Block(self.span_of(opening), kind, ())
        if kind in _CLOSED_BY:
            members = [self.rule()]
            while kind != "iterate" and self.starts_rule():
                members.append(self.rule())
            self.close(_CLOSED_BY[kind], opening, self.advice_on_surplus())
            return syntax.Block(self.since(opening.start), kind, tuple(members))
        return self._without_closing_word(kind, opening.start)

    def _without_closing_word(self, word: str, start: int) -> Phrase:
        if word == "try":
            body = self.rule()
            self.expect("catch", "and the locations whose clash is caught")
            places, handler = self.listed(self.use), self.rule()
            return syntax.Try(self.since(start), body, places, handler)
        if word == "extend":
            domain = self.domain()
            self.expect("with", "and the variables for the new elements")
            variables, body = self.listed(self.variable), self._after_do()
            return syntax.Extend(self.since(start), domain, variables, body)
        if word in ("while", "whilerec"):
            condition, body = self.term(), self._after_do()
            return syntax.While(self.since(start), condition, body)
        ranges = self.ranges()
        guard = self.term() if self.accept("with") else None
        body = self._after_do()
        otherwise = self.rule() if word == "choose" and self.accept("ifnone") else None
        return syntax.Binding(self.since(start), word, ranges, guard, body, otherwise)

    def _after_do(self) -> Phrase:
        self.expect("do")
        return self.rule()

    def _local_state(self) -> syntax.LocalState:
        start, functions = self.token.start, []
        while self.token.kind in ("local", "dynamic"):
            self.accept("dynamic")
            self.expect("local")
            heading = self.function_heading("local")
            opening = self.expect("[", f"and the rule that gives `{heading.name.text}` its value")
            functions.append((heading, self.rule()))
            self.close("]", opening, self.advice_on_surplus())
        body = self.rule()
        return syntax.LocalState(self.since(start), tuple(functions), body)

    def _update_or_call(self) -> Phrase:
        start = self.token.start
        if self.token.text.startswith("r_"):
            return self.call()
        place = self.use()
        if self.token.kind == ":=" or self.is_pair("<", "-"):
            self.effects.assigned.add(place.name.text)
            if self.take().kind == ":=":
                value = self.term()
                return syntax.Update(self.since(start), place, value)
            self.take()
            call = self.call()
            return call._replace(span=self.since(start), result=place)
        if self.token.kind == "=":
            self.fail("syntax", "An update is written with `:=`; `=` compares.")
        arguments = self.enclosed(self.term, "]") if self.token.kind == "[" else ()
        return syntax.Call(self.since(start), place, arguments)

    def call(self) -> syntax.Call:
        name = self.name("the name of a rule")
        if self.token.kind not in ("[", "("):
            self.refuse(f"the arguments of `{name.text}`", f" With none, write `{name.text}[]`.")
        arguments = self.enclosed(self.term, "]" if self.token.kind == "[" else ")")
        call = syntax.Call(self.since(name.span.start), name, arguments)
        self.effects.calls.append(call)
        return call
