"""Finds the rules whose updates cannot clash, so that nothing need compare them."""

from collections.abc import Iterable

from lipari.analysis.reach import Reach
from lipari.core import rules, terms
from lipari.core.nodes import Rule
from lipari.core.specification import PROGRAM

_Functions = frozenset[str]


class Apartness:
    def __init__(self, reach: Reach) -> None:
        self._rules = reach.specification.rules
        self._known: dict[Rule, _Functions | None] = {}

    def assigns_apart(self, rule: Rule | None) -> bool:
        """It gives nothing but assignments, each to a location of its own."""
        return self._assigned(rule) is not None

    def _assigned(self, rule: Rule | None) -> _Functions | None:
        """The functions that it may assign, if it assigns apart."""
        if rule is None:
            return frozenset()
        if rule not in self._known:
            # A rule that calls itself finds this, and is then not known to assign apart.
            self._known[rule] = None
            self._known[rule] = self._worked_out(rule)
        return self._known[rule]

    def _worked_out(self, rule: Rule) -> _Functions | None:
        match rule:
            case rules.Skip() | rules.Assert():
                return frozenset()
            case rules.Assign(place=terms.Read(function=function)) if function != PROGRAM:
                return frozenset((function,))
            case rules.Let() | rules.Iterate():
                return self._assigned(rule.body)
            case rules.If():
                return self._united((rule.then, rule.otherwise), may_overlap=True)
            case rules.Choose():
                return self._united((rule.body, rule.otherwise), may_overlap=True)
            case rules.Sequence():
                return self._united(rule.members, may_overlap=True)
            case rules.Parallel():
                return self._united(rule.members, may_overlap=False)
            case rules.Call(rule=str(name)):
                return self._assigned(self._rules[name].body)
        return None

    def _united(self, parts: Iterable[Rule | None], *, may_overlap: bool) -> _Functions | None:
        united: set[str] = set()
        for functions in map(self._assigned, parts):
            if functions is None or not (may_overlap or united.isdisjoint(functions)):
                return None
            united |= functions
        return frozenset(united)
