"""Lists the updates that a step may make, each with the way that leads to it through the calls."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Final, Literal, TypeAlias

from lipari.advice.census import Census
from lipari.advice.facts import Fact, Facts
from lipari.advice.keys import Key, Keys, Scope
from lipari.core import modular, rules, terms
from lipari.core.nodes import Binder, Node, Rule, Term, children
from lipari.core.specification import PROGRAM

Joining: TypeAlias = Literal["together", "apart", "in turn", "for all"]

# A rule is followed at its first call. Further calls share this many nodes, and a quarter of those
# of the model, so that the work is linear however the calls branch.
_SPARE_NODES: Final = 1_500
# No way is followed back further.
LONGEST_WAY: Final = 48


@dataclass(slots=True, eq=False)
class Way:
    """One stretch of the way from a program to an update."""

    before: "Way | None"
    joining: Joining
    """How the rules directly below it run."""
    depth: int = 0
    facts: Callable[[], list[Fact]] | None = None
    """What must hold to go along it. Most are never asked for."""
    condition: Term | None = None
    binders: tuple[Binder, ...] = ()
    is_tried: bool = False
    is_in_forall: bool = False

    def then(
        self,
        joining: Joining = "apart",
        facts: Callable[[], list[Fact]] | None = None,
        condition: Term | None = None,
        binders: Iterable[Binder] = (),
    ) -> "Way":
        depth, is_in_forall = self.depth + 1, self.is_in_forall or joining == "for all"
        return Way(self, joining, depth, facts, condition, (*binders,), self.is_tried, is_in_forall)

    def back(self) -> Iterator["Way"]:
        way: Way | None = self
        while way is not None:
            yield way
            way = way.before


@dataclass(slots=True, eq=False)
class Update:
    rule: Rule
    place: Term
    location: Key
    value: Term | None
    """None if no term gives it."""
    scope: Scope
    way: Way
    later: "Update | None" = None
    """The next of the same location."""


class Updates:
    def __init__(self, census: Census, keys: Keys, facts: Facts) -> None:
        self._census, self._keys, self._facts = census, keys, facts
        self._specification = specification = census.specification
        self.programs: list[list[Update]] = []
        """The updates that may meet in a step, in the order of the source."""
        self._visited: set[str] = set()
        self._running: set[str] = set()
        self._spare, self._may_wait = _SPARE_NODES + len(census.parents) // 4, False
        self._agents()
        for module in specification.modules.values():
            self._walk(module.body, Scope(), self._start("apart"))
        for name in sorted(specification.rules, key=lambda name: name in census.calls):
            if name not in self._visited:
                self._enter(name, Scope(), self._start("apart"))

    def _start(self, joining: Joining) -> Way:
        self.programs.append([])
        return Way(None, joining)

    def _agents(self) -> None:
        specification = self._specification
        in_lockstep = specification.schedule == "all" and not specification.avoids_clashes
        is_steered = PROGRAM in self._census.writes or self._census.every(rules.Steer)
        start = self._start("together" if in_lockstep and not is_steered else "apart")
        for agent in specification.agents:
            way, self._may_wait = start.then(), False
            self._enter(agent.program, Scope(agent=agent.name), way)
            way.facts = self._sometimes if self._may_wait or agent.members else None

    def _sometimes(self) -> list[Fact]:
        return [self._facts.unknown()]

    def _at_will(self) -> list[Fact]:
        return [self._facts.unknown("input")]

    def _enter(self, name: str, scope: Scope, way: Way) -> None:
        rule = self._specification.rules[name]
        cost = self._census.sizes[rule] if name in self._visited else 0
        if name in self._running or cost > self._spare:
            self._may_wait = True
            return
        self._visited.add(name)
        self._running.add(name)
        self._spare -= cost
        self._walk(rule.body, scope, way)
        self._running.remove(name)

    def _write(self, rule: Rule, place: Term, value: Term | None, scope: Scope, way: Way) -> None:
        target, location = self._keys.resolved(place, scope)[0], self._keys.of(place, scope)
        self.programs[-1].append(Update(rule, target, location, value, scope, way))

    def _guarded(self, way: Way, condition: Term, scope: Scope, holds: bool = True) -> Way:
        return way.then("apart", lambda: self._facts.of(condition, scope, holds), condition)

    def _walk(self, rule: Rule | None, scope: Scope, way: Way) -> None:
        match rule:
            case rules.Assign():
                self._write(rule, rule.place, rule.value, scope, way)
            case None | rules.Skip() | rules.Print():
                pass
            case rules.If():
                fork = way.then()
                self._walk(rule.then, scope, self._guarded(fork, rule.condition, scope))
                if rule.otherwise is not None:
                    other = self._guarded(fork, rule.condition, scope, holds=False)
                    self._walk(rule.otherwise, scope, other)
            case rules.Parallel() | rules.Sequence():
                inner = way.then("together" if type(rule) is rules.Parallel else "in turn")
                for member in rule.members:
                    self._walk(member, scope, inner)
            case rules.Call():
                self._call(rule, scope, way)
            case rules.Let():
                scope.bound.update({each.binder: (each.value, scope) for each in rule.bindings})
                self._walk(rule.body, scope, way)
            case rules.Case():
                self._case(rule, scope, way.then())
            case rules.Forall() | rules.Choose():
                self._ranging(rule, scope, way.then())
            case rules.Edit():
                self._write(rule, rule.place, None, scope, way)
            case _:
                self._rarer(rule, scope, way)

    def _rarer(self, rule: Rule, scope: Scope, way: Way) -> None:
        match rule:
            case rules.Import():
                self._walk(rule.body, scope, way.then(binders=rule.binders))
            case rules.Local():
                inner, turns = self._apart(scope, rule.functions), way.then("in turn")
                self._walk(rule.start, inner, turns)
                self._walk(rule.body, inner, turns if rule.start else way)
            case modular.Ambient():
                cell = self._keys.joined(rule.mode, self._keys.of(rule.value, scope))
                names = None if rule.functions is None else frozenset(rule.functions)
                self._walk(rule.body, replace(scope, cells=(*scope.cells, (names, cell))), way)
            case modular.Accept():
                inner = self._apart(scope, self._census.entry_results.get(rule.entry, ()))
                way = way.then("apart", self._at_will, binders=rule.parameters)
                way = self._guarded(way, rule.guard, inner) if rule.guard else way
                self._walk(rule.body, inner, way)
            case modular.Control():
                self._control(rule, scope, way)
            case modular.Match():
                self._match(rule, scope, way.then())
            case modular.Await():
                self._may_wait = True
                self._walk(rule.body, scope, way)
            case modular.Request():
                self._may_wait = True
                for place in rule.into:
                    self._write(rule, place, None, scope, way)
            case _:
                way = way.then("in turn")
                way.is_tried |= isinstance(rule, rules.Try)
                self._parts(rule, scope, way)

    def _parts(self, node: Node, scope: Scope, way: Way) -> None:
        """The rules in a construct of which nothing more is assumed."""
        for part in children(node):
            if isinstance(part, Rule):
                self._walk(part, scope, way.then("apart", self._sometimes))
            elif not isinstance(part, Term):
                self._parts(part, scope, way)

    def _apart(self, scope: Scope, functions: Iterable[str]) -> Scope:
        """The scope in which these functions have locations of their own."""
        names, cell = frozenset(functions), self._keys.fresh()
        inner = replace(scope, cells=(*scope.cells, (names, cell)))
        return replace(inner, result=None, call=object()) if "result" in names else inner

    def _call(self, call: rules.Call, scope: Scope, way: Way) -> None:
        if not isinstance(call.rule, str):
            self._may_wait = True
            return
        parameters = self._specification.rules[call.rule].parameters
        bound = {p: (a, scope) for p, a in zip(parameters, call.arguments, strict=False)}
        result = None if call.result is None else (call.result, scope)
        self._enter(call.rule, Scope(bound, result, scope.agent, scope.cells), way)

    def _ranging(self, rule: rules.Forall | rules.Choose, scope: Scope, fork: Way) -> None:
        joining: Joining = "apart"
        if isinstance(rule, rules.Forall):
            joining = "in turn" if rule.in_sequence else "for all"
        binders = (each.binder for each in rule.ranges)
        self._walk(rule.body, scope, fork.then(joining, self._sometimes, rule.condition, binders))
        self._walk(rule.otherwise, scope, fork.then("apart", self._sometimes))

    def _case(self, rule: rules.Case, scope: Scope, fork: Way) -> None:
        def among(arms: Iterable[rules.CaseArm], relation: str) -> Callable[[], list[Fact]]:
            def facts() -> list[Fact]:
                labels = [self._keys.resolved(arm.value, scope)[0] for arm in arms]
                values = tuple(each.value for each in labels if isinstance(each, terms.Literal))
                if len(values) < len(labels):
                    return self._sometimes()
                return [Fact(self._facts.subject(rule.subject, scope), relation, values)]

            return facts

        distinct = {arm.value.value for arm in rule.arms if isinstance(arm.value, terms.Literal)}
        arms = fork.then("apart" if len(distinct) == len(rule.arms) else "together")
        for arm in rule.arms:
            self._walk(arm.body, scope, arms.then("apart", among([arm], "in"), rule.subject))
        rest = fork.then("apart", among(rule.arms, "not in"), rule.subject)
        self._walk(rule.otherwise, scope, rest)

    def _match(self, rule: modular.Match, scope: Scope, fork: Way) -> None:
        def fitting(pattern: modular.Pattern) -> Callable[[], list[Fact]]:
            return lambda: self._facts.of_pattern(pattern, self._facts.subject(rule.subject, scope))

        arms = fork.then("together")
        for arm in rule.arms:
            if isinstance(arm.pattern, modular.Wildcard):
                way = fork.then("apart", self._sometimes)
            else:
                way = arms.then("apart", fitting(arm.pattern), rule.subject)
            self._walk(arm.body, scope, self._guarded(way, arm.guard, scope) if arm.guard else way)

    def _control(self, block: modular.Control, scope: Scope, way: Way) -> None:
        if block.repeat != "if":
            way = way.then("in turn")
        elif block.condition is not None:
            way = self._guarded(way, block.condition, scope)
        if block.limit != "always":
            way = way.then("apart", self._sometimes)
        takes_all = block.strategy in ("parallel", "sequence") and block.selection != "one"
        joining: Joining = "together" if block.strategy == "parallel" else "in turn"
        way = way.then(joining if takes_all else "apart")
        selected = None if block.selection == "all" else self._at_will
        for member in block.members:
            self._walk(member, scope, way.then("apart", selected if takes_all else self._sometimes))
