"""How members tell each other what has happened, and notice when they have missed some of it.

Whatever carries the envelopes may lose them, but keeps each sender's order. A server on its own has
a bus too, which nothing carries, so that all that builds on it is the same code.
"""

import asyncio
import hashlib
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext
from dataclasses import dataclass
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from pydantic import BaseModel, TypeAdapter

from lipari_backend.cluster.board import Board
from lipari_backend.storage.tables import new_id

T = TypeVar("T")


class Envelope(BaseModel):
    sender: str
    serial: int
    """Counts a sender's envelopes, so that the next one shows a loss."""
    changes: dict[str, dict[str, str | None]]
    """By board and key. Null takes an entry down."""
    notes: list[tuple[str, str]]
    is_whole: bool
    """`changes` has all the sender's entries."""
    wants_whole: list[str]
    is_last: bool


@dataclass
class Member:
    serial: int = 0
    is_known_whole: bool = False
    silent_beats: int = 0


class Bus:
    def __init__(self) -> None:
        self.me = new_id()
        self.members: dict[str, Member] = {}
        """The others."""
        self.is_shared = False
        self.is_linked = False
        self.has_news = asyncio.Event()
        self.on_gap: list[Callable[[], None]] = []
        """Notes may have been lost: read from the database whatever they could have said."""
        self.on_silence: list[Callable[[], None]] = []
        """Called again and again while no notes can arrive."""
        self.on_loss: list[Callable[[str], None]] = []
        self.shared_lock: Callable[[str], AbstractAsyncContextManager[object]] = nullcontext
        self._boards: dict[str, Board[Any]] = {}
        self._readers: dict[str, Callable[[str], None]] = {}
        self._locks: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        self._serial = 0
        self._notes: list[tuple[str, str]] = []
        self._posted: defaultdict[str, set[str]] = defaultdict(set)
        self._reminders: list[asyncio.TimerHandle] = []
        self._owes_whole = False

    def topic(self, name: str, kind: type[T], read: Callable[[T], None]) -> Callable[[T], None]:
        """Gives the function that sends a note to the others' `read`. It never waits."""
        adapter = TypeAdapter(kind)
        self._readers[name] = lambda text: read(adapter.validate_json(text))

        def send(note: T) -> None:
            if self.is_linked:
                self._notes.append((name, adapter.dump_json(note).decode()))
                self.has_news.set()

        return send

    def board(self, name: str, kind: type[T], *, may_wait: float = 0) -> Board[T]:
        """Its changes `may_wait` so many seconds for an envelope that goes anyway."""

        def note_post(key: str) -> None:
            if not self.is_linked:
                return
            if not may_wait:
                self.has_news.set()
            elif name not in self._posted:
                loop = asyncio.get_running_loop()
                self._reminders.append(loop.call_later(may_wait, self.has_news.set))
            self._posted[name].add(key)

        self._boards[name] = board = Board(kind, note_post)
        return board

    def heir(self, key: str) -> str:
        """The member that is to take on a task which nobody has. All arrive at the same one."""
        return chosen_for(key, [self.me, *self.members])

    @asynccontextmanager
    async def alone(self, name: str) -> AsyncIterator[None]:
        """Keeps out whoever else asks for this name, on any member."""
        async with self._locks.setdefault(name, asyncio.Lock()), self.shared_lock(name):
            yield

    def link(self) -> None:
        """From now on envelopes are carried. The number that is skipped stands for those before."""
        self.is_linked = self._owes_whole = True
        self._serial += 1
        self.has_news.set()
        self.catch_up()

    def unlink(self) -> None:
        self.is_linked = False
        self._notes.clear()

    def seal(self, *, is_last: bool = False) -> Envelope:
        """All that there is to tell. An empty envelope is a sign of life."""
        is_whole, self._owes_whole = self._owes_whole, False
        changes = {
            name: {key: board.spelled(key) for key in keys}
            for name, board in self._boards.items()
            if (keys := board.own if is_whole else self._posted.get(name))
        }
        notes, self._notes = self._notes, []
        self._posted.clear()
        while self._reminders:
            self._reminders.pop().cancel()
        self.has_news.clear()
        self._serial += 1
        return Envelope(
            sender=self.me,
            serial=self._serial,
            changes=changes,
            notes=notes,
            is_whole=is_whole,
            wants_whole=[key for key, member in self.members.items() if not member.is_known_whole],
            is_last=is_last,
        )

    def open(self, envelope: Envelope) -> None:
        """Takes in another member's envelope."""
        member = self.members.setdefault(envelope.sender, Member())
        has_gap = envelope.serial != member.serial + 1
        if has_gap and member.serial == 0:
            self._owes_whole = True
        member.serial, member.silent_beats = envelope.serial, 0
        member.is_known_whole = envelope.is_whole or (member.is_known_whole and not has_gap)
        self._owes_whole |= self.me in envelope.wants_whole
        if self._owes_whole or has_gap:
            self.has_news.set()
        for name, board in self._boards.items():
            if envelope.is_whole or name in envelope.changes:
                changes = envelope.changes.get(name, {})
                board.take_in(envelope.sender, changes, is_whole=envelope.is_whole)
        for name, text in envelope.notes:
            if name in self._readers:
                self._readers[name](text)
        if has_gap:
            self.catch_up()
        if envelope.is_last:
            self.lose(envelope.sender)

    def lose(self, member: str) -> None:
        """It may have died between a commit and its note."""
        if self.members.pop(member, None):
            for board in self._boards.values():
                board.forget(member)
            for tell in self.on_loss:
                tell(member)
            self.catch_up()

    def catch_up(self) -> None:
        for catch_up in self.on_gap:
            catch_up()


def chosen_for(key: str, candidates: Iterable[str]) -> str:
    """Rendezvous hashing: when a candidate comes or goes, only its share of the keys moves."""
    return max(candidates, key=lambda each: hashlib.blake2s(f"{key} {each}".encode()).digest())
