"""Do-block diagrams: blocks inside blocks, each as a fork and a join, a chain, or steps."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Final

from lipari.core import modular, rules
from lipari.core.nodes import Node, Rule, children, descendants
from lipari.core.specification import ModuleDeclaration, RuleDeclaration
from lipari.diagrams.clauses import clauses_of, keyword
from lipari.diagrams.model import Machine, Model, shortened, written_members
from lipari.diagrams.picture import (
    Diagram,
    DiagramEdge,
    DiagramError,
    DiagramNode,
    DiagramStyle,
    EdgeKind,
    Fold,
    NodeKind,
)

_MOST_NODES: Final = 2_000


def has_block(node: Node) -> bool:
    return any(isinstance(each, modular.Control) for each in descendants(node))


def takes_turns(block: modular.Control) -> bool:
    return block.strategy not in ("parallel", "sequence")


def member_id(block: str, number: int) -> str:
    return f"{block}.{number}"


class BlockDrawing:
    def __init__(
        self,
        model: Model,
        machine: Machine,
        declaration: RuleDeclaration | ModuleDeclaration,
        style: DiagramStyle,
    ) -> None:
        self.model, self.machine, self._style = model, machine, style
        self.nodes: dict[str, DiagramNode] = {}
        self.edges: list[DiagramEdge] = []
        self.rules: dict[str, Rule] = {}
        """What each node stands for."""
        self._callers = [declaration.name]
        self._draw(declaration.body, "b", None)

    def diagram(self, identity: str, title: str) -> Diagram:
        return Diagram(identity, "blocks", title, tuple(self.nodes.values()), tuple(self.edges))

    def _add(
        self, rule: Rule, identity: str, parent: str | None, kind: NodeKind, label: str
    ) -> None:
        if len(self.nodes) >= _MOST_NODES:
            raise DiagramError(f"This diagram would have more than {_MOST_NODES:,} nodes.")
        place = self.model.place(rule.span)
        self.rules[identity] = rule
        self.nodes[identity] = DiagramNode(identity, kind, label, (place,), place, parent)

    def _link(self, source: str, target: str, kind: EdgeKind = "flow") -> None:
        self.edges.append(DiagramEdge(f"{source}>{target}", source, target, kind=kind))

    def _draw(self, rule: Rule, identity: str, parent: str | None) -> None:
        if isinstance(rule, modular.Control):
            self._block(rule, identity, parent)
        elif isinstance(rule, rules.Call) and isinstance(rule.rule, str):
            self._call(rule, self.machine.specification.rules[rule.rule], identity, parent)
        elif written_members(rule):
            is_parallel = isinstance(rule, rules.Parallel)
            self._add(rule, identity, parent, "group", "par" if is_parallel else "seq")
            self._members(written_members(rule), identity, "fork" if is_parallel else None)
        elif self._is_worth_opening(rule):
            self._compound(rule, identity, parent)
        else:
            self._add(rule, identity, parent, "rule", self.model.label(rule.span))

    def _is_worth_opening(self, rule: Rule) -> bool:
        span, parts = rule.span, _parts(rule)
        is_long = "\n" in self.model.bare(span.file)[span.start : span.end]
        is_written_out = all(span.start < part.span.start for _, part in parts)
        return bool(parts) and is_written_out and (is_long or has_block(rule))

    def _compound(self, rule: Rule, identity: str, parent: str | None) -> None:
        parts = _parts(rule)
        first = parts[0][0] or parts[0][1]
        self._add(rule, identity, parent, "group", self.model.heading(rule, first))
        if len(parts) == 1 and parts[0][0] is None:
            self._inside(parts[0][1], identity)
            return
        words = ("then", "else") if isinstance(rule, rules.If) else ("do", "ifnone")
        words = ("try", "catch") if isinstance(rule, rules.Try) else words
        for number, (arm, body) in enumerate(parts, 1):
            word = "otherwise" if isinstance(rule, rules.Case) else words[number > 1]
            label = self.model.heading(arm, body).strip("|:→-> ") if arm else word
            self._add(body, member_id(identity, number), identity, "group", label)
            self._inside(body, member_id(identity, number))
        self.nodes[identity] = replace(self.nodes[identity], is_side_by_side=True)

    def _inside(self, body: Rule, parent: str) -> None:
        if isinstance(body, rules.Parallel) and written_members(body):
            self._members(body.members, parent, "fork")
        else:
            self._draw(body, member_id(parent, 1), parent)

    def _call(self, call: Rule, callee: RuleDeclaration, identity: str, parent: str | None) -> None:
        name, label = callee.name, self.model.label(call.span)
        if name in self._callers or callee.is_abstract:
            self._add(call, identity, parent, "rule", label)
            return
        is_folded = self._style.folded.get(name, not has_block(callee))
        self._add(call, identity, parent, "rule" if is_folded else "group", label)
        self.nodes[identity] = replace(self.nodes[identity], folds=(Fold(name, is_folded),))
        if not is_folded:
            self._callers.append(name)
            self._inside(callee.body, identity)
            self._callers.pop()

    def _block(self, block: modular.Control, identity: str, parent: str | None) -> None:
        clauses, word = clauses_of(self.model, block), keyword(block)
        self._add(
            block, identity, parent, "block", shortened(f"{word} {clauses.condition}".strip())
        )
        notes = [clauses.strategy, *([clauses.selection] if block.selection != "all" else [])]
        if clauses.reset:
            notes.append(
                shortened(f"{'reset' if word == 'do' else 'resetting'} on {clauses.reset}")
            )
        self.nodes[identity] = replace(
            self.nodes[identity], notes=tuple(notes), clauses=None if word == "step" else clauses
        )
        is_fork = block.strategy == "parallel" or block.selection == "one"
        split: NodeKind = "fork" if block.selection == "all" else "choice"
        members = self._members(block.members, identity, split if is_fork else None)
        for number, member in enumerate(members, 1):
            self.nodes[member] = replace(self.nodes[member], member=number)
        if takes_turns(block) and not is_fork and len(members) > 1:
            self._link(members[-1], members[0], "again")

    def _members(self, members: Sequence[Rule], parent: str, split: NodeKind | None) -> list[str]:
        identities = [member_id(parent, number) for number in range(1, len(members) + 1)]
        for identity, member in zip(identities, members, strict=True):
            self._draw(member, identity, parent)
        if split is None or len(members) < 2:
            for earlier, later in pairwise(identities):
                self._link(earlier, later)
            return identities
        self.nodes[parent] = replace(self.nodes[parent], is_side_by_side=True)
        fork, join = f"{parent}.fork", f"{parent}.join"
        self.nodes |= {end: DiagramNode(end, split, "", parent=parent) for end in (fork, join)}
        for identity in identities:
            self._link(fork, identity)
            self._link(identity, join)
        return identities


def _parts(rule: Rule) -> list[tuple[Node | None, Rule]]:
    """The rules directly inside, each with its arm if it has one."""
    found: list[tuple[Node | None, Rule]] = []
    for child in children(rule):
        if isinstance(child, rules.CaseArm | modular.MatchArm):
            found.append((child, child.body))
        elif isinstance(child, Rule) and not isinstance(rule, rules.Local):
            found.append((None, child))
    return [(None, rule.body)] if isinstance(rule, rules.Local) else found
