"""What an AsmetaL signature declares. The core tree keeps neither its domains nor its headings."""

from lipari.core.nodes import Node
from lipari.language.answers import Kind
from lipari.language.names.index import Symbol
from lipari.language.names.tree import TreeNames
from lipari.notations.asmeta import names as written
from lipari.notations.asmeta.phrases import AsmetaPhrases


def declare_signature(tree: TreeNames, phrases: AsmetaPhrases) -> None:
    names, index, specification = phrases.names, tree.index, tree.specification
    visible = names.visible_in(names.main)
    main = names.main.main
    for each in (*(one for own in names.own.values() for one in own), *names.locals):
        span, name = each.name
        symbol = Symbol(name, _kind(each), span, extent=index.extent(span, span.end))
        table, declaration = tree.terms, specification.derived.get(each.core)
        match each:
            case written.ElementSymbol():
                table, symbol.extent = tree.constants, None
            case written.RuleSymbol(definition=rule):
                table = tree.rules
                symbol.kind = "agent" if rule is main else "rule"
                symbol.extent = index.extent(span, rule.body.span.end)
                pairs = zip(rule.parameters, each.parameters, strict=True)
                symbol.parameters = tuple(f"{p.text} in {domain}" for (p, _), domain in pairs)
            case written.FunctionSymbol():
                symbol.parameters = tuple(map(str, each.parameters))
                symbol.result = f" -> {each.codomain}"
                table = tree.constants if each.is_element else table
        if isinstance(each, written.FunctionSymbol | written.DomainSymbol) and declaration:
            _move_to_definition(tree, symbol, declaration)
        table[name if table is tree.constants else each.core].append(symbol)
        is_imported = each in visible.get(name, ()) or each in names.locals
        index.declare(symbol)
        if not is_imported:
            index.hidden.add(symbol)
    _mark_first_values(tree, names)


def _kind(symbol: written.Symbol) -> Kind:
    if isinstance(symbol, written.DomainSymbol):
        return "enum" if symbol.heading.kind == "enum" else "domain"
    if not isinstance(symbol, written.FunctionSymbol) or symbol.is_element:
        return "constant"
    if not symbol.is_dynamic:
        return "derived"
    return "input" if symbol.kind in ("monitored", "shared") else "function"


def _move_to_definition(tree: TreeNames, symbol: Symbol, declaration: Node) -> None:
    if declaration.span != symbol.definition and tree.index.find(symbol.name, declaration.span):
        symbol.heading, symbol.definition = symbol.definition, declaration.span
        symbol.extent = tree.extent(declaration)


def _mark_first_values(tree: TreeNames, names: written.Names) -> None:
    for module in names.own:
        for state in module.states:
            for definition in state.definitions:
                span, name = definition.name
                alike = tree.index.globals.get(name, [])
                fitting = [s for s in alike if len(s.parameters) == len(definition.parameters)]
                tree.index.mark(span, fitting or alike, "write")
