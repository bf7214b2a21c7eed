"""Rules that bind variables or test a condition, and inline modules."""

from dataclasses import replace

from lipari.core import modular, rules, terms
from lipari.core.nodes import Binder, Rule, Term
from lipari.core.specification import ModuleDeclaration
from lipari.core.terms import Binding
from lipari.notations.native import surface
from lipari.notations.native.lowering.places import Places
from lipari.notations.native.lowering.scopes import Enclosure, Handlers
from lipari.notations.native.surface import Name
from lipari.values.atoms import TRUE


class Rules(Places):
    # The modules whose bodies are being lowered, innermost last.
    _modules: tuple[ModuleDeclaration, ...] = ()

    def handlers(self) -> Handlers:
        return super().handlers() | {
            rules.If: self._if,
            rules.Iterate: self._iterate,
            rules.Let: self._let,
            rules.Forall: self._ranging,
            rules.Choose: self._ranging,
            rules.Import: self._import,
            rules.Local: self._local,
            rules.Try: self._try,
            rules.Print: self._print,
            surface.LetArrow: self._let_arrow,
            surface.Extend: self._extend,
            surface.DebugInfo: self._debug_info,
            surface.PrintToFile: self._print_to_file,
            surface.InlineModule: self._inline_module,
            modular.Control: self._control,
            modular.Accept: self._accept,
            ModuleDeclaration: self.module,
        }

    def optional_rule(self, rule: Rule | None) -> Rule | None:
        return None if rule is None else self.rule(rule)

    def within(self, binders: list[Binder] | tuple[Binder, ...], body: Rule) -> Rule:
        outer = self.bind(binders)
        lowered = self.rule(body)
        self.variables = outer
        return lowered

    def _if(self, rule: rules.If) -> Rule:
        condition, then = self.guard(rule.condition), self.rule(rule.then)
        return rules.If(rule.span, condition, then, self.optional_rule(rule.otherwise))

    def _iterate(self, rule: rules.Iterate) -> Rule:
        return rules.Iterate(rule.span, self.optional_guard(rule.condition), self.rule(rule.body))

    def _let(self, rule: rules.Let) -> Rule:
        fresh = [binding for binding in rule.bindings if self._is_new(binding.value)]
        values = self.bindings(tuple(binding for binding in rule.bindings if binding not in fresh))
        body = self.within([binding.binder for binding in rule.bindings], rule.body)
        for binding in reversed(fresh):
            assert isinstance(binding.value, Name)
            if binding.value.arguments:
                body = self._extension(rule, binding.value.arguments[0], (binding.binder,), body)
            else:
                body = rules.Import(rule.span, (binding.binder,), None, body)
        return rules.Let(rule.span, values, body) if values else body

    def _is_new(self, value: Term) -> bool:
        """`new(U)`, the literature's other way to write `extend`."""
        is_new = isinstance(value, Name) and value.name == "new" and len(value.arguments) <= 1
        return is_new and self.lipari and self.is_free("new")

    def _let_arrow(self, rule: surface.LetArrow) -> Rule:
        calls = [binding for binding in rule.bindings if self.is_call(binding.value)]
        values = self.bindings(tuple(binding for binding in rule.bindings if binding not in calls))
        lowered = [self.call(binding.value, binding.value, None) for binding in calls]
        body = self.within([binding.binder for binding in rule.bindings], rule.body)
        results = []
        for binding, call in zip(calls, lowered, strict=True):
            if not isinstance(call, rules.Call):
                return call
            results.append(rules.ResultBinding(binding.span, binding.binder, call))
        if results:
            body = rules.LetResult(rule.span, tuple(results), body)
        return rules.Let(rule.span, values, body) if values else body

    def _ranging(self, rule: rules.Forall | rules.Choose) -> Rule:
        outer = self.variables
        ranges = self.enter_ranges(rule.ranges)
        condition, body = self.optional_guard(rule.condition), self.rule(rule.body)
        self.variables = outer
        otherwise = self.optional_rule(rule.otherwise)
        return replace(rule, ranges=ranges, condition=condition, body=body, otherwise=otherwise)

    def _import(self, rule: rules.Import) -> Rule:
        return rules.Import(rule.span, rule.binders, None, self.within(rule.binders, rule.body))

    def _extend(self, rule: surface.Extend) -> Rule:
        body = self.within(rule.binders, rule.body)
        return self._extension(rule, rule.universe, rule.binders, body)

    def _extension(
        self, rule: Rule, universe: Term, binders: tuple[Binder, ...], body: Rule
    ) -> Rule:
        word, span = self.global_name(universe), universe.span
        if word is not None and self.is_universe(word):
            return rules.Import(rule.span, binders, word, body)
        if word is not None and not self.usage.is_location(word):
            hint = self.problems.suggestion(word, self.declared.universes)
            return self.refused("not-a-universe", f"`{word}` is not a universe.{hint}", span)
        # A parameter or location that stands for a universe.
        target, outer = self.term(universe), self.bind(binders)
        joins = [
            rules.Assign(
                span,
                terms.Apply(span, target, (self.variable(binder.name, binder.span),)),
                terms.Literal(span, TRUE),
            )
            for binder in binders
        ]
        self.variables = outer
        return rules.Import(rule.span, binders, None, rules.Parallel(rule.span, (*joins, body)))

    def _local(self, rule: rules.Local) -> Rule:
        outer = self.variables
        if self.lipari:
            self.variables = {name: outer[name] for name in outer if name not in rule.functions}
        lowered = self.rebuilt(rule)
        self.variables = outer
        return lowered

    def _try(self, rule: rules.Try) -> Rule:
        lowered = self.rebuilt(rule)
        for place in lowered.places:
            if isinstance(place, terms.Literal | terms.Derived | terms.Operation | terms.ResultOf):
                self.problems.report("not-a-location", "`catch` needs a location here.", place.span)
        return lowered

    def _print(self, rule: rules.Print) -> Rule:
        return rules.Print(rule.span, self.shown(rule.value))

    def _debug_info(self, rule: surface.DebugInfo) -> Rule:
        value = self.shown(rule.value)
        if self.settings.debug_channels.isdisjoint(("ALL", rule.channel)):
            return rules.Skip(rule.span)
        prefix = terms.Literal(rule.span, f"DEBUG INFO ({rule.channel}): ")
        text = terms.Operation(rule.span, self.dialect.operator("+"), (prefix, value))
        return rules.Print(rule.span, text, at_once=True)

    def _print_to_file(self, rule: surface.PrintToFile) -> Rule:
        return self.refused("unsupported-feature", "A model cannot write to a file.", rule.span)

    def _control(self, block: modular.Control) -> Rule:
        outer, self.in_block_test = self.in_block_test, True
        condition, reset = self.optional_guard(block.condition), self.optional_guard(block.reset)
        self.in_block_test = False
        turns = None if block.turns is None else self.term(block.turns)
        members = tuple([self.rule(member) for member in block.members])
        self.in_block_test = outer
        return replace(block, members=members, condition=condition, reset=reset, turns=turns)

    def _accept(self, rule: modular.Accept) -> Rule:
        modules = self._modules[-1:] or self.declared.modules.values()
        was_entry_result = self.result_is_entry_result
        self.result_is_entry_result |= any(
            entry.name == rule.entry and "result" in entry.results
            for module in modules
            for entry in module.entries
        )
        outer = self.bind(rule.parameters)
        guard, body = self.optional_guard(rule.guard), self.rule(rule.body)
        self.variables, self.result_is_entry_result = outer, was_entry_result
        return modular.Accept(rule.span, rule.entry, rule.parameters, guard, body)

    def module(self, module: ModuleDeclaration) -> ModuleDeclaration:
        names: set[str] = set()
        for entry in module.entries:
            if entry.name in names:
                message = f"`{module.name}` already has an entry `{entry.name}`."
                self.problems.report("duplicate-declaration", message, entry.span)
            names.add(entry.name)
        outer = self._modules, self.in_block_test, self.result_is_entry_result
        self._modules += (module,)
        self.in_block_test = self.result_is_entry_result = False
        body = self.rule(module.body)
        self._modules, self.in_block_test, self.result_is_entry_result = outer
        return ModuleDeclaration(module.span, module.name, module.entries, body)

    def _inline_module(self, term: surface.InlineModule) -> Term:
        enclosure = Enclosure(self.variables, self.enclosure)
        self.variables, self.enclosure = {}, enclosure
        self.inline_modules.append(self.module(term.declaration))
        self.variables, self.enclosure = enclosure.variables, enclosure.outer
        captured = tuple(
            Binding(span, Binder(span, name), self.variable(name, span))
            for name, span in enclosure.used.items()
        )
        return terms.Instantiate(term.span, term.declaration.name, captured)
