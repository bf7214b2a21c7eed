"""The expressions of TLA+ that start with a bracket, and the bounds of variables."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Final, TypeVar

from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.operators import TIGHTEST
from lipari.notations.pluscal.parsing.cursor import Cursor
from lipari.notations.pluscal.refusals import RefusalError
from lipari.notations.pluscal.syntax import Binding, Bound, Expression, Given, Use
from lipari.notations.pluscal.tokens import Token

Item = TypeVar("Item")

NO_FENCE: Final = -2


class Brackets(Cursor):
    # The column of the innermost bullet. No operator in it or left of it continues the item.
    fence = NO_FENCE

    @abstractmethod
    def expression(self, level: int = 0) -> Expression: ...

    def unfenced(self, read: Callable[[], Item]) -> Item:
        outer, self.fence = self.fence, NO_FENCE
        item = read()
        self.fence = outer
        return item

    def listed(self, closer: str, item: Callable[[], Item]) -> tuple[Item, ...]:
        """From an opening bracket to `closer`."""
        opener = self.advance()
        items = () if self.token.key == closer else self.unfenced(lambda: self.commas(item))
        self.close(opener, closer)
        return items

    def selector(self) -> Expression:
        """The argument in `.field`, `[a]` or `[a, b]`."""
        first = self.token
        if self.take("."):
            if self.token.kind != "name":
                self.expected("the name of a field")
            return Given(self.span_of(self.token), self.advance().key)
        items = self.listed("]", self.expression)
        return items[0] if len(items) == 1 else Use(self.since(first), syntax.TUPLE, items)

    def path(self) -> tuple[Expression, ...]:
        steps = []
        while self.token.key in (".", "["):
            steps.append(self.selector())
        return tuple(steps)

    def bounds(self) -> tuple[Bound, ...]:
        return tuple(bound for group in self.commas(self._bound_group) for bound in group)

    def _bound_group(self) -> list[Bound]:
        first, is_tuple = self.token, self.token.key == "<<"
        names = self.listed(">>", self.name) if is_tuple else self.commas(self.name)
        domain = self.expression() if self.take("\\in") else None
        groups = [names] if is_tuple else [(name,) for name in names]
        return [Bound(self.since(first), group, is_tuple, domain) for group in groups]

    def _at_bound(self, *, several: bool) -> bool:
        is_tuple = self.token.key == "<<"
        distance = int(is_tuple)
        while (several or is_tuple) and self.peek(distance + 1).key == ",":
            if not self.is_name(self.peek(distance)):
                return False
            distance += 2
        after = [self.peek(distance + step).key for step in range(1, 2 + is_tuple)]
        return self.is_name(self.peek(distance)) and after == [">>", "\\in"][not is_tuple :]

    def parenthesized(self, opener: Token) -> Expression:
        inner = self.expression()
        self.close(opener, ")")
        return inner

    def angled(self, opener: Token) -> Expression:
        items = () if self.token.key == ">>" else self.commas(self.expression)
        if len(items) == 1 and self.take(">>_"):
            subscript = self.expression(TIGHTEST)
            return Use(self.since(opener), syntax.CHANGING_STEP, (*items, subscript))
        self.close(opener, ">>")
        return Use(self.since(opener), syntax.TUPLE, items)

    def braced(self, opener: Token) -> Expression:
        may_filter = self._at_bound(several=False)
        items = () if self.token.key == "}" else self.commas(self.expression)
        if len(items) != 1 or not self.take(":"):
            self.close(opener, "}")
            return Use(self.since(opener), syntax.SET, items)
        head = items[0]
        if may_filter and isinstance(head, Use) and head.name == "\\in":
            condition = self.expression()
            self.close(opener, "}")
            return Binding(self.since(opener), "filter", (_as_bound(head),), condition)
        bounds = self.bounds()
        self.close(opener, "}")
        return Binding(self.since(opener), "image", bounds, head)

    def squared(self, opener: Token) -> Expression:
        if self.token.kind == "name" and self.peek().key in ("|->", ":"):
            return self._record(opener, self.peek().key)
        if self._at_bound(several=True):
            start, bounds = self.index, self.bounds()
            if self.take("|->"):
                body = self.expression()
                self.close(opener, "]")
                return Binding(self.since(opener), "function", bounds, body)
            if self.token.key != "]_":
                self.expected("`|->`")
            self.move_to(start)
        left = self.expression()
        word = self.expect("->", "EXCEPT", "]_").key
        if word == "]_":
            subscript = self.expression(TIGHTEST)
            return Use(self.since(opener), syntax.STEP_OR_STUTTER, (left, subscript))
        if word == "EXCEPT":
            changes = self.commas(self._change)
            self.close(opener, "]")
            return syntax.Except(self.since(opener), left, changes)
        right = self.expression()
        self.close(opener, "]")
        return Use(self.since(opener), syntax.FUNCTIONS, (left, right))

    def _change(self) -> syntax.Change:
        first = self.expect("!")
        path = self.path()
        if not path:
            self.expected("`[` or `.`")
        self.expect("=")
        value = self.expression()
        return syntax.Change(self.since(first), path, value)

    def _record(self, opener: Token, sign: str) -> Expression:
        fields: dict[str, Expression] = {}
        while not fields or self.take(","):
            if self.token.kind != "name":
                self.expected("the name of a field")
            name = self.advance()
            if name.key in fields:
                message = f"The field `{name.key}` is given twice."
                raise RefusalError("duplicate-declaration", message, self.span_of(name))
            self.expect(sign)
            fields[name.key] = self.expression()
        self.close(opener, "]")
        return syntax.Record(self.since(opener), tuple(fields), tuple(fields.values()), sign == ":")


def _as_bound(membership: Use) -> Bound:
    pattern, domain = membership.arguments
    assert isinstance(pattern, Use)
    uses = [use for use in pattern.arguments or (pattern,) if isinstance(use, Use)]
    names = tuple(syntax.Name(use.span, use.name) for use in uses)
    return Bound(membership.span, names, pattern.name == syntax.TUPLE, domain)
