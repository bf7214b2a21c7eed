"""Domains as the core tree names them, for the run to list and to test their values."""

from typing import Final

from lipari.core import terms
from lipari.core.nodes import Binder, Term, Variable
from lipari.core.source import Span
from lipari.core.specification import DerivedDeclaration
from lipari.notations.asmeta import domains
from lipari.notations.asmeta.domains import Domain
from lipari.notations.asmeta.lowering.scope import Scope, operation, part_of, unwritten

_NEAREST: Final = {
    **{"Boolean": "BOOLEAN", "Natural": "INTEGER", "Integer": "INTEGER", "Real": "NUMBER"},
    **{"Char": "STRING", "String": "STRING", "Complex": "LIST", "Prod": "LIST", "Seq": "LIST"},
    **{"Powerset": "SET", "Bag": "BAG", "Map": "MAP", "Rule": "RULE"},
}


class CoreTypes:
    def __init__(self, scope: Scope, derived: dict[str, DerivedDeclaration]) -> None:
        self._scope, self._names, self._derived = scope, scope.names, derived

    def is_declared(self, domain: Domain) -> bool:
        names = self._names
        return domain.kind == "enum" or domain in names.universes or domain in names.defined_domains

    def nearest(self, domain: Domain, span: Span) -> terms.TypeName:
        """A type that has all the domain's values, and perhaps more."""
        known = next(filter(self.is_declared, domain.lineage()), None)
        base = domain.base
        name = known.name if known else _NEAREST.get(base.name or base.kind, "ELEMENT")
        return terms.TypeName(span, name)

    def exact(self, domain: Domain, span: Span) -> terms.TypeName:
        """For an input, which people give. If need be, a derived function is made for it."""
        base = domain.base
        is_loose = base.parts or base in (domains.NATURAL, domains.CHAR, domains.COMPLEX)
        if not is_loose or base.kind == "Rule" or any(map(self.is_declared, domain.lineage())):
            return self.nearest(domain, span)
        if base not in self._names.made_types:
            name = self._names.made_types[base] = self._names.unique(str(base))
            nowhere = unwritten(span)
            members = self._scope.members(base, nowhere) if base.kind == "Prod" else None
            value = Binder(nowhere, "$value")
            parameters = () if members else (value,)
            body = members or self._test(base, Variable(nowhere, value))
            self._derived[name] = DerivedDeclaration(nowhere, name, parameters, body)
        return terms.TypeName(span, self._names.made_types[base])

    def _test(self, domain: Domain, value: Term) -> Term:
        span = value.span

        def fits(part: Term, wanted: Domain) -> Term:
            return terms.HasType(span, part, self.exact(wanted, span))

        def has_size(size: int) -> Term:
            found = operation(span, "standard-size", value)
            return operation(span, "=", found, terms.Literal(span, size))

        if domain == domains.NATURAL:
            tests = [operation(span, ">=", value, terms.Literal(span, 0))]
        elif domain == domains.CHAR:
            tests = [has_size(1)]
        elif domain.kind == "Prod" or domain == domains.COMPLEX:
            parts = domain.parts or (domains.REAL, domains.REAL)
            tests = [
                has_size(len(parts)),
                *(fits(part_of(value, n), p) for n, p in enumerate(parts)),
            ]
        else:
            item = Binder(span, "$item")
            wanted = (
                domains.structure("Prod", *domain.parts)
                if domain.kind == "Map"
                else domain.parts[0]
            )
            each = fits(Variable(span, item), wanted)
            tests = [terms.Quantified(span, "forall", (terms.Range(span, item, value),), each)]
        test: Term = terms.HasType(span, value, self.nearest(domain, span))
        for further in tests:
            test = terms.Logical(span, "and", test, further)
        return test
