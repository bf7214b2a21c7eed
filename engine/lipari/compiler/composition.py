"""Putting rules side by side, and one after another."""

import ast
from collections.abc import Callable, Sequence
from typing import TypeAlias

from lipari.compiler.conditions import is_true
from lipari.compiler.frame import Frame
from lipari.compiler.templates import Code
from lipari.core import rules
from lipari.core.nodes import Node, Rule

Part: TypeAlias = Callable[[Frame], Code]


def side_by_side(frame: Frame, branches: Sequence[tuple[Node, Part]]) -> Code:
    """A branch that waits for an answer must not keep the others from sending their requests."""
    unit = frame.unit
    if len(branches) < 2 or not any(unit.may_suspend(node) for node, _ in branches[:-1]):
        return [line for _, generate in branches for line in generate(frame)]
    fork = frame.temporary()
    code: Code = []
    for node, generate in branches:
        code += branch(frame, fork, generate) if unit.may_suspend(node) else generate(frame)
    return forked(frame, fork, code)


def branch(frame: Frame, fork: str, generate: Part) -> Code:
    return frame.code("with FORK: BODY", FORK=fork, BODY=generate(frame.inside(1)))


def forked(frame: Frame, fork: str, branches: Code) -> Code:
    return frame.code(
        """
        FORK = Fork(evaluation)
        BRANCHES
        FORK.join()
        """,
        FORK=fork,
        BRANCHES=branches,
    )


def in_sequence(frame: Frame, parts: Sequence[Rule | Part | None]) -> Code:
    return sequence_of(frame, lambda name: [x for part in parts for x in fired(frame, name, part)])


def sequence_of(frame: Frame, generate: Callable[[str], Code]) -> Code:
    """Opens a sequence, whose name `generate` is given, and adds what it composed."""
    name = frame.temporary()
    return frame.code(
        """
        SEQUENCE = Sequence(store)
        BODY
        SEQUENCE.close(UPDATES)
        """,
        SEQUENCE=name,
        BODY=generate(name),
    )


def fired(frame: Frame, sequence: str, part: Rule | Part | None) -> Code:
    """The next part of a sequence, which runs unless an earlier part has clashed."""
    if isinstance(part, rules.Iterate) and frame.may_compile_in_place:
        # A sequence of its own would write all that it composes once more, and take it back.
        loop = iterated(frame.at(part), sequence, part)
        return frame.code("if SEQUENCE.consistent: LOOP", SEQUENCE=sequence, LOOP=loop)
    updates = frame.temporary()
    inner = frame.into(updates)
    return frame.code(
        """
        if SEQUENCE.consistent:
            PART = []
            BODY
            FIRE(PART)
        """,
        SEQUENCE=sequence,
        PART=updates,
        BODY=part(inner) if callable(part) else inner.rule(part),
        FIRE=_firing(frame, sequence, part),
    )


def iterated(frame: Frame, sequence: str, node: rules.Iterate) -> Code:
    """Fires the body as further parts of the sequence, for as long as it has updates."""
    part, inner = frame.temporary(), frame.inside(1)
    has_updates = "PART" if _assigns_apart(frame, node.body) else "has_updates(PART)"
    return frame.code(
        """
        LAST = SEQUENCE.parts + most_iterations
        while C:
            PART = []
            BODY
            if not (HAS_UPDATES and FIRE(PART)): break
            if SEQUENCE.parts > LAST: endless_loop()
        """,
        LAST=frame.temporary(),
        C=is_true(inner, node.condition),
        PART=part,
        BODY=inner.into(part).rule(node.body),
        HAS_UPDATES=frame.expression(has_updates, PART=part),
        FIRE=_firing(frame, sequence, node.body),
        SEQUENCE=sequence,
    )


def _firing(frame: Frame, sequence: str, part: Rule | Part | None) -> ast.expr:
    """The sequence's method that applies the part's updates."""
    is_apart = not callable(part) and _assigns_apart(frame, part)
    return frame.expression("S.fire_apart" if is_apart else "S.fire", S=sequence)


def _assigns_apart(frame: Frame, rule: Rule | None) -> bool:
    return frame.build.optimises and frame.unit.apartness.assigns_apart(rule)


def rule_part(node: Rule | None) -> Part:
    return lambda frame: frame.rule(node)


def one_call_deeper(frame: Frame, body: Code) -> Code:
    return frame.code(
        """
        evaluation.depth += 1
        if evaluation.depth > deepest_call: endless_recursion()
        BODY
        evaluation.depth -= 1
        """,
        BODY=body,
    )


def unless_taken(frame: Frame, taken: str, attempts: Code, otherwise: Code) -> Code:
    """`attempts`, and then `otherwise` if none of them has set the flag `taken`."""
    if not otherwise:
        return attempts
    return frame.code(
        """
        TAKEN = False
        ATTEMPTS
        if not TAKEN: OTHERWISE
        """,
        TAKEN=taken,
        ATTEMPTS=attempts,
        OTHERWISE=otherwise,
    )
