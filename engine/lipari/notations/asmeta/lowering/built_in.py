"""The terms that the functions of StandardLibrary stand for."""

from collections.abc import Sequence
from typing import Final

from lipari.core import rules, terms
from lipari.core.nodes import Binder, Term, Variable
from lipari.core.source import Span
from lipari.notations.asmeta import domains
from lipari.notations.asmeta.lowering.scope import Typed, failing, operation, part_of, unwritten
from lipari.notations.asmeta.names import SELF
from lipari.notations.asmeta.standard_library import ORDINALS

_COMPLEX_SIGNS: Final = {"plus": "+", "minus": "-", "mult": "*", "div": "/"}
_TEXTS: Final = {domains.REAL: "real-text", domains.COMPLEX: "complex-text"}
_ALWAYS_DEFINED: Final = ("=", "!=", "standard-contains", "standard-allin")


def applied(span: Span, name: str, operator: str, arguments: Sequence[Typed]) -> Term:
    if operator[0] == "!":
        return operation(span, "not", applied(span, name, operator[1:], arguments))
    operands = [each.term for each in arguments]
    if operator == "checkednegate" and isinstance(operands[0], terms.Literal):
        amount = operands[0].value
        if isinstance(amount, int | float):
            return terms.Literal(span, -amount)
    if operator[0] != ":":
        return operation(span, operator, *operands)
    if operator[1:] in ORDINALS:
        return operation(
            span, "standard-at", operands[0], terms.Literal(span, ORDINALS.index(operator[1:]))
        )
    if operator in (":toString", ":print"):
        return text_of(arguments[0]) if name == "toString" else _printing(span, arguments)
    return _spelled_out(span, name, operator[1:], operands)


def _spelled_out(span: Span, name: str, operator: str, operands: list[Term]) -> Term:
    def literal(value: object) -> Term:
        return terms.Literal(unwritten(span), value)

    match operator:
        case "and" | "or" | "implies":
            left, right = operands
            return terms.Logical(span, operator, left, right, not is_defined(left))
        case "isDef" | "isUndef":
            return operation(span, "!=" if name == "isDef" else "=", *operands, literal(None))
        case "isEmpty":
            return operation(span, "=", operation(span, "standard-size", *operands), literal(0))
        case "iszero":
            return operation(span, "=", operation(span, "complex-norm", *operands), literal((0, 0)))
        case "complex":
            both = operands if len(operands) == 2 else [literal(0), *operands]
            return operation(span, "complex", literal(_COMPLEX_SIGNS[name]), *both)
        case "toNatural":
            return operation(span, "checked-natural", operation(span, "parse-integer", *operands))
        case "range":
            last = operation(span, "checked-", operands[1], literal(1))
            return operation(span, "number-set", operands[0], last)
        case "chooseone":
            return terms.Pick(span, terms.Range(span, Binder(span, "$one"), operands[0]), None)
        case "getAgent":
            agent = Binder(span, "$agent")
            text = operation(span, "standard-text", Variable(span, agent))
            agents = terms.Range(span, agent, terms.Members(span, domains.AGENT.name))
            return terms.Pick(span, agents, operation(span, "=", text, *operands))
        case "self":
            return terms.Read(span, SELF)
        case "result":
            return terms.Result(span)
        case "now":
            now = terms.Environment(span, "now")
            if name == "currTimeSecs":
                return operation(span, "checked-idiv", now, literal(1000))
            return operation(span, "checked*", now, literal(10**6)) if "Nano" in name else now
        case "program":
            return failing(span, "`program(…)` can be run as a rule, but has no value.")
    return failing(span, f"`{name}` has no value in a run.")


def is_defined(term: Term) -> bool:
    """Whether a condition is sure to be true or false, and never `undef`."""
    if isinstance(term, terms.Logical):
        return not term.looks_past_undef and is_defined(term.right)
    if isinstance(term, terms.Operation):
        if term.operator == "not":
            return is_defined(term.operands[0])
        return term.operator in _ALWAYS_DEFINED
    is_constant = isinstance(term, terms.Literal) and term.value is not None
    return is_constant or isinstance(term, terms.Quantified)


def text_of(given: Typed) -> Term:
    term, base = given.term, given.domain.base
    if base.kind != "Prod":
        return operation(term.span, _TEXTS.get(base, "standard-text"), term)
    whole = Binder(term.span, "$tuple")
    parts = [
        Typed(part_of(Variable(term.span, whole), n), each) for n, each in enumerate(base.parts)
    ]
    text = _joined(term.span, "(", [text_of(part) for part in parts], ",", ")")
    return terms.LetTerm(term.span, (terms.Binding(term.span, whole, term),), text)


def _joined(span: Span, opening: str, texts: list[Term], comma: str, closing: str) -> Term:
    line: Term = terms.Literal(span, opening)
    for index, text in enumerate(texts, 1):
        after = terms.Literal(span, closing if index == len(texts) else comma)
        line = operation(span, "checked+", operation(span, "checked+", line, text), after)
    return line


def printed_line(span: Span, arguments: Sequence[Typed]) -> Term:
    return _joined(span, "", [text_of(each) for each in arguments], " ", "")


def _printing(span: Span, arguments: Sequence[Typed]) -> Term:
    printing = rules.Print(span, printed_line(span, arguments), at_once=True)
    return terms.Return(span, terms.Literal(span, len(arguments)), printing)
