"""What the tree says of each token. Tokens are named by their index."""

from dataclasses import dataclass
from typing import Final

from lipari.core import modular, rules, terms
from lipari.core.nodes import Node, Rule, Term, children
from lipari.core.specification import ModuleDeclaration
from lipari.formatting.syntax import Syntax
from lipari.notations.native import surface
from lipari.notations.native.parsing.cursor import bracket_partners

_MEMBERS: Final = (Rule, rules.CaseArm, modular.MatchArm)
_HAVE_BODIES: Final = (terms.Return, surface.InlineModule)


@dataclass(frozen=True, slots=True)
class Construct:
    """Something whose further lines are indented from its first: a declaration, a rule, an arm."""

    first: int
    last: int
    node: Node | None
    """None for a pair of brackets."""
    has_body: bool = False


class Structure:
    def __init__(self, syntax: Syntax) -> None:
        self._syntax, self._tokens = syntax, syntax.tokens
        self.constructs: list[Construct] = []
        """In the order of the text, the outer before the inner."""
        self.leaders: dict[int, int] = {}
        """For the start of each rule or arm, that of the first in its list."""
        self.term_starts: set[int] = set()
        self.term_ends: dict[int, int] = {}
        """By its start, the end of each term that is directly in a construct."""
        self.prefixes: set[int] = set()
        """Signs that touch what follows them, beside brackets."""
        self.suffixes: set[int] = set()
        self.partners = bracket_partners(self._tokens)
        """By its opening bracket, each closing one."""
        for node, span in syntax.declarations:
            self._add(node, syntax.first(span), syntax.last(span))
        self.constructs += [Construct(a, b, None) for a, b in self.partners.items()]
        self.constructs.sort(key=lambda each: (each.first, -each.last))

    def _extent(self, node: Node) -> tuple[int, int]:
        return self._syntax.first(node.span), self._syntax.last(node.span)

    def _add(self, node: Node, first: int, last: int) -> None:
        members: list[Node] = []
        self._gather(node, first, members)
        self.constructs.append(Construct(first, last, node, bool(members)))
        extents = sorted(((*self._extent(each), each) for each in members), key=lambda e: e[:2])
        leader = previous_end = -2
        for start, end, member in extents:
            before = start - 1 - (self._tokens[start - 1].key == ",")
            leader = leader if before == previous_end else start
            self.leaders[start], previous_end = leader, end
            if isinstance(node, rules.Case | rules.CaseArm) and self._tokens[before].key == ":":
                self.suffixes.add(before)
            self._add(member, start, end)

    def _gather(self, parent: Node, first: int, members: list[Node]) -> None:
        """The rules and arms in a construct, also those of parts that have no word of their own."""
        for child in children(parent):
            start, end = self._extent(child)
            if not isinstance(child, _MEMBERS):
                if not isinstance(child, (*_HAVE_BODIES, ModuleDeclaration)):
                    self.term_ends.setdefault(start, end)
                self._inside_term(child, first, members)
            elif start == first or self._is_wordless(parent, child, start):
                self._gather(child, first, members)
            else:
                members.append(child)

    def _is_wordless(self, parent: Node, rule: Node, start: int) -> bool:
        """Rules that are merely aligned, or the next link in a chain of `else if`."""
        if isinstance(rule, rules.Parallel | rules.Sequence):
            return bool(rule.members) and rule.members[0].span.start == rule.span.start
        is_link = isinstance(parent, rules.If) and parent.otherwise is rule
        return is_link and isinstance(rule, rules.If) and not self._tokens[start].first

    def _inside_term(self, node: Node, first: int, members: list[Node]) -> None:
        start, end = self._extent(node)
        if isinstance(node, Term | terms.Binding | terms.Range):
            self.term_starts.add(start)
        match node:
            case terms.Operation(operator="cardinality"):
                self.prefixes.add(start)
                self.suffixes.add(end)
            case terms.Operation(operator="negate") | terms.Literal():
                self.prefixes.update([start] if self._tokens[start].key == "-" else [])
        if isinstance(node, _HAVE_BODIES) and start != first:
            self._add(node, start, end)
        elif isinstance(node, (*_HAVE_BODIES, ModuleDeclaration)):
            self._gather(node, first, members)
        else:
            for child in children(node):
                self._inside_term(child, first, members)
