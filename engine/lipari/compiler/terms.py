"""Terms, compiled to Python expressions whose value is a value of the model."""

import ast
from dataclasses import replace
from typing import Final

from lipari.compiler import arithmetic, formulas, returns
from lipari.compiler.conditions import equality, guard, is_true
from lipari.compiler.frame import Frame, compiles_term
from lipari.compiler.locations import plain_key, unevaluated
from lipari.compiler.ranges import choice, for_each, interval_bounds
from lipari.compiler.templates import Code
from lipari.core import temporal, terms
from lipari.core.nodes import Variable
from lipari.library.catalogue import BUILTINS
from lipari.values.atoms import FunctionValue, RuleValue

_TRUTH_OF: Final = "U if (U := {}) is TRUE or U is FALSE else truth_or_undef(U)".format
_CONNECTIVES: Final = {
    "and": "FALSE if (T := A) is FALSE else " + _TRUTH_OF("B if T is TRUE else T"),
    "or": "TRUE if (T := A) is TRUE else " + _TRUTH_OF("B if T is FALSE else T"),
    "implies": "TRUE if (T := A) is FALSE else " + _TRUTH_OF("B if T is TRUE else T"),
}
_PAST_UNDEF: Final = {
    "and": "FALSE if (T := A) is FALSE else U if (U := B) is FALSE or T is TRUE else None",
    "or": "TRUE if (T := A) is TRUE else U if (U := B) is TRUE or T is FALSE else None",
    "implies": "TRUE if (T := A) is FALSE else U if (U := B) is TRUE or T is TRUE else None",
}
_MAKERS: Final = {"list": "make_list", "set": "make_set", "bag": "make_bag", "map": "map_of"}


@compiles_term(terms.Literal)
def _literal(frame: Frame, node: terms.Literal) -> ast.expr:
    return frame.constant(node.value)


@compiles_term(terms.Self)
def _self(frame: Frame, node: terms.Self) -> ast.expr:
    return frame.expression("evaluation.agent")


@compiles_term(Variable)
def _variable(frame: Frame, node: Variable) -> ast.expr:
    template = "V.read() if type(V) is ByName else V" if node.binder.by_name else "V"
    return frame.expression(template, V=frame.build.variable(node.binder))


@compiles_term(terms.Derived)
def _derived(frame: Frame, node: terms.Derived) -> ast.expr:
    declaration = frame.unit.specification.derived[node.function]
    template = "F(SCOPE, ARGUMENTS)"
    if frame.build.optimises and frame.unit.constants.is_worth_a_table(declaration):
        template = "recall(F, SCOPE, (ARGUMENTS,))"
    function = frame.function_name(declaration)
    return frame.expression(template, F=function, ARGUMENTS=frame.terms(node.arguments))


@compiles_term(terms.Operation)
def _operation(frame: Frame, node: terms.Operation) -> ast.expr:
    operator = node.operator
    if operator in ("=", "!="):
        return frame.expression("TRUE if C else FALSE", C=equality(frame, node))
    if operator == "memberof" and (bounds := interval_bounds(node.operands[1])):
        return _operation(
            frame, terms.Operation(node.span, "in-interval", (node.operands[0], *bounds))
        )
    if shortcut := formulas.formula(frame, node) or arithmetic.operation(frame, node):
        return shortcut
    if operator == "Choose" and isinstance(node.operands[0], terms.Comprehension):
        operands = [_first_member(frame, node.operands[0])]
    else:
        operands = frame.terms(node.operands)
    builtin = BUILTINS[operator]
    function = frame.constant(builtin.implementation)
    if operator == "not" and frame.build.optimises:
        template = "FALSE if (T := X) is TRUE else TRUE if T is FALSE else F(T)"
        return frame.expression(template, T=frame.temporary(), X=operands[0], F=function)
    if operator in ("domain", "range"):
        operands = [frame.expression("tabulated(X, SCOPE)", X=operands[0])]
    if builtin.higher_order:
        operands.insert(0, frame.expression("lambda f, values: apply(f, values, SCOPE, SITE)"))
    return frame.expression("F(OPERANDS)", F=function, OPERANDS=operands)


def _first_member(frame: Frame, node: terms.Comprehension) -> ast.expr:
    """Of `{x ∈ S | c}`, a set with no more than its first member: the search stops there."""
    each, item = node.ranges[0], node.items[0]
    is_filter = len(node.ranges) == 1 and isinstance(item, Variable) and item.binder is each.binder
    if node.kind != "set" or each.subsets or not is_filter:
        return frame.term(node)
    if not interval_bounds(each.domain):
        each = replace(each, domain=terms.Operation(each.span, "toSet", (each.domain,)))

    def found(inner: Frame) -> Code:
        holds = is_true(inner, node.condition)
        return inner.code("if C: return make_set((X,))", C=holds, X=inner.term(item))

    def search(inner: Frame) -> Code:
        return for_each(inner, [each], None, found) + inner.code("return EMPTY_SET")

    return frame.computed(node, search)


@compiles_term(terms.Logical)
def _logical(frame: Frame, node: terms.Logical) -> ast.expr:
    left, right = frame.term(node.left), frame.term(node.right)
    template = (_PAST_UNDEF if node.looks_past_undef else _CONNECTIVES)[node.connective]
    return frame.expression(template, T=frame.temporary(), U=frame.temporary(), A=left, B=right)


@compiles_term(terms.Apply)
def _apply(frame: Frame, node: terms.Apply) -> ast.expr:
    return frame.expression(
        "apply(F, (ARGUMENTS,), SCOPE, SITE)",
        F=unevaluated(frame, node.target),
        ARGUMENTS=frame.terms(node.arguments),
    )


@compiles_term(terms.Environment)
def _environment(frame: Frame, node: terms.Environment) -> ast.expr:
    if node.kind == "read":
        path, origin = frame.term(node.arguments[0]), frame.unit.origin_of(node)
        return frame.expression("lines_of(PATH, ORIGIN)", PATH=path, ORIGIN=frame.constant(origin))
    return frame.expression(
        f"environment_{node.kind}(SITE, ARGUMENTS)", ARGUMENTS=frame.terms(node.arguments)
    )


@compiles_term(terms.Conditional)
def _conditional(frame: Frame, node: terms.Conditional) -> ast.expr:
    return frame.expression(
        "A if C else B",
        C=guard(frame, node.condition),
        A=frame.term(node.then),
        B=frame.term(node.otherwise),
    )


@compiles_term(terms.LetTerm)
def _let(frame: Frame, node: terms.LetTerm) -> ast.expr:
    bindings = [
        frame.expression("(V := X)", V=frame.build.variable(each.binder), X=frame.value_of(each))
        for each in node.bindings
    ]
    return frame.expression("(BINDINGS, BODY)[-1]", BINDINGS=bindings, BODY=frame.term(node.body))


@compiles_term(terms.Quantified)
def _quantified(frame: Frame, node: terms.Quantified) -> ast.expr:
    decisive, otherwise = (
        ("if not C: return FALSE", "return TRUE")
        if node.quantifier == "forall"
        else ("if C: return TRUE", "return FALSE")
    )

    def search(inner: Frame) -> Code:
        loop = for_each(
            inner, node.ranges, None, lambda f: f.code(decisive, C=guard(f, node.condition))
        )
        return loop + inner.code(otherwise)

    return frame.computed(node, search)


@compiles_term(terms.Pick)
def _pick(frame: Frame, node: terms.Pick) -> ast.expr:
    def pick(inner: Frame) -> Code:
        choosing = choice(inner, [node.range], node.condition, "picked")
        return choosing + inner.code("return None if picked is NOTHING else picked")

    return frame.computed(node, pick)


@compiles_term(terms.Collection)
def _collection(frame: Frame, node: terms.Collection) -> ast.expr:
    return frame.expression("F((ITEMS,))", F=_MAKERS[node.kind], ITEMS=frame.terms(node.items))


@compiles_term(terms.Comprehension)
def _comprehension(frame: Frame, node: terms.Comprehension) -> ast.expr:
    def add(inner: Frame) -> Code:
        items = inner.terms(node.items)
        return [line for item in items for line in inner.code("items.append(X)", X=item)]

    def collect(inner: Frame) -> Code:
        return inner.code(
            """
            items = []
            LOOP
            return F(items)
            """,
            LOOP=for_each(inner, node.ranges, node.condition, add, is_true),
            F=_MAKERS[node.kind],
        )

    return frame.computed(node, collect)


@compiles_term(terms.Return)
def _return(frame: Frame, node: terms.Return) -> ast.expr:
    def after_body(inner: Frame) -> Code:
        return inner.code(
            """
            dropped = []
            BODY
            provisional = assume(dropped)
            value = X
            provisional.abandon()
            return value
            """,
            BODY=inner.into("dropped").rule(node.body),
            X=inner.term(node.value),
        )

    return returns.without_updates(frame, node) or frame.computed(node, after_body)


@compiles_term(temporal.After)
def _after(frame: Frame, node: temporal.After) -> ast.expr:
    template = "provisional = after_step(); value = X; provisional.abandon(); return value"
    return frame.computed(node, lambda inner: inner.code(template, X=inner.term(node.value)))


@compiles_term(terms.ResultOf)
def _result_of(frame: Frame, node: terms.ResultOf) -> ast.expr:
    def call(inner: Frame) -> Code:
        return inner.code(
            """
            dropped = []
            cleared = clear((KEY,))
            CALL
            return result_of(dropped, KEY, cleared)
            """,
            KEY=plain_key(inner, "result", []),
            CALL=inner.into("dropped").rule(node.call),
        )

    return frame.computed(node, call)


@compiles_term(terms.RuleReference)
def _rule_reference(frame: Frame, node: terms.RuleReference) -> ast.expr:
    return frame.constant(RuleValue(node.name, frame.unit.file))


@compiles_term(terms.FunctionReference)
def _function_reference(frame: Frame, node: terms.FunctionReference) -> ast.expr:
    return frame.constant(FunctionValue(node.name, frame.unit.file))


@compiles_term(terms.Cast)
def _cast(frame: Frame, node: terms.Cast) -> ast.expr:
    return _on_type(frame, node, "cast(X, UNIT, TYPE)")


@compiles_term(terms.HasType)
def _has_type(frame: Frame, node: terms.HasType) -> ast.expr:
    return _on_type(frame, node, "TRUE if fits(X, UNIT, TYPE) else FALSE")


def _on_type(frame: Frame, node: terms.Cast | terms.HasType, template: str) -> ast.expr:
    unit, name = frame.constant(frame.unit), frame.constant(node.type.name)
    return frame.expression(template, X=frame.term(node.value), UNIT=unit, TYPE=name)
