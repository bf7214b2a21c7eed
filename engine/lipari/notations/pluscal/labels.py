"""Finds the statements that need a label, and gives them one where the algorithm allows that."""

from dataclasses import replace
from itertools import count, pairwise

from lipari.core.nodes import Node
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.syntax import Algorithm, Block, Body, Label, Statement
from lipari.notations.problems import Problems

Names = frozenset[str]


def labelled(algorithm: Algorithm, options: tuple[str, ...], problems: Problems) -> Algorithm:
    labeller = _Labeller(algorithm, options, problems)
    bodies = (*algorithm.procedures, *algorithm.processes)
    # The translator numbers its labels in this order.
    in_order = (*algorithm.processes, *algorithm.procedures) if algorithm.has_processes else bodies
    done = {body: labeller.body(body) for body in in_order}
    return replace(
        algorithm,
        procedures=tuple(done[body] for body in algorithm.procedures),
        processes=tuple(done[body] for body in algorithm.processes),
    )


def labels_in(body: Body) -> list[Label]:
    return [each for each in statements_in(body.statements) if isinstance(each, Label)]


def statements_in(block: Block) -> list[Statement]:
    """At any depth, in the order of the text."""
    found: list[Statement] = []
    _gather(block, found)
    return found


def _gather(block: Block, found: list[Statement]) -> None:
    for statement in block:
        found.append(statement)
        if isinstance(statement, syntax.Compound):
            for branch in statement.branches:
                _gather(branch.body, found)
        elif type(statement) is syntax.Call and statement.then:
            found.append(statement.then)


class _Labeller:
    def __init__(self, algorithm: Algorithm, options: tuple[str, ...], problems: Problems) -> None:
        self._problems = problems
        bodies = (*algorithm.procedures, *algorithm.processes)
        taken = {label.name for body in bodies for label in labels_in(body)}
        is_asked = "label" in options or "reportLabels" in options
        self._adds = is_asked or not (taken or algorithm.has_processes)
        root = dict(pairwise(options)).get("labelRoot", "Lbl_")
        self._fresh = (name for number in count(1) if (name := f"{root}{number}") not in taken)
        self._procedure_variables = frozenset(
            each.name.name
            for procedure in algorithm.procedures
            for each in (*procedure.parameters, *procedure.variables)
        )
        self._current = ""

    def body(self, body: Body) -> Body:
        self._current = body.name
        statements, _, _ = self._block(body.statements, frozenset(), "it is the first", False)
        return body if statements == body.statements else replace(body, statements=statements)

    def _block(
        self, block: Block, assigned: Names, reason: str, in_with: bool
    ) -> tuple[Block, Names, bool]:
        """Also what the step may have assigned at the end, and whether a step may end inside."""
        found: list[Statement] = []
        breaks = False
        for statement in block:
            if isinstance(statement, Label):
                if in_with:
                    message = "A `with` cannot hold a label."
                    self._problems.report("misplaced-label", message, statement.span)
                found.append(statement)
                assigned, reason, breaks = frozenset(), "", True
                continue
            has_label = bool(found) and isinstance(found[-1], Label)
            own = self._assigned_by(statement, whole=not in_with)
            if isinstance(statement, syntax.While):
                reason = "it is a `while`"
            elif twice := sorted(own & assigned):
                reason = reason or f"its step may already have assigned `{twice[0]}`"
            if reason and not has_label:
                found.append(self._label(statement, reason, in_with))
                assigned, breaks = frozenset(), True
            reason = ""
            if isinstance(statement, syntax.Compound):
                statement, assigned, reason = self._compound(statement, assigned, in_with)
            else:
                assigned |= own
                if isinstance(statement, syntax.Jump):
                    reason = "it follows a `goto`, `call` or `return`"
            found.append(statement)
        return tuple(found), assigned, breaks or bool(reason)

    def _compound(
        self, statement: syntax.Compound, assigned: Names, in_with: bool
    ) -> tuple[Statement, Names, str]:
        in_with = in_with or isinstance(statement, syntax.With)
        results = [self._block(each.body, assigned, "", in_with) for each in statement.branches]
        branches = list(zip(statement.branches, results, strict=True))
        done = statement
        if any(branch.body != result[0] for branch, result in branches):
            done = replace(statement, branches=tuple(replace(b, body=r[0]) for b, r in branches))
        if isinstance(statement, syntax.While):
            return done, frozenset(), ""
        breaks = any(result[2] for result in results)
        reason = "the statement before it holds a label, `goto`, `call` or `return`" * breaks
        return done, frozenset().union(*(result[1] for result in results)), reason

    def _assigned_by(self, statement: Node, *, whole: bool) -> Names:
        """With `whole`, a `with` answers for all inside it, where no label can go."""
        match statement:
            case syntax.Assignment(parts=parts):
                return frozenset(part.variable.name for part in parts)
            case syntax.Return() | syntax.Call(then=syntax.Return()):
                return self._procedure_variables | {"stack"}
            case syntax.Call(procedure=name):
                is_own = name == self._current
                return (self._procedure_variables if is_own else frozenset()) | {"stack"}
            case syntax.With() if whole:
                inner = (
                    self._assigned_by(part, whole=False) for part in statements_in((statement,))
                )
                return frozenset().union(*inner)
        return frozenset()

    def _label(self, statement: Statement, reason: str, in_with: bool) -> Label:
        message = f"This statement needs a label, because {reason}"
        if in_with:
            message += ", but a `with` cannot hold one."
            self._problems.report("misplaced-label", message, statement.span)
        elif not self._adds:
            self._problems.report("missing-label", message + ".", statement.span)
        return Label(statement.span, next(self._fresh))
