"""Shows any step of a stored run. The sources need not load for that."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, Final

from lipari.core.limits import Limits
from lipari.core.recursion import allow_deep_recursion
from lipari.core.source import Source
from lipari.recording import places
from lipari.recording.agent_rows import agent_rows, request_text
from lipari.recording.location_rows import LocationRows, shown
from lipari.recording.reader import Cursor
from lipari.recording.reenactment import Reenactment
from lipari.recording.segments import SegmentStore
from lipari.recording.views import Place, StepView, UpdateRow, Window
from lipari.runtime.edits import Edit
from lipari.runtime.locations import ANSWER, MAIL, Key, head_of, is_hidden, location
from lipari.runtime.updates import Update
from lipari.values.text import printed

_FIRST_ROWS: Final = Window()
_DEFAULT_LIMITS: Final = Limits()


class Playback:
    def __init__(
        self, sources: Mapping[str, str], store: SegmentStore, limits: Limits = _DEFAULT_LIMITS
    ) -> None:
        allow_deep_recursion()
        self._texts, self._limits = sources, limits
        self._sources: dict[str, Source] = {}
        self._links = -1
        self._rows = LocationRows()
        self._viewed: int | None = None
        self.cursor = Cursor(store)

    @property
    def sources(self) -> Mapping[str, Source]:
        """Looked up again only once the run has followed a reference to a further file."""
        links = len(self.cursor.segments[-1].links) if self.cursor.segments else -1
        if links > self._links or links < 0:
            for name in self._texts.keys() - self._sources.keys():
                self._sources[name] = Source(name, self._texts[name])
            self._links = max(links, self._links)
        return self._sources

    @cached_property
    def reenactment(self) -> Reenactment:
        return Reenactment(self._texts, self.cursor, self._limits)

    def view(
        self,
        step: int,
        locations: Window = _FIRST_ROWS,
        updates: Window = _FIRST_ROWS,
        agents: Window = _FIRST_ROWS,
    ) -> StepView:
        cursor = self.cursor
        cursor.go_to(step)
        sources = self.sources
        last = cursor.segments[-1]
        inputs = {*last.inputs, *((None, name) for file, name in last.inputs if file == last.file)}
        earlier = cursor.earlier if step else {}
        moves = cursor.step.moves if cursor.step else []
        foresee = self.reenactment.foresee
        touched, self._viewed = self._touched_since_last_view(), None
        self._rows.follow(cursor.state, earlier, touched)
        self._viewed = step
        return StepView(
            step,
            *self._rows.window(cursor.state, earlier, locations, inputs),
            *self._updates(updates, sources),
            *agent_rows(
                cursor.state,
                self._rows.hidden,
                sources,
                {move.agent for move in moves},
                agents,
                foresee,
            ),
            self._written_at(sources),
            tuple(
                places.finding(r, sources) for r in (cursor.step.reports() if cursor.step else ())
            ),
        )

    def _touched_since_last_view(self) -> list[Key] | None:
        """So that scrolling or stepping need not go through a large state. None is for unknown."""
        cursor = self.cursor
        if cursor.step is None or cursor.epilogue or self._viewed is None:
            return None
        if cursor.number - self._viewed not in (0, 1):
            return None
        return [*cursor.earlier, *(key for key, _ in cursor.step.before)]

    def _updates(
        self, window: Window, sources: Mapping[str, Source]
    ) -> tuple[tuple[UpdateRow, ...], int]:
        step = self.cursor.step
        if step is None or not step.is_counted:
            return (), 0
        updates = [(move.agent, *each) for move in step.moves for each in _told(move.updates)]
        if wanted := window.containing.casefold():
            updates = [each for each in updates if wanted in _subject(*each[1:3]).casefold()]
        rows = tuple(
            UpdateRow(
                "(edited)" if agent is None else printed(agent),
                _subject(key, value),
                *self._was_and_becomes(key, value),
                places.place(step.sites.get(site), sources),
            )
            for agent, key, value, site in updates[window.offset : window.offset + window.count]
        )
        return rows, len(updates)

    def _was_and_becomes(self, key: Key, value: Any) -> tuple[str, str]:
        if head_of(key) == MAIL:
            return "undef", f"{request_text(key[2], value[1])} to {key[1]}"
        if head_of(key) == ANSWER:
            return "pending", f"answered with {', '.join(map(shown, value)) or 'nothing'}"
        new = self.cursor.state.get(key) if type(value) is Edit else value
        return shown(self.cursor.earlier.get(key)), shown(new)

    def _written_at(self, sources: Mapping[str, Source]) -> tuple[Place, ...]:
        step = self.cursor.step
        if step is None or not step.is_counted:
            return ()
        sites = {site for move in step.moves for _, _, site in _told(move.updates)}
        found = (places.place(step.sites.get(site), sources) for site in sorted(sites))
        return tuple(filter(None, found))


def _told(updates: Iterable[Update]) -> Iterator[Update]:
    """The model's own updates, each request that is sent, and each that is answered."""
    for key, value, site in updates:
        if head_of(key) == MAIL:
            yield from ((key, letter, site) for letter, is_sent, _ in value.changes if is_sent)
        elif not is_hidden(key) or (head_of(key) == ANSWER and value is not None):
            yield key, value, site


def _subject(key: Key, value: Any) -> str:
    if head_of(key) == MAIL:
        return str(value[0])
    return str(key[1] if head_of(key) == ANSWER else location(key))
