"""Cuts bodies into steps: for each label, statements without labels or loops that end in a jump."""

from collections import Counter
from dataclasses import dataclass, replace

from lipari.core.diagnostics import Note
from lipari.core.nodes import Node
from lipari.core.source import Span
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.labels import labels_in
from lipari.notations.pluscal.macros import check_arity
from lipari.notations.pluscal.refusals import RefusalError
from lipari.notations.pluscal.syntax import Algorithm, Block, Body, Branch, Goto, Label, Statement
from lipari.notations.problems import Problems
from lipari.values.atoms import TRUE


@dataclass(frozen=True, slots=True)
class Step:
    label: Label
    statements: Block


class Flow:
    """Labels and variables that share a name get the distinct ones that the translator gives."""

    def __init__(self, algorithm: Algorithm, problems: Problems) -> None:
        self._problems = problems
        self.procedures = {body.name: body for body in algorithm.procedures}
        self.names = _distinct_names(algorithm, problems)
        """By the label, the body or the declaration."""
        self.steps: dict[Body, list[Step]] = {}
        self.calls: dict[Body, list[syntax.Call]] = {}
        self._breaking: dict[Statement, bool] = {}
        for body in (*algorithm.procedures, *algorithm.processes):
            self._body, self.calls[body] = body, []
            self._found: dict[Label, Block] = dict.fromkeys(labels_in(body), ())
            self._labels = {label.name: self.names[label] for label in self._found}
            last = syntax.ERROR if body in algorithm.procedures else syntax.DONE
            self._cut(body.statements, last, body.span)
            self.steps[body] = [
                Step(Label(label.span, self.names[label], label.fairness), statements)
                for label, statements in self._found.items()
            ]

    def first_label(self, body: Body) -> str:
        return self.steps[body][0].label.name

    def callees(self, body: Body) -> list[Body]:
        """The procedures that it may come to, at any depth."""
        found, seen = [body], {body}
        for caller in found:
            called = dict.fromkeys(self.procedures[call.procedure] for call in self.calls[caller])
            found += [callee for callee in called if callee not in seen]
            seen.update(called)
        return found[1:]

    def return_labels(self, procedure: Body) -> list[str]:
        labels: dict[str, None] = {}
        ending_in_it = [procedure]
        for callee in ending_in_it:
            for caller, calls in self.calls.items():
                for call in (call for call in calls if call.procedure == callee.name):
                    if isinstance(call.then, Goto):
                        labels[call.then.label] = None
                    elif caller not in ending_in_it:
                        ending_in_it.append(caller)
        return list(labels)

    def _cut(self, block: Block, after: str, way_in: Span) -> Block:
        """What a step does of `block` when it comes to its start. Control then goes to `after`."""
        stop = len(block)
        for index in reversed(range(stop)):
            label = block[index]
            if isinstance(label, Label):
                self._found[label] = self._step(label, block[index + 1 : stop], after)
                stop, after = index, self.names[label]
        return self._straight(block[:stop], after, way_in)

    def _step(self, label: Label, block: Block, after: str) -> Block:
        loop = block[0] if block else None
        if not isinstance(loop, syntax.While):
            return self._straight(block, after, label.span)
        body = self._branch(loop, loop.branches[0], self.names[label])
        rest = Branch(loop.span, self._straight(block[1:], after, loop.test.span))
        if isinstance(loop.test, syntax.Given) and loop.test.value is TRUE:
            return body.body
        return (syntax.If(loop.span, (body, rest), loop.test),)

    def _branch(self, whole: syntax.Compound, branch: Branch, after: str) -> Branch:
        way_in = whole.span._replace(end=branch.span.start)
        way_in = way_in if way_in.start < way_in.end else branch.span
        return Branch(branch.span, self._cut(branch.body, after, way_in))

    def _straight(self, block: Block, after: str, way_in: Span) -> Block:
        """A block with no label of its own. Only its last statement can hold a label or a jump.

        A jump that is not written is placed at the end of that statement, or else at `way_in`.
        """
        if not block:
            return (Goto(way_in, after),)
        *others, last = block
        if isinstance(last, syntax.Jump):
            return (*others, self._jump(last, after))
        if isinstance(last, syntax.Compound) and self._breaks(last):
            branches = [self._branch(last, each, after) for each in last.branches]
            return (*others, replace(last, branches=tuple(branches)))
        return (*block, Goto(last.span._replace(start=last.span.end - 1), after))

    def _breaks(self, statement: Statement) -> bool:
        """Whether it holds a label or a jump. Remembered, for the sake of long chains."""
        if not isinstance(statement, syntax.Compound):
            return isinstance(statement, Label | syntax.Jump)
        if statement not in self._breaking:
            inner = [self._breaks(each) for arm in statement.branches for each in arm.body]
            self._breaking[statement] = any(inner)
        return self._breaking[statement]

    def _jump(self, jump: syntax.Jump, after: str) -> Statement:
        if isinstance(jump, Goto):
            return Goto(jump.span, self._target(jump))
        if not isinstance(jump, syntax.Call):
            if self.procedures.get(self._body.name) is not self._body:
                raise RefusalError("syntax", "Only a procedure can `return`.", jump.span)
            return jump
        name = jump.procedure
        if name not in self.procedures:
            hint = self._problems.suggestion(name, self.procedures)
            raise RefusalError("unknown-rule", f"There is no procedure `{name}`.{hint}", jump.span)
        check_arity(self.procedures[name], jump.arguments, jump)
        then = self._jump(jump.then, after) if jump.then else Goto(jump.span, after)
        assert isinstance(then, Goto | syntax.Return)
        self.calls[self._body].append(replace(jump, then=then))
        return self.calls[self._body][-1]

    def _target(self, jump: Goto) -> str:
        if jump.label in (syntax.DONE, syntax.ERROR):
            return jump.label
        if jump.label not in self._labels:
            hint = self._problems.suggestion(jump.label, self._labels)
            message = f"`{self._body.name}` has no label `{jump.label}`.{hint}"
            raise RefusalError("unknown-name", message, jump.span)
        return self._labels[jump.label]


def _distinct_names(algorithm: Algorithm, problems: Problems) -> dict[Node, str]:
    """Of those that share a name, all but the last get `_` and then letters of their body's."""
    bodies = (*algorithm.procedures, *algorithm.processes)
    processes = algorithm.processes if algorithm.has_processes else ()
    named = {body: body.name for body in (*algorithm.procedures, *processes)}
    entries: list[tuple[Node, str, str]] = [
        *((label, label.name, named.get(b, "")) for b in bodies for label in labels_in(b)),
        *((body, body.name, "") for body in named),
        *((each, each.name.name, b.name) for b in processes for each in b.variables),
        *((each, each.name.name, b.name) for b in algorithm.procedures for each in b.variables),
        *((each, each.name.name, b.name) for b in algorithm.procedures for each in b.parameters),
    ]
    shared = [(each, each.name.name, "") for each in algorithm.variables]
    _check_distinct([*shared, *entries], problems)
    if problems.has_errors:
        return {node: name for node, name, _ in (*shared, *entries)}
    uses = Counter(name for _, name, _ in (*shared, *entries))
    names: dict[Node, str] = {node: name for node, name, _ in shared}
    for node, name, context in entries:
        letters = iter("_" + context)
        while uses[name] > 1:
            uses[name] -= 1
            name += next(letters, "1")
            uses[name] += 1
        names[node] = name
    return names


def _check_distinct(entries: list[tuple[Node, str, str]], problems: Problems) -> None:
    seen: dict[tuple[type, str, str], Node] = {}
    for node, name, context in entries:
        first = seen.setdefault((type(node), name, context), node)
        if isinstance(node, syntax.Declaration):
            first = seen.get((type(node), name, ""), first)
        if first is not node:
            note = Note("The first declaration is here.", first.span)
            message = f"`{name}` is already declared."
            problems.report("duplicate-declaration", message, node.span, note=note)
