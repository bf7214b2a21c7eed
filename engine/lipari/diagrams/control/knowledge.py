"""What the source tells of a term, supposing that one location has a given value."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from itertools import product
from math import prod
from typing import Final, NamedTuple, TypeAlias

from lipari.core import terms
from lipari.core.nodes import Binder, Node, Term, Variable, children
from lipari.core.source import Span
from lipari.diagrams.model import Machine
from lipari.library.catalogue import BUILTINS
from lipari.values.atoms import FALSE, TRUE, Value, truth
from lipari.values.errors import ModelError
from lipari.values.lists import make_list
from lipari.values.order import enumerated
from lipari.values.sets import make_set

Values: TypeAlias = tuple[Value, ...] | None
"""All that a term may be, or None if that is not known."""

_MOST_VALUES: Final = 256
_MOST_WORK: Final = 400_000
_MOST_WORK_IN_A_MOVE: Final = 60_000
_ON_ANY_VALUES: Final = ("=", "!=", "not", "xor", "memberof", "notmemberof")
_ON_SMALL_NUMBERS: Final = ("<", "<=", ">", ">=", "+", "-", "double+", "double-", "%", "mod")


class Closure(NamedTuple):
    term: Term
    scope: "Scope"


class Known(NamedTuple):
    values: Values
    depends: bool = False
    """It reads the location. That is so or not whatever value is supposed."""


class Scope(NamedTuple):
    now: Values
    """What the location may hold at this point of the move."""
    bound: Mapping[Binder, Closure | Known]
    ambients: tuple[Node, ...] = ()
    result: Closure | None = None
    callers: tuple[str, ...] = ()
    calls: tuple[Span, ...] = ()
    is_in_state: bool = False
    """A test of the location has been passed on the way here."""

    def binding(self, more: Mapping[Binder, Closure | Known]) -> "Scope":
        return self._replace(bound={**self.bound, **more})


UNKNOWN: Final = Known(None)


class TooManyWaysError(Exception):
    """Calls multiply so that following them all would take too long."""


class Knowledge:
    def __init__(self, machine: Machine, function: str) -> None:
        self._specification, self.function = machine.specification, function
        references = machine.reach.every(terms.FunctionReference)
        self.is_passed_around = any(each.name == function for each in references)
        """Any function value may then be this function."""
        self.subject: Hashable = None
        """Which of the function's locations is meant, as `address` gives it."""
        self._work, self._allowed = 0, _MOST_WORK

    def begin_move(self, of: int) -> None:
        """One of that many. If it takes far more than its share, the others would as well."""
        share = min(_MOST_WORK_IN_A_MOVE, 3 * _MOST_WORK // of)
        self._allowed = min(self._work + share, _MOST_WORK)

    def work(self) -> None:
        self._work += 1
        if self._work > self._allowed:
            raise TooManyWaysError

    def resolved(self, term: Term, scope: Scope) -> Closure:
        """What a variable or `result` stands for."""
        while True:
            self.work()
            if isinstance(term, Variable):
                meant = scope.bound.get(term.binder)
                if not isinstance(meant, Closure):
                    break
                now = scope.now if term.binder.by_name else meant.scope.now
                term, scope = meant.term, meant.scope._replace(now=now)
            elif isinstance(term, terms.Result) and scope.result and not term.arguments:
                term, scope = scope.result.term, scope.result.scope._replace(now=scope.now)
            else:
                break
        return Closure(term, scope)

    def address(self, place: Term, outer: Scope) -> Hashable:
        """Equal for two places that surely are the same location of the function; else None."""
        term, scope = self.resolved(place, outer)
        ambients = scope.ambients
        if isinstance(term, terms.Eval):
            ambients = () if term.scope == "global" else (term,)
            term = term.read
        if isinstance(term, terms.Apply):
            target = self.resolved(term.target, scope).term
            name = target.name if isinstance(target, terms.FunctionReference) else None
            is_function = isinstance(target, terms.Read) and target.function == self.function
            if name is None and not is_function and self.is_passed_around:
                return (term,), ()
            name = self.function if is_function else name
        elif isinstance(term, terms.Read):
            name = term.function
        else:
            return None
        if name != self.function:
            return None
        return ambients, tuple([self._shape(each, scope) for each in term.arguments])

    def _shape(self, argument: Term, outer: Scope) -> Hashable:
        term, scope = self.resolved(argument, outer)
        match term:
            case Variable():
                return term.binder
            case terms.Self():
                return "self"
            case terms.Literal(value=value):
                return "literal", value
            case terms.Read(function=name) | terms.Derived(function=name):
                return name, *(self._shape(each, scope) for each in term.arguments)
            case terms.Operation(operator=name):
                return name, *(self._shape(each, scope) for each in term.operands)
        return term

    def value(self, given: Term, outer: Scope) -> Known:
        if type(given) is terms.Literal:
            return Known((given.value,))
        term, scope = self.resolved(given, outer)
        match term:
            case terms.Literal():
                return Known((term.value,))
            case terms.Read() | terms.Eval() | terms.Apply():
                return self._read(term, scope)
            case terms.Operation(operator=operator) if not operator.startswith("strict-"):
                return self._combined(operator, term.operands, scope)
            case terms.Operation() | terms.Logical():
                return self._connective(term, scope)
            case Variable():
                meant = scope.bound.get(term.binder)
                return meant if isinstance(meant, Known) else UNKNOWN
            case terms.Collection(kind="set" | "list" as kind):
                return self._combined(kind, term.items, scope)
            case terms.Conditional():
                return self._conditional(term, scope)
            case terms.LetTerm():
                bound = {each.binder: Closure(each.value, scope) for each in term.bindings}
                return self.value(term.body, scope.binding(bound))
            case terms.Pick(range=candidates, condition=None) if not candidates.subsets:
                return self.members(candidates.domain, scope)
            case terms.Derived(function=name) if name not in scope.callers:
                function = self._specification.derived[name]
                arguments = [Closure(each, scope) for each in term.arguments]
                inner = scope.binding(dict(zip(function.parameters, arguments, strict=True)))
                return self.value(function.body, inner._replace(callers=(*scope.callers, name)))
        return UNKNOWN

    def members(self, collection: Term, scope: Scope) -> Known:
        known = self.value(collection, scope)
        only = known.values[0] if known.values and len(known.values) == 1 else None
        return Known(enumerated(only) or None, known.depends)

    def _read(self, term: Term, scope: Scope) -> Known:
        address = self.address(term, scope)
        if address is not None:
            return Known(scope.now, True) if address == self.subject else UNKNOWN
        if isinstance(term, terms.Read) and not term.arguments:
            declared = self._specification.functions.get(term.function)
            is_static = declared is not None and declared.kind == "static"
            if is_static and declared and isinstance(declared.initial, terms.Literal):
                return Known((declared.initial.value,))
        return UNKNOWN

    def _conditional(self, term: terms.Conditional, scope: Scope) -> Known:
        test = self.value(term.condition, scope)
        then, otherwise = self.value(term.then, scope), self.value(term.otherwise, scope)
        values = either(then.values, otherwise.values)
        if verdict(test) is not None:
            values = then.values if verdict(test) else otherwise.values
        return Known(values, test.depends or then.depends or otherwise.depends)

    def _connective(self, term: Term, scope: Scope) -> Known:
        sides = [self.value(each, scope) for each in children(term) if isinstance(each, Term)]
        left, right = map(verdict, sides)
        if connective(term) == "implies" and left is not None:
            left = not left
        settles = connective(term) != "and"
        values: Values = None
        if settles in (left, right):
            values = (truth(settles),)
        elif None not in (left, right):
            values = (truth(not settles),)
        return Known(values, sides[0].depends or sides[1].depends)

    def _combined(self, operator: str, operands: tuple[Term, ...], scope: Scope) -> Known:
        parts = [self.value(each, scope) for each in operands]
        depends = any(part.depends for part in parts)
        known = [part.values for part in parts if part.values is not None]
        if len(known) == len(parts) and prod(map(len, known)) <= _MOST_VALUES:
            with suppress(ModelError, _UnknownError):
                results = [_applied(operator, each) for each in product(*known)]
                return Known(tuple(dict.fromkeys(results)), depends)
        return Known(None, depends)


class _UnknownError(Exception):
    pass


def _applied(operator: str, operands: tuple[Value, ...]) -> Value:
    """Only what is sure to be cheap: a diagram is drawn at every keystroke."""
    if operator in ("set", "list"):
        return make_set(operands) if operator == "set" else make_list(operands)
    if operator in _ON_ANY_VALUES or (
        operator in _ON_SMALL_NUMBERS and all(type(n) is int and abs(n) < 2**32 for n in operands)
    ):
        return BUILTINS[operator].implementation(*operands)
    raise _UnknownError


def connective(term: Term) -> str | None:
    if isinstance(term, terms.Operation) and term.operator.startswith("strict-"):
        return term.operator.removeprefix("strict-")
    return term.connective if isinstance(term, terms.Logical) else None


def verdict(known: Known) -> bool | None:
    if known.values == (TRUE,):
        return True
    return False if known.values == (FALSE,) else None


def either(first: Values, second: Values) -> Values:
    return None if first is None or second is None else tuple(dict.fromkeys((*first, *second)))
