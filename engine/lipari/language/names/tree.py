"""The names that the core tree declares and uses."""

from collections import defaultdict
from collections.abc import Sequence

from lipari.analysis.access import assigned_places
from lipari.analysis.reach import Reach
from lipari.core import modular, rules, terms
from lipari.core import specification as core
from lipari.core.nodes import Binder, Node, Rule, Term, Variable, children
from lipari.core.source import Span
from lipari.core.specification import Specification, written_name
from lipari.core.temporal import Constraint, Formula, Property
from lipari.language.answers import Kind, Role
from lipari.language.names.index import Index, Symbol
from lipari.values.atoms import Constant

_SCOPES = (Rule, Term, Formula, modular.MatchArm)


class TreeNames:
    def __init__(self, index: Index, specification: Specification) -> None:
        self.index, self.specification, self.reach = index, specification, Reach(specification)
        self.declared: dict[Node, Symbol] = {}
        """By declaration or binder."""
        self.terms: dict[str, list[Symbol]] = defaultdict(list)
        self.rules: dict[str, list[Symbol]] = defaultdict(list)
        self.constants: dict[str, list[Symbol]] = defaultdict(list)

    def declare_all(self) -> None:
        specification = self.specification
        agents = {agent.name for agent in specification.agents if agent.name == agent.program}
        for function in specification.functions.values():
            kind: Kind = "input" if function.kind == "monitored" else "function"
            named = [each.name for each in function.parameters if each.name != "_"]
            self._declare(function, function.name, kind, named or [t.name for t in function.domain])
        for derived in specification.derived.values():
            self._declare(derived, derived.name, "derived", [p.name for p in derived.parameters])
        for rule in specification.rules.values():
            kind = "agent" if rule.name in agents else "rule"
            self._declare(rule, rule.name, kind, [each.name for each in rule.parameters])
        for module in specification.modules.values():
            self._declare(module, module.name, "module")
        for universe in specification.universes.values():
            self._declare_members(self._declare(universe, universe.name, "universe"), universe)
        for listed in specification.enumerations.values():
            self._declare_members(self._declare(listed, listed.name, "enum"), listed)
        for data in specification.data_types.values():
            self._declare_tags(self._declare(data, data.name, "data"), data)

    def _declare(
        self, declaration: Node, name: str, kind: Kind, parameters: Sequence[str] = ()
    ) -> Symbol | None:
        span = self.index.find(written_name(name), declaration.span)
        # What a notation declares of its own accord has no text.
        if span is None:
            return None
        symbol = Symbol(written_name(name), kind, span, tuple(parameters))
        symbol.extent = self.extent(declaration)
        self.declared[declaration] = self.index.declare(symbol)
        is_rule = isinstance(declaration, core.RuleDeclaration)
        (self.rules if is_rule else self.terms)[name].append(symbol)
        if kind == "agent":
            self.constants[name].append(symbol)
        return symbol

    def extent(self, declaration: Node) -> Span:
        # In AsmetaL the first value of a function stands far from its declaration.
        is_function = isinstance(declaration, core.FunctionDeclaration)
        parts = () if is_function else children(declaration)
        span = declaration.span
        ends = (part.span.end for part in parts if part.span.file == span.file)
        return self.index.extent(span, max(ends, default=span.end))

    def _declare_members(
        self, owner: Symbol | None, listed: core.UniverseDeclaration | core.EnumerationDeclaration
    ) -> None:
        if owner is not None:
            for name, span in self.index.following(listed.span, listed.members):
                owner.members.append(self.constant(Symbol(name, "constant", span)))

    def _declare_tags(self, owner: Symbol | None, data: core.DataDeclaration) -> None:
        for variant in data.variants:
            if owner and variant.tag and (span := self.index.find(variant.tag, variant.span)):
                fields = tuple(each.name for each in variant.fields)
                owner.members.append(self.constant(Symbol(variant.tag, "tag", span, fields)))

    def constant(self, symbol: Symbol) -> Symbol:
        self.constants[symbol.name].append(symbol)
        return self.index.declare(symbol)

    def declare_claims(self) -> None:
        """The span of a claim is its condition, and its name stands before that."""
        specification = self.specification
        claims: list[core.Invariant | Property | Constraint] = [*specification.invariants]
        for claim in (*claims, *specification.properties, *specification.constraints):
            span = claim.span
            if span.start == span.end or span.file not in self.index.sources:
                continue
            kind: Kind = "invariant" if isinstance(claim, core.Invariant) else "property"
            text = self.index.text(span.file)
            named = next(
                (w for w in text.words_before(span.start, 40) if w.text == claim.name), None
            )
            symbol = Symbol(claim.name or text.start_of(span), kind, named and text.span(named))
            symbol.extent = self.index.extent(symbol.definition or span, span.end)
            if named or not isinstance(claim, Constraint):
                self.index.declare(symbol, is_visible=False)

    def mark_all(self) -> None:
        assigned: list[Binder] = []
        for declaration in self.specification.declarations():
            # Each node, with the construct that its variables belong to, and how it is used.
            pending: list[tuple[Node, Node, Role]] = [(declaration, declaration, "read")]
            while pending:
                node, owner, role = pending.pop()
                if isinstance(node, Binder):
                    self._bind(node, owner)
                    continue
                if role == "write" and isinstance(node, Variable):
                    assigned.append(node.binder)
                self._mark(node, role)
                owner = node if isinstance(node, _SCOPES) else owner
                pending += [(part, owner, use) for part, use in _parts(node, role)]
        self._mark_arguments_for(assigned)

    def _mark_arguments_for(self, assigned: list[Binder]) -> None:
        """An argument is written by the call, if the rule assigns its parameter."""
        seen: set[Binder] = set()
        for binder in assigned:
            for argument in () if binder in seen else self.reach.arguments_for(binder):
                self._mark(argument, "write")
                assigned += [argument.binder] if isinstance(argument, Variable) else []
            seen.add(binder)

    def _variable(self, binder: Binder) -> list[Symbol]:
        if binder not in self.declared:
            span = self.index.find(binder.name, binder.span) or self._group(binder)
            if span is None or binder.name == "_":
                return []
            self.declared[binder] = Symbol(binder.name, "variable", span)
        return [self.declared[binder]]

    def _group(self, binder: Binder) -> Span | None:
        """A named group of a regular expression."""
        file, start, end = binder.span
        source = self.index.sources.get(file)
        at = source.text.find(f"<{binder.name}>", start, end) if source else -1
        return Span(file, at + 1, at + 1 + len(binder.name)) if at >= 0 else None

    def _bind(self, binder: Binder, owner: Node) -> None:
        for symbol in self._variable(binder):
            if symbol.scope is not None:
                continue
            file, start, _ = binder.span
            if isinstance(owner, _SCOPES):
                scope = owner.span
            else:
                scope = Span(file, start, max(part.span.end for part in children(owner)))
            if not isinstance(owner, _SCOPES) or isinstance(owner, modular.Accept):
                symbol.kind = "parameter"
            symbol.scope = scope if isinstance(owner, Term) else self.index.text(file).block(scope)
            self.index.declare(symbol)

    def _mark(self, node: Node, role: Role) -> None:
        index, span = self.index, node.span
        match node:
            case Variable(binder=binder):
                index.mark(index.find(binder.name, span), self._variable(binder), role)
            case modular.Capture(binder=binder):
                index.mark(span, self._variable(binder), "declaration")
            case terms.Read(function=name):
                self._mark_read(name, span, role)
            case terms.Derived(function=name) | terms.Members(universe=name):
                self._use(name, span, self.terms, role)
            case terms.IsMember(universe=name):
                self._use(name, span, self.terms, role)
            case terms.TypeName(name=name) | terms.Instantiate(module=name):
                self._use(name, span, self.terms, "mention")
            case terms.FunctionReference(name=name):
                self._use(name, span, self.terms, "mention")
            case terms.RuleReference(name=name):
                self._use(name, span, self.rules, "mention")
            case rules.Import(universe=str(name)):
                self._use(name, span, self.terms, "write")
            case rules.Call(rule=str(name), result=result):
                after = span._replace(start=max(result.span.end, span.start)) if result else span
                self._use(name, after, self.rules, "call")
            case terms.Literal(value=Constant(name=name)) if word := index.find(name, span):
                known = self.constants.get(name) or index.globals.get(name)
                index.mark(word, known or index.undeclared(name, "constant"), "mention")

    def _use(self, name: str, span: Span, table: dict[str, list[Symbol]], role: Role) -> None:
        self.index.mark(self.index.find(written_name(name), span), table.get(name, ()), role)

    def _mark_read(self, name: str, span: Span, role: Role) -> None:
        index = self.index
        word = index.find(written_name(name), span)
        if word is None or name == core.PROGRAM:
            return
        # An inline module reads the variables around it as locations of its own.
        captured = self._captured(name, word)
        if captured is None and name not in self.terms:
            if index.vocabulary(word.file).needs_declarations:
                return
            self.terms[name] = index.undeclared(name, "location")
        index.mark(word, captured or self.terms[name], role)

    def _captured(self, name: str, word: Span) -> list[Symbol] | None:
        for node in self.reach.every(terms.Instantiate):
            assert isinstance(node, terms.Instantiate)
            if node.span.file == word.file and node.span.start <= word.start < node.span.end:
                for binding in node.captured:
                    if binding.binder.name == name and isinstance(binding.value, Variable):
                        return self._variable(binding.value.binder)
        return None


def _parts(node: Node, role: Role) -> list[tuple[Node, Role]]:
    if isinstance(node, terms.Instantiate):
        return []
    written: tuple[Node, ...] = assigned_places(node) if isinstance(node, Rule) else ()
    if role == "write" and isinstance(node, terms.Eval | terms.Apply):
        written = (node.read if isinstance(node, terms.Eval) else node.target,)
    return [(part, "write" if part in written else "read") for part in children(node)]
