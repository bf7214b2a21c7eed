"""A run on a do-block diagram."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import Any, Literal, NamedTuple

from lipari.compiler.calls import place_name
from lipari.core.modular import Control
from lipari.core.source import Span
from lipari.diagrams.blocks import BlockDrawing, member_id, takes_turns
from lipari.diagrams.live.ledger import Earlier, Ledger, facts_at
from lipari.diagrams.picture import DiagramMarks, DiagramStyle
from lipari.recording.reader import Cursor
from lipari.recording.segments import SegmentStore
from lipari.recording.stored import StoredStep
from lipari.runtime.blocks import BLANK, Memory
from lipari.runtime.locations import Key, is_memory
from lipari.values.order import enumerated
from lipari.values.text import printed


class Turn(NamedTuple):
    """A block has selected a member, or has moved on from it."""

    kind: Literal["selected", "left"]
    block: str
    member: int


def _memory(value: Any) -> Memory:
    return BLANK if value is None else Memory(*value)


def _due(memory: Memory) -> int:
    return int(memory.selection[memory.position]) if memory.selection else memory.position + 1


class BlockWatch:
    def __init__(self, draw: Callable[[DiagramStyle], BlockDrawing], store: SegmentStore) -> None:
        self._draw = draw
        blocks = draw(DiagramStyle()).machine.reach.every(Control)
        self._names = {block.span: place_name(block.span) for block in blocks}
        self.ledger: Ledger[Turn] = Ledger(store, self)

    def follows(self, key: Key) -> bool:
        return is_memory(key)

    def facts(self, step: StoredStep, earlier: Earlier) -> Iterator[Turn]:
        for move in step.moves:
            for site, answer in move.answers:
                name = self._names.get(step.sites[site].span) if site in step.sites else None
                if name is not None and answer:
                    for member in enumerated(answer[0]) or answer:
                        yield from [Turn("selected", name, member)] if type(member) is int else []
            for key, value, _ in move.updates:
                if is_memory(key):
                    before = _memory(earlier(key))
                    if before.selection is None and before.position != _memory(value).position:
                        yield Turn("left", key[2], before.position + 1)

    def marks(
        self, cursor: Cursor, style: DiagramStyle, fired: Callable[[], set[Span]], is_counted: bool
    ) -> DiagramMarks:
        drawing = self._draw(style)
        drawn: dict[str, list[tuple[str, Control]]] = defaultdict(list)
        for identity, rule in drawing.rules.items():
            if isinstance(rule, Control):
                drawn[place_name(rule.span)].append((identity, rule))

        def edges(turn: Turn) -> Iterator[str]:
            for identity, block in drawn.get(turn.block, ()):
                member = member_id(identity, turn.member)
                following = member_id(identity, turn.member % len(block.members) + 1)
                if turn.kind == "selected":
                    yield f"{identity}.fork>{member}"
                elif block.selection == "all":
                    yield f"{member}>{following}"

        counts: Counter[str] = Counter()
        for turn, count in self.ledger.counts(cursor.number):
            counts.update(dict.fromkeys(edges(turn), count))
        turns = facts_at(cursor, self)
        chosen = [(turn.block, turn.member) for turn in turns if turn.kind == "selected"]
        present: dict[str, list[str]] = defaultdict(list)
        remembered: set[str] = set()
        for key, value in cursor.state.items():
            if is_memory(key):
                memory = _memory(value)
                remembered.add(key[2])
                chosen += [(key[2], member) for member in memory.selection or ()]
                for identity, block in drawn.get(key[2], ()):
                    if takes_turns(block) and (memory.selection or block.selection == "all"):
                        present[member_id(identity, _due(memory))].append(printed(key[1]))
        for name in drawn.keys() - remembered:
            for identity, block in drawn[name]:
                if takes_turns(block) and block.selection == "all":
                    present[member_id(identity, 1)] = []
        selected = [member_id(each, n) for name, n in chosen for each, _ in drawn.get(name, ())]
        spans = fired()
        taken = [identity for identity, rule in drawing.rules.items() if rule.span in spans]
        taken += [edge for turn in turns for edge in edges(turn)]
        return DiagramMarks(
            cursor.number,
            {member: tuple(sorted(set(agents))) for member, agents in present.items()},
            tuple(dict.fromkeys(taken)),
            tuple(dict.fromkeys(selected)),
            dict(counts),
            is_counted,
        )
