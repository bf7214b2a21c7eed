"""Puts the modules of a machine together as one specification."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Final, TypeAlias

from lipari.core import specification as core
from lipari.core import terms
from lipari.core.diagnostics import Note
from lipari.core.nodes import Binder, Term, Variable
from lipari.notations.asmeta import domains, syntax
from lipari.notations.asmeta.domains import Domain
from lipari.notations.asmeta.lowering.agents import dispatcher, program, universes
from lipari.notations.asmeta.lowering.claims import Claims
from lipari.notations.asmeta.lowering.core_types import CoreTypes
from lipari.notations.asmeta.lowering.properties import Lowering
from lipari.notations.asmeta.lowering.scope import (
    failing,
    part_of,
    unwritten,
)
from lipari.notations.asmeta.lowering.signature import declare, defined_function
from lipari.notations.asmeta.names import DomainSymbol, FunctionSymbol, Names, RuleSymbol
from lipari.notations.problems import Problems

Body: TypeAlias = tuple[tuple[Binder, ...], Term]
Mention: TypeAlias = FunctionSymbol | Domain

_TICKS: Final = {
    "mCurrTimeNanosecs": 1,
    "mCurrTimeMillisecs": 10**6,
    "mCurrTimeSecs": 10**9,
    "mCurrTimeMins": 60 * 10**9,
    "mCurrTimeHours": 3600 * 10**9,
}


def _closure(
    first: Iterable[Mention], following: Mapping[Mention, Iterable[Mention]]
) -> Iterator[Mention]:
    found = list(dict.fromkeys(first))
    seen = set(found)
    for each in found:
        yield each
        fresh = set(following.get(each, ())) - seen
        seen |= fresh
        found += fresh


class Assembly:
    def __init__(self, modules: list[syntax.Module], problems: Problems) -> None:
        """The machine itself is the last of the modules."""
        self.names = names = Names(modules[-1])
        declare(modules, names, problems)
        self._problems = problems
        self._scopes = {module: Lowering(names, module, problems) for module in modules}
        for scope in self._scopes.values():
            scope.scopes = self._scopes
        self._main = self._scopes[names.main]
        self._state = next((each for each in names.main.states if each.is_default), None)
        self._symbols = [(module, symbol) for module in modules for symbol in names.own[module]]
        self._derived: dict[str, core.DerivedDeclaration] = {}
        self._types = CoreTypes(self._main, self._derived)
        self._mentions: dict[Mention, set[Mention]] = {}
        self._initial: dict[FunctionSymbol, Body] = {}
        self._listed: dict[Domain, list[str]] = {}

    def specification(self) -> core.Specification:
        self._define()
        self._initialise()
        declared = self._rules()
        claims = Claims()
        for scope in self._scopes.values():
            for claim in scope.module.claims:
                claims.add(scope, claim, lambda: self._reads_input(scope.mentions))  # noqa: B023
        main = self.names.main.main
        agents = [
            core.AgentDeclaration(symbol.name.span, symbol.core, symbol.core)
            for _, symbol in self._symbols
            if isinstance(symbol, RuleSymbol) and symbol.definition is main
        ]
        if main and main.parameters:
            self._main.error("wrong-arity", "The main rule takes no arguments.", main.name.span)
        for agent in agents:
            declared[agent.program] = self._main.remembering(declared[agent.program])
        functions = {each.core: self._function(each) for each in self._dynamic_in_order()}
        return core.Specification(
            self.names.main.file,
            functions=functions | self._main.twins(),
            derived=self._derived,
            rules=declared,
            universes=universes(self.names, self._listed),
            enumerations={
                symbol.core: core.EnumerationDeclaration(symbol.name.span, symbol.core, members)
                for symbol in self._domains()
                if (members := self.names.enumerations.get(symbol.domain))
            },
            agents=tuple(agents),
            invariants=tuple(claims.invariants),
            properties=tuple(claims.properties),
            fairness=tuple(claims.fairness),
            constraints=tuple(claims.constraints),
        )

    def _domains(self) -> list[DomainSymbol]:
        return [symbol for _, symbol in self._symbols if isinstance(symbol, DomainSymbol)]

    def _functions(self) -> list[FunctionSymbol]:
        return [symbol for _, symbol in self._symbols if isinstance(symbol, FunctionSymbol)]

    def _define(self) -> None:
        """What has a definition must be known before any term is lowered."""
        sets: dict[Domain, tuple[Lowering, syntax.Definition]] = {}
        for module, scope in self._scopes.items():
            initial = self._state.definitions if self._state and scope is self._main else []
            for each in (*module.definitions, *(d for d in initial if d.word == "domain")):
                if each.word == "domain":
                    self._note_domain(scope, each, sets, is_initial=each in initial)
                elif symbol := defined_function(scope, each, is_initial=False):
                    if symbol.definition is not None:
                        self._repeated(each.name, symbol.definition[1].name)
                    symbol.definition = module, each
        for domain, (scope, definition) in sets.items():
            scope.begin()
            wanted = domains.structure("Powerset", domain)
            members = scope.require(scope.term(definition.body), wanted, f"The domain {domain}")
            self._mentions[domain] = scope.mentions
            span, name = definition.name.span, domain.name
            self._derived[name] = core.DerivedDeclaration(span, name, (), members, is_type=True)
        fixed = [each for each in self._functions() if not (each.is_dynamic or each.is_element)]
        for symbol in fixed:
            self._derived[symbol.core] = self._definition(symbol)
        users = self._users()
        changing = (each for each in users if not isinstance(each, Domain) and each.is_dynamic)
        dynamic = set(_closure(changing, users))
        varying = dynamic.union(_closure((m for m in users if isinstance(m, Domain)), users))
        for symbol in fixed:
            self._hint_at_kind(symbol, reads_state=symbol in dynamic, may_vary=symbol in varying)

    def _repeated(self, name: syntax.Name, first: syntax.Name) -> None:
        message = f"`{name.text}` is given its value twice. This one counts."
        note = Note("the earlier one", first.span)
        self._problems.report("duplicate-declaration", message, name.span, "warning", note)

    def _note_domain(
        self,
        scope: Lowering,
        definition: syntax.Definition,
        sets: dict[Domain, tuple[Lowering, syntax.Definition]],
        *,
        is_initial: bool,
    ) -> None:
        name, body = definition.name, definition.body
        domain = scope.domain(syntax.DomainName(*name))
        if domain in self.names.universes and (is_initial or domain.kind == "abstract"):
            listed = body.items if isinstance(body, syntax.Listing) else ()
            self._listed[domain] = [
                each.name.text for each in listed if isinstance(each, syntax.Use)
            ]
        elif domain.kind == "subsetof":
            self.names.universes.discard(domain)
            self.names.defined_domains.add(domain)
            sets[domain] = scope, definition
        elif domain.kind != "any":
            message = f"Only a domain that is a `subsetof` another is defined, and {domain} is not."
            scope.error("not-assignable", message, name.span)

    def _definition(self, symbol: FunctionSymbol) -> core.DerivedDeclaration:
        if symbol.definition is None or self._main.is_temporal_function(symbol):
            span = symbol.name.span
            binders = tuple(Binder(span, "$_") for _ in symbol.parameters)
            message = f"`{symbol.name.text}` is declared, but has no definition."
            if symbol.definition is not None:
                self._scopes[symbol.definition[0]].check_formula(symbol.definition[1])
                message = f"`{symbol.name.text}` is a temporal formula, and has no value in a run."
            return core.DerivedDeclaration(span, symbol.core, binders, failing(span, message))
        module, definition = symbol.definition
        body = self._body(self._scopes[module], symbol, definition)
        self._mentions[symbol] = self._scopes[module].mentions
        return core.DerivedDeclaration(definition.name.span, symbol.core, *body)

    def _body(self, scope: Lowering, symbol: FunctionSymbol, definition: syntax.Definition) -> Body:
        scope.begin()
        written = tuple(scope.bind(name, scope.domain(d)) for name, d in definition.parameters)
        subject = f"The value of `{symbol.name.text}`"
        term = scope.require(scope.term(definition.body), symbol.codomain, subject)
        if len(written) == len(symbol.parameters):
            return written, term
        # One variable stands for the tuple of the arguments, or several for its parts.
        span = unwritten(definition.name.span)
        binders = tuple(Binder(span, "$_") for _ in symbol.parameters)
        given: tuple[Term, ...] = tuple(Variable(span, each) for each in binders)
        if len(written) == 1:
            given = (terms.Collection(span, "list", given),)
        else:
            given = tuple(part_of(given[0], index) for index in range(len(written)))
        bindings = tuple(terms.Binding(span, *pair) for pair in zip(written, given, strict=True))
        return binders, terms.LetTerm(term.span, bindings, term)

    def _reads_input(self, mentions: Iterable[Mention]) -> bool:
        return any(
            each.kind in ("monitored", "shared") for each in _closure(mentions, self._mentions)
        )

    def _users(self) -> dict[Mention, list[Mention]]:
        """For each that is mentioned, those whose definitions do so."""
        users: dict[Mention, list[Mention]] = defaultdict(list)
        for user, used in self._mentions.items():
            for each in used:
                users[each].append(user)
        return dict(users)

    def _hint_at_kind(self, symbol: FunctionSymbol, *, reads_state: bool, may_vary: bool) -> None:
        if symbol.definition is None or self._main.is_temporal_function(symbol):
            return
        message = None
        if symbol.kind == "static":
            if reads_state:
                message = "reads the state, so today's Asmeta wants it `derived`"
        elif not may_vary:
            message = "reads no state, so today's Asmeta wants it `static`"
        if message:
            name = symbol.name
            self._problems.report("older-spelling", f"`{name.text}` {message}.", name.span, "hint")

    def _initialise(self) -> None:
        """Every initial state is checked, and the machine's default one is kept."""
        self._needs: dict[FunctionSymbol, list[Mention]] = {}
        for module, scope in self._scopes.items():
            for state in module.states:
                given: dict[FunctionSymbol, syntax.Name] = {}
                for each in (d for d in state.definitions if d.word == "function"):
                    if symbol := defined_function(scope, each, is_initial=True):
                        if given.setdefault(symbol, each.name) is not each.name:
                            self._repeated(each.name, given[symbol])
                        body = self._body(scope, symbol, each)
                        if state is self._state:
                            self._initial[symbol] = body
                            self._needs[symbol] = list(_closure(scope.mentions, self._mentions))
                for domain, call in state.programs if state is not self._state else ():
                    program(scope, domain, call)
        if self.names.main.states and self._state is None:
            message = "No initial state is the `default`, so every location starts as `undef`."
            self._problems.report(
                "missing-init", message, self.names.main.states[0].name.span, "warning"
            )

    def _dynamic_in_order(self) -> Iterable[FunctionSymbol]:
        """Initial values are computed from the top down, so each follows those that it reads."""
        ordered: dict[FunctionSymbol, None] = {}
        entered: set[Mention] = set()

        def add(symbol: Mention) -> None:
            if isinstance(symbol, FunctionSymbol) and symbol.is_dynamic and symbol not in entered:
                entered.add(symbol)
                needs = [
                    each for each in self._needs.get(symbol, ()) if isinstance(each, FunctionSymbol)
                ]
                for each in sorted(needs, key=lambda each: each.name.span):
                    add(each)
                ordered[symbol] = None

        for symbol in (*self._functions(), *self.names.locals):
            add(symbol)
        return ordered

    def _function(self, symbol: FunctionSymbol) -> core.FunctionDeclaration:
        heading, types = symbol.heading, self._types
        is_input = symbol.kind in ("monitored", "shared")
        codomain = (types.exact if is_input else types.nearest)(
            symbol.codomain, heading.codomain.span
        )
        domain: tuple[terms.TypeName, ...] = ()
        # A part of a product would be taken for all of it.
        if heading.domain and (len(symbol.parameters) == 1 or heading.domain.parts):
            written = heading.domain.parts if len(symbol.parameters) > 1 else (heading.domain,)
            domain = tuple(map(types.nearest, symbol.parameters, [each.span for each in written]))
        parameters, initial = self._initial.get(symbol, ((), None))
        return core.FunctionDeclaration(
            symbol.name.span,
            symbol.core,
            "monitored" if is_input else "controlled",
            domain,
            codomain,
            parameters,
            initial,
            checks_range=symbol.codomain.kind == "subsetof" and types.is_declared(symbol.codomain),
            is_shared=symbol.kind == "shared",
            tick=_TICKS.get(symbol.name.text) if is_input and not symbol.parameters else None,
        )

    def _rules(self) -> dict[str, core.RuleDeclaration]:
        declared = {}
        for module, symbol in self._symbols:
            if isinstance(symbol, RuleSymbol):
                declared[symbol.core] = self._scopes[module].declaration(symbol)
        if self._state and self._state.programs:
            declared[core.PROGRAM] = dispatcher(self._main, self._types, self._state)
        return declared
