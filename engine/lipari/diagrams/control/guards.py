"""Conditions and patterns, less what the control state settles."""

from typing import NamedTuple

from lipari.core import modular, terms
from lipari.core.nodes import Binder, Term, children
from lipari.core.source import Span
from lipari.diagrams.control.knowledge import Closure, Knowledge, Known, Scope, connective, verdict
from lipari.diagrams.model import Model, shortened


class Guard(NamedTuple):
    holds: bool | None
    depends: bool
    text: str
    span: Span
    is_term: bool = True

    @property
    def negation(self) -> str:
        word, _, ranges = self.text.partition(" ")
        if word in ("choose", "forall") and not self.is_term:
            return f"no {ranges}"
        return f"not {self.text}" if self.text.isidentifier() else f"not ({self.text})"


class Guards:
    def __init__(self, model: Model, knowledge: Knowledge) -> None:
        self._model, self._knowledge = model, knowledge

    def of(self, condition: Term, scope: Scope) -> Guard:
        known = self._knowledge.value(condition, scope)
        if verdict(known) is not None:
            return Guard(verdict(known), known.depends, "", condition.span)
        word = connective(condition)
        if not known.depends or word not in ("and", "or"):
            return Guard(None, known.depends, self._model.label(condition.span), condition.span)
        parts = [self.of(each, scope) for each in _operands(condition, word)]
        open_at = [index for index, part in enumerate(parts) if part.holds is None]
        if len(open_at) == 1:
            return parts[open_at[0]]._replace(depends=True)
        left = [parts[index] for index in open_at]
        texts = (f"({p.text})" if " or " in p.text or "∨" in p.text else p.text for p in left)
        span = left[0].span._replace(end=left[-1].span.end)
        are_neighbours = open_at[-1] - open_at[0] == len(left) - 1
        written = self._model.text(span)
        is_whole = not any(p.depends for p in left) and written.count("(") == written.count(")")
        if are_neighbours and is_whole:
            return Guard(None, True, shortened(written), span)
        return Guard(None, True, shortened(f" {word} ".join(texts)), condition.span, False)

    def equality(self, subject: Known, term: Term, scope: Scope) -> tuple[bool | None, bool]:
        """Whether the term equals the subject, and whether either reads the control state."""
        other = self._knowledge.value(term, scope)
        depends = subject.depends or other.depends
        if subject.values is None or other.values is None:
            return None, depends
        if set(subject.values).isdisjoint(other.values):
            return False, depends
        return (True if len(subject.values) == len(other.values) == 1 else None), depends

    def matches(
        self, subject: Term, pattern: modular.Pattern, scope: Scope, bound: dict[Binder, Closure]
    ) -> bool | None:
        match pattern, subject:
            case modular.Wildcard(), _:
                return True
            case modular.Capture(binder=binder), _:
                bound[binder] = Closure(subject, scope)
                return True
            case modular.Equals(value=value), _:
                return self.equality(self._knowledge.value(subject, scope), value, scope)[0]
            case modular.Regex(expression=text), _ if text.isidentifier():
                word = terms.Literal(pattern.span, text)
                return self.equality(self._knowledge.value(subject, scope), word, scope)[0]
            case modular.ListPattern(rest=None), terms.Collection(kind="list", items=items):
                if len(items) != len(pattern.items):
                    return False
                pairs = zip(items, pattern.items, strict=True)
                parts = [self.matches(item, part, scope, bound) for item, part in pairs]
                return False if False in parts else None if None in parts else True
        return None


def _operands(term: Term, word: str | None) -> list[Term]:
    if connective(term) != word:
        return [term]
    sides = (side for side in children(term) if isinstance(side, Term))
    return [operand for side in sides for operand in _operands(side, word)]
