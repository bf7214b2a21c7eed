"""Shows any step of a stored run. The sources need not load for that."""

from collections.abc import Mapping
from functools import cached_property
from typing import Final

from lipari.core.limits import Limits
from lipari.core.recursion import allow_deep_recursion
from lipari.core.source import Source
from lipari.recording import places
from lipari.recording.agent_rows import agent_rows
from lipari.recording.location_rows import LocationRows, shown
from lipari.recording.reader import Cursor
from lipari.recording.reenactment import Reenactment
from lipari.recording.segments import SegmentStore
from lipari.recording.views import Place, StepView, UpdateRow, Window
from lipari.runtime.edits import Edit
from lipari.runtime.locations import Key, is_hidden, location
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
        self._rows = LocationRows()
        self._viewed: int | None = None
        self.cursor = Cursor(store)

    @property
    def sources(self) -> Mapping[str, Source]:
        for name in self._texts.keys() - self._sources.keys():
            self._sources[name] = Source(name, self._texts[name])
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
        cursor, sources = self.cursor, self.sources
        cursor.go_to(step)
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
        cursor, step = self.cursor, self.cursor.step
        if step is None or not step.is_counted:
            return (), 0
        wanted = window.containing.casefold()
        updates = [
            (move.agent, key, value, site)
            for move in step.moves
            for key, value, site in move.updates
            if not is_hidden(key) and (not wanted or wanted in str(location(key)).casefold())
        ]
        rows = tuple(
            UpdateRow(
                "(edited)" if agent is None else printed(agent),
                str(location(key)),
                shown(cursor.earlier.get(key)),
                shown(cursor.state.get(key) if type(value) is Edit else value),
                places.place(step.sites.get(site), sources),
            )
            for agent, key, value, site in updates[window.offset : window.offset + window.count]
        )
        return rows, len(updates)

    def _written_at(self, sources: Mapping[str, Source]) -> tuple[Place, ...]:
        step = self.cursor.step
        if step is None or not step.is_counted:
            return ()
        sites = {site for move in step.moves for key, _, site in move.updates if not is_hidden(key)}
        found = (places.place(step.sites.get(site), sources) for site in sorted(sites))
        return tuple(filter(None, found))
