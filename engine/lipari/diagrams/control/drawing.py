"""A state machine as circles, diamonds and boxes, or as circles and labelled arrows."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Final, NamedTuple

from lipari.core import rules
from lipari.core.nodes import Rule
from lipari.core.source import Span
from lipari.diagrams.control.flow import OTHER_STATE, Called, Do, Flow, Go, Test, goes
from lipari.diagrams.control.states import State, StateMachine
from lipari.diagrams.model import shortened, written_members
from lipari.diagrams.picture import (
    Diagram,
    DiagramEdge,
    DiagramError,
    DiagramNode,
    DiagramStyle,
    EdgeKind,
    Fold,
    Transition,
)
from lipari.values.atoms import Value
from lipari.values.text import spelled

START: Final = "start"
ANY: Final = "any"
UNKNOWN: Final = "unknown"
OTHER: Final = "other"
_MOST_NODES: Final = 5_000
_MOST_LINES: Final = 6


def state_id(value: Value) -> str:
    return OTHER if value is OTHER_STATE else f"state:{spelled(value, 200)}"


@dataclass(frozen=True)
class Way:
    """A transition, and the parts of the tree that it comes from."""

    transition: Transition
    go: Go | None
    tests: tuple[Test, ...]
    rules: tuple[Rule, ...]
    """Those of its last box."""


class _Path(NamedTuple):
    state: str
    node: str
    label: str = ""
    edges: tuple[str, ...] = ()
    guards: tuple[str, ...] = ()
    lines: tuple[str, ...] = ()
    tests: tuple[Test, ...] = ()
    may_stay: bool = True
    within: tuple[Fold, ...] = ()


class ControlDrawing:
    def __init__(self, machine: StateMachine, style: DiagramStyle) -> None:
        self.machine, self._model, self._style = machine, machine.model, style
        self.nodes: dict[str, DiagramNode] = {}
        self.ways: list[Way] = []
        self.tests: dict[str, Test] = {}
        self._edges: dict[str, DiagramEdge] = {}
        self._numbers: Counter[str] = Counter()
        self._draw_start()
        for state in machine.states.values():
            self._add(self._state_node(state))
            self._draw(state.flow, _Path(state_id(state.value), state_id(state.value)))
        if machine.in_any_state:
            self._add(DiagramNode(ANY, "any", "any state"))
            self._draw(machine.in_any_state, _Path(ANY, ANY, may_stay=False))

    def diagram(self, identity: str, title: str) -> Diagram:
        nodes, edges = tuple(self.nodes.values()), tuple(self._edges.values())
        transitions = tuple(way.transition for way in self.ways)
        if self._style.compact:
            nodes = tuple(node for node in nodes if node.kind not in ("guard", "rule"))
            first = (edge for edge in edges if edge.source == START and not edge.transition)
            plain = [
                edge for edge in first if self.nodes[edge.target].kind not in ("guard", "rule")
            ]
            edges = (*plain, *map(self._compact_edge, transitions))
            transitions = tuple(replace(each, edges=(each.id,)) for each in transitions)
        if self.machine.is_outline:
            title += " (targets only: its calls are too many to follow)"
        return Diagram(identity, "control", title, nodes, edges, transitions)

    def _compact_edge(self, way: Transition) -> DiagramEdge:
        lines = [f"[{guard}]" for guard in way.guards] + _few(list(way.rules))
        last = self._edges[way.edges[-1]]
        return replace(last, id=way.id, source=way.source, label="\n".join(lines))

    def _add(self, node: DiagramNode) -> None:
        if len(self.nodes) >= _MOST_NODES:
            raise DiagramError(f"This diagram would have more than {_MOST_NODES:,} nodes.")
        self.nodes[node.id] = node

    def _fresh(self, prefix: str) -> str:
        self._numbers[prefix] += 1
        return f"{prefix}{self._numbers[prefix]}"

    def _state_node(self, state: State) -> DiagramNode:
        place = self._model.place
        if state.value is OTHER_STATE:
            return DiagramNode(OTHER, "any", "any other")
        homes = [entry.span._replace(end=body.span.end) for _, entry, body in state.homes]
        spans = homes or ([state.span] if state.span else [])
        rule = state.homes[0][2] if state.homes else next((i.rule for i in state.flow), None)
        label = state.value if isinstance(state.value, str) else spelled(state.value, 60)
        return DiagramNode(
            state_id(state.value),
            "state",
            shortened(label) or '""',
            tuple(map(place, spans)),
            place(rule.span) if rule else None,
        )

    def _draw_start(self) -> None:
        machine = self.machine
        starts = {each.value: each.span for each in machine.usage.initial}
        targets = [(state_id(value), self._model.place(span)) for value, span in starts.items()]
        undefined = machine.starts_undefined and None in machine.states and None not in starts
        if targets or undefined or machine.first_move:
            self._add(DiagramNode(START, "start", "", tuple(place for _, place in targets)))
        for target, place in targets:
            edge = DiagramEdge(f"{START}>{target}", START, target, place=place)
            self._edges[edge.id] = edge
        if undefined:
            self._edges[f"{START}>undef"] = DiagramEdge(f"{START}>undef", START, state_id(None))
        self._draw(machine.first_move, _Path(START, START, may_stay=False))

    def _link(self, path: _Path, target: str, span: Span, kind: EdgeKind = "flow") -> _Path:
        identity = self._fresh(f"{path.node}>{target}#")
        place = self._model.place(span)
        self._edges[identity] = DiagramEdge(identity, path.node, target, path.label, kind, place)
        return path._replace(node=target, label="", edges=(*path.edges, identity))

    def _opened(
        self, flow: Flow, within: tuple[Fold, ...]
    ) -> list[tuple[Do | Go | Test, Fold | None]]:
        """The flow with its calls written out or folded, each part with the call that it is in."""
        found: list[tuple[Do | Go | Test, Fold | None]] = []
        for item in flow:
            if not isinstance(item, Called):
                found.append((item, within[-1] if within else None))
            elif self._style.folded.get(item.name, False):
                fold = Fold(item.name, True)
                found.append((Do(item.rule, True), fold))
                found += [(go, fold) for go in dict.fromkeys(goes(item.flow))]
            else:
                found += self._opened(item.flow, (Fold(item.name, False),))
        return found

    def _draw(self, flow: Flow, path: _Path) -> None:
        parts = self._opened(flow, path.within)
        actions = [(item, fold) for item, fold in parts if isinstance(item, Do)]
        onward = [(item, fold) for item, fold in parts if not isinstance(item, Do)]
        if actions:
            path = self._box(actions, path)
        done = tuple(action.rule for action, _ in actions)
        for item, fold in onward:
            if isinstance(item, Go):
                self._arrive(path, item, done)
            elif isinstance(item, Test):
                others = tuple(other for other, _ in onward if other is not item)
                may_stay = path.may_stay and not goes(others)
                self._test(item, path._replace(may_stay=may_stay, within=(fold,) if fold else ()))
        halts = any(isinstance(rule, rules.Halt) for rule in done)
        if actions and path.may_stay and not onward and not halts:
            self._arrive(path, None, done)

    def _box(self, actions: list[tuple[Do, Fold | None]], path: _Path) -> _Path:
        lines: list[str] = []
        folds: list[Fold | None] = []
        for action, fold in {each[0].rule.span: each for each in actions}.values():
            written, own = self._lines(action.rule, fold, ())
            lines += [f"then {written[0]}", *written[1:]] if action.is_late else written
            folds += [*own, fold]
        places = tuple(self._model.place(action.rule.span) for action, _ in actions)
        is_unfolded = any(self._style.folded.get(fold.rule) is False for fold in folds if fold)
        node = DiagramNode(
            self._fresh(f"{path.state}/rule"),
            "rule",
            "\n".join(lines if is_unfolded else _few(lines)),
            places,
            places[0],
            folds=tuple(dict.fromkeys(filter(None, folds))),
        )
        self._add(node)
        return self._link(path, node.id, actions[0][0].rule.span)._replace(
            lines=(*path.lines, *lines)
        )

    def _lines(
        self, rule: Rule, around: Fold | None, callers: tuple[str, ...]
    ) -> tuple[list[str], list[Fold]]:
        lines = [self._model.label(rule.span)]
        if not (isinstance(rule, rules.Call) and isinstance(rule.rule, str)):
            return lines, []
        name = rule.rule
        if name in callers or len(callers) > 3 or around == Fold(name, True):
            return lines, []
        folds = [Fold(name, self._style.folded.get(name, True))]
        body = self.machine.machine.specification.rules[name].body
        members = written_members(body) if isinstance(body, rules.Parallel) else ()
        for member in () if folds[0].is_folded else members or (body,):
            inner, more = self._lines(member, None, (*callers, name))
            lines += [f"    {line}" for line in inner]
            folds += more
        return lines, folds

    def _test(self, test: Test, path: _Path) -> None:
        place = self._model.place
        # As in the thesis, a lone way on has its condition in the diamond, and no `yes`.
        is_lone = len(test.branches) == 1 and test.branches[0].label != "no"
        node = DiagramNode(
            self._fresh(f"{path.state}/guard"),
            "guard",
            test.branches[0].guard if is_lone else test.label,
            (place(test.span),),
            place(test.rule.span),
            folds=path.within,
            guard=self._model.text(test.span) if test.is_term else None,
        )
        self._add(node)
        self.tests[node.id] = test
        path = self._link(path, node.id, test.span)
        for branch in test.branches:
            label = "" if is_lone else branch.label
            guards, tests = (*path.guards, branch.guard), (*path.tests, test)
            self._draw(branch.flow, path._replace(label=label, guards=guards, tests=tests))

    def _arrive(self, path: _Path, go: Go | None, done: tuple[Rule, ...]) -> None:
        kind: EdgeKind = "flow"
        if go is None:
            target, kind = path.state, "again"
        elif go.target in self.machine.states:
            target = state_id(go.target)
        else:
            target, kind = UNKNOWN, "unknown"
            places = self.nodes[UNKNOWN].places if UNKNOWN in self.nodes else ()
            self._add(
                DiagramNode(UNKNOWN, "unknown", "?", (*places, self._model.place(go.rule.span)))
            )
            if go.value is not None:
                value = f":= {self._model.label(go.value.span)}"
                path = path._replace(
                    label="\n".join(filter(None, (path.label, value))), lines=(*path.lines, value)
                )
        path = self._link(path, target, go.rule.span if go else done[0].span, kind)
        guard: str | None = "" if go else None
        if path.tests:
            guard = self._model.text(path.tests[-1].span) if path.tests[-1].is_term else None
        identity = self._fresh(f"{path.state}→{target}#")
        transition = Transition(
            identity, path.state, target, path.guards, path.lines, path.edges, guard, go is None
        )
        self._edges[path.edges[-1]] = replace(self._edges[path.edges[-1]], transition=identity)
        self.ways.append(Way(transition, go, path.tests, done))


def _few(lines: list[str]) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return lines
    return [*lines[: _MOST_LINES - 1], f"and {len(lines) - _MOST_LINES + 1} more"]
