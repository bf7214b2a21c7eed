"""Terms, each with its domain."""

import re
from collections.abc import Sequence
from typing import Final

from lipari.core import terms
from lipari.core.nodes import Binder, Term, Variable
from lipari.core.source import Span
from lipari.library.checked import parse_complex
from lipari.notations.asmeta import domains, standard_library, syntax
from lipari.notations.asmeta.domains import ANY, BOOLEAN, COLLECTIONS, UNDEF, Domain, structure
from lipari.notations.asmeta.lowering import built_in, overloads
from lipari.notations.asmeta.lowering.scope import Scope, Typed, failing, operation, unwritten
from lipari.notations.asmeta.names import DomainSymbol, ElementSymbol, FunctionSymbol, RuleSymbol
from lipari.notations.asmeta.temporal_operators import ARITIES
from lipari.values.atoms import TRUE, Constant

_COMPARISONS: Final = ("=", "!=", "<", "<=", ">", ">=")


class TermLowering(Scope):
    def term(self, written: syntax.Phrase) -> Typed:
        match written:
            case syntax.Use():
                return self._use(written)
            case syntax.Literal(span, value, domain):
                return Typed(terms.Literal(span, value), domains.STANDARD[domain])
            case syntax.Bracketed(span, items):
                return self._bracketed(span, items)
            case syntax.DomainName():
                return self._as_set(self.domain(written), written.span)
            case syntax.Listing() | syntax.Comprehension():
                return self._collection(written)
            case syntax.Quantified():
                return self._quantified(written)
            case syntax.RuleValue():
                return self._rule_value(written)
        assert isinstance(written, syntax.If | syntax.Switch | syntax.Let)
        return self._branching(written)

    def condition(self, written: syntax.Term) -> Term:
        return self.require(self.term(written), BOOLEAN, "A condition")

    def guard(self, written: syntax.Term | None) -> Term | None:
        """None for no guard, and for the customary `with true`."""
        term = None if written is None else self.condition(written)
        return None if isinstance(term, terms.Literal) and term.value is TRUE else term

    def _bracketed(self, span: Span, items: Sequence[syntax.Term]) -> Typed:
        parts = [self.term(item) for item in items]
        if len(parts) == 1:
            return parts[0]
        whole = terms.Collection(span, "list", tuple(part.term for part in parts))
        return Typed(whole, structure("Prod", *(part.domain for part in parts)))

    def _as_set(self, domain: Domain, span: Span) -> Typed:
        message = f"{domain} has endlessly many members, which cannot all be visited."
        members = self.members(domain, span) or failing(span, message)
        return Typed(members, structure("Powerset", domain))

    def _use(self, use: syntax.Use) -> Typed:
        name, span = use.name.text, use.span
        if not use.arguments:
            if name[0] == "$" or name in self.variables:
                return self._variable(use.name)
            if elements := self.found(name, ElementSymbol):
                domain = elements[0].domain if len(elements) == 1 else ANY
                return Typed(terms.Literal(span, Constant(name)), domain)
            if self.found(name, DomainSymbol) or name in domains.STANDARD:
                return self._as_set(self.domain(syntax.DomainName(span, name)), span)
        first = use.arguments[0] if use.sign in _COMPARISONS else None
        if isinstance(first, syntax.Use) and first.sign == "not":
            return self._negated_comparison(use, first)
        return self.application(use, [self.term(each) for each in use.arguments])

    def _negated_comparison(self, use: syntax.Use, negation: syntax.Use) -> Typed:
        """`not` binds tighter than `=`, but older models write `not n = 0` for `not(n = 0)`."""
        inner, right = self.term(negation.arguments[0]), self.term(use.arguments[1])
        if domains.distance(inner.domain, BOOLEAN) is not None:
            return self.application(use, [self.application(negation, [inner]), right])
        message = "Today's Asmeta needs parentheses around a comparison after `not`."
        self.problems.report("older-spelling", message, negation.name.span, "hint")
        comparison = use._replace(span=use.span._replace(start=negation.arguments[0].span.start))
        negated = negation._replace(span=use.span)
        return self.application(negated, [self.application(comparison, [inner, right])])

    def _variable(self, name: syntax.Name) -> Typed:
        if (known := self.variables.get(name.text)) is not None:
            holder, domain = known
            if isinstance(holder, str):
                return Typed(terms.Read(name.span, holder), domain)
            return Typed(Variable(name.span, holder), domain)
        if name.text in self.ended:
            message = f"`{name.text}` is used outside the term or rule that binds it."
            self.problems.report("unknown-name", message, name.span, "warning")
            return Typed(failing(name.span, message), ANY)
        near = self.problems.suggestion(name.text, self.variables)
        return self.error("unknown-name", f"Nothing binds `{name.text}` here.{near}", name.span)

    def resolved(
        self, use: syntax.Use, arguments: Sequence[Typed]
    ) -> FunctionSymbol | standard_library.Form | None:
        name, given = use.name.text, tuple([each.domain for each in arguments])
        declared = self.found(name, FunctionSymbol)
        own = overloads.best(declared, given) if declared else None
        standard = overloads.best_form(name, given) if name in standard_library.NAMES else None
        if own and standard:
            # A copy of the library declares its functions, and defines none.
            is_bare = not (own[1].is_dynamic or own[1].definition or own[1].is_element)
            return standard[1] if is_bare or standard[0] < own[0] else own[1]
        return own[1] if own else standard[1] if standard else None

    def application(self, use: syntax.Use, arguments: Sequence[Typed]) -> Typed:
        chosen, span = self.resolved(use, arguments), use.span
        if chosen is None:
            return self._unresolved(use, arguments)
        if isinstance(chosen, standard_library.Form):
            if use.name.text == "self":
                self.mentions.add(domains.AGENT)
            term = built_in.applied(span, use.name.text, chosen.operator, arguments)
            return Typed(term, chosen.codomain)
        self.mentions.add(chosen)
        if chosen.is_element:
            return Typed(terms.Literal(span, Constant(chosen.core)), chosen.codomain)
        kind = terms.Read if chosen.is_dynamic else terms.Derived
        passed = overloads.adapted(arguments, len(chosen.parameters))
        return Typed(kind(span, chosen.core, passed), chosen.codomain)

    def _unresolved(self, use: syntax.Use, arguments: Sequence[Typed]) -> Typed:
        name = use.name.text
        if ARITIES.get(name) == len(arguments) and (
            all(domains.distance(each.domain, BOOLEAN) is not None for each in arguments[:1])
            and (len(name) > 1 or not self.found(name, FunctionSymbol))
        ):
            message = f"`{name}` is a temporal operator, which has no value in a run."
            self.problems.report("not-a-value", message, use.name.span, "warning")
            return Typed(failing(use.span, message), BOOLEAN)
        signatures = [each.parameters for each in self.found(name, FunctionSymbol)]
        signatures += [form.parameters for form in standard_library.forms_of(name)]
        if signatures:
            return overloads.refuse(self, use.name, arguments, signatures, use.sign)
        if not arguments and re.fullmatch(r"i[0-9]{0,99}", name):
            return Typed(terms.Literal(use.span, parse_complex(name)), domains.COMPLEX)
        if name.startswith("r_"):
            message = f"A rule is no term. To pass it as a value, write `<<{name}>>`."
            return self.error("not-a-value", message, use.name.span)
        noun = "element" if name.isupper() else "domain" if name[0].isupper() else "function"
        return self.unknown(use.name, noun, [*standard_library.NAMES, *domains.STANDARD])

    def ranges(self, written: Sequence[syntax.Bound]) -> tuple[terms.Range, ...]:
        """Binds the variables, so that it belongs `inside`."""
        ranges = []
        for variable, collection in written:
            domain = self.term(collection)
            binder = self.bind(variable, self.item_domain(domain))
            span = variable.span._replace(end=collection.span.end)
            ranges.append(terms.Range(span, binder, domain.term))
        return tuple(ranges)

    def _collection(self, written: syntax.Listing | syntax.Comprehension) -> Typed:
        span, kind = written.span, written.kind
        with self.inside():
            is_listed = isinstance(written, syntax.Listing)
            ranges = () if isinstance(written, syntax.Listing) else self.ranges(written.ranges)
            guard = None if isinstance(written, syntax.Listing) else self.guard(written.guard)
            items = [self.term(item) for item in written.items]
        groups = (items[::2], items[1::2]) if kind == "map" else (items,)
        parts = (domains.common(item.domain for item in group) for group in groups)
        domain, listed = structure(COLLECTIONS[kind], *parts), tuple(item.term for item in items)
        if not is_listed:
            return Typed(terms.Comprehension(span, kind, ranges, guard, listed), domain)
        if not (isinstance(written, syntax.Listing) and written.is_range):
            may_be_tuple = self.is_typed_in and kind == "list" and len(items) > 1
            return Typed(terms.Collection(span, kind, listed), ANY if may_be_tuple else domain)
        for item in items:
            self.require(item, domains.REAL, "Each part of a range")
        numbers = operation(span, "number-set" if kind == "set" else "interval", *listed)
        return Typed(
            operation(span, "standard-as-bag", numbers) if kind == "bag" else numbers, domain
        )

    def _quantified(self, written: syntax.Quantified) -> Typed:
        span = written.span
        with self.inside():
            ranges = self.ranges(written.ranges)
            guard = self.guard(written.guard) or terms.Literal(unwritten(span), TRUE)
        if written.quantifier == "unique":
            one = terms.Literal(unwritten(span), 1)
            found = terms.Comprehension(span, "list", ranges, guard, (one,))
            return Typed(
                operation(span, "=", operation(span, "standard-size", found), one), BOOLEAN
            )
        if written.quantifier == "forall":
            return Typed(terms.Quantified(span, "forall", ranges, guard), BOOLEAN)
        return Typed(terms.Quantified(span, "exists", ranges, guard), BOOLEAN)

    def _rule_value(self, written: syntax.RuleValue) -> Typed:
        name, given = written.name, [self.domain(each) for each in written.domains]
        candidates = self.found(name.text, RuleSymbol)
        if not candidates:
            return self.unknown(name, "rule")
        if not given and len(candidates) == 1:
            given = list(candidates[0].parameters)
        if not (chosen := overloads.best(candidates, given)):
            arguments = [
                Typed(terms.Literal(each.span, None), domain)
                for each, domain in zip(written.domains, given, strict=True)
            ]
            return overloads.refuse(self, name, arguments, [each.parameters for each in candidates])
        if chosen[1].definition.is_turbo and given:
            return self.error("not-a-value", "Only a macro rule can be a value.", name.span)
        reference = terms.RuleReference(written.span, chosen[1].core)
        return Typed(reference, structure("Rule", *chosen[1].parameters))

    def _branching(self, written: syntax.If | syntax.Switch | syntax.Let) -> Typed:
        span = written.span
        if isinstance(written, syntax.Let):
            with self.inside():
                bindings = [self.binding(each) for each in written.bindings]
                term, domain = self.term(written.body)
            for binding in reversed(bindings):
                term = terms.LetTerm(span, (binding,), term)
            return Typed(term, domain)
        kept: tuple[terms.Binding, ...] = ()
        if isinstance(written, syntax.If):
            tests, bodies = [self.condition(written.guard)], [written.then]
        else:
            subject, labels = self.compared(written)
            kept, tests = self.tests(subject, labels)
            bodies = [body for _, body in written.cases]
        branches = [self.term(body) for body in bodies]
        nothing = Typed(terms.Literal(unwritten(span), None), UNDEF)
        term, domain = nothing if written.otherwise is None else self.term(written.otherwise)
        for test, branch in reversed(list(zip(tests, branches, strict=True))):
            term = terms.Conditional(span, test, branch.term, term)
            domain = domains.joined(branch.domain, domain) or self._unlike(branch, domain)
        return Typed(terms.LetTerm(span, kept, term) if kept else term, domain)

    def _unlike(self, branch: Typed, later: Domain) -> Domain:
        self.require(branch, later, "Like the branches after it, this one")
        return ANY

    def binding(self, written: syntax.Bound) -> terms.Binding:
        value = self.term(written.term)
        binder = self.bind(written.variable, ANY if value.domain == UNDEF else value.domain)
        return terms.Binding(binder.span._replace(end=written.term.span.end), binder, value.term)

    def compared(self, switch: syntax.Switch) -> tuple[Term, list[Term]]:
        subject = self.term(switch.subject)
        labels = [self.term(label) for label, _ in switch.cases]
        return subject.term, [self.require(each, subject.domain, "This case") for each in labels]

    def tests(
        self, subject: Term, labels: Sequence[Term]
    ) -> tuple[tuple[terms.Binding, ...], list[Term]]:
        """The comparison for each case, and the binding that keeps the subject for them."""
        kept: tuple[terms.Binding, ...] = ()
        if not isinstance(subject, Variable):
            kept = (terms.Binding(subject.span, Binder(subject.span, "$switch"), subject),)
            subject = Variable(subject.span, kept[0].binder)
        return kept, [operation(label.span, "=", subject, label) for label in labels]
