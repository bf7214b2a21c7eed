"""The pages that have a project open. Their moves are gathered, and passed on together."""

import asyncio
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final, NamedTuple

from lipari_backend.cluster.bus import Bus
from lipari_backend.schemas.presence import Peer, PeersChanged

# All projects keep one beat, since it costs less to tell many pages at once than each by itself.
_BEAT_SECONDS: Final = 0.05
# Everyone hears of every move, so a crowd hears less often.
_WAIT_SECONDS_PER_PEER: Final = 0.004
_RELAY_SECONDS: Final = 0.1

Listener = Callable[[PeersChanged], None]


@dataclass
class _Gathering:
    peers: dict[str, Peer] = field(default_factory=dict)
    listeners: dict[str, Listener] = field(default_factory=dict)
    changed: set[str] = field(default_factory=set)

    def note(self, peer_id: str) -> None:
        if not self.changed:
            loop = asyncio.get_running_loop()
            earliest = loop.time() + _WAIT_SECONDS_PER_PEER * len(self.peers)
            loop.call_at(math.ceil(earliest / _BEAT_SECONDS) * _BEAT_SECONDS, self._announce)
        self.changed.add(peer_id)

    def _announce(self) -> None:
        changed, self.changed = self.changed, set()
        moved = [self.peers[each] for each in changed if each in self.peers]
        left = list(changed - self.peers.keys())
        for peer_id, tell in self.listeners.items():
            if changed != {peer_id}:
                tell(PeersChanged(type="peers", you=peer_id, moved=moved, left=left))


class _Seat(NamedTuple):
    project_id: str
    peer: Peer


class Presence:
    def __init__(self, bus: Bus) -> None:
        self._gatherings = defaultdict[str, _Gathering](_Gathering)
        self._seats = bus.board("presence", _Seat, may_wait=_RELAY_SECONDS)
        self._seats.on_change = self._follow

    def move(self, project_id: str, peer: Peer, tell: Listener) -> None:
        gathering = self._gatherings[project_id]
        if peer.id not in gathering.peers:
            others = list(gathering.peers.values())
            tell(PeersChanged(type="peers", you=peer.id, moved=others, left=[]))
        gathering.peers[peer.id], gathering.listeners[peer.id] = peer, tell
        gathering.note(peer.id)
        self._seats.put(peer.id, _Seat(project_id, peer))

    def leave(self, project_id: str, peer_id: str) -> None:
        self._seats.drop(peer_id)
        gathering = self._gatherings.get(project_id)
        if gathering is None or peer_id not in gathering.peers:
            return
        del gathering.peers[peer_id]
        gathering.listeners.pop(peer_id, None)
        if gathering.peers:
            gathering.note(peer_id)
        else:
            del self._gatherings[project_id]

    def _follow(self, peer_id: str, seat: _Seat) -> None:
        """A page on another server."""
        if self._seats.elsewhere(peer_id):
            gathering = self._gatherings[seat.project_id]
            gathering.peers[peer_id] = seat.peer
            gathering.note(peer_id)
        else:
            self.leave(seat.project_id, peer_id)
