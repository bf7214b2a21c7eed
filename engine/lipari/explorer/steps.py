"""Every step that is open in a state: over all schedules, choices and inputs."""

from collections.abc import Callable, Container, Iterator, Sequence
from typing import Final, NamedTuple

from lipari.core.specification import AGENTS
from lipari.explorer.answers import Inputs, agree
from lipari.explorer.conditions import assumed_inputs
from lipari.explorer.hands import SCATTERED, Suits
from lipari.explorer.machine import Machine
from lipari.explorer.memo import Memo
from lipari.runtime.locations import TURN, Key, function_of
from lipari.runtime.moves import Agent, Move
from lipari.runtime.scheduler import StepClashError
from lipari.values.atoms import TRUE, Value

HALTED: Final = "$halted"

# What is so of the steps in some `Options`.
MOVES: Final = 1
MATTERS: Final = 2
BLOCKED: Final = 4
"""Some agent cannot move, whatever it chooses."""

_MOST_SHARED: Final = 50_000


class Made(NamedTuple):
    """One step, with all that it takes to make it again."""

    delta: int
    moves: Sequence[Move]
    inputs: dict[Key, Value]


class Edge(NamedTuple):
    """What is remembered of a step."""

    delta: int
    movers: tuple[Value, ...]
    """The agents that did something."""
    inputs: Inputs
    """Only those that some condition reads."""
    rules: frozenset[tuple[str, Value]]
    """The declarations that changed a location of the projection, each with its agent."""
    writes: int | None
    """A bit for each slot that it updates, unless it shares inputs or counts with other moves."""


class Options:
    __slots__ = ("deltas", "edges", "flags")

    def __init__(self, edges: tuple[Edge, ...], flags: int, suits: Suits) -> None:
        self.edges, self.flags = edges, flags
        self.deal_by(suits)

    def deal_by(self, suits: Suits) -> None:
        deltas = {edge.delta: suits.of(edge.delta) for edge in self.edges if edge.delta}
        self.deltas = tuple(deltas.items())
        """Each with its suit."""


class Stepper:
    def __init__(
        self, machine: Machine, watched_inputs: Container[str], is_shown: Callable[[Key], bool]
    ) -> None:
        self._machine, self._watched, self._is_shown = machine, watched_inputs, is_shown
        self._schedule = machine.specification.schedule
        self.interleaves = self._schedule == "one"
        self.crew = Memo(machine, self._crew)
        """For a state, what each of its agents can do by itself."""
        self._by_agent: dict[Agent, Memo[Options]] = {}
        self._together = Memo(machine, lambda: self._options(self._steps(self._agents())))
        self._shared: dict[tuple[tuple[Edge, ...], int], Options] = {}
        self._tried: set[Value] = set()
        self.suits = SCATTERED

    def deal_by(self, suits: Suits) -> None:
        self.suits = suits
        self._shared.clear()
        for options in {each for memo in self.memos() for each in memo.results()}:
            options.deal_by(suits)

    def options(self, state: int) -> list[Options]:
        crew = self.crew.at(state)
        if self._schedule == "turns":
            return [self._together.at(state)] if crew else []
        apart = [memo.at(state) for memo in crew]
        if self.interleaves or len(apart) < 2:
            return apart
        return [self._side_by_side(apart) or self._together.at(state)]

    def memos(self) -> list[Memo[Options]]:
        return [self._together, *self._by_agent.values()]

    def made(self, state: int) -> Iterator[Made]:
        """The same steps, evaluated afresh."""
        self._machine.load(state)
        agents = self._agents()
        for group in ([agent] for agent in agents) if self.interleaves else [agents]:
            yield from self._steps(group)

    def _agents(self) -> list[Agent]:
        machine = self._machine
        roster, state = machine.run.roster, machine.state

        def review() -> None:
            machine.evaluation.begin(None, None, False)
            roster.review([*state.get(AGENTS, ()), *roster.agents], lambda name: False)

        if HALTED in state:
            return []
        list(machine.outcomes(review))
        turn = state.get(TURN) if self._schedule == "turns" else None
        return [roster.agents[name] for name in roster.in_turn_after(turn)]

    def _crew(self) -> tuple[Memo[Options], ...]:
        return tuple(map(self._memo_of, self._agents()))

    def _memo_of(self, agent: Agent) -> Memo[Options]:
        if agent not in self._by_agent:
            self._by_agent[agent] = Memo(self._machine, lambda: self._options(self._steps([agent])))
        return self._by_agent[agent]

    def _options(self, steps: Iterator[Made]) -> Options:
        edges: dict[Edge, None] = {}
        flags, moved = 0, set()
        self._tried.clear()
        for step in steps:
            edges[self.edge(step)] = None
            for move in step.moves:
                moved.add(move.agent)
                flags |= MOVES | MATTERS if move.matters else MOVES
        identity = tuple(edges), flags | (BLOCKED if self._tried - moved else 0)
        options = self._shared.get(identity)
        if options is None:
            if len(self._shared) > _MOST_SHARED:
                self._shared.clear()
            options = self._shared[identity] = Options(*identity, self.suits)
        return options

    def edge(self, step: Made) -> Edge:
        sites = self._machine.linker.program.sites
        return Edge(
            step.delta,
            tuple([move.agent for move in step.moves if move.changes]),
            tuple([pair for pair in step.inputs.items() if function_of(pair[0]) in self._watched]),
            frozenset(
                [
                    (sites[move.updates[key][2]].declaration or "", move.agent)
                    for move in step.moves
                    for key in move.changes
                    if self._is_shown(key)
                ]
            ),
            None if self.interleaves else self._writes(step),
        )

    def _writes(self, step: Made) -> int | None:
        move = step.moves[0]
        is_tied = step.inputs or move.halts or not move.drawn.keys() <= move.updates.keys()
        if is_tied or self._machine.specification.checks_types:
            return None
        return sum(1 << self._machine.packing.slot(key).number for key in move.updates)

    def _side_by_side(self, apart: list[Options]) -> Options | None:
        """Moves that have nothing in common are united without being evaluated again."""
        united: dict[Edge, None] = {}
        flags = 0
        for options in apart:
            flags |= options.flags
            if not options.edges:
                continue
            optional = self._schedule == "subset"
            grown = dict.fromkeys([*united, *options.edges] if optional or not united else ())
            for one in united:
                self._machine.monitor.pulse()
                for other in options.edges:
                    if one.writes is None or other.writes is None or one.writes & other.writes:
                        return None
                    delta, movers = one.delta ^ other.delta, one.movers + other.movers
                    rules, writes = one.rules | other.rules, one.writes | other.writes
                    grown[Edge(delta, movers, (), rules, writes)] = None
            united = grown
        return Options(tuple(united), flags, self.suits)

    def _steps(self, agents: Sequence[Agent]) -> Iterator[Made]:
        for given in assumed_inputs(self._machine):
            for moves, inputs in self._teams(agents, given):
                yield from self._united(moves, inputs)

    def _teams(self, agents: Sequence[Agent], given: Inputs) -> Iterator[tuple[list[Move], Inputs]]:
        """Depth first, since a move's inputs and fresh elements bind the moves after it."""
        pending: list[tuple[int, list[Move], Inputs]] = [(0, [], given)]
        while pending:
            index, moves, inputs = pending.pop()
            if index == len(agents) or (moves and self._schedule == "turns"):
                if moves:
                    yield moves, inputs
                continue
            tried = self._moves(agents[index], inputs, moves)
            if self._schedule == "subset":
                pending.append((index + 1, moves, inputs))
            elif len(agents) > 1:
                blocking = self._uncovered(inputs, [each for _, each in tried])
                pending += [(index + 1, moves, each) for each in blocking]
            pending += [(index + 1, [*moves, move], each) for move, each in reversed(tried)]

    def _moves(self, agent: Agent, given: Inputs, earlier: list[Move]) -> list[tuple[Move, Inputs]]:
        """Those that are not blocked."""
        machine = self._machine
        self._tried.add(agent.name)

        def attempt() -> Move:
            machine.marked.clear()
            move = machine.run.mover.attempt(agent, False)
            if move.clashes:
                raise StepClashError(move.clashes[0], (agent.name, agent.name))
            if not move.is_blocked:
                machine.fired |= machine.marked
            return move

        moves = machine.outcomes(attempt, given, earlier)
        evaluation = machine.evaluation
        return [(move, tuple(evaluation.inputs.items())) for move in moves if not move.is_blocked]

    def _uncovered(self, given: Inputs, covering: list[Inputs]) -> Iterator[Inputs]:
        """The ways to extend `given` that agree with none of `covering`."""
        fitting = [each for each in covering if agree(given, each)]
        if not fitting:
            yield given
        elif all(len(each) > len(given) or not set(each) <= set(given) for each in fitting):
            key = next(key for key, _ in fitting[0] if key not in dict(given))
            for value in self._machine.options[key]:
                yield from self._uncovered((*given, (key, value)), fitting)

    def _united(self, team: list[Move], inputs: Inputs) -> Iterator[Made]:
        machine = self._machine
        run = machine.run

        def unite() -> Made:
            machine.evaluation.begin(None, None, False)
            moves, changes = team, team[0].changes
            if len(team) > 1:
                moves, merged = run.scheduler.united(team)
                changes = run.changes_of(moves, merged)
            if machine.specification.checks_types:
                run.checks.check_signatures(moves, changes)
            drawn = {key: value for move in moves for key, value in move.drawn.items()}
            values = machine.stored(drawn, changes)
            if any(move.halts for move in moves):
                values[HALTED] = TRUE
            if self._schedule == "turns":
                values[TURN] = moves[-1].agent
            # A step is kept as a difference, so it depends on what it overwrites.
            machine.state.reads.update(dict.fromkeys(values))
            return Made(machine.packing.delta(machine.loaded, values), moves, dict(inputs))

        return machine.outcomes(unite, inputs, team)
