"""Rule calls, and arguments that pass by name."""

import ast
from typing import Final

from lipari.compiler.composition import in_sequence
from lipari.compiler.frame import Frame, compiles_rule
from lipari.compiler.locations import is_place, place, unevaluated
from lipari.compiler.templates import Code
from lipari.core import rules, terms
from lipari.core.nodes import Node, Term, Variable, descendants
from lipari.core.source import Span
from lipari.library.catalogue import plain_operator
from lipari.values.atoms import FunctionValue

# So cheap that evaluating them for a callee that never looks is no loss.
_CHEAP: Final = {"+", "-", "*", "/", "div", "%", "mod", "negate", "not", "head", "tail", "cons"}


def place_name(span: Span) -> str:
    """Names a place in the source inside the state, where it must outlive the process."""
    return f"{span.file}:{span.start}"


@compiles_rule(rules.Call)
def _call(frame: Frame, node: rules.Call) -> Code:
    if node.result is None:
        return _call_into(frame, node, frame.constant(None))
    return _call_into(frame, node, frame.expression("key_of(X)", X=place(frame, node.result)))


def _call_into(frame: Frame, node: rules.Call, result: ast.expr) -> Code:
    scope = frame.expression("SCOPE")
    if frame.unit.needs_call_path(node):
        name = frame.constant(place_name(node.span))
        scope = frame.expression("SCOPE.called_from(NAME)", NAME=name)
    by_value: set[int] = set()
    if isinstance(node.rule, str):
        template = "F(UPDATES, INNER, INTO, ARGUMENTS)"
        declaration = frame.unit.specification.rules[node.rule]
        callee: ast.expr | str = frame.function_name(declaration)
        by_value = {index for index, each in enumerate(declaration.parameters) if not each.by_name}
    else:
        template = "call(F, UPDATES, INNER, INTO, (ARGUMENTS,))"
        callee = unevaluated(frame, node.rule)
    arguments = [
        frame.term(argument) if index in by_value else _argument(frame, argument)
        for index, argument in enumerate(node.arguments)
    ]
    return frame.code(template, F=callee, INNER=scope, INTO=result, ARGUMENTS=arguments)


def _argument(frame: Frame, node: Term) -> ast.expr:
    """A plain value where the callee cannot tell the difference, else a `ByName`."""
    if isinstance(node, Variable | terms.Literal | terms.Self | terms.RuleReference):
        return unevaluated(frame, node)
    compute = frame.expression("lambda: X", X=frame.term(node))
    if all(map(_is_cheap_and_stateless, descendants(node))):
        parameters = [each for each in frame.unit.reach.free_variables(node) if each.by_name]
        return frame.expression(
            "eager(evaluation, F, (VS,))", F=compute, VS=frame.variables(parameters)
        )
    locate = function = run = frame.constant(None)
    if is_place(frame, node):
        locate = frame.expression("lambda: PLACE", PLACE=place(frame, node))
    match node:
        case terms.Read(function=name, arguments=()) | terms.Members(universe=name):
            function = frame.constant(FunctionValue(name, frame.unit.file))
        case terms.ResultOf(call=call):
            run = frame.rule_function(call)
    return frame.expression(
        "ByName(evaluation, F, LOCATE, FUNCTION, RUN, SCOPE)",
        F=compute,
        LOCATE=locate,
        FUNCTION=function,
        RUN=run,
    )


def _is_cheap_and_stateless(node: Node) -> bool:
    if isinstance(node, terms.Operation):
        return plain_operator(node.operator) in _CHEAP
    stateless = (Variable, terms.Literal, terms.Collection, terms.FunctionReference)
    return isinstance(node, stateless)


@compiles_rule(rules.LetResult)
def _let_result(frame: Frame, node: rules.LetResult) -> Code:
    binders = [binding.binder for binding in node.bindings]
    slots = [frame.temporary() for _ in binders]
    kept = frame.temporary()

    def calls(inner: Frame) -> Code:
        return [
            line
            for binding, slot in zip(node.bindings, slots, strict=True)
            for line in _call_into(inner.at(binding), binding.call, inner.expression("S", S=slot))
        ]

    def body(inner: Frame) -> Code:
        results = inner.code("(VS,) = map(get, (SLOTS,))", VS=inner.variables(binders), SLOTS=slots)
        return results + inner.bound(binders) + inner.rule(node.body)

    return frame.code(
        """
        (SLOTS,) = (NEW,)
        KEPT = []
        BODY
        UPDATES.extend(without_scratch(KEPT, (SLOTS,)))
        """,
        SLOTS=slots,
        NEW=[frame.expression("Scratch()") for _ in slots],
        KEPT=kept,
        BODY=in_sequence(frame.into(kept), [calls, body]),
    )
