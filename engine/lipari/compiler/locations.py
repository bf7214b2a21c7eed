"""Reading and addressing locations."""

import ast

from lipari.compiler.frame import Frame, compiles_term
from lipari.compiler.unit import has_first_values
from lipari.core import terms
from lipari.core.nodes import Term, Variable
from lipari.core.specification import AGENTS, PROGRAM


def owner(frame: Frame) -> ast.expr:
    return frame.expression("owner" if frame.in_instance else "None")


def plain_key(frame: Frame, function: str, arguments: list[ast.expr]) -> ast.expr:
    """A location that no ambient touches, in the forms of `lipari.runtime.locations`."""
    name = frame.constant(function)
    if frame.in_instance and function not in (AGENTS, PROGRAM):
        return frame.expression("(owner, NAME, ARGUMENTS)", NAME=name, ARGUMENTS=arguments)
    if arguments:
        return frame.expression("(NAME, ARGUMENTS)", NAME=name, ARGUMENTS=arguments)
    return name


def key(frame: Frame, function: str, arguments: list[ast.expr], *, writing: bool) -> ast.expr:
    if not (frame.unit.uses_ambients and frame.unit.has_ambient(function)):
        return plain_key(frame, function, arguments)
    return frame.expression(
        "F(SCOPE, OWNER, NAME, (ARGUMENTS,))",
        F="written_in_ambient" if writing else "in_ambient",
        OWNER=owner(frame),
        NAME=frame.constant(function),
        ARGUMENTS=arguments,
    )


def gives_a_key(node: Term) -> bool:
    """Whether `place` surely gives a key for it, rather than a universe's membership."""
    return isinstance(node, terms.Read | terms.Result | terms.Eval | terms.Members)


def is_place(frame: Frame, node: Term) -> bool:
    if isinstance(node, terms.Read):
        declaration = frame.unit.specification.functions.get(node.function)
        return declaration is None or declaration.kind != "monitored" or declaration.is_shared
    return gives_a_key(node) or isinstance(node, terms.IsMember | terms.Apply)


def place(frame: Frame, node: Term) -> ast.expr:
    here = frame.at(node)
    match node:
        case terms.Read(function=function, arguments=arguments):
            return key(here, function, here.terms(arguments), writing=True)
        case terms.Result(arguments=arguments):
            base = here.expression("RESULT or KEY", KEY=plain_key(here, "result", []))
            if not arguments:
                return base
            return here.expression("extended(KEY, (MORE,))", KEY=base, MORE=here.terms(arguments))
        case terms.Members(universe=universe):
            return plain_key(here, universe, [])
        case terms.IsMember(universe=universe, element=element):
            members = plain_key(here, universe, [])
            return here.expression("Membership(KEY, X)", KEY=members, X=here.term(element))
        case terms.Eval():
            return _past_the_ambient(here, node, "locate_past_ambient")
        case Variable(binder=binder):
            return here.expression("locate(X, (), SCOPE)", X=here.build.variable(binder))
        case terms.Apply(target=target, arguments=arguments):
            template = "locate(X, (ARGUMENTS,), SCOPE)"
            return here.expression(
                template, X=unevaluated(here, target), ARGUMENTS=here.terms(arguments)
            )
    return here.expression("locate(X, (), SCOPE)", X=frame.term(node))


def unevaluated(frame: Frame, node: Term) -> ast.expr:
    """A parameter as what was passed for it; any other term as its value."""
    if isinstance(node, Variable):
        return frame.expression("X", X=frame.build.variable(node.binder))
    return frame.term(node)


def stored_value(frame: Frame, function: str, arguments: list[ast.expr]) -> ast.expr | None:
    """Code that cannot fail, and gives the location's value or else `undef`, if there is such."""
    unit = frame.unit
    declaration = unit.specification.functions.get(function)
    if unit.uses_ambients or (declaration is not None and declaration.kind == "monitored"):
        return None
    where = plain_key(frame, function, arguments)
    if unit.starts_alike(function, len(arguments)):
        first = frame.constant(unit.constant_first_values[function][1])
        return frame.expression("get(KEY, FIRST)", KEY=where, FIRST=first)
    return frame.expression("get(KEY)", KEY=where)


@compiles_term(terms.Read)
def _read(frame: Frame, node: terms.Read) -> ast.expr:
    unit, function = frame.unit, node.function
    declaration = unit.specification.functions.get(function)
    arguments = frame.terms(node.arguments)
    is_input = declaration is not None and declaration.kind == "monitored"
    is_plain = frame.build.optimises and unit.starts_alike(function, len(arguments))
    if is_plain and (value := stored_value(frame, function, arguments)):
        return value
    if is_input or has_first_values(declaration):
        or_first = "T if (T := get(K := KEY)) is not None else read_or_first(K, UNIT, F)"
        return frame.expression(
            "read_input(KEY, UNIT, F, SITE)" if is_input else or_first,
            T=frame.temporary(),
            K=frame.temporary(),
            KEY=key(frame, function, arguments, writing=False),
            UNIT=frame.constant(unit),
            F=frame.constant(declaration),
        )
    if len(arguments) != 1 or function not in unit.may_hold_maps:
        return frame.expression("get(KEY)", KEY=key(frame, function, arguments, writing=False))
    argument = frame.temporary()
    first_use = frame.expression("(A := X)", A=argument, X=arguments[0])
    return frame.expression(
        "T if (T := get(KEY)) is not None else looked_up(get(WHOLE), A)",
        T=frame.temporary(),
        A=argument,
        KEY=key(frame, function, [first_use], writing=False),
        WHOLE=key(frame, function, [], writing=False),
    )


@compiles_term(terms.Result)
def _result(frame: Frame, node: terms.Result) -> ast.expr:
    return frame.expression("get(KEY)", KEY=place(frame, node))


@compiles_term(terms.Members)
def _members(frame: Frame, node: terms.Members) -> ast.expr:
    return frame.expression("get(KEY, EMPTY_SET)", KEY=plain_key(frame, node.universe, []))


@compiles_term(terms.IsMember)
def _is_member(frame: Frame, node: terms.IsMember) -> ast.expr:
    return frame.expression(
        "TRUE if X in get(KEY, EMPTY_SET) else FALSE",
        X=frame.term(node.element),
        KEY=plain_key(frame, node.universe, []),
    )


@compiles_term(terms.Eval)
def _eval(frame: Frame, node: terms.Eval) -> ast.expr:
    return _past_the_ambient(frame, node, "read_past_ambient")


def _past_the_ambient(frame: Frame, node: terms.Eval, reader: str) -> ast.expr:
    name = frame.constant(node.read.function)
    if node.scope == "sorted":
        ambient = frame.expression("in_order(SCOPE.ambient_of(NAME))", NAME=name)
    elif node.ambient is not None:
        ambient = frame.expression("as_ambient(X)", X=frame.term(node.ambient))
    else:
        ambient = frame.constant(None)
    return frame.expression(
        "F(UNIT, NAME, AMBIENT, (ARGUMENTS,), SITE)",
        F=reader,
        UNIT=frame.constant(frame.unit),
        NAME=name,
        AMBIENT=ambient,
        ARGUMENTS=frame.terms(node.read.arguments),
    )
