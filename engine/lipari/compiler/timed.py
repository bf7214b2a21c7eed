"""Rules that take time. Each leaves its cost on the stack `costs`, for its caller to compose."""

from lipari.compiler.conditions import guard
from lipari.compiler.frame import Frame, compiles_rule
from lipari.compiler.templates import Code
from lipari.core import timed


@compiles_rule(timed.Alternatives)
def _alternatives(frame: Frame, node: timed.Alternatives) -> Code:
    enabled, mark, chosen = frame.temporary(), frame.temporary(), frame.temporary()
    tests: Code = []
    bodies: Code = []
    for member in node.members:
        here, rule = frame.at(member), frame.constant(member)
        if member.condition is not None:
            test = guard(here, member.condition)
            tests += here.code("if C: ENABLED.append(R)", C=test, ENABLED=enabled, R=rule)
        bodies += here.code("if C is R: BODY", C=chosen, R=rule, BODY=frame.rule(member))
    return frame.code(
        """
        ENABLED = []
        MARK = len(costs)
        TESTS
        del costs[MARK:]
        CHOSEN = ENABLED[0] if len(ENABLED) == 1 else pick_rule(ENABLED, NODE, SITE)
        BODIES
        if CHOSEN is not None: costs[MARK:] = (composed(CHOSEN, costs[MARK:]),)
        """,
        ENABLED=enabled,
        MARK=mark,
        TESTS=tests,
        CHOSEN=chosen,
        NODE=frame.constant(node),
        BODIES=bodies,
    )


@compiles_rule(timed.Alternative)
def _alternative(frame: Frame, node: timed.Alternative) -> Code:
    return frame.rule(node.body)
