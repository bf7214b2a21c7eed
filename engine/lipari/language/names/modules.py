"""Modules and their entries, which tie a model to the files that it fetches."""

from collections.abc import Mapping, Sequence

from lipari.analysis.entries import Flow
from lipari.analysis.reach import Reach
from lipari.core import modular, terms
from lipari.core.nodes import Binder, Node, Term, Variable, descendants
from lipari.core.source import Span
from lipari.core.specification import Entry, ModuleDeclaration, Specification
from lipari.language.answers import Role
from lipari.language.names.index import Symbol
from lipari.language.names.tree import TreeNames

# Each specification of a model, with those that it fetches by their addresses.
Fetches = Mapping[Specification, Mapping[str, Specification]]


class ModuleNames:
    def __init__(self, tree: TreeNames, fetches: Fetches) -> None:
        self._tree, self._index, self._fetches = tree, tree.index, fetches
        self._modules: dict[Span, Symbol] = {}
        self._flow = Flow(tree.reach, fetches[tree.specification])

    def mark_all(self) -> None:
        for specification in self._fetches:
            for module in specification.modules.values():
                self._declare(module)
        for specification, fetched in self._fetches.items():
            is_own = specification is self._tree.specification
            self._mark_uses(self._flow if is_own else Flow(Reach(specification), fetched))
        self._index.modules_behind = self._behind

    def _declare(self, module: ModuleDeclaration) -> None:
        if module.span in self._modules:
            return
        own = self._tree.declared.get(module)
        symbol = self._modules[module.span] = own or Symbol(module.name, "module", module.span)
        if own is None:
            symbol.extent = self._tree.extent(module)
            self._index.declare(symbol, is_visible=False)
        for entry in module.entries:
            result = f" into {', '.join(entry.results)}" if entry.results else ""
            member = Symbol(entry.name, "entry", entry.span, entry.parameters, result)
            member.extent = self._index.extent(entry.span, entry.span.end)
            symbol.members.append(self._index.declare(member, is_visible=False))
            if own:
                self._declare_parts(entry)

    def _declare_parts(self, entry: Entry) -> None:
        index = self._index
        found = index.following(entry.span, (*entry.parameters, *entry.results))
        for name, span in found[: len(entry.parameters)]:
            index.declare(Symbol(name, "parameter", span, scope=span), is_visible=False)
        for name, span in found[len(entry.parameters) :]:
            results = self._tree.terms.get(name) or index.undeclared(name, "location")
            index.mark(span, results, "declaration")

    def _mark_uses(self, flow: Flow) -> None:
        index, reach = self._index, flow.reach
        for send in reach.every(terms.Send):
            assert isinstance(send, terms.Send)
            after = send.span._replace(start=send.module.span.end)
            self._mark_entry(send.entry, after, self._held_by(flow, send.module), "call")
        modules = flow.specification.modules.values()
        inside = {node: module for module in modules for node in descendants(module.body)}
        for accept in reach.every(modular.Accept):
            assert isinstance(accept, modular.Accept)
            servers = [inside[accept]] if accept in inside else modules
            symbols = [self._modules[each.span] for each in servers]
            self._mark_entry(accept.entry, accept.span, symbols, "mention")
        if flow is not self._flow:
            written = {place for place, _ in flow.assignments}
            for node in reach.every(terms.Eval):
                if isinstance(node, terms.Eval) and node.scope == "global":
                    name = node.read.function
                    known = self._tree.terms.get(name) or index.undeclared(name, "location")
                    role: Role = "write" if node in written else "read"
                    index.mark(index.find(name, node.read.span), known, role)

    def _mark_entry(self, name: str, span: Span, modules: Sequence[Symbol], role: Role) -> None:
        entries = [entry for each in modules for entry in each.members if entry.name == name]
        index = self._index
        if not entries:
            entries = [s for s in index.symbols if s.kind == "entry" and s.name == name]
        entries = entries or [index.declare(Symbol(name, "entry", None), is_visible=False)]
        index.mark(index.find(name, span), entries, role)

    def _held_by(self, flow: Flow, holder: Term | None) -> list[Symbol]:
        origins = flow.origins(holder) if holder else None
        modules = [each for each in origins or () if isinstance(each, ModuleDeclaration)]
        return [self._modules[each.span] for each in modules] or list(self._modules.values())

    def _behind(self, holder: Symbol | None) -> list[Symbol]:
        term: Term | None = None
        if holder is not None:
            nowhere = Span("", 0, 0)
            declared: Node | None = next(
                (node for node, each in self._tree.declared.items() if each is holder), None
            )
            if isinstance(declared, Binder):
                term = Variable(nowhere, declared)
            else:
                term = (terms.Derived if holder.kind == "derived" else terms.Read)(
                    nowhere, holder.name
                )
        return self._held_by(self._flow, term)
