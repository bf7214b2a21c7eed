"""Declares what each module's headings name, and matches the definitions to them."""

from lipari.core import terms
from lipari.core.diagnostics import Note
from lipari.notations.asmeta import domains, syntax
from lipari.notations.asmeta.domains import Domain
from lipari.notations.asmeta.lowering import overloads
from lipari.notations.asmeta.lowering.properties import Lowering
from lipari.notations.asmeta.lowering.scope import Scope, Typed
from lipari.notations.asmeta.names import (
    DomainSymbol,
    ElementSymbol,
    FunctionSymbol,
    Names,
    RuleSymbol,
    Symbol,
)
from lipari.notations.problems import Problems


def declare(modules: list[syntax.Module], names: Names, problems: Problems) -> None:
    """Domains come first, in all modules, since modules may import one another."""
    for module in modules:
        scope = Lowering(names, module, problems)
        # A subset may come before its parent.
        for heading in sorted(module.domains, key=lambda each: each.parent is not None):
            _declare_domain(scope, heading)
    # The machine's own functions get the plain names.
    for module in reversed(modules):
        scope = Lowering(names, module, problems)
        for function in module.functions:
            _add(scope, scope.function_symbol(function))
        for rule in module.rules:
            parameters = tuple(scope.domain(domain) for _, domain in rule.parameters)
            returns = domains.ANY if rule.returns is None else scope.domain(rule.returns)
            _add(
                scope,
                RuleSymbol(rule.name, names.unique(rule.name.text), parameters, returns, rule),
            )
    _follow_calls([rule for module in modules for rule in module.rules], names)


def _add(scope: Scope, symbol: Symbol) -> None:
    own, name = scope.names.own[scope.module], symbol.name
    for other in scope.visible.get(name.text, ()):
        if other.name.span.file == name.span.file and _is_repeated(symbol, other):
            note = Note("the first declaration", other.name.span)
            message = f"`{name.text}` is declared twice."
            scope.problems.report("duplicate-declaration", message, name.span, "error", note)
            return
    own.append(symbol)
    scope.visible[name.text].insert(0, symbol)


def _is_repeated(symbol: Symbol, other: Symbol) -> bool:
    if isinstance(symbol, FunctionSymbol):
        return isinstance(other, FunctionSymbol) and symbol.domain == other.domain
    if isinstance(symbol, RuleSymbol):
        return isinstance(other, RuleSymbol) and symbol.parameters == other.parameters
    if isinstance(symbol, ElementSymbol):
        return isinstance(other, ElementSymbol) and symbol.domain == other.domain
    return isinstance(other, DomainSymbol)


def _declare_domain(scope: Scope, heading: syntax.DomainHeading) -> None:
    names, name = scope.names, heading.name
    standard = domains.STANDARD.get(name.text)
    if heading.kind == "anydomain":
        domain = Domain("any", name.text)
    elif standard and standard.kind == heading.kind:
        domain = standard
    elif heading.parent is not None:
        domain = Domain("subsetof", names.unique(name.text), (scope.domain(heading.parent),))
    else:
        domain = Domain(heading.kind, names.unique(name.text))
    _add(scope, DomainSymbol(name, domain.name, domain, heading))
    if domain.base.kind == "abstract":
        names.universes.add(domain)
    if heading.kind == "enum":
        names.enumerations[domain] = tuple(element.text for element in heading.elements)
    for element in heading.elements:
        _add(scope, ElementSymbol(element, element.text, domain))


def _follow_calls(rules: list[syntax.RuleDefinition], names: Names) -> None:
    """Passes on to callers that a rule sets `result`, or assigns one of its parameters."""
    callers: dict[str, list[tuple[syntax.RuleDefinition, syntax.Call]]] = {}
    for rule in rules:
        for call in rule.effects.calls:
            assert isinstance(call.callee, syntax.Name)
            callers.setdefault(call.callee.text, []).append((rule, call))
    pending = list(rules)
    while pending:
        callee = pending.pop()
        if callee.effects.has_result:
            names.rules_with_result.add(callee.name.text)
        for caller, call in callers.get(callee.name.text, ()):
            effects = caller.effects
            before = effects.has_result, len(effects.assigned)
            effects.has_result |= callee.effects.has_result and call.result is None
            for (parameter, _), given in zip(callee.parameters, call.arguments, strict=False):
                is_assigned = parameter.text in callee.effects.assigned and not callee.is_turbo
                if is_assigned and isinstance(given, syntax.Use):
                    effects.assigned.add(given.name.text)
            if before != (effects.has_result, len(effects.assigned)):
                pending.append(caller)


def defined_function(
    scope: Scope, definition: syntax.Definition, *, is_initial: bool
) -> FunctionSymbol | None:
    """The function that a definition, or an initial value, is for."""
    name = definition.name
    candidates = scope.found(name.text, FunctionSymbol)
    given = [scope.domain(domain) for _, domain in definition.parameters]
    suitable = [each for each in candidates if each.is_dynamic == is_initial]
    if chosen := overloads.best(suitable, given):
        return chosen[1]
    if not candidates:
        scope.unknown(name, "function")
    elif suitable:
        arguments = [
            Typed(terms.Literal(written.span, None), domain)
            for (_, written), domain in zip(definition.parameters, given, strict=True)
        ]
        overloads.refuse(scope, name, arguments, [each.parameters for each in suitable])
    else:
        section = "`definitions:`" if is_initial else "`default init`"
        message = f"`{name.text}` is {candidates[0].kind}, so it gets its value under {section}."
        scope.error("not-assignable", message, name.span)
    return None
