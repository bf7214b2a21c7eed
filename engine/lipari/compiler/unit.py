"""One specification, with the facts about it that decide what code is generated."""

from functools import cached_property

from lipari.analysis.clashes import Apartness
from lipari.analysis.reach import Reach
from lipari.compiler.constants import UNKNOWN, Constants
from lipari.core import modular, rules, terms
from lipari.core.nodes import Node, Variable
from lipari.core.specification import PROGRAM, FunctionDeclaration, Specification
from lipari.values.atoms import Constant, Value


class Unit:
    def __init__(self, specification: Specification) -> None:
        self.specification = specification
        self.file = specification.file
        self.reach = Reach(specification)
        self.constants = Constants(self.reach)
        self.apartness = Apartness(self.reach)
        self.tried_as_formula: set[Node] = set()

    @cached_property
    def uses_ambients(self) -> bool:
        return bool(self.reach.every(modular.Ambient))

    @cached_property
    def sends_requests(self) -> bool:
        return bool(self.reach.every(terms.Send))

    @cached_property
    def remembers_call_paths(self) -> bool:
        return any(map(_remembers_call_path, self.reach.every(modular.Control)))

    @cached_property
    def locations(self) -> set[str]:
        """The names that are used as dynamic functions somewhere."""
        read = {node.function for node in self.reach.every(terms.Read)}
        return read | set(self.specification.functions)

    @cached_property
    def may_hold_maps(self) -> set[str]:
        """The names that are used without arguments, so that `m(k)` may look into a map."""
        bare = {node.function for node in self.reach.every(terms.Read) if not node.arguments}
        declared = self.specification.functions.values()
        return bare | {f.name for f in declared if f.initial and not (f.domain or f.parameters)}

    @cached_property
    def checked_ranges(self) -> dict[object, str]:
        """The functions whose updates are checked, each with the name of its range."""
        return {
            function.name: function.range.name
            for function in self.specification.functions.values()
            if function.checks_range and isinstance(function.range, terms.TypeName)
        }

    @cached_property
    def enumerations(self) -> dict[str, tuple[Constant, ...]]:
        declared = self.specification.enumerations
        return {name: tuple(map(Constant, declared[name].members)) for name in declared}

    @cached_property
    def constant_first_values(self) -> dict[object, tuple[int, Value]]:
        """The functions whose locations all start with one literal: their arity, and that value."""
        found: dict[object, tuple[int, Value]] = {}
        for each in self.specification.functions.values():
            if each.parameters and each.initial and not self.uses_ambients:
                value = self.constants.folded(each.initial)
                if value is not UNKNOWN:
                    found[each.name] = len(each.parameters), value
        return found

    def starts_alike(self, function: str, arity: int) -> bool:
        return self.constant_first_values.get(function, (None,))[0] == arity

    def may_check_range(self, place: Node) -> bool:
        if isinstance(place, terms.Read):
            return place.function in self.checked_ranges
        return bool(self.checked_ranges) and isinstance(place, Variable | terms.Result)

    def has_ambient(self, function: str) -> bool:
        declaration = self.specification.functions.get(function)
        return function != PROGRAM and (declaration is None or declaration.kind != "static")

    def may_suspend(self, node: Node) -> bool:
        kinds = (modular.Request, modular.Await)
        return self.sends_requests and any(
            isinstance(reached, kinds) or _calls_a_value(reached)
            for reached in self.reach.nodes(node)
        )

    def needs_call_path(self, call: Node) -> bool:
        return self.remembers_call_paths and any(map(_remembers_call_path, self.reach.nodes(call)))

    def origin_of(self, read: terms.Environment) -> str:
        """As in CoreASM, a path starts at the main file. Foreign text stays among its own."""
        return read.span.file if "://" in read.span.file else self.specification.file


def has_first_values(declaration: FunctionDeclaration | None) -> bool:
    """Whether a term gives the first value of each of the function's locations."""
    return bool(declaration and declaration.parameters and declaration.initial)


def _remembers_call_path(node: Node) -> bool:
    return isinstance(node, modular.Control) and node.memory == "call"


def _calls_a_value(node: Node) -> bool:
    return isinstance(node, rules.Call) and not isinstance(node.rule, str)
