"""Putting rules side by side, and one after another."""

from collections.abc import Callable, Sequence

from lipari.compiler.frame import Frame
from lipari.compiler.templates import Code
from lipari.core.nodes import Node, Rule


def side_by_side(frame: Frame, branches: Sequence[tuple[Node, Callable[[Frame], Code]]]) -> Code:
    """A branch that waits for an answer must not keep the others from sending their requests."""
    unit = frame.unit
    if len(branches) < 2 or not any(unit.may_suspend(node) for node, _ in branches[:-1]):
        return [line for _, generate in branches for line in generate(frame)]
    fork = frame.temporary()
    code: Code = []
    for node, generate in branches:
        code += branch(frame, fork, generate) if unit.may_suspend(node) else generate(frame)
    return forked(frame, fork, code)


def branch(frame: Frame, fork: str, generate: Callable[[Frame], Code]) -> Code:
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


def in_sequence(frame: Frame, parts: Sequence[Callable[[Frame], Code]]) -> Code:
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


def fired(frame: Frame, sequence: str, generate: Callable[[Frame], Code]) -> Code:
    """The next part of a sequence, which runs unless an earlier part has clashed."""
    part = frame.temporary()
    return frame.code(
        """
        if SEQUENCE.consistent:
            PART = []
            BODY
            SEQUENCE.fire(PART)
        """,
        SEQUENCE=sequence,
        PART=part,
        BODY=generate(frame.into(part)),
    )


def rule_part(node: Rule | None) -> Callable[[Frame], Code]:
    return lambda frame: frame.rule(node)
