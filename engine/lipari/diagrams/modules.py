"""The module diagram: who makes which instances, and who sends them which requests."""

from collections import Counter
from dataclasses import dataclass
from typing import Final

from lipari.core import rules, terms
from lipari.core.nodes import Node, Term
from lipari.core.specification import Entry
from lipari.diagrams.model import Machine, Model, shortened
from lipari.diagrams.origins import Origins
from lipari.diagrams.picture import Diagram, DiagramEdge, DiagramNode, EdgeKind

UNKNOWN_MODULE: Final = "unknown"


def signature(entry: Entry) -> str:
    parameters = f"({', '.join(entry.parameters)})" if entry.parameters else ""
    return entry.name + parameters + (f" into {', '.join(entry.results)}" if entry.results else "")


def edge_id(kind: EdgeKind, source: str, target: str) -> str:
    return f"{kind}:{source}>{target}"


@dataclass(frozen=True)
class Party:
    """An agent, or the instances that one term makes. No machine, if the source shows none."""

    id: str
    machine: Machine | None
    program: Node | None


class ModuleDrawing:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.nodes: dict[str, DiagramNode] = {}
        self.parties: list[Party] = []
        self.instances: dict[Term, Party] = {}
        self._links: dict[tuple[EdgeKind, str, str], dict[str, Node]] = {}
        self._names: Counter[str] = Counter()
        self._add_agents()
        self._add_instances(0)
        made = {party.machine for party in self.parties}
        for machine in model.machines[1:]:
            if machine not in made and machine.reach is model.main.reach:
                self._add_instance(machine, None, "")
                self._add_instances(len(self.parties) - 1)
        for party in self.parties:
            for send in self._reached(party):
                if isinstance(send, terms.Send) and party.machine:
                    for target in self._addressees(send, party.machine):
                        self._link("request", party.id, target, send.entry, send)

    def diagram(self, identity: str, title: str) -> Diagram:
        edges = tuple(
            DiagramEdge(
                edge_id(kind, source, target),
                source,
                target,
                "\n".join(labels),
                kind,
                self.model.place(next(iter(labels.values())).span),
            )
            for (kind, source, target), labels in self._links.items()
        )
        linked = {end for edge in edges for end in (edge.source, edge.target)}
        nodes = (node for node in self.nodes.values() if node.kind != "agent" or node.id in linked)
        return Diagram(identity, "modules", title, tuple(nodes), edges)

    def _link(self, kind: EdgeKind, source: str, target: str, label: str, term: Node) -> None:
        self._links.setdefault((kind, source, target), {}).setdefault(label, term)

    def _reached(self, party: Party) -> list[Node]:
        if party.machine is None or party.program is None:
            return []
        return list(party.machine.reach.nodes(party.program))

    def _add_agents(self) -> None:
        main = self.model.main
        for program in main.programs:
            names = [
                each.name for each in main.specification.agents if each.program == program.name
            ]
            label = ", ".join(names) if names and not main.runs_once(program) else program.name
            place, party = (
                self.model.place(program.span),
                Party(f"agent:{program.name}", main, program),
            )
            self.nodes[party.id] = DiagramNode(party.id, "agent", shortened(label), (place,))
            self.parties.append(party)

    def _add_instances(self, start: int) -> None:
        while start < len(self.parties):
            party, start = self.parties[start], start + 1
            for term in self._reached(party):
                if isinstance(term, terms.Fetch | terms.Instantiate) and party.machine:
                    if term not in self.instances:
                        module = self.model.made_by(term, party.machine)
                        holder = self._holder(term, party.machine)
                        self.instances[term] = self._add_instance(module, term, holder)
                    self._link("fetch", party.id, self.instances[term].id, "fetch", term)

    def _holder(self, term: Term, machine: Machine) -> str:
        reach = machine.reach
        places = [each.place.span for each in reach.every(rules.Assign) if each.value is term]
        places += [each.binder.span for each in reach.every(terms.Binding) if each.value is term]
        places += [f.span for f in machine.specification.functions.values() if f.initial is term]
        return self.model.label(places[0]) if places else ""

    def _add_instance(self, machine: Machine | None, term: Term | None, holder: str) -> Party:
        module = machine.module if machine else None
        address = self.model.label(term.address.span) if isinstance(term, terms.Fetch) else ""
        label = " : ".join(filter(None, (holder, module.name if module else address)))
        self._names[label] += 1
        party = Party(f"instance:{label}#{self._names[label]}", machine, module)
        spans = [each.span for each in (module, term, *(module.entries if module else ())) if each]
        self.nodes[party.id] = DiagramNode(
            party.id,
            "instance",
            label,
            tuple(map(self.model.place, spans)),
            self.model.place(module.body.span) if module else None,
            notes=tuple(shortened(signature(each)) for each in (module.entries if module else ())),
        )
        self.parties.append(party)
        return party

    def _addressees(self, send: terms.Send, machine: Machine) -> list[str]:
        """Where the source does not show who is meant, each that has such an entry."""
        sources = _sources(send.module, machine)
        made = [self.instances[term].id for term in sources if term in self.instances]
        if made and len(made) == len(sources):
            return made
        offering = [
            party.id
            for party in self.parties
            if party.machine
            and party.machine.module
            and any(entry.name == send.entry for entry in party.machine.module.entries)
        ]
        if not (made or offering):
            self.nodes[UNKNOWN_MODULE] = DiagramNode(UNKNOWN_MODULE, "unknown", "?")
        return [*made, *offering] or [UNKNOWN_MODULE]


def _sources(start: Term, machine: Machine) -> list[Term]:
    """The terms that give its value, through the locations in which it is kept."""
    origins, pending = Origins(machine.reach), [start]
    found: list[Term] = []
    followed: set[str] = set()
    for term in pending:
        for origin in origins.of(term):
            if isinstance(origin, terms.Read):
                if origin.function not in followed:
                    followed.add(origin.function)
                    given = _values_given(origin.function, machine)
                    pending += given
                    found += [] if given else [origin]
            elif not isinstance(origin, terms.Literal):
                found.append(origin)
    return list(dict.fromkeys(found))


def _values_given(function: str, machine: Machine) -> list[Term]:
    declared = machine.specification.functions.get(function)
    given = [declared.initial] if declared and declared.initial else []
    for each in machine.reach.every(rules.Assign):
        if isinstance(each.place, terms.Read) and each.place.function == function:
            given.append(each.value)
    for made in machine.reach.every(terms.Instantiate):
        given += [each.value for each in made.captured if each.binder.name == function]
    return given
