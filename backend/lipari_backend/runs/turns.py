"""Decides which runs may move now, and queues the rest."""

import asyncio
from collections import Counter


class Turn:
    def __init__(self, person_id: str, changed: asyncio.Event) -> None:
        self.person_id = person_id
        self.changed = changed
        self.has_come = False


class Turns:
    """First come, first served, except that nobody waits for another person's own limit."""

    def __init__(self, per_person: int, in_all: int) -> None:
        self._per_person = per_person
        self._in_all = in_all
        self._turns: list[Turn] = []

    def request(self, person_id: str, changed: asyncio.Event) -> Turn:
        """`changed` is set when the turn comes."""
        turn = Turn(person_id, changed)
        self._turns.append(turn)
        self._admit()
        return turn

    def give_back(self, turn: Turn) -> None:
        self._turns.remove(turn)
        self._admit()

    def _admit(self) -> None:
        moving = Counter(turn.person_id for turn in self._turns if turn.has_come)
        for turn in self._turns:
            has_room = moving.total() < self._in_all and moving[turn.person_id] < self._per_person
            if has_room and not turn.has_come:
                turn.has_come = True
                moving[turn.person_id] += 1
                turn.changed.set()
