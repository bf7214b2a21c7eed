"""Why a rule did not fire in a step."""

from collections.abc import Iterator

from lipari.core import modular, rules, timed
from lipari.core.nodes import Node, Rule, children, descendants
from lipari.core.specification import ModuleDeclaration, RuleDeclaration
from lipari.debugging.traced_step import TracedStep
from lipari.debugging.tracer import Event
from lipari.debugging.views import Explanation, QuestionError
from lipari.runtime.evaluation import Blocked, Suspended
from lipari.values.text import printed

Path = tuple[Node, ...]
"""From a declaration down to a rule."""


class WhyNot:
    def __init__(self, traced: TracedStep, movers: set[object]) -> None:
        """`traced` also has the agents that did not move; `movers` are those that did."""
        self._traced, self._movers = traced, movers
        specifications = traced.linker.specifications()
        self._declarations = [each for s in specifications for each in s.declarations()]

    def explain(self, file: str, line: int) -> Explanation:
        source = self._traced.linker.sources.get(file)
        if source is None:
            raise QuestionError(f"{file} is no part of this run.")
        paths = [
            path
            for declaration in self._declarations
            if declaration.span.file == file
            for path in _paths(declaration)
            if source.position(path[-1].span.start).line == line
        ]
        if not paths:
            raise QuestionError(f"No rule starts on line {line} of {file}.")
        # A line such as `if c then x := 1` has several rules, and the question is about the last.
        unfired = (path for path in paths if path[-1] not in self._traced.entered)
        return self._about(next(unfired, paths[-1]), set())

    def _about(self, path: Path, asked: set[Node]) -> Explanation:
        traced = self._traced
        for depth in reversed(range(len(path))):
            events = [event for event in traced.events if event.node is path[depth]]
            if events:
                events = [each for each in events if each.agent in self._movers] or events
                event = events[0]
                if depth == len(path) - 1:
                    return self._entered(event)
                return self._held_back(event, path[depth + 1 :], events)
        return self._not_called(path[0], asked)

    def _entered(self, event: Event) -> Explanation:
        traced, agent = self._traced, printed(event.agent)
        move = next(each.move for each in traced.moves if each.agent == event.agent)
        if move is not None and move.is_blocked:
            stopped = [e for e in traced.events if e.agent == event.agent and e.stopped_by]
            return self._at(stopped[-1], f"{agent} is held up here, so its move has no effect.")
        if event.agent not in self._movers:
            idle = move is not None and not move.matters
            reason = "has nothing to change" if idle else "was not picked by the scheduler"
            return Explanation(False, f"{agent} did not move in this step: it {reason}.")
        return Explanation(
            True, f"It did fire, for {agent}.", traced.place(event.site), event.index
        )

    def _at(self, event: Event, message: str, guards: list[object] | None = None) -> Explanation:
        traced = self._traced
        shown = traced.guards(event.guards if guards is None else guards)
        where = shown[-1].place if shown else traced.place(event.site)
        index = event.index if event.agent in self._movers else None
        return Explanation(False, message, where, index, shown)

    def _held_back(self, event: Event, below: Path, events: list[Event]) -> Explanation:
        traced, node = self._traced, event.node
        sites = traced.linker.program.sites
        stopped = [e for e in traced.events[event.index or 0 : event.end] if e.stopped_by]
        has_branched = bool(event.guards) and isinstance(
            node, rules.If | rules.Case | modular.Match
        )
        # What stops another branch is not why this one was left out.
        if stopped and not (has_branched and stopped[-1] is not event):
            waits = stopped[-1].stopped_by in (Blocked, Suspended)
            what = "waits here" if waits else "fails here"
            return self._at(stopped[-1], f"{printed(event.agent)} {what}, before it gets that far.")
        # Of a rule's guards, only those of the arm in question matter.
        is_arm = not isinstance(below[0], Rule) or isinstance(below[0], timed.Alternative)
        start, end = (below[0] if is_arm else node or below[0]).span[1:]
        guards = [g for e in events for g in e.guards if start <= sites[g[0]].span.start <= end]
        reason = _reason(node, below[0], [holds for _, holds, _ in guards])
        if isinstance(node, rules.Case) and below[0] is node.otherwise:
            guards = [guard for guard in guards if guard[1]]
        return self._at(event, reason, [*guards])

    def _not_called(self, declaration: Node, asked: set[Node]) -> Explanation:
        asked.add(declaration)
        name = getattr(declaration, "name", None)
        specification = self._traced.linker.main.specification
        if specification.timing and any(agent.program == name for agent in specification.agents):
            message = f"{name} is busy or has stopped, so it picks no rule in this step."
            return Explanation(False, message, self._traced.place_of(declaration))
        for caller in self._declarations:
            if caller not in asked and any(_calls(node, name) for node in descendants(caller)):
                for path in _paths(caller):
                    if _calls(path[-1], name) and (found := self._about(path, asked)).place:
                        return found
        if isinstance(declaration, ModuleDeclaration):
            return Explanation(False, f"There is no instance of `{name}` at this step.")
        is_rule = isinstance(declaration, RuleDeclaration)
        return Explanation(
            False, f"Nothing {'calls' if is_rule else 'uses'} `{name}` in this step."
        )


def _calls(node: Node, name: str | None) -> bool:
    return isinstance(node, rules.Call) and node.rule == name


def _paths(declaration: Node) -> Iterator[Path]:
    pending: list[Path] = [(declaration,)]
    while pending:
        path = pending.pop()
        if isinstance(path[-1], Rule) and not modular.is_implied_wait(path[-1]):
            yield path
        pending += [(*path, child) for child in reversed(children(path[-1]))]


def _reason(node: Rule | None, part: Node, truths: list[bool]) -> str:
    is_otherwise = part is getattr(node, "otherwise", None)
    match node:
        case rules.If():
            return (
                "The guard is true, so `else` is not taken."
                if is_otherwise
                else "The guard is false."
            )
        case rules.Case() | modular.Match():
            if is_otherwise or not truths:
                return "Another arm matches, so this one is not needed."
            return (
                "The arm matches, but its guard is false."
                if any(truths)
                else "The arm does not match."
            )
        case rules.Forall() | rules.Choose():
            if is_otherwise:
                return "There is a member to take, so `ifnone` is not."
            return "No member meets the condition." if truths else "The collection is empty."
        case modular.Accept(entry=entry):
            if truths:
                return f"No pending request for `{entry}` passes the guard."
            return f"No request for `{entry}` is pending."
        case modular.Control(limit=limit) if not any(truths) and (truths or limit != "always"):
            return "The block's condition is false." if truths else _SPENT
        case modular.Control(selection="all", strategy="stepwise" | "rulebyrule" | "nested"):
            return "The block is at another of its members."
        case modular.Control(selection="all"):
            return "The block makes no iteration that gets this far."
        case modular.Control():
            return "The block has selected other members."
        case timed.Alternatives() if truths and not any(truths):
            return "The guard is false."
        case timed.Alternatives():
            return "Another rule is picked." if truths else "Another rule is enabled."
        case rules.Iterate():
            return "The loop's condition is false."
        case rules.Try():
            return "There is no clash to catch."
        case modular.WhenDone():
            return "It runs in a later move, once the request is answered."
        case rules.Sequence():
            return "An earlier part of the sequence clashes."
    return "The term that it is part of does not need it."


_SPENT = "The block has used up its turns, or is at another of its members."
