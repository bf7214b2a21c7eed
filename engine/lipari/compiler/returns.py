"""`return r in R`, where R only assigns `r`, needs no update set: it is a conditional term."""

import ast
from dataclasses import replace

from lipari.compiler.composition import one_call_deeper
from lipari.compiler.frame import Frame
from lipari.compiler.templates import Code
from lipari.compiler.unit import Unit
from lipari.core import rules, terms
from lipari.core.nodes import Node, Rule, Term, Variable, descendants, rebuilt
from lipari.core.specification import PROGRAM, RuleDeclaration


def without_updates(frame: Frame, node: terms.Return) -> ast.expr | None:
    unit, read, body = frame.unit, node.value, node.body
    if not frame.build.optimises or frame.build.marks_rules or not _is_plain_location(unit, read):
        return None
    assert isinstance(read, terms.Read)
    callee = _callee_to_expand(unit, body)
    if callee is not None:
        assert isinstance(body, rules.Call)
        frame = frame.at(body)
        body = _with_arguments(callee, body)
    value = _value_after(body, read)
    if value is None:
        return None

    def evaluate(inner: Frame) -> Code:
        inner = replace(inner, declaration=callee.name) if callee else inner
        # The location is still read, since an agent rests on all that its move has read.
        code = inner.code("value = X; READ", X=inner.term(value), READ=inner.term(read))
        if callee and unit.reach.is_recursive(callee):
            code = one_call_deeper(inner.at(callee), code)
        return code + inner.code("return value")

    return frame.computed(value, evaluate)


def _is_plain_location(unit: Unit, term: Term) -> bool:
    if not isinstance(term, terms.Read) or term.arguments or term.function == PROGRAM:
        return False
    declaration = unit.specification.functions.get(term.function)
    return declaration is None or not (declaration.kind == "monitored" or declaration.checks_range)


def _callee_to_expand(unit: Unit, body: Rule) -> RuleDeclaration | None:
    """A call can give way to the rule's body, if each argument can stand in for its parameter."""
    if not isinstance(body, rules.Call) or not isinstance(body.rule, str) or body.result:
        return None
    callee = unit.specification.rules[body.rule]
    are_simple = all(
        isinstance(each, Variable | terms.Literal) or _is_plain_location(unit, each)
        for each in body.arguments
    )
    depends_on_call = (terms.Apply, terms.Result, terms.Return, terms.ResultOf)
    if not are_simple or any(isinstance(n, depends_on_call) for n in descendants(callee)):
        return None
    return None if unit.remembers_call_paths else callee


def _with_arguments(callee: RuleDeclaration, call: rules.Call) -> Rule:
    passed = dict(zip(callee.parameters, call.arguments, strict=True))

    def substituted(node: Node) -> Node:
        if isinstance(node, Variable) and node.binder in passed:
            return replace(passed[node.binder], span=node.span)
        return rebuilt(node, substituted)

    return rebuilt(callee.body, substituted)


def _value_after(rule: Rule | None, read: terms.Read) -> Term | None:
    """The value of `read` after the rule, if that does nothing but assign it at most once."""
    match rule:
        case None | rules.Skip():
            return read
        case rules.Assign(place=terms.Read(function=read.function, arguments=()), value=value):
            return value
        case rules.Parallel(members=(only,)) | rules.Sequence(members=(only,)):
            return _value_after(only, read)
        case rules.Let():
            body = _value_after(rule.body, read)
            return body and terms.LetTerm(rule.span, rule.bindings, body)
        case rules.If():
            then, otherwise = _value_after(rule.then, read), _value_after(rule.otherwise, read)
            return (
                then and otherwise and terms.Conditional(rule.span, rule.condition, then, otherwise)
            )
    return None
