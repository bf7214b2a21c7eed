"""Terms."""

from collections.abc import Callable
from typing import Final

from lipari.core.terms import CollectionKind
from lipari.library.checked import parse_complex
from lipari.notations.asmeta import syntax
from lipari.notations.asmeta.parsing.cursor import STRUCTURES, Cursor
from lipari.notations.asmeta.syntax import Name, Phrase, Term, Use
from lipari.notations.asmeta.temporal_operators import ARITIES
from lipari.notations.cursor import Token
from lipari.values.atoms import FALSE, TRUE, number

_COMPARISON, _SUM = 4, 6
# Each operator's strength, and the function that it stands for.
INFIX: Final = {
    "implies": (1, "implies"),
    "iff": (1, "iff"),
    "or": (2, "or"),
    "xor": (2, "xor"),
    "and": (3, "and"),
    "=": (_COMPARISON, "eq"),
    "!=": (_COMPARISON, "neq"),
    "<": (_COMPARISON, "lt"),
    "<=": (_COMPARISON, "le"),
    ">": (_COMPARISON, "gt"),
    ">=": (_COMPARISON, "ge"),
    "+": (_SUM, "plus"),
    "-": (_SUM, "minus"),
    "*": (7, "mult"),
    "/": (7, "div"),
    "mod": (7, "mod"),
    "^": (8, "pwr"),
}
_WORDS: Final = {"true": (TRUE, "Boolean"), "false": (FALSE, "Boolean"), "undef": (None, "Undef")}
_BRACKETS: Final[dict[str, tuple[CollectionKind, str]]] = {
    "{": ("set", "}"),
    "[": ("list", "]"),
    "<": ("bag", ">"),
}
_ESCAPES: Final = {r"\n": "\n", r"\t": "\t", r"\r": "\r", r"\'": "'", r"\"": '"', "\\\\": "\\"}


class TermParser(Cursor):
    effects: syntax.Effects
    reads_shown_values = False
    """`<<1, 2>>` is then one bag, as the state shows it, and not a bag in a bag."""

    def term(self, weakest: int = 0) -> Term:
        return self.nested(lambda: self._operations(weakest))

    def _operations(self, weakest: int) -> Term:
        start = self.token.start
        left, links = self._operand(), 0
        while (entry := INFIX.get(self.token.text)) and entry[0] >= weakest:
            self.check_chain(links := links + 1)
            sign = self.take()
            right = self._operations(entry[0] + 1)
            name = Name(self.span_of(sign), entry[1])
            left = Use(self.since(start), name, (left, right), sign.text)
        return left

    def _operand(self) -> Term:
        token = self.token
        if token.text not in ("not", "-", "+"):
            return self._primary()
        self.take()
        if self.token.kind == "complex" and token.end == self.token.start and token.text != "not":
            value = parse_complex(token.text + self.take().text)
            return syntax.Literal(self.since(token.start), value, "Complex")
        operand = self.term(_SUM) if token.text == "not" else self.nested(self._operand)
        name = Name(self.span_of(token), {"-": "minus", "+": "plus"}.get(token.text, "not"))
        return Use(self.since(token.start), name, (operand,), token.text)

    def _primary(self) -> Term:
        token = self.token
        kind = token.kind
        if kind in ("forall", "exists") or (
            token.text == "exist" and self.peek().kind in ("variable", "unique")
        ):
            return self._quantified()
        if kind in ("name", "variable"):
            return self.domain() if token.text in STRUCTURES else self.use()
        if kind in ("number", "string", "char", "complex") or kind in _WORDS:
            return self._literal(self.take())
        if kind == "(":
            if self.peek().kind == ")":
                self.take()
                self.refuse("a term")
            items = self.enclosed(self.term)
            return syntax.Bracketed(self.since(token.start), items)
        if self.is_pair("<", "<") and self.peek(2).text.startswith("r_"):
            return self._rule_value()
        if kind in _BRACKETS:
            return self._collection()
        if kind in ("if", "switch", "let"):
            return self.branching(self.term)
        return self.refuse("a term")

    def _literal(self, token: Token) -> syntax.Literal:
        span, text = self.span_of(token), token.text
        if token.kind in _WORDS:
            return syntax.Literal(span, *_WORDS[token.kind])
        if token.kind == "string":
            return syntax.Literal(span, text[1:-1], "String")
        if token.kind == "char":
            return syntax.Literal(span, _ESCAPES.get(text[1:-1], text[1:-1]), "Char")
        if token.kind == "complex":
            return syntax.Literal(span, parse_complex(text), "Complex")
        if "." in text:
            return syntax.Literal(span, number(float(text)), "Real")
        return syntax.Literal(span, int(text.rstrip("n")), "Natural" if "n" in text else "Integer")

    def use(self) -> Use:
        """`$x`, `f`, `f(a, b)`, and `self.f(a)`, which is `f(self, a)`."""
        token = self.token
        name = self.variable() if token.kind == "variable" else self.name("a location")
        arguments: tuple[Term, ...] = ()
        if self.token.kind == "." and self.peek().kind == "name":
            self.take()
            arguments, name = (Use(name.span, name),), self.name()
        if self.token.kind == "(" and name.text[0] != "$":
            arguments += self.enclosed(self.term)
        if ARITIES.get(name.text, 0) > 1 and len(arguments) == 1:
            # `eu((p, q))` is `eu(p, q)`.
            while isinstance(arguments[0], syntax.Bracketed) and len(arguments) == 1:
                arguments = arguments[0].items
        self.effects.has_result |= name.text == "result"
        return Use(self.since(token.start), name, arguments)

    def ranges(self) -> tuple[syntax.Bound, ...]:
        return self.listed(lambda: self._bound("in"))

    def _bound(self, sign: str) -> syntax.Bound:
        variable = self.variable()
        self.expect(sign, f"after `{variable.text}`")
        return syntax.Bound(variable, self.term())

    def _quantified(self) -> syntax.Quantified:
        word = self.take()
        if word.text == "exist":
            self.older(self.span_of(word), "exist", "exists")
        quantifier = "forall" if word.kind == "forall" else "exists"
        if quantifier == "exists" and self.accept("unique"):
            quantifier = "unique"
        ranges = self.ranges()
        guard = self.term() if self.accept("with") else None
        return syntax.Quantified(self.since(word.start), quantifier, ranges, guard)

    def _rule_value(self) -> syntax.RuleValue:
        opening = self.take()
        self.take()
        name = self.name()
        domains = self.enclosed(self.domain) if self.token.kind == "(" else ()
        self.close(">", opening)
        self.close(">", opening)
        return syntax.RuleValue(self.since(opening.start), name, domains)

    def _collection(self) -> Term:
        is_doubled = self.reads_shown_values and self.is_pair("<", "<")
        opening = self.take()
        kind, closing = _BRACKETS[opening.kind]
        if is_doubled:
            self.take()
        ranges: tuple[syntax.Bound, ...] = ()
        guard = None
        if self.token.kind == "variable" and self.peek().kind == "in":
            ranges = self.ranges()
            guard = self.term() if self.accept("|") else None
            self.expect(":", "and the term that gives the items")
        kind, items, is_range = self._items(kind, closing, is_single=bool(ranges))
        if ranges and kind == "map":
            self.accept("|")
        for _ in range(1 + is_doubled):
            self.close(closing, opening)
        span = self.since(opening.start)
        if ranges:
            return syntax.Comprehension(span, kind, ranges, guard, items)
        return syntax.Listing(span, kind, items, is_range)

    def _items(
        self, kind: CollectionKind, closing: str, *, is_single: bool
    ) -> tuple[CollectionKind, tuple[Term, ...], bool]:
        def item() -> Term:
            return self.term(_COMPARISON + 1 if kind == "bag" else 0)

        if not is_single and self.token.kind == closing:
            return kind, (), False
        if not is_single and kind == "set" and self.accept("->"):
            return "map", (), False
        items = [item()]
        if kind == "set" and self.accept("->"):
            items.append(item())
            while not is_single and self.accept(","):
                items.append(item())
                self.expect("->", "and the key's value")
                items.append(item())
            return "map", tuple(items), False
        is_range = not is_single and self.token.kind in (":", "..")
        if is_range:
            if (sign := self.take()).kind == "..":
                self.older(self.span_of(sign), "..", ":")
            items.append(item())
        while not is_single and not (is_range and len(items) == 3) and self.accept(","):
            items.append(item())
        return kind, tuple(items), is_range

    def branching(self, body: Callable[[], Phrase]) -> syntax.If | syntax.Switch | syntax.Let:
        """`if`, `switch` or `let`, around terms or around rules."""
        opening = self.take()
        if opening.kind == "if":
            guard = self.term()
            self.expect("then")
            then = body()
            otherwise = body() if self.accept("else") else None
            self.close("endif", opening, self.advice_on_surplus())
            return syntax.If(self.since(opening.start), guard, then, otherwise)
        if opening.kind == "let":
            bracket = self.expect("(", "and the variables of the `let`")
            bindings = self.listed(lambda: self._bound("="))
            self.close(")", bracket)
            self.expect("in")
            inner = body()
            self.close("endlet", opening, self.advice_on_surplus())
            return syntax.Let(self.since(opening.start), bindings, inner)
        subject = self.term()
        cases: list[tuple[Term, Phrase]] = []
        while not cases or self.token.kind == "case":
            self.expect("case")
            label = self.term()
            self.expect(":", "after the case")
            cases.append((label, body()))
        otherwise = body() if self.accept("otherwise") else None
        self.close("endswitch", opening, self.advice_on_surplus())
        return syntax.Switch(self.since(opening.start), subject, tuple(cases), otherwise)

    def advice_on_surplus(self) -> str:
        """What to say if more follows where something should have ended."""
        return ""
