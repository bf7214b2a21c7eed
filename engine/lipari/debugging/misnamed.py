"""Breakpoints that wait for a name which the model does not have."""

import re
from collections.abc import Iterator, Sequence
from typing import Final

from lipari.compiler.unit import Unit
from lipari.core import terms
from lipari.core.nodes import Binder, Node, descendants
from lipari.core.specification import AGENTS, OVERLOAD_MARK, PROGRAM, Entry, Specification
from lipari.core.spelling import suggestion
from lipari.debugging.terms import Terms
from lipari.debugging.views import Breakpoint, QuestionError
from lipari.values.atoms import Constant

_FUNCTION: Final = re.compile(r"\s*(?:\w+#\d+\.)?([^(\[]*)")


def _name_of(node: Node) -> str | None:
    match node:
        case terms.Read(function=name) | terms.Literal(value=Constant(name=name)):
            return name.partition(OVERLOAD_MARK)[0]
    return None


class Names:
    def __init__(self, specifications: Sequence[Specification], typed: Terms) -> None:
        self._typed = typed
        self._rules: set[str] = set()
        self._entries: set[str] = set()
        self._locations = {AGENTS, PROGRAM}
        self._others: set[str] = set()
        self._is_whole = True
        """No module is fetched from a computed address, which could bring any name."""
        for each in specifications:
            unit = Unit(each)
            every = unit.reach.every
            self._is_whole &= all(type(f.address) is terms.Literal for f in every(terms.Fetch))
            self._rules.update(each.rules, each.modules, each.derived)
            self._entries.update(entry.name for entry in every(Entry))
            self._locations.update(name.partition(OVERLOAD_MARK)[0] for name in unit.locations)
            self._locations.update(each.universes)
            self._others.update(filter(None, map(_name_of, every(terms.Literal))))
            self._others.update(binder.name for binder in every(Binder))
            self._others.update(agent.name for agent in each.agents)
            self._others.update(*(group.members for group in each.enumerations.values()))
            self._others.update(*(group.members for group in each.universes.values()))

    def doubt(self, breakpoint: Breakpoint) -> str | None:
        """Why it cannot hit as it is meant to, in a sentence."""
        try:
            for what, name, known in self._wanted_by(breakpoint):
                if self._is_whole and name not in known:
                    return f"The model has no {what} `{name}`.{suggestion(name, known)}"
        except QuestionError as error:
            return str(error)
        return None

    def _wanted_by(self, breakpoint: Breakpoint) -> Iterator[tuple[str, str, set[str]]]:
        kind, target = breakpoint.kind, breakpoint.target
        if kind == "rule":
            yield "rule", target, self._rules
        elif kind in ("request", "accept") and target:
            yield "entry", target, self._entries
        elif kind in ("read", "change") and (function := _FUNCTION.match(target)):
            yield "location", function[1].strip(), self._locations
        known = self._locations | self._others | self._rules
        for text in breakpoint.terms:
            for name in filter(None, map(_name_of, descendants(self._typed.check(text)))):
                yield "name", name, known
