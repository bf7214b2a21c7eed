"""Terms that bind variables, and those whose operator depends on their parts."""

from lipari.core import terms
from lipari.core.nodes import Term, Variable
from lipari.core.terms import Binding, Logical, Operation, Range, Read
from lipari.notations.native.lowering.library import LibraryNames
from lipari.notations.native.lowering.scopes import Handlers
from lipari.notations.native.surface import EvalName, Name


def _is_plain(term: Term) -> bool:
    """Evaluating it costs nothing and cannot fail."""
    if isinstance(term, Read):
        return all(map(_is_plain, term.arguments))
    return isinstance(term, terms.Literal | Variable | terms.Self)


class Terms(LibraryNames):
    def handlers(self) -> Handlers:
        return super().handlers() | {
            Operation: self._operation,
            Logical: self._logical,
            terms.Conditional: self._conditional,
            terms.Collection: self._collection,
            terms.LetTerm: self._let_term,
            terms.Quantified: self._quantified,
            terms.Pick: self._pick,
            terms.Comprehension: self._comprehension,
            terms.Apply: self._apply,
            terms.Fetch: self._fetch,
            EvalName: self.evaluation,
        }

    def _operation(self, operation: Operation) -> Term:
        span, operator = operation.span, operation.operator
        if operator in ("memberof", "notmemberof"):
            element, collection = operation.operands
            test = self.membership(element, collection, operation)
            if test is None:
                return Operation(span, operator, (self.term(element), self.domain(collection)))
            return test if operator == "memberof" else Operation(span, "not", (test,))
        if operator == "double+":
            left, right = operation.operands
            return Operation(span, operator, (self.shown(left), self.shown(right)))
        return Operation(span, operator, self.terms(operation.operands))

    def _logical(self, logical: Logical) -> Term:
        left, right = self.term(logical.left), self.term(logical.right)
        if not self.lipari and _is_plain(right):
            return Operation(logical.span, f"strict-{logical.connective}", (left, right))
        return Logical(logical.span, logical.connective, left, right)

    def guard(self, term: Term) -> Term:
        """A condition. There `undef` is an error in CoreASM, so no connective need be strict."""
        if type(term) is Logical:
            return Logical(
                term.span, term.connective, self.guard(term.left), self.guard(term.right)
            )
        if type(term) is Operation and term.operator == "not":
            return Operation(term.span, "not", (self.guard(term.operands[0]),))
        return self.term(term)

    def optional_guard(self, term: Term | None) -> Term | None:
        return None if term is None else self.guard(term)

    def _conditional(self, term: terms.Conditional) -> Term:
        condition = self.guard(term.condition)
        return terms.Conditional(
            term.span, condition, self.term(term.then), self.term(term.otherwise)
        )

    def _collection(self, collection: terms.Collection) -> Term:
        items = [self._item(item) for item in collection.items]
        return terms.Collection(collection.span, collection.kind, tuple(items))

    def _item(self, item: Term) -> Term:
        """`{Open, Close}` is a set of rules, even while they are abstract."""
        word = self.global_name(item)
        if word in self.declared.rules and word not in self.usage.with_result:
            return self.itself(item)
        return self.term(item)

    def bindings(self, bindings: tuple[Binding, ...]) -> tuple[Binding, ...]:
        return tuple([Binding(b.span, b.binder, self.term(b.value)) for b in bindings])

    def _let_term(self, term: terms.LetTerm) -> Term:
        bindings = self.bindings(term.bindings)
        outer = self.bind(binding.binder for binding in bindings)
        body = self.term(term.body)
        self.variables = outer
        return terms.LetTerm(term.span, bindings, body)

    def enter_ranges(self, ranges: tuple[Range, ...]) -> tuple[Range, ...]:
        """Leaves their variables in scope."""
        lowered = []
        for each in ranges:
            lowered.append(Range(each.span, each.binder, self.domain(each.domain), each.subsets))
            self.bind([each.binder])
        return tuple(lowered)

    def _quantified(self, term: terms.Quantified) -> Term:
        outer = self.variables
        ranges, condition = self.enter_ranges(term.ranges), self.guard(term.condition)
        self.variables = outer
        return terms.Quantified(term.span, term.quantifier, ranges, condition)

    def _pick(self, term: terms.Pick) -> Term:
        outer = self.variables
        (candidates,) = self.enter_ranges((term.range,))
        condition = self.optional_guard(term.condition)
        self.variables = outer
        return terms.Pick(term.span, candidates, condition)

    def _comprehension(self, term: terms.Comprehension) -> Term:
        outer = self.variables
        ranges = self.enter_ranges(term.ranges)
        # No guard: here `undef` only leaves a candidate out, so CoreASM's strictness shows.
        condition = None if term.condition is None else self.term(term.condition)
        items = self.terms(term.items)
        self.variables = outer
        return terms.Comprehension(term.span, term.kind, ranges, condition, items)

    def _apply(self, term: terms.Apply) -> Term:
        target, arguments = self.term(term.target), self.terms(term.arguments)
        return terms.Apply(term.span, target, arguments)

    def _fetch(self, fetch: terms.Fetch) -> Term:
        word = self.global_name(fetch.address)
        if word is not None and word in self.declared.modules:
            return terms.Instantiate(fetch.span, word)
        if word is not None and word[0].isupper() and self.is_free(word):
            hint = self.problems.suggestion(word, self.declared.modules)
            message = (
                f"There is no module `{word}`.{hint or ' A file or URL is written in quotes.'}"
            )
            self.problems.report("not-a-module", message, fetch.address.span)
        return terms.Fetch(fetch.span, self.term(fetch.address))

    def evaluation(self, term: EvalName) -> Term:
        name: Name = term.location
        word = name.name
        is_dynamic = self.is_function(word) or not self.is_declared_term(word)
        if not is_dynamic or word in self.declared.rules or word in self.variables:
            message = f"`eval` reads a location, and `{word}` is none."
            self.problems.report("not-a-location", message, name.name_span)
        ambient = None if term.ambient is None else self.term(term.ambient)
        return terms.Eval(term.span, term.scope, self.read(name), ambient)
