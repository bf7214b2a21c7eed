"""Terms in brackets: arguments, lists, sets, bags, maps, intervals and comprehensions."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Final

from lipari.core.nodes import Binder, Term, descendants
from lipari.core.terms import Collection, CollectionKind, Comprehension, Operation, Range
from lipari.notations.native.parsing.cursor import CLOSING, NO_FENCE, Item
from lipari.notations.native.parsing.layout import Layout
from lipari.notations.native.surface import Name
from lipari.notations.native.tokens import Token

_KINDS: Final[dict[str, CollectionKind]] = {"[": "list", "{": "set", "<<": "bag"}


class Brackets(Layout):
    # In `let x = t in …` and its like, `in` is not the operator.
    in_ends_term = False

    @abstractmethod
    def term(self, power: int = 0) -> Term: ...

    def term_before_in(self) -> Term:
        outer, self.in_ends_term = self.in_ends_term, True
        try:
            return self.term()
        finally:
            self.in_ends_term = outer

    def enclosed(self, inside: Callable[[Token], Item]) -> Item:
        """Reads from an opening bracket to its partner. Between them, layout means nothing."""
        opener = self.advance()
        outer = self.fence, self.in_ends_term
        self.in_ends_term = False
        # A bracket that is never closed must not swallow the lines after it.
        if self.index - 1 in self.partners:
            self.fence = NO_FENCE
        try:
            content = inside(opener)
            self.close(opener, CLOSING.get(opener.key, opener.key))
        finally:
            self.fence, self.in_ends_term = outer
        return content

    def arguments(self) -> tuple[Term, ...]:
        return self.enclosed(lambda _: () if self.token.key == ")" else self.separated(self.term))

    def range(self) -> Range:
        first = self.token
        binder = self.binder()
        subsets = self.token.key in ("⊆", "subset")
        if not self.take("in", "∈", "⊆", "subset"):
            self.expected(f"`in` and the values of `{binder.name}`")
        domain = self.term()
        return Range(self.since(first), binder, domain, subsets)

    def ranges(self) -> tuple[Range, ...]:
        return self.nested(self.range)

    def condition(self) -> Term | None:
        return self.term() if self.take("with") else None

    def collection(self) -> Term:
        opener = self.token
        make = self.enclosed(self._collection_content)
        return make(opener)

    def _collection_content(self, opener: Token) -> Callable[[Token], Term]:
        """The term is made later, when the closing bracket is part of its span."""
        kind = _KINDS[opener.key]
        if self.token.key == CLOSING[opener.key]:
            return self._display(kind, [])
        if kind == "set" and self.take("->"):
            return self._display("map", [])
        if self.is_name(self.token) and self.peek().key == "is":
            return self._named_comprehension(kind)
        items = [self.term()]
        if kind == "list" and self.take(".."):
            return self._interval(items[0])
        if kind == "set" and self.take("->"):
            kind = "map"
            items.append(self.term())
        if self.lipari and kind == "set" and self.token.key in ("|", "with", ":"):
            filtered = as_range(items[0])
            if filtered is not None:
                self.advance()
                member = Name(filtered.binder.span, filtered.binder.name, filtered.binder.span)
                return self._comprehension(kind, (filtered,), self.term(), member)
        if self.take("|"):
            return self._comprehension(kind, self.ranges(), self.condition(), *items)
        while self.take(",") and self.token.key != CLOSING[opener.key]:
            items.append(self.term())
            if kind == "map":
                self.expect("->")
                items.append(self.term())
        return self._display(kind, items)

    def _display(self, kind: CollectionKind, items: list[Term]) -> Callable[[Token], Term]:
        return lambda opener: Collection(self.since(opener), kind, tuple(items))

    def _comprehension(
        self, kind: CollectionKind, ranges: tuple[Range, ...], condition: Term | None, *items: Term
    ) -> Callable[[Token], Term]:
        return lambda opener: Comprehension(self.since(opener), kind, ranges, condition, items)

    def _interval(self, low: Term) -> Callable[[Token], Term]:
        bounds = [low, self.term()]
        if self.take(":", "step"):
            bounds.append(self.term())
        return lambda opener: Operation(self.since(opener), "interval", tuple(bounds))

    def _named_comprehension(self, kind: CollectionKind) -> Callable[[Token], Term]:
        """`{y is t | …}`. If the condition uses `y`, it ranges over the one value of `t`."""
        binder = self.binder()
        self.advance()
        item = self.term()
        self.expect("|")
        ranges, condition = self.ranges(), self.condition()
        is_new = all(other.binder.name != binder.name for other in ranges)
        if is_new and condition is not None and _mentions(condition, binder.name):
            ranges += (Range(item.span, binder, Collection(item.span, "list", (item,))),)
            item = Name(binder.span, binder.name, binder.span)
        return self._comprehension(kind, ranges, condition, item)


def _mentions(term: Term, name: str) -> bool:
    return any(isinstance(part, Name) and part.name == name for part in descendants(term))


def as_range(term: Term) -> Range | None:
    """The range that a term of the form `x ∈ S` or `x ⊆ S` would be."""
    match term:
        case Operation(
            operator="memberof" | "subset", operands=(Name(applied=False) as variable, domain)
        ):
            binder = Binder(variable.span, variable.name)
            return Range(term.span, binder, domain, term.operator == "subset")
    return None
