"""`pre(f(a))`, a location's value in the state before. Each step copies `f` to a hidden twin."""

from collections.abc import Sequence
from dataclasses import replace

from lipari.core import rules, terms
from lipari.core.nodes import Binder, Rule, Term, Variable
from lipari.core.specification import FunctionDeclaration, RuleDeclaration
from lipari.notations.asmeta import standard_library, syntax
from lipari.notations.asmeta.lowering.rules import RuleLowering
from lipari.notations.asmeta.lowering.scope import Typed, failing, unwritten
from lipari.notations.asmeta.names import FunctionSymbol


def _twin_of(function: str) -> str:
    return f"$pre:{function}"


class PreviousValues(RuleLowering):
    def application(self, use: syntax.Use, arguments: Sequence[Typed]) -> Typed:
        is_pre = use.name.text == "pre" and len(arguments) == 1
        if not is_pre or not isinstance(self.resolved(use, arguments), standard_library.Form):
            return super().application(use, arguments)
        place, written = arguments[0].term, use.arguments[0]
        named = (
            self.found(written.name.text, FunctionSymbol) if isinstance(written, syntax.Use) else []
        )
        symbol = next(
            (each for each in named if each.core == getattr(place, "function", None)), None
        )
        if symbol is None or not isinstance(place, terms.Read):
            objection = "`pre` takes a location of a dynamic function."
        elif any(self.members(each, use.span) is None for each in symbol.parameters):
            objection = f"`pre` cannot keep `{symbol.name.text}`, whose domain is endless."
        elif self.is_typed_in and symbol not in self.names.remembered:
            objection = (
                f"The model has no `pre` of `{symbol.name.text}`, so a run does not keep it."
            )
        else:
            self.names.remembered[symbol] = None
            twin = terms.Read(use.span, _twin_of(symbol.core), place.arguments)
            return Typed(twin, symbol.codomain)
        self.problems.report("not-a-location", objection, written.span, "warning")
        return Typed(failing(use.span, objection), arguments[0].domain)

    def twins(self) -> dict[str, FunctionDeclaration]:
        """They start as their functions do, except that an input has no value before the run."""
        found = {}
        for symbol in self.names.remembered:
            span, name = unwritten(symbol.name.span), _twin_of(symbol.core)
            binders = tuple(Binder(span, "$_") for _ in symbol.parameters)
            first: Term = terms.Read(span, symbol.core, tuple(Variable(span, b) for b in binders))
            if symbol.kind in ("monitored", "shared"):
                first = terms.Literal(span, None)
            found[name] = FunctionDeclaration(span, name, parameters=binders, initial=first)
        return found

    def remembering(self, main: RuleDeclaration) -> RuleDeclaration:
        if not self.names.remembered:
            return main
        copies = map(self._copy, self.names.remembered)
        return replace(main, body=rules.Parallel(main.body.span, (main.body, *copies)))

    def _copy(self, symbol: FunctionSymbol) -> Rule:
        span = unwritten(symbol.name.span)
        sets = filter(None, (self.members(each, span) for each in symbol.parameters))
        ranges = tuple(terms.Range(span, Binder(span, "$_"), each) for each in sets)
        twin, original = (
            terms.Read(span, name, tuple(Variable(span, each.binder) for each in ranges))
            for name in (_twin_of(symbol.core), symbol.core)
        )
        copy = rules.Assign(span, twin, original)
        return rules.Forall(span, ranges, None, copy) if ranges else copy
