from lipari.diagrams.catalogue import Catalogue
from lipari.diagrams.live.simulation import simulated
from lipari.diagrams.model import Model
from lipari.diagrams.picture import DiagramStyle
from tests.support.models import DEFAULT_LIMITS, loader_for


def catalogue_of(text, file="main.lip", others=None):
    return Catalogue(Model(file, loader_for(text, file, others), DEFAULT_LIMITS))


def drawn(text, name=None, *, file="main.lip", others=None, **style):
    """The diagram with that id, or the one that is found first."""
    catalogue = catalogue_of(text, file, others)
    return catalogue.diagram(name or catalogue.suggested[0].id, DiagramStyle(**style))


def run_of(text, steps, *, seed=1, file="main.lip", others=None):
    loader = loader_for(text, file, others)
    return simulated(file, loader, DEFAULT_LIMITS, steps=steps, seed=seed)


def shape(node):
    forms = {"state": "({})", "unknown": "({})", "guard": "<{}>", "rule": "[{}]", "start": "•"}
    return forms.get(node.kind, "{}").format(node.label.replace("\n", "; ") or node.kind)


def arrows(diagram):
    """By id, each edge as `(Idle) -yes-> [rule]`."""
    nodes = {node.id: shape(node) for node in diagram.nodes}
    return {
        edge.id: f"{nodes[edge.source]} {'-' * bool(edge.label)}"
        f"{edge.label.replace(chr(10), '; ')}-> {nodes[edge.target]}"
        for edge in diagram.edges
    }


def edges(diagram):
    return sorted(arrows(diagram).values())


def nodes(diagram):
    return sorted(map(shape, diagram.nodes))


def lines(text):
    return sorted(line.strip() for line in text.strip().splitlines())
