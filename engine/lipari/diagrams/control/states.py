"""The states of a control location, and what happens in each."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Final

from lipari.core import terms
from lipari.core.nodes import Node, Rule, Term
from lipari.core.source import Span
from lipari.core.specification import FunctionDeclaration
from lipari.diagrams.control.branching import Branching
from lipari.diagrams.control.flow import (
    OTHER_STATE,
    UNKNOWN_STATE,
    Do,
    Flow,
    Go,
    Test,
    certain,
    goes,
    leaves,
    without,
)
from lipari.diagrams.control.knowledge import TooManyWaysError
from lipari.diagrams.control.survey import Usage
from lipari.diagrams.model import Machine, Model
from lipari.values.atoms import Constant, Value

# Past this many states that no literal names, as of a counter, a target counts as unknown.
_MOST_COMPUTED_STATES: Final = 32


@dataclass
class State:
    value: Value
    span: Span | None = None
    flow: Flow = ()
    homes: list[tuple[Rule, Node, Rule]] = field(default_factory=list)
    """The tests that let in this state and no other: the rule, its condition or arm, the body."""


class StateMachine:
    def __init__(self, model: Model, machine: Machine, usage: Usage) -> None:
        self.model, self.machine, self.usage = model, machine, usage
        self._walk = Branching(model, machine, usage.function)
        self.declared = machine.specification.functions.get(usage.function)
        self.states: dict[Value, State] = {}
        self.first_move: Flow = ()
        """What programs that run only once do."""
        self.in_any_state: Flow = ()
        self.starts_undefined = False
        for literal in usage.literals:
            self.states.setdefault(literal.value, State(literal.value, literal.span))
        self._add_enumeration()
        self._most_states = len(self.states) + _MOST_COMPUTED_STATES
        self.subjects: dict[Hashable, Term] = {}
        self.is_outline = False
        """The calls were too many to follow, so that every transition leaves from any state."""
        try:
            self._explore()
        except TooManyWaysError:
            self._outline()

    @property
    def place_name(self) -> str:
        """Such as `mode(self)`."""
        places = [place for place in self.subjects.values() if isinstance(place, terms.Read)]
        if len(places) > 1:
            places = [place for place in places if _is_of_self(place)]
        return self.model.label(places[0].span) if places else self.usage.function

    @property
    def is_per_agent(self) -> bool:
        return ((), ("self",)) in self.subjects

    def _add_enumeration(self) -> None:
        values = self.declared.range if self.declared else None
        enumerations = self.machine.specification.enumerations
        if isinstance(values, terms.TypeName) and values.name in enumerations:
            enumeration = enumerations[values.name]
            for member in map(Constant, enumeration.members):
                self.states.setdefault(member, State(member, enumeration.span))

    def _flows(self, body: Rule, value: Value) -> list[Flow]:
        """One for each location of the function that is written."""
        found, moves = [], len(self.subjects) * (len(self.states) + 1)
        for subject in self.subjects:
            self._walk.knowledge.subject = subject
            found.append(self._walk.move(body, (value,), moves))
        return found

    def _outline(self) -> None:
        self.is_outline, self.first_move = True, ()
        self.states = {v: State(v, each.span) for v, each in self.states.items() if each.span}
        self.in_any_state = tuple(
            Go(
                value.value if isinstance(value, terms.Literal) else UNKNOWN_STATE,
                rule,
                value,
                False,
            )
            for rule, value in self.usage.writes
        )

    def _explore(self) -> None:
        machine, walk = self.machine, self._walk
        for program in machine.programs:
            walk.move(program.body, None)
        for rule, scope in list(walk.delayed.items()):
            walk.callback(rule, scope)
        self.subjects = dict(walk.addresses)
        bodies = [each.body for each in machine.programs if not machine.runs_once(each)]
        starts = [each.value for each in self.usage.initial]
        for program in filter(machine.runs_once, machine.programs):
            for value in starts or [OTHER_STATE if self._has_initial else None]:
                self.first_move += _only_transitions(self._flows(program.body, value))
        for body in bodies:
            self.in_any_state += _stateless(self._flows(body, OTHER_STATE))
        for subject in self.subjects:
            walk.knowledge.subject = subject
            callbacks = [walk.callback(*each) for each in list(walk.delayed.items())]
            self.in_any_state += _only_transitions(callbacks)
        self._meet(self.first_move + self.in_any_state)
        self._visit_states(bodies)

    def _visit_states(self, bodies: list[Rule]) -> None:
        unnamed: list[Value] = [value for value in (None, OTHER_STATE) if value not in self.states]
        self.states |= {value: State(value) for value in unnamed}
        flows: dict[Value, list[Flow]] = {}
        entered: dict[Node, list[tuple[Value, tuple[Rule, Node, Rule]]]] = {}
        while waiting := [value for value in self.states if value not in flows]:
            for value in waiting:
                self._walk.entered.clear()
                whole = [each for body in bodies for each in self._flows(body, value)]
                flows[value] = [_in_state(flow) for flow in whole]
                for flow in flows[value]:
                    self._meet(flow)
                for home in dict.fromkeys(self._walk.entered):
                    entered.setdefault(home[1], []).append((value, home))
        # A program that only looks at the state takes no part in the machine.
        drives = [any(map(goes, column)) for column in zip(*flows.values(), strict=True)]
        for value, state in self.states.items():
            driving = (flow for flow, counts in zip(flows[value], drives, strict=True) if counts)
            state.flow = tuple(dict.fromkeys(item for flow in driving for item in flow))
        for (value, home), *others in entered.values():
            self.states[value].homes += [] if others else [home]
        self._drop_unreached(unnamed)

    @property
    def _has_initial(self) -> bool:
        return self.declared is not None and self.declared.initial is not None

    @property
    def initial_is_open(self) -> bool:
        """Some location of the function starts with a value that no literal gives."""
        initial = self.declared.initial if self.declared else None
        return initial is not None and not (self.usage.initial and _is_plain(initial))

    def _meet(self, flow: Flow) -> None:
        for go in goes(flow):
            if go.target is not UNKNOWN_STATE and len(self.states) < self._most_states:
                self.states.setdefault(go.target, State(go.target, (go.value or go.rule).span))

    def _drop_unreached(self, unnamed: list[Value]) -> None:
        """`undef` and the other values are states only if they can come about, and lead on."""
        flows = [self.first_move, self.in_any_state]
        flows += [state.flow for value, state in self.states.items() if value not in unnamed]
        targets = {go.target for flow in flows for go in goes(flow)}
        is_open = self.initial_is_open or not targets <= self.states.keys()
        has_arguments = any(subject != ((), ()) for subject in self.subjects)
        is_total = self._has_initial and not (self.declared and _is_table(self.declared))
        self.starts_undefined = not is_total and (has_arguments or not certain(self.first_move))
        if None in unnamed and self.starts_undefined:
            is_open |= not {go.target for go in goes(self.states[None].flow)} <= self.states.keys()
        for value in unnamed:
            comes_about = is_open if value is OTHER_STATE else self.starts_undefined or is_open
            if value not in targets and not (comes_about and goes(self.states[value].flow)):
                del self.states[value]
        other = self.states.get(OTHER_STATE)
        if other and None in unnamed and None not in targets and not self.starts_undefined:
            self.states.pop(None, None)


def _is_table(function: FunctionDeclaration) -> bool:
    return bool(function.domain) and not function.parameters


def _is_plain(initial: Term) -> bool:
    if isinstance(initial, terms.Collection | terms.Comprehension) and initial.kind == "map":
        return all(map(_is_plain, initial.items[1::2]))
    return isinstance(initial, terms.Literal)


def _is_of_self(place: terms.Read) -> bool:
    return len(place.arguments) == 1 and isinstance(place.arguments[0], terms.Self)


def _in_state(flow: Flow) -> Flow:
    return without(flow, {leaf for leaf in leaves(flow) if not leaf.is_in_state})


def _stateless(flows: list[Flow]) -> Flow:
    """The transitions that no test of the state stands before."""
    return _only_transitions(
        [without(flow, {leaf for leaf in leaves(flow) if leaf.is_in_state}) for flow in flows]
    )


def _only_transitions(flows: list[Flow]) -> Flow:
    """Less the rules that do not share a guard with one."""
    kept = (without(flow, set(_bystanders(flow, is_guarded=False))) for flow in flows)
    return tuple(dict.fromkeys(item for flow in kept for item in flow))


def _bystanders(flow: Flow, *, is_guarded: bool) -> list[Do]:
    found: list[Do] = []
    for item in flow:
        if isinstance(item, Test):
            found += [do for b in item.branches for do in _bystanders(b.flow, is_guarded=True)]
        elif isinstance(item, Do):
            found += [] if is_guarded and certain(flow) else [item]
        elif not isinstance(item, Go):
            found += _bystanders(item.flow, is_guarded=is_guarded)
    return found
