"""The rules of basic and turbo ASMs, compiled to statements that append to a list of updates."""

import ast
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from lipari.compiler.composition import (
    branch,
    fired,
    forked,
    in_sequence,
    iterated,
    rule_part,
    sequence_of,
    side_by_side,
    unless_taken,
)
from lipari.compiler.conditions import guard, traced_guard
from lipari.compiler.frame import Frame, compiles_rule
from lipari.compiler.locations import gives_a_key, place, plain_key
from lipari.compiler.ranges import choice, for_each
from lipari.compiler.templates import Code, Hole
from lipari.core import rules, terms
from lipari.core.nodes import Term
from lipari.core.specification import PROGRAM


@compiles_rule(rules.Skip)
def _skip(frame: Frame, node: rules.Skip) -> Code:
    return []


@compiles_rule(rules.Assign)
def _assign(frame: Frame, node: rules.Assign) -> Code:
    return assignment(frame, node.place, frame.term(node.value))


def assignment(frame: Frame, target: Term, value: ast.expr) -> Code:
    if frame.in_instance and isinstance(target, terms.Read) and target.function == PROGRAM:
        template = "assign_program(UPDATES, PLACE, X, SITE)"
    elif frame.unit.may_check_range(target):
        template = "assign(UPDATES, (P := PLACE), within_range(P, X, UNIT), SITE)"
        holes: dict[str, Hole] = {"P": frame.temporary(), "UNIT": frame.constant(frame.unit)}
        return frame.code(template, PLACE=place(frame, target), X=value, **holes)
    elif gives_a_key(target):
        template = "UPDATES.append((PLACE, X, SITE))"
    else:
        template = "assign(UPDATES, PLACE, X, SITE)"
    return frame.code(template, PLACE=place(frame, target), X=value)


@compiles_rule(rules.Edit)
def _edit(frame: Frame, node: rules.Edit) -> Code:
    return frame.code(
        "edit(UPDATES, PLACE, ADDS, X, SITE)",
        PLACE=place(frame, node.place),
        ADDS=frame.constant(node.action == "add"),
        X=frame.term(node.value),
    )


@compiles_rule(rules.Parallel)
def _parallel(frame: Frame, node: rules.Parallel) -> Code:
    return side_by_side(frame, [(member, rule_part(member)) for member in node.members])


@compiles_rule(rules.Sequence)
def _sequence(frame: Frame, node: rules.Sequence) -> Code:
    return in_sequence(frame, node.members)


@compiles_rule(rules.If)
def _if(frame: Frame, node: rules.If) -> Code:
    return frame.code(
        """
        if C: THEN
        else: OTHERWISE
        """,
        C=guard(frame, node.condition),
        THEN=frame.rule(node.then),
        OTHERWISE=frame.rule(node.otherwise),
    )


@compiles_rule(rules.Case)
def _case(frame: Frame, node: rules.Case) -> Code:
    subject, taken = frame.temporary(), frame.temporary()

    def arm_code(inner: Frame, arm: rules.CaseArm) -> Code:
        test = inner.expression("S == X", S=subject, X=inner.term(arm.value))
        test = traced_guard(inner, arm.value, test)
        body = inner.code("TAKEN = True", TAKEN=taken) + inner.rule(arm.body)
        return inner.code("if TEST: BODY", TEST=test, BODY=body)

    arms = side_by_side(frame, [(arm, partial(arm_code, arm=arm)) for arm in node.arms])
    start = frame.code("S = X", S=subject, X=frame.term(node.subject))
    return start + unless_taken(frame, taken, arms, frame.rule(node.otherwise))


@compiles_rule(rules.Let)
def _let(frame: Frame, node: rules.Let) -> Code:
    code: Code = []
    for binding in node.bindings:
        variable = frame.build.variable(binding.binder)
        code += frame.code("V = X", V=variable, X=frame.value_of(binding))
    return code + frame.bound([each.binder for each in node.bindings]) + frame.rule(node.body)


@compiles_rule(rules.Forall)
def _forall(frame: Frame, node: rules.Forall) -> Code:
    taken = frame.temporary()

    def body(inner: Frame) -> Code:
        mark = inner.code("TAKEN = True", TAKEN=taken) if node.otherwise else []
        return mark + inner.bound([each.binder for each in node.ranges]) + inner.rule(node.body)

    def loop(each: Callable[[Frame], Code]) -> Code:
        return for_each(frame, node.ranges, node.condition, each)

    if node.in_sequence:
        code = sequence_of(frame, lambda name: loop(lambda inner: fired(inner, name, body)))
    elif frame.unit.may_suspend(node.body):
        fork = frame.temporary()
        code = forked(frame, fork, loop(lambda inner: branch(inner, fork, body)))
    else:
        code = loop(body)
    return unless_taken(frame, taken, code, frame.rule(node.otherwise))


@compiles_rule(rules.Choose)
def _choose(frame: Frame, node: rules.Choose) -> Code:
    chosen, binders = frame.temporary(), [each.binder for each in node.ranges]
    unpack = "(VS,) = C," if len(binders) == 1 else "(VS,) = C"
    body = frame.code(unpack, VS=frame.variables(binders), C=chosen)
    return choice(frame, node.ranges, node.condition, chosen) + frame.code(
        """
        if C is not NOTHING: BODY
        else: OTHERWISE
        """,
        C=chosen,
        BODY=body + frame.bound(binders) + frame.rule(node.body),
        OTHERWISE=frame.rule(node.otherwise),
    )


@compiles_rule(rules.Import)
def _import(frame: Frame, node: rules.Import) -> Code:
    code: Code = []
    for variable in frame.variables(node.binders):
        label = frame.constant(node.universe or "Element")
        code += frame.code("V = fresh_element(LABEL)", V=variable, LABEL=label)
        if node.universe:
            template = "assign(UPDATES, Membership(KEY, V), TRUE, SITE)"
            code += frame.code(template, KEY=plain_key(frame, node.universe, []), V=variable)
    return code + frame.bound(node.binders) + frame.rule(node.body)


@compiles_rule(rules.Iterate)
def _iterate(frame: Frame, node: rules.Iterate) -> Code:
    return sequence_of(frame, lambda name: iterated(frame, name, node))


@compiles_rule(rules.Local)
def _local(frame: Frame, node: rules.Local) -> Code:
    kept, result = frame.temporary(), frame.temporary()
    inner = replace(frame, updates=kept, result=result)
    return frame.code(
        """
        KEPT = []
        INNER = result_inside(RESULT, NAMES)
        BODY
        leave_local(UPDATES, KEPT, NAMES, RESULT, INNER)
        """,
        KEPT=kept,
        INNER=result,
        NAMES=frame.constant(frozenset(node.functions)),
        BODY=in_sequence(inner, [node.start, node.body]) if node.start else inner.rule(node.body),
    )


@compiles_rule(rules.Try)
def _try(frame: Frame, node: rules.Try) -> Code:
    tried = frame.temporary()
    return frame.code(
        """
        TRIED = []
        BODY
        if clashes_on(TRIED, (PLACES,)): HANDLER
        else: UPDATES.extend(TRIED)
        """,
        TRIED=tried,
        BODY=frame.into(tried).rule(node.body),
        PLACES=[place(frame, each) for each in node.places],
        HANDLER=frame.rule(node.handler),
    )


@compiles_rule(rules.Print)
def _print(frame: Frame, node: rules.Print) -> Code:
    text = "printed(X) or BLANK" if frame.unit.specification.drops_blank_lines else "printed(X)"
    template = "print_at_once(X)" if node.at_once else f"UPDATES.append((None, {text}, SITE))"
    return frame.code(template, X=frame.term(node.value))


@compiles_rule(rules.Assert)
def _assert(frame: Frame, node: rules.Assert) -> Code:
    # A literal condition is how a notation makes a line fail when it is reached.
    template = "fail(X)" if isinstance(node.condition, terms.Literal) else "assertion_failed(X)"
    message = frame.term(node.message) if node.message else frame.constant(None)
    failure = frame.code(template, X=message)
    return frame.code("if not C: FAILURE", C=guard(frame, node.condition), FAILURE=failure)


@compiles_rule(rules.Halt)
def _halt(frame: Frame, node: rules.Halt) -> Code:
    return frame.code("UPDATES.append((None, HALT, SITE))")


@compiles_rule(rules.Steer)
def _steer(frame: Frame, node: rules.Steer) -> Code:
    action, agent = frame.constant(node.action), frame.term(node.agent)
    return frame.code("steer(UPDATES, ACTION, X, SITE)", ACTION=action, X=agent)
