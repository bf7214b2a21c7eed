"""Diagrams as Mermaid, DOT and JSON. A label is only ever text in them, and ids are made up."""

import json
import re
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, replace
from typing import Final, Literal, TypeAlias

from lipari.diagrams.picture import Diagram, DiagramEdge, DiagramNode, NodeKind

Format: TypeAlias = Literal["mermaid", "dot", "json"]

_MESSAGE_COLUMNS: Final = 44
_DASHED: Final = ("again", "unknown", "fetch", "answer")
_MERMAID_SHAPES: Final[dict[NodeKind, str]] = {
    "start": '@{{ shape: f-circ, label: " " }}',
    "fork": '@{{ shape: fork, label: " " }}',
    "choice": '{{" "}}',
    "state": '(("{}"))',
    "unknown": '(("{}"))',
    "any": '(["{}"])',
    "agent": '(["{}"])',
    "guard": '{{"{}"}}',
}
_DOT_SHAPES: Final[dict[NodeKind, str]] = {
    "start": "shape=point, width=0.15",
    "fork": "shape=box, style=filled, fillcolor=black, width=0.6, height=0.04, fixedsize=true",
    "choice": "shape=diamond, width=0.25, height=0.25, fixedsize=true",
    "state": "shape=circle",
    "unknown": "shape=circle, style=dashed",
    "any": "shape=ellipse, style=dashed",
    "agent": "shape=box, style=rounded",
    "guard": "shape=diamond",
}


def exported(diagrams: Sequence[Diagram], form: Format) -> str:
    if form == "json":
        data = {"diagrams": [asdict(diagram) for diagram in diagrams]}
        return json.dumps(data, ensure_ascii=False, indent=2) + "\n"
    write = _mermaid if form == "mermaid" else _dot
    return "\n".join("".join(f"{line}\n" for line in write(diagram)) for diagram in diagrams)


def _caption(node: DiagramNode) -> str:
    if node.kind == "block":
        return " · ".join((node.label, *node.notes))
    return "\n".join((node.label, *node.notes))


def _wrapped(message: str) -> str:
    """Mermaid and DOT would make a message one line, and its lanes as far apart as that is long."""
    return textwrap.fill(message, _MESSAGE_COLUMNS, break_on_hyphens=False)


def _names(diagram: Diagram) -> dict[str, str]:
    return {node.id: f"n{number}" for number, node in enumerate(diagram.nodes, 1)}


def _nested(
    diagram: Diagram,
    leaf: Callable[[DiagramNode], str],
    opening: Callable[[DiagramNode], list[str]],
    closing: str,
) -> Iterator[str]:
    inside: dict[str | None, list[DiagramNode]] = defaultdict(list)
    for node in diagram.nodes:
        inside[node.parent].append(node)

    def lines(parent: str | None, indent: str) -> Iterator[str]:
        for node in inside[parent]:
            if node.id in inside:
                yield from (indent + line for line in opening(node))
                yield from lines(node.id, indent + "  ")
                yield indent + closing
            else:
                yield indent + leaf(node)

    return lines(None, "  ")


def _mermaid_text(text: str) -> str:
    """All that Mermaid, its Markdown, its mathematics or HTML gives a meaning is an entity."""
    special = r"""["#$%&*;<>\\_`~\x00-\x09\x0b-\x1f\x85\u2028\u2029]|:(?!= )|\](?=\()"""
    return re.sub(special, lambda found: f"#{ord(found[0])};", text).replace("\n", "<br>") or " "


def _mermaid(diagram: Diagram) -> Iterator[str]:
    names = _names(diagram)
    yield from ("---", f"title: {json.dumps(diagram.title)}", "---")
    if diagram.kind == "sequence":
        yield from _mermaid_sequence(diagram, names)
        return

    def leaf(node: DiagramNode) -> str:
        shape = _MERMAID_SHAPES.get(node.kind, '["{}"]')
        return names[node.id] + shape.format(_mermaid_text(_caption(node)))

    def opening(node: DiagramNode) -> list[str]:
        return [f'subgraph {names[node.id]} ["{_mermaid_text(_caption(node))}"]']

    yield "flowchart TD"
    yield from _nested(diagram, leaf, opening, "end")
    for edge in diagram.edges:
        arrow = "-.->" if edge.kind in _DASHED else "-->"
        label = f'|"{_mermaid_text(edge.label)}"|' if edge.label else ""
        yield f"  {names[edge.source]} {arrow}{label} {names[edge.target]}"


def _mermaid_sequence(diagram: Diagram, names: dict[str, str]) -> Iterator[str]:
    yield "sequenceDiagram"
    for node in diagram.nodes:
        yield f"  participant {names[node.id]} as {_mermaid_text(node.label)}"
    for edge in diagram.edges:
        source, target = names[edge.source], names[edge.target]
        label = _mermaid_text(_wrapped(edge.label))
        if edge.kind == "accept":
            yield f"  Note over {source}: {label}"
        else:
            yield f"  {source}{'-->>' if edge.kind in _DASHED else '->>'}{target}: {label}"


def _dot_text(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return '"' + re.sub(r"[\x00-\x1f]", " ", escaped.replace("\n", "\\n")) + '"'


def _numbered(sequence: Diagram) -> Diagram:
    """DOT has no lanes: numbers tell the order, and each agent's box lists its accepts."""
    arrows: list[DiagramEdge] = []
    accepts: dict[str, list[str]] = defaultdict(list)
    for number, edge in enumerate(sequence.edges, 1):
        label = _wrapped(f"{number}. {edge.label}")
        if edge.kind == "accept":
            accepts[edge.source].append(label)
        else:
            arrows.append(replace(edge, label=label))
    agents = tuple(replace(node, notes=tuple(accepts[node.id])) for node in sequence.nodes)
    return replace(sequence, nodes=agents, edges=tuple(arrows))


def _dot(diagram: Diagram) -> Iterator[str]:
    if diagram.kind == "sequence":
        diagram = _numbered(diagram)
    names = _names(diagram)
    parents = {node.parent for node in diagram.nodes}

    def leaf(node: DiagramNode) -> str:
        shape = _DOT_SHAPES.get(node.kind, "shape=box")
        return f"{names[node.id]} [label={_dot_text(_caption(node))}, {shape}];"

    def opening(node: DiagramNode) -> list[str]:
        # An edge cannot end at a cluster, only at a node in it.
        return [
            f"subgraph cluster_{names[node.id]} {{",
            f"  label={_dot_text(_caption(node))}; style=rounded;",
            f"  {names[node.id]} [shape=point, style=invis];",
        ]

    yield f"digraph {_dot_text(diagram.title)} {{"
    yield "  compound=true;"
    yield from _nested(diagram, leaf, opening, "}")
    for edge in diagram.edges:
        options = [f"label={_dot_text(edge.label)}"] if edge.label else []
        options += ["style=dashed"] if edge.kind in _DASHED else []
        for option, end in (("ltail", edge.source), ("lhead", edge.target)):
            options += [f"{option}=cluster_{names[end]}"] if end in parents else []
        listed = f" [{', '.join(options)}]" if options else ""
        yield f"  {names[edge.source]} -> {names[edge.target]}{listed};"
    yield "}"
