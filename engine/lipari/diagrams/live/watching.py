"""The diagrams of a stored run, and what any of its steps shows on them."""

from collections import defaultdict
from contextlib import suppress
from functools import cache, cached_property, partial
from typing import Final, cast

from lipari.core.limits import Limits
from lipari.core.modular import Accept
from lipari.core.source import Span
from lipari.debugging.debugger import Debugger
from lipari.debugging.views import QuestionError
from lipari.diagrams.blocks import BlockDrawing
from lipari.diagrams.catalogue import USUAL_STYLE, Catalogue
from lipari.diagrams.control.drawing import ControlDrawing
from lipari.diagrams.live.blocks import BlockWatch
from lipari.diagrams.live.control import ControlWatch, Passage
from lipari.diagrams.live.messages import MessageWatch
from lipari.diagrams.live.modules import ModuleWatch
from lipari.diagrams.model import Model
from lipari.diagrams.modules import ModuleDrawing
from lipari.diagrams.picture import DiagramMarks, DiagramStyle, Sequence
from lipari.recording.frozen import FreezingLoader
from lipari.recording.playback import Playback

_MOST_WATCHES: Final = 4
_MOST_NAMES: Final = 1_000
_NO_HURRY: Final = float("inf")


class RunDiagrams:
    """Each diagram reads the run once. `seconds` bounds how much of that one call does."""

    def __init__(self, playback: Playback, limits: Limits) -> None:
        self._playback, self._limits = playback, limits
        self._cursor, self._debugger = playback.cursor, Debugger(playback)
        self._watches: dict[str, ControlWatch | BlockWatch | ModuleWatch] = {}
        self._loaded: tuple[int, Catalogue] | None = None

    def catalogue(self, step: int) -> Catalogue:
        """Of the text that the run has read, which later edits do not touch."""
        self._cursor.go_to(step)
        last = self._cursor.segments[-1]
        if self._loaded is None or self._loaded[0] < len(last.links):
            texts = {name: source.text for name, source in self._playback.sources.items()}
            model = Model(last.file, FreezingLoader(None, texts, last.links), self._limits)
            self._loaded, self._watches = (len(last.links), Catalogue(model)), {}
        return self._loaded[1]

    def _watch(self, diagram: str, step: int) -> ControlWatch | BlockWatch | ModuleWatch:
        catalogue, store = self.catalogue(step), self._cursor.store
        if diagram not in self._watches:
            if len(self._watches) >= _MOST_WATCHES:
                del self._watches[next(iter(self._watches))]
            drawing = catalogue.drawing(diagram)
            if isinstance(drawing, ControlDrawing):
                self._watches[diagram] = ControlWatch(drawing.machine, store)
            elif isinstance(drawing, ModuleDrawing):
                self._watches[diagram] = ModuleWatch(drawing, store)
            else:
                redraw = partial(catalogue.drawing, diagram)
                self._watches[diagram] = BlockWatch(
                    lambda style: cast(BlockDrawing, redraw(style)), store
                )
        return self._watches[diagram]

    def marks(
        self, diagram: str, step: int, style: DiagramStyle = USUAL_STYLE, seconds: float = _NO_HURRY
    ) -> DiagramMarks:
        # Tracing starts from the state before the step, and the cursor only goes forwards cheaply.
        fired = cache(partial(self._fired, step))
        if diagram.startswith("blocks:"):
            fired()
        watch = self._watch(diagram, step)
        is_counted = watch.ledger.catch_up(step, seconds)
        marks = watch.marks(self._cursor, style, fired, is_counted)
        marks.present.update({node: who[:_MOST_NAMES] for node, who in marks.present.items()})
        return marks

    def _fired(self, step: int) -> set[Span]:
        spans: set[Span] = set()
        with suppress(QuestionError):
            for place in self._debugger.trace(step).fired:
                source = self._playback.sources[place.file]
                start = source.offset(place.line, place.column)
                spans.add(Span(place.file, start, source.offset(place.end_line, place.end_column)))
        self._cursor.go_to(step)
        return spans

    def strays(self, diagram: str, step: int) -> tuple[int, list[Passage]]:
        """How often the control location has been updated, and those updates that are no edge."""
        watch, drawing = self._watch(diagram, step), self.catalogue(step).drawing(diagram)
        assert isinstance(watch, ControlWatch)
        assert isinstance(drawing, ControlDrawing)
        watch.ledger.catch_up(step, _NO_HURRY)
        updates = sum(count for passage, count in watch.ledger.counts(step) if passage.target)
        return updates, watch.strays(drawing, step)

    @cached_property
    def _messages(self) -> MessageWatch:
        accepts: dict[tuple[str, str], list[Accept]] = defaultdict(list)
        model = self.catalogue(0).model
        for machine in model.machines:
            for node in machine.nodes():
                if machine.module and isinstance(node, Accept):
                    accepts[machine.module.name, node.entry].append(node)
        unguarded = {
            entry: model.place(rules[0].span)
            for entry, rules in accepts.items()
            if not any(rule.guard for rule in rules)
        }
        return MessageWatch(lambda: self._playback.sources, unguarded, self._cursor.store)

    def sequence(self, step: int, most_steps: int, seconds: float = _NO_HURRY) -> Sequence:
        is_read = self._messages.ledger.catch_up(step, seconds)
        return Sequence(step, *self._messages.diagram(step, most_steps), is_read)
