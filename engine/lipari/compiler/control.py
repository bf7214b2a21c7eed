"""Control blocks, await and ambients."""

import ast
from dataclasses import dataclass, replace

from lipari.analysis.access import is_waiting_loop, mentions_last_iteration
from lipari.compiler.calls import place_name
from lipari.compiler.composition import in_sequence, rule_part, side_by_side
from lipari.compiler.conditions import guard, is_true
from lipari.compiler.frame import Frame, compiles_rule, compiles_term
from lipari.compiler.templates import Code
from lipari.core import modular, terms


@dataclass(frozen=True, slots=True)
class BlockPlan:
    """What the runtime needs to know of a block besides its compiled parts."""

    node: modular.Control
    name: str
    site: int
    waits: bool
    looks_back: bool
    """Its condition or its reset mentions `fixpoint` or `no updates`."""


@compiles_rule(modular.Control)
def _control(frame: Frame, node: modular.Control) -> Code:
    test = is_true if node.memory == "place" else guard
    looks_back = mentions_last_iteration(node.condition) or mentions_last_iteration(node.reset)
    forgets = (node.selection, node.limit, node.repeat) == ("all", "always", "if")
    if forgets and not looks_back and node.strategy in ("parallel", "sequence"):
        if node.strategy == "sequence":
            body = in_sequence(frame, node.members)
        else:
            body = side_by_side(frame, [(member, rule_part(member)) for member in node.members])
        return frame.code("if C: BODY", C=test(frame, node.condition), BODY=body)

    def later(value: ast.expr) -> ast.expr:
        return frame.expression("lambda: X", X=value)

    count = node.condition if node.repeat == "times" else node.turns
    condition = None if node.repeat == "times" else node.condition
    waits = is_waiting_loop(frame.unit.reach, node)
    return frame.code(
        "BLOCK(evaluation, PLAN, SCOPE, (MEMBERS,), CONDITION, COUNT, RESET).run(UPDATES)",
        BLOCK="DoBlock" if node.memory == "place" else "PerformBlock",
        PLAN=frame.constant(BlockPlan(node, place_name(node.span), frame.site, waits, looks_back)),
        MEMBERS=[frame.rule_function(member) for member in node.members],
        CONDITION=later(test(frame, condition)),
        COUNT=later(frame.term(count)) if count else frame.constant(None),
        RESET=later(test(frame, node.reset)) if node.reset else frame.constant(None),
    )


@compiles_term(terms.LastIteration)
def _last_iteration(frame: Frame, node: terms.LastIteration) -> ast.expr:
    template = "TRUE if TEST in evaluation.last_iteration else FALSE"
    return frame.expression(template, TEST=frame.constant(node.test))


@compiles_rule(modular.Await)
def _await(frame: Frame, node: modular.Await) -> Code:
    waiting = frame.at(node.condition).code(
        "wait_until(lambda: C, SITE)", C=is_true(frame, node.condition)
    )
    return waiting + frame.rule(node.body)


@compiles_rule(modular.Ambient)
def _ambient(frame: Frame, node: modular.Ambient) -> Code:
    inner = replace(frame, scope=frame.temporary())
    entering = frame.code(
        "INNER = SCOPE.entered(MODE, X, FUNCTIONS)",
        INNER=inner.scope,
        MODE=frame.constant(node.mode),
        X=frame.term(node.value),
        FUNCTIONS=frame.constant(node.functions),
    )
    return entering + inner.rule(node.body)
