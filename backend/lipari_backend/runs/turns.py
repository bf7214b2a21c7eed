"""Decides which runs may move now, on all servers together, and queues the rest."""

import asyncio
import time
from collections import Counter
from typing import NamedTuple

from lipari_backend.cluster.bus import Bus
from lipari_backend.storage.tables import new_id


class Turn:
    def __init__(self, person_id: str, changed: asyncio.Event) -> None:
        self.id = new_id()
        self.person_id = person_id
        self.changed = changed
        self.has_come = False


class _Ticket(NamedTuple):
    person_id: str
    asked_at: float
    has_come: bool


class Turns:
    """Whoever has the fewest runs moving comes first, and among those the longest waiting.

    Every server works out the same order, and admits its own. Two that admit at the same instant,
    before either has heard of the other's, can go past a limit by one.
    """

    def __init__(self, per_person: int, in_all: int, bus: Bus | None = None) -> None:
        self._per_person = per_person
        self._in_all = in_all
        self._waiting: dict[str, Turn] = {}
        self._tickets = (bus or Bus()).board("turns", _Ticket)
        self._tickets.on_change = lambda _key, _ticket: self._admit()

    def request(self, person_id: str, changed: asyncio.Event) -> Turn:
        """`changed` is set when the turn comes."""
        turn = Turn(person_id, changed)
        self._waiting[turn.id] = turn
        self._tickets.put(turn.id, _Ticket(person_id, time.time(), has_come=False))
        self._admit()
        return turn

    def give_back(self, turn: Turn) -> None:
        self._waiting.pop(turn.id, None)
        self._tickets.drop(turn.id)
        self._admit()

    def _admit(self) -> None:
        if not self._waiting:
            return
        tickets = {**self._tickets.own, **dict(self._tickets.others())}
        moving = Counter(ticket.person_id for ticket in tickets.values() if ticket.has_come)
        queue = {key: ticket for key, ticket in tickets.items() if not ticket.has_come}
        while queue and moving.total() < self._in_all:
            key = min(queue, key=lambda each: (moving[queue[each].person_id], queue[each].asked_at))
            ticket = queue.pop(key)
            if moving[ticket.person_id] >= self._per_person:
                return
            moving[ticket.person_id] += 1
            if turn := self._waiting.pop(key, None):
                self._tickets.put(key, ticket._replace(has_come=True))
                turn.has_come = True
                turn.changed.set()
