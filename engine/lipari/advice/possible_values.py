"""The few values that a term or a function can have, where the source shows them all."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Final, TypeAlias

from lipari.advice.census import Census
from lipari.core import terms
from lipari.core.nodes import Binder, Node, Term, Variable
from lipari.core.specification import FunctionDeclaration, RuleDeclaration
from lipari.values.atoms import Constant, Value

Values: TypeAlias = tuple[Value, ...] | None
"""In the order of the source. None if there may be others."""

_MOST: Final = 256


def members_of(collection: Term) -> Values:
    if isinstance(collection, terms.Collection) and collection.kind != "map":
        literals = [each.value for each in collection.items if isinstance(each, terms.Literal)]
        return tuple(literals) if len(literals) == len(collection.items) <= _MOST else None
    return None


class PossibleValues:
    def __init__(self, census: Census) -> None:
        self._census, self._specification = census, census.specification
        self._known: dict[Node, Values] = {}

    def is_input(self, function: str) -> bool:
        declared = self._specification.functions.get(function)
        return declared is not None and declared.kind == "monitored" and declared.tick is None

    @cached_property
    def enumerations(self) -> dict[str, tuple[Value, ...]]:
        declared = self._specification.enumerations
        return {name: tuple(map(Constant, each.members)) for name, each in declared.items()}

    def of_type(self, function: str) -> Values:
        declared = self._specification.functions.get(function)
        values = declared.range if declared else None
        if isinstance(values, terms.TypeName):
            return self.enumerations.get(values.name)
        return None if values is None else members_of(values)

    def first(self, function: str) -> Values:
        """What its locations start with."""
        declared = self._specification.functions.get(function)
        if declared is None or declared.initial is None:
            return (None,)
        initial = declared.initial
        if not _is_table(declared):
            return self.of(initial)
        if not isinstance(initial, terms.Collection | terms.Comprehension):
            return None
        listed = self._any(initial.items[1::2] if initial.kind == "map" else initial.items)
        return None if listed is None else (*listed, None)

    def assigned(self, function: str) -> Values:
        census, declared = self._census, self._specification.functions.get(function)
        is_open = function in census.written_unseen or (declared and declared.kind == "monitored")
        if is_open or not census.is_whole:
            return None
        return self._any([write.value for write in census.writes.get(function, ())])

    def of(self, term: Term | None) -> Values:
        if term is None:
            return None
        if isinstance(term, terms.Literal):
            return (term.value,)
        origin = term.binder if isinstance(term, Variable) else term
        if origin not in self._known:
            # A term that leads back to itself is open.
            self._known[origin] = None
            self._known[origin] = self._of(origin)
        return self._known[origin]

    def _of(self, node: Node) -> Values:
        match node:
            case terms.Conditional():
                return self._any(_branches(node))
            case terms.LetTerm():
                return self.of(node.body)
            case terms.Derived(function=name):
                return self.of(self._specification.derived[name].body)
            case terms.Pick():
                members = members_of(node.range.domain)
                return members and (members if node.condition is None else (*members, None))
            case Binder():
                return self._of_variable(node)
        return None

    def _of_variable(self, binder: Binder) -> Values:
        match self._census.parents.get(binder):
            case terms.Binding(value=value):
                return self.of(value)
            case terms.Range(domain=domain, subsets=False):
                return members_of(domain)
            case RuleDeclaration(name=name) if name not in self._census.started_elsewhere:
                return self._any(self._census.arguments.get(binder, ()))
        return None

    def _any(self, sources: Iterable[Term | None]) -> Values:
        found: dict[Value, None] = {}
        for values in map(self.of, sources):
            if values is None or len(found) > _MOST:
                return None
            found.update(dict.fromkeys(values))
        return tuple(found)


def _branches(chain: Term | None) -> Iterator[Term | None]:
    """Of a whole chain of `else if`, or each link would list all that come after it."""
    while isinstance(chain, terms.Conditional):
        yield chain.then
        chain = chain.otherwise
    yield chain


def _is_table(function: FunctionDeclaration) -> bool:
    return bool(function.domain) and not function.parameters
