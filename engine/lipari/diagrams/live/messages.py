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
from lipari.recording.stored import StoredMove, StoredStep
from lipari.recording.views import Place
from lipari.runtime.locations import ANSWER, MAIL, MOVE, Key, head_of
from lipari.runtime.suspension import Journal
from lipari.values.atoms import Value
from lipari.values.text import printed, spelled

_LONGEST_VALUES: Final = 1_000
"""Only against huge values: whoever draws a message wraps it."""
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


def _looked_at(move: StoredMove) -> Iterator[tuple[Key, Any]]:
    """The mailboxes that a move had read when it was suspended, with their letters."""
    for key, journal, _ in move.updates:
        if head_of(key) == MOVE and journal is not None:
            reads = Journal(*journal).reads
            yield from ((box, held[0]) for box, held in reads if held and head_of(box) == MAIL)


class MessageWatch:
    """A letter leaves its mailbox only with its answer, which may be long after the `accept`."""

    def __init__(
        self,
        sources: Callable[[], Mapping[str, Source]],
        unguarded: Mapping[tuple[str, str], Place],
        store: SegmentStore,
    ) -> None:
        """`unguarded` has, by module and entry, the `accept` rules that turn no request down."""
        self._sources, self._unguarded, self._cursor = sources, unguarded, Cursor(store)
        self.ledger: Ledger[Literal["mail"]] = Ledger(store, self)
        self._seen: dict[Value, dict[Value, int]] = {}
        """By agent, the requests that its suspended move has looked at, and when it first did."""
        self._accepted: dict[Value, int] = {}
        """When a suspended move accepted a request, if that could be told at once."""
        self._proved: dict[Value, int] = {}
        """The same, if only the answer told it."""
        self._messages: dict[int, list[DiagramEdge]] = {}

    def follows(self, key: Key) -> bool:
        return False

    def facts(self, step: StoredStep, earlier: Earlier) -> Iterator[Literal["mail"]]:
        has_mail = False
        for letter in letters(step):
            has_mail, seen = True, self._seen.get(letter.instance, {})
            if not letter.is_new and letter.request in seen:
                self._proved[letter.request] = seen[letter.request]
        for move in step.moves:
            if any(key == (MOVE, move.agent) and value is None for key, value, _ in move.updates):
                self._seen.pop(move.agent, None)
            for (_, instance, entry), waiting in _looked_at(move):
                chosen = [answer for _, answer in move.answers]
                for letter in waiting:
                    if (instance.label, entry) not in self._unguarded:
                        self._seen.setdefault(move.agent, {}).setdefault(letter[0], step.number)
                    elif len(waiting) == 1 or (letter,) in chosen:
                        has_mail |= self._accepted.setdefault(letter[0], step.number) == step.number
        if has_mail:
            yield "mail"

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
            for (_, box, entry), waiting in _looked_at(move):
                for request, *_ in waiting:
                    if self._accepted.get(request) == step.number:
                        lane, where = printed(box), self._unguarded[box.label, entry]
                        identity, label = f"accept:{printed(request)}", f"accept {entry}"
                        yield DiagramEdge(
                            identity, lane, lane, label, "accept", where, step=step.number
                        )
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
            edge, when = (
                replace(edge, source=instance),
                self._proved.get(letter.request, step.number),
            )
            label = f"accept {letter.entry}"
            if letter.request not in self._accepted:
                yield replace(edge, id=f"accept:{name}", label=label, kind="accept", step=when)
            label = _values(answers[letter.request]) or "done"
            yield replace(edge, id=f"answer:{name}", target=sender, label=label, kind="answer")


def _values(values: Any) -> str:
    return shortened(", ".join(spelled(each, _LONGEST_VALUES) for each in values), _LONGEST_VALUES)
