"""Picks the agents of a step, and unites their moves."""

from collections.abc import Sequence
from copy import copy
from typing import Final

from lipari.runtime.choices import Choice
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.linker import Linker
from lipari.runtime.locations import MOVE, TURN, Key, State
from lipari.runtime.moves import Agent, Move, Mover, new_move, union_of
from lipari.runtime.oracle import LoggedOracle
from lipari.runtime.probe import Probe
from lipari.runtime.reports import Report, clash_report
from lipari.runtime.resting import Rest, Sleepers
from lipari.runtime.roster import Roster
from lipari.runtime.store import ABSENT
from lipari.runtime.updates import Clash, Update
from lipari.values.atoms import Value
from lipari.values.text import brief

_MOST_WARNINGS: Final = 10


class StepClashError(Exception):
    def __init__(self, clash: Clash, agents: tuple[Value, Value]) -> None:
        self.clash, self.agents = clash, agents


class Idling:
    """An agent's last move without updates. It makes the same again wherever it reads the same."""

    __slots__ = ("_agent", "_seen", "move", "rest")
    rest: Rest

    def __init__(self, agent: Agent, move: Move, state: State) -> None:
        self._agent, self.move = agent, move
        keys = (*(move.reads or ()), (MOVE, agent.name))
        self._seen = [(key, state.get(key, ABSENT)) for key in keys]

    @staticmethod
    def of(agent: Agent, move: Move, state: State) -> "Idling | None":
        if move.reads is None or move.is_blocked or move.updates or move.drawn:
            return None
        return Idling(agent, move, state)

    def applies_to(self, agent: Agent, state: State) -> bool:
        for key, value in self._seen:
            if state.get(key, ABSENT) is not value:
                return False
        return agent is self._agent


class Scheduler:
    def __init__(
        self,
        evaluation: Evaluation,
        linker: Linker,
        mover: Mover,
        roster: Roster,
        sleepers: Sleepers,
    ) -> None:
        self._evaluation, self._linker, self._mover = evaluation, linker, mover
        self._roster, self._sleepers = roster, sleepers
        self._probe = Probe(evaluation, linker, mover)
        self._specification = linker.main.specification
        self._schedule = self._specification.schedule
        self._state = evaluation.store.state
        # Noting reads costs time, so it is kept for the agents in here.
        self._idled: dict[Value, Idling | None] = {}
        self._made: list[Move] = []
        self.rests: dict[Value, Rest | None] = {}
        """What the step has found out about who may rest."""
        self.warnings: list[Report] = []
        self.blocked: list[Value] = []

    def moves(self) -> list[Move]:
        """The scheduled agents' moves. Agents that turn out unable to move give way to others."""
        self.rests = {}
        if self.blocked:
            self.blocked = []
        ready: Sequence[Value] = self._roster.awake
        if self._schedule == "turns":
            ready = self._roster.in_turn_after(self._state.get(TURN))
        moves: list[Move] = []
        while ready:
            picked = self._evaluation.oracle.schedule(self._schedule, ready)
            moved = self._moves_of(picked)
            if len(picked) == len(ready) or any(map(self._is_worth_a_step, moved)):
                return moved or moves
            moves = moved or moves
            left = list(ready)
            if len(picked) == 1 and picked[0] in left:
                left.remove(picked[0])
            else:
                tried = set(picked)
                left = [name for name in left if name not in tried]
            ready = left if len(left) < len(ready) else ()
        return moves

    def _is_worth_a_step(self, move: Move) -> bool:
        if move.matters or move.changes or self._schedule == "turns":
            return True
        rest = self.rests.get(move.agent)
        return rest is None or rest.status == "restless"

    def _moves_of(self, names: Sequence[Value]) -> list[Move]:
        moves = self._made = []
        drawn = self._evaluation.drawn_in_step = {}
        for name in names:
            agent, has_idled = self._roster.agents[name], name in self._idled
            if (
                has_idled
                and (idling := self._idled[name])
                and idling.applies_to(agent, self._state)
            ):
                self.rests[name] = idling.rest
                moves.append(idling.move)
                continue
            move = self._mover.move(agent, has_idled)
            if move.is_suspended or not move.matters:
                self._look_for_rest(agent, move)
                if move.is_blocked:
                    self.blocked.append(name)
                    continue
            elif move.clashes:
                raise StepClashError(move.clashes[0], (name, name))
            elif name in self._sleepers.rests:
                self.rests[name] = None
            moves.append(move)
            if move.drawn:
                drawn |= move.drawn
        return moves

    def _look_for_rest(self, agent: Agent, move: Move) -> None:
        name = agent.name
        known = None if move.reads is not None else self._sleepers.rests.get(name)
        if known is None or known.step <= self._evaluation.step:
            rest = self.rests[name] = self._probe.rest_after(agent, move, self._schedule == "all")
            if not move.is_suspended:
                self._idled[name] = None
                if rest and (idling := Idling.of(agent, move, self._state)):
                    idling.rest, self._idled[name] = rest, idling

    def rest_after(self, move: Move) -> Rest | None:
        """For a move whose `reads` are known."""
        return self._probe.rest_after(self._roster.agents[move.agent], move, True)

    def is_busy(self, name: Value) -> bool:
        """The agent has not been found idle, so that nobody asks what its moves read."""
        return name not in self._idled and name not in self._sleepers.rests

    def attempted(self) -> list[Move]:
        """The moves of a step that has failed, the broken-off one too, less their updates."""
        evaluation = self._evaluation
        moves = {move.agent: copy(move) for move in self._made}
        if evaluation.mover is not None and evaluation.mover not in self.blocked:
            moves.setdefault(evaluation.mover, new_move(evaluation))
        for move in moves.values():
            move.updates = {}
        return list(moves.values())

    def blockage(self, name: Value) -> Rest | None:
        """What holds the agent up in the current state, if anything does."""
        move = self._mover.move(self._roster.agent(name), False)
        return self._probe.rest_at(move, ()) if move.is_blocked else None

    def forget(self, name: Value) -> None:
        self._idled.pop(name, None)

    def united(self, moves: list[Move]) -> tuple[list[Move], dict[Key, Update] | None]:
        """The moves that take place, and their union if any two of them share a location."""
        self.warnings = []
        count = len(moves)
        while True:
            merged, clashes = union_of(moves, self._state)
            if not clashes:
                break
            moves = self._without_one_of(moves, clashes[0])
        if len(moves) < count and self._evaluation.drawn_in_step:
            warnings = self.warnings
            moves, merged = self.united(self._again(moves))
            self.warnings = warnings + self.warnings
        return moves, merged

    def _without_one_of(self, moves: list[Move], clash: Clash) -> list[Move]:
        agents = _agent_behind(clash.first, moves, 0), _agent_behind(clash.second, moves, -1)
        if not self._specification.avoids_clashes:
            raise StepClashError(clash, agents)
        index = self._evaluation.oracle.choose(Choice("yield", None, clash.first[2], agents))
        loser = agents[index or 0]
        report = clash_report(clash, agents, self._linker)
        if len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(
                report._replace(message=f"{report.message} So {brief(loser)} does not move.")
            )
        self.rests.pop(loser, None)
        return [move for move in moves if move.agent != loser]

    def _again(self, moves: list[Move]) -> list[Move]:
        """Fresh elements are numbered as if the agents that gave way had never been picked."""
        evaluation = self._evaluation
        oracle = evaluation.oracle
        answers = [(move.agent, [answer for _, answer in move.answers]) for move in moves]
        evaluation.oracle = LoggedOracle(answers, evaluation.inputs)
        try:
            return self._moves_of([move.agent for move in moves])
        finally:
            evaluation.oracle = oracle


def _agent_behind(update: Update, moves: list[Move], otherwise: int) -> Value:
    """Merged edits are no one move's, so then any agent that touches the location will do."""
    touching = [move for move in moves if update[0] in move.updates]
    exact = (move for move in touching if move.updates[update[0]] is update)
    return next(exact, touching[otherwise]).agent
