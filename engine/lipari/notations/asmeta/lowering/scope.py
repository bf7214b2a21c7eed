"""Where in a machine a phrase stands: the names and variables that it sees."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Final, NamedTuple, TypeVar

from lipari.core import nodes, terms
from lipari.core.codes import Code
from lipari.core.nodes import Binder, Term
from lipari.core.source import Span
from lipari.notations.asmeta import domains, syntax
from lipari.notations.asmeta.domains import ANY, UNDEF, Domain, a_value_of
from lipari.notations.asmeta.names import DomainSymbol, FunctionSymbol, Names, Symbol, Visible
from lipari.notations.failing import failing_rule, failing_term
from lipari.notations.problems import Problems
from lipari.values.atoms import FALSE, TRUE, Constant
from lipari.values.sets import make_set

Kind = TypeVar("Kind", bound=Symbol)

_PART_COUNTS: Final = {"Seq": 1, "Powerset": 1, "Bag": 1, "Map": 2}


class Typed(NamedTuple):
    term: Term
    domain: Domain


class Variable(NamedTuple):
    holder: Binder | str
    """A variable that is assigned lives in a hidden location of this name."""
    domain: Domain


def failing(span: Span, message: str) -> Term:
    """A term that is an error only if a run comes to it."""
    return failing_term(span, failing_rule(unwritten(span), message))


def unwritten(span: Span) -> Span:
    """The place of something that the lowering adds, and that nobody wrote."""
    return span._replace(end=span.start)


def operation(span: Span, operator: str, *operands: Term) -> Term:
    return terms.Operation(span, operator, operands)


def part_of(whole: Term, index: int) -> Term:
    if isinstance(whole, terms.Collection) and whole.kind == "list" and index < len(whole.items):
        return whole.items[index]
    return operation(whole.span, "standard-at", whole, terms.Literal(whole.span, index))


class Scope:
    is_typed_in = False
    """The term may hold values as the state shows them, where a tuple looks like a sequence."""

    def __init__(
        self,
        names: Names,
        module: syntax.Module,
        problems: Problems,
        visible: Visible | None = None,
    ) -> None:
        self.names, self.module, self.problems = names, module, problems
        self.visible = names.visible_in(module) if visible is None else visible
        self.variables: dict[str, Variable] = {}
        self.ended: set[str] = set()
        """The variables of this declaration whose scope is over."""
        self.mentions: set[FunctionSymbol | Domain] = set()
        """The functions, and the domains that are part of the state, used so far."""
        self.effects = syntax.Effects()

    def begin(self, effects: syntax.Effects | None = None) -> None:
        """A new declaration starts."""
        self.variables, self.ended, self.mentions = {}, set(), set()
        self.effects = effects or syntax.Effects()

    @contextmanager
    def inside(self) -> Iterator[None]:
        outer = self.variables
        self.variables = dict(outer)
        yield
        self.ended.update(self.variables)
        self.variables = outer

    def bind(self, name: syntax.Name, domain: Domain, *, by_name: bool = False) -> Binder:
        binder = Binder(name.span, name.text, by_name)
        self.variables[name.text] = Variable(binder, domain)
        self.names.variables[binder] = domain
        return binder

    def found(self, name: str, kind: type[Kind]) -> list[Kind]:
        alike = self.visible.get(name)
        return [each for each in alike if isinstance(each, kind)] if alike else []

    def error(self, code: Code, message: str, span: Span) -> Typed:
        """Gives a term that fits everywhere, so that one fault is reported once."""
        self.problems.report(code, message, span)
        return Typed(terms.Literal(span, None), ANY)

    def unknown(self, name: syntax.Name, noun: str, others: Sequence[str] = ()) -> Typed:
        code: Code = "unknown-name"
        if noun in ("rule", "domain"):
            code = "unknown-rule" if noun == "rule" else "unknown-type"
        hider = None if self.visible.get(name.text) else self.names.hider_of(name.text)
        if hider is not None:
            message = f"`{name.text}` is declared in {hider.file}, but is not imported here"
            return self.error(code, f"{message}: see the `export` and `import` lists.", name.span)
        near = self.problems.suggestion(name.text, [*self.visible, *others])
        return self.error(code, f"There is no {noun} `{name.text}`.{near}", name.span)

    def require(self, given: Typed, wanted: Domain, subject: str) -> Term:
        if domains.distance(given.domain, wanted) is None:
            found = a_value_of(given.domain)
            message = f"{subject} must be {a_value_of(wanted)}, but this is {found}."
            self.error("wrong-domain", message, given.term.span)
        return given.term

    def domain(self, written: syntax.DomainName) -> Domain:
        name, parts = written.name, tuple(map(self.domain, written.parts))
        if name in _PART_COUNTS or name in ("Prod", "Rule"):
            count = _PART_COUNTS.get(name)
            if len(parts) == count or name == "Rule" or (name == "Prod" and len(parts) > 1):
                return domains.structure(name, *parts)
            takes = {1: "one domain", 2: "two domains", None: "two or more domains"}[count]
            return self.error("wrong-arity", f"`{name}` takes {takes}.", written.span).domain
        if declared := self.found(name, DomainSymbol):
            return declared[0].domain
        standard = domains.STANDARD.get(name)
        place = syntax.Name(written.span, name)
        return standard or self.unknown(place, "domain", list(domains.STANDARD)).domain

    def members(self, domain: Domain, span: Span) -> Term | None:
        """The set of a domain's values, or None if they are endless."""
        if domain == domains.BOOLEAN:
            return terms.Literal(span, make_set((FALSE, TRUE)))
        if domain.kind == "enum":
            return terms.Literal(span, make_set(map(Constant, self.names.enumerations[domain])))
        if domain in self.names.universes:
            self.mentions.add(domain)
            return terms.Members(span, domain.name)
        if domain in self.names.defined_domains:
            return terms.Derived(span, domain.name)
        if domain.kind not in ("subsetof", "Prod", "Powerset"):
            return None
        sets = [each for part in domain.parts if (each := self.members(part, span)) is not None]
        if len(sets) < len(domain.parts):
            return None
        if domain.kind == "subsetof":
            return sets[0]
        is_power = domain.kind == "Powerset"
        ranges = tuple(terms.Range(span, Binder(span, "$part"), each, is_power) for each in sets)
        parts: tuple[Term, ...] = tuple(nodes.Variable(span, each.binder) for each in ranges)
        item = parts[0] if is_power else terms.Collection(span, "list", parts)
        return terms.Comprehension(span, "set", ranges, None, (item,))

    def item_domain(self, collection: Typed) -> Domain:
        base = collection.domain.base
        if base.kind in ("Powerset", "Seq", "Bag"):
            return ANY if base.parts[0] == UNDEF else base.parts[0]
        if base.kind == "Map":
            return domains.structure("Prod", *base.parts)
        if base.kind != "any":
            found = a_value_of(collection.domain)
            message = f"A variable ranges over a domain or a collection, but this is {found}."
            self.error("wrong-domain", message, collection.term.span)
        return ANY
