"""Where the value of a term may come from, on whatever path it is reached."""

from functools import cached_property

from lipari.analysis.reach import Reach
from lipari.core import rules, terms
from lipari.core.nodes import Binder, Node, Term, Variable
from lipari.values.order import enumerated


class Origins:
    def __init__(self, reach: Reach) -> None:
        self._reach, self._specification = reach, reach.specification

    def of(self, term: Term) -> list[Term]:
        """Past variables, parameters, derived and static functions, and conditionals."""
        pending, found = [term], []
        seen: set[Node] = {term}
        for current in pending:
            sources = self._sources(current)
            if not sources:
                found.append(current)
            pending += [source for source in sources if source not in seen]
            seen.update(sources)
        return found

    def literals(self, term: Term) -> list[terms.Literal]:
        return [each for each in self.of(term) if isinstance(each, terms.Literal)]

    def members(self, collection: Term) -> list[terms.Literal]:
        found: list[terms.Literal] = []
        for each in self.of(collection):
            if isinstance(each, terms.Collection):
                found += [literal for item in each.items for literal in self.literals(item)]
            elif isinstance(each, terms.Literal):
                found += [terms.Literal(each.span, value) for value in enumerated(each.value) or ()]
        return found

    def _sources(self, term: Term) -> list[Term]:
        match term:
            case Variable(binder=binder):
                return self._reach.arguments_for(binder) or self._bound.get(binder, [])
            case terms.Conditional():
                return [term.then, term.otherwise]
            case terms.LetTerm():
                return [term.body]
            case terms.Pick(range=candidates):
                return self._items(candidates.domain)
            case terms.Derived(function=name):
                return [self._specification.derived[name].body]
            case terms.Read(function=name, arguments=()):
                function = self._specification.functions.get(name)
                if function and function.kind == "static" and function.initial:
                    return [function.initial]
        return []

    def _items(self, domain: Term) -> list[Term]:
        if isinstance(domain, terms.Literal):
            return [terms.Literal(domain.span, value) for value in enumerated(domain.value) or ()]
        return list(domain.items) if isinstance(domain, terms.Collection) else []

    @cached_property
    def _bound(self) -> dict[Binder, list[Term]]:
        bound = {each.binder: [each.value] for each in self._reach.every(terms.Binding)}
        for choice in self._reach.every(rules.Choose):
            bound |= {each.binder: self._items(each.domain) for each in choice.ranges}
        for call in self._reach.every(terms.Derived):
            parameters = self._specification.derived[call.function].parameters
            for parameter, argument in zip(parameters, call.arguments, strict=True):
                bound.setdefault(parameter, []).append(argument)
        return bound
