"""Modules, requests and their answers."""

import ast
from dataclasses import replace

from lipari.compiler.calls import place_name
from lipari.compiler.conditions import is_true
from lipari.compiler.frame import Frame, compiles_rule, compiles_term
from lipari.compiler.locations import gives_a_key, place
from lipari.compiler.templates import Code
from lipari.core import modular, terms
from lipari.core.nodes import Term, Variable


@compiles_term(terms.Instantiate)
def _instantiate(frame: Frame, node: terms.Instantiate) -> ast.expr:
    captured = [
        frame.expression(
            "(NAME, X)", NAME=frame.constant(each.binder.name), X=frame.term(each.value)
        )
        for each in node.captured
    ]
    return frame.expression(
        "instantiate(UNIT, NAME, (CAPTURED,), SITE)",
        UNIT=frame.constant(frame.unit),
        NAME=frame.constant(node.module),
        CAPTURED=captured,
    )


@compiles_term(terms.Fetch)
def _fetch(frame: Frame, node: terms.Fetch) -> ast.expr:
    origin = frame.constant(node.span.file)
    return frame.expression("fetch(X, ORIGIN, SITE)", X=frame.term(node.address), ORIGIN=origin)


def _addressed(frame: Frame, node: terms.Send) -> list[ast.expr]:
    arguments = frame.expression("(ARGUMENTS,)", ARGUMENTS=frame.terms(node.arguments))
    return [frame.term(node.module), frame.constant(node.entry), arguments]


def _places(frame: Frame, into: tuple[Term, ...]) -> list[ast.expr]:
    return [place(frame, each) for each in into]


@compiles_term(terms.Send)
def _send(frame: Frame, node: terms.Send) -> ast.expr:
    return frame.expression("send(REQUEST, SITE)", REQUEST=_addressed(frame, node))


@compiles_term(terms.Completed)
def _completed(frame: Frame, node: terms.Completed) -> ast.expr:
    return frame.expression("FALSE if answer_to(X) is None else TRUE", X=frame.term(node.request))


@compiles_rule(modular.Request)
def _request(frame: Frame, node: modular.Request) -> Code:
    if frame.build.optimises and len(node.into) == 1 and gives_a_key(node.into[0]):
        return frame.code(
            "R = request(REQUEST, SITE); UPDATES.append((PLACE, R[0] if R else None, SITE))",
            R=frame.temporary(),
            REQUEST=_addressed(frame, node.send),
            PLACE=place(frame, node.into[0]),
        )
    return frame.code(
        "deliver(UPDATES, request(REQUEST, SITE), (PLACES,), SITE)",
        REQUEST=_addressed(frame, node.send),
        PLACES=_places(frame, node.into),
    )


@compiles_rule(modular.Answer)
def _answer(frame: Frame, node: modular.Answer) -> Code:
    return frame.code(
        "deliver(UPDATES, answer_to(X), (PLACES,), SITE)",
        X=frame.term(node.request),
        PLACES=_places(frame, node.into),
    )


@compiles_rule(modular.WhenDone)
def _when_done(frame: Frame, node: modular.WhenDone) -> Code:
    captured = [Variable(node.span, each) for each in frame.unit.reach.free_variables(node.body)]
    return frame.code(
        "when_done(UPDATES, REQUEST, (PLACES,), (UNIT, NAME), (CAPTURED,), SCOPE, SITE)",
        REQUEST=frame.term(node.send),
        PLACES=_places(frame, node.into),
        UNIT=frame.constant(frame.unit.file),
        NAME=frame.constant(place_name(node.span)),
        CAPTURED=frame.terms(captured),
    )


@compiles_rule(modular.Accept)
def _accept(frame: Frame, node: modular.Accept) -> Code:
    served = frame.temporary()
    inner = replace(frame, updates=frame.temporary(), scope=frame.temporary())
    variables = frame.variables(node.parameters)
    pinned = "SCOPE.pinning(SERVED.door.names)" if frame.unit.uses_ambients else "SCOPE"
    admits = frame.constant(None)
    if node.guard:
        admits = frame.expression("lambda VS: C", VS=variables, C=is_true(frame, node.guard))
    return frame.code(
        """
        SERVED = accept(ENTRY, COUNT, ADMITS, SITE)
        if SERVED is not None:
            (VS,) = SERVED.arguments
            INNER_SCOPE = PINNED
            INNER_UPDATES = []
            BODY
            SERVED.finish(UPDATES, INNER_UPDATES)
        """,
        SERVED=served,
        ENTRY=frame.constant(node.entry),
        COUNT=frame.constant(len(variables)),
        ADMITS=admits,
        VS=variables,
        INNER_SCOPE=inner.scope,
        PINNED=frame.expression(pinned, SERVED=served),
        INNER_UPDATES=inner.updates,
        BODY=frame.bound(node.parameters) + inner.rule(node.body),
    )
