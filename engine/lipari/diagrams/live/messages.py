"""The requests, accepts and answers of a run, as a sequence diagram."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, Final, Literal, NamedTuple

from lipari.core.source import Source
from lipari.diagrams.live.ledger import Earlier, Ledger
from lipari.diagrams.model import shortened
from lipari.diagrams.picture import Diagram, DiagramEdge, DiagramNode
from lipari.recording.places import place
from lipari.recording.reader import Cursor
from lipari.recording.segments import SegmentStore
from lipari.recording.stored import StoredStep
from lipari.runtime.locations import ANSWER, MAIL, MOVE, Key, head_of
from lipari.runtime.suspension import Journal
from lipari.values.atoms import Value
from lipari.values.text import printed, spelled

_LONGEST_VALUES: Final = 40
_MOST_REMEMBERED_STEPS: Final = 5_000
_MOST_MESSAGES: Final = 1_500


class Letter(NamedTuple):
    """A request that a step has put into a mailbox, or has served."""

    is_new: bool
    request: Value
    arguments: Any
    sender: Value
    instance: Value
    entry: str
    site: int


def letters(step: StoredStep) -> Iterator[Letter]:
    for move in step.moves:
        for key, edit, site in move.updates:
            if head_of(key) == MAIL:
                for (request, arguments, sender), is_new, _ in edit.changes:
                    yield Letter(is_new, request, arguments, sender, key[1], key[2], site)


class MessageWatch:
    def __init__(self, sources: Callable[[], Mapping[str, Source]], store: SegmentStore) -> None:
        self._sources, self._cursor = sources, Cursor(store)
        self.ledger: Ledger[Literal["mail"]] = Ledger(store, self)
        self._seen: dict[Value, dict[Value, int]] = {}
        """By agent, the requests that its suspended move has looked at, and when it first did."""
        self._accepted: dict[Value, int] = {}
        """When a request was accepted, if that was before the step that answered it."""
        self._messages: dict[int, list[DiagramEdge]] = {}

    def follows(self, key: Key) -> bool:
        return False

    def facts(self, step: StoredStep, earlier: Earlier) -> Iterator[Literal["mail"]]:
        mail = list(letters(step))
        for letter in mail:
            if not letter.is_new and letter.request in self._seen.get(letter.instance, ()):
                self._accepted[letter.request] = self._seen[letter.instance][letter.request]
        for move in step.moves:
            for key, journal, _ in move.updates:
                if head_of(key) == MOVE:
                    self._note_reads(move.agent, journal, step.number)
        if mail:
            yield "mail"

    def _note_reads(self, agent: Value, journal: Any, step: int) -> None:
        if journal is None:
            self._seen.pop(agent, None)
            return
        for key, held in Journal(*journal).reads:
            for request, *_ in held[0] if held and head_of(key) == MAIL else ():
                self._seen.setdefault(agent, {}).setdefault(request, step)

    def diagram(self, step: int, most_steps: int) -> tuple[Diagram, bool]:
        """The last steps with mail up to that one, and whether there are earlier ones."""
        steps = self.ledger.steps.get("mail", ())
        end = bisect_right(steps, step)
        start = max(0, end - most_steps)
        if len(self._messages) > _MOST_REMEMBERED_STEPS:
            self._messages.clear()
        found = [(edge, number) for number in steps[start:end] for edge in self._of_step(number)]
        # An accept that was known only later comes before what its body sent in that step.
        found.sort(key=lambda each: (each[0].step or 0, each[0].step == each[1]))
        edges = [edge for edge, _ in found]
        has_earlier = start > 0 or len(edges) > _MOST_MESSAGES
        edges = edges[-_MOST_MESSAGES:]
        lanes = dict.fromkeys(lane for edge in edges for lane in (edge.source, edge.target))
        nodes = tuple(DiagramNode(lane, "lane", shortened(lane)) for lane in lanes)
        return Diagram("sequence", "sequence", "Sequence", nodes, tuple(edges)), has_earlier

    def _of_step(self, number: int) -> list[DiagramEdge]:
        if number not in self._messages:
            self._cursor.go_to(number)
            assert self._cursor.step is not None
            self._messages[number] = list(self._edges(self._cursor.step))
        return self._messages[number]

    def _edges(self, step: StoredStep) -> Iterator[DiagramEdge]:
        answers: dict[Value, Any] = defaultdict(tuple)
        for move in step.moves:
            answers |= {
                k[1]: v for k, v, _ in move.updates if head_of(k) == ANSWER and v is not None
            }
        for letter in letters(step):
            sender, instance, name = map(printed, (letter.sender, letter.instance, letter.request))
            values = _values(letter.arguments)
            edge = DiagramEdge(
                f"request:{name}",
                sender,
                instance,
                f"{letter.entry}({values})" if values else letter.entry,
                "request",
                place(step.sites.get(letter.site), self._sources()),
                step=step.number,
            )
            if letter.is_new:
                yield edge
                continue
            edge, when = replace(edge, source=instance), self._accepted.get(letter.request)
            label = f"accept {letter.entry}"
            yield replace(
                edge, id=f"accept:{name}", label=label, kind="accept", step=when or step.number
            )
            label = _values(answers[letter.request]) or "done"
            yield replace(edge, id=f"answer:{name}", target=sender, label=label, kind="answer")


def _values(values: Any) -> str:
    return shortened(", ".join(spelled(each, _LONGEST_VALUES) for each in values), _LONGEST_VALUES)
