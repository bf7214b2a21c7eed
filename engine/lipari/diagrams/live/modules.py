"""A run on the module diagram."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator

from lipari.core.source import Span
from lipari.core.specification import PROGRAM
from lipari.diagrams.live.ledger import Earlier, Ledger, facts_at
from lipari.diagrams.live.messages import letters
from lipari.diagrams.modules import ModuleDrawing, edge_id
from lipari.diagrams.picture import DiagramMarks, DiagramStyle, EdgeKind
from lipari.recording.reader import Cursor
from lipari.recording.segments import SegmentStore
from lipari.recording.stored import StoredStep
from lipari.runtime.locations import Key, head_of
from lipari.values.atoms import Constant, Value
from lipari.values.text import printed


class ModuleWatch:
    def __init__(self, drawing: ModuleDrawing, store: SegmentStore) -> None:
        self._made_at = {term.span: party.id for term, party in drawing.instances.items()}
        self._edges = drawing.diagram("", "").edges
        agents = drawing.model.main.specification.agents
        self._parties: dict[Value, str] = {Constant(a.name): f"agent:{a.program}" for a in agents}
        self._instances: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._ids = {edge.id for edge in self._edges}
        self.ledger: Ledger[str] = Ledger(store, self)

    def follows(self, key: Key) -> bool:
        return False

    def facts(self, step: StoredStep, earlier: Earlier) -> Iterator[str]:
        for move in step.moves:
            for key, _, site in move.updates:
                if head_of(key) == PROGRAM and site in step.sites:
                    party = self._made_at.get(step.sites[site].span)
                    if party is not None:
                        if key[1] not in self._parties:
                            self._parties[key[1]] = party
                            self._instances[party].append((step.number, printed(key[1])))
                        yield from self._edge("fetch", move.agent, party)
        for letter in letters(step):
            if letter.is_new and letter.instance in self._parties:
                yield from self._edge("request", letter.sender, self._parties[letter.instance])

    def _edge(self, kind: EdgeKind, agent: Value, target: str) -> list[str]:
        direct = edge_id(kind, self._parties.get(agent, ""), target)
        if direct in self._ids:
            return [direct]
        # An agent that has been given another program is known only by what it does.
        others = [e.id for e in self._edges if (e.kind, e.target) == (kind, target)]
        return others if len(others) == 1 else []

    def marks(
        self, cursor: Cursor, style: DiagramStyle, fired: Callable[[], set[Span]], is_counted: bool
    ) -> DiagramMarks:
        taken = tuple(dict.fromkeys(facts_at(cursor, self))) if is_counted else ()
        present = {}
        for party, made in self._instances.items():
            if count := bisect_right(made, cursor.number, key=lambda each: each[0]):
                present[party] = tuple(name for _, name in made[:count])
        counts = dict(self.ledger.counts(cursor.number))
        return DiagramMarks(cursor.number, present, taken, (), counts, is_counted)
