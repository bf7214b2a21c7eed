"""Makes a specification of the modules and the configuration."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Final, Literal

from lipari.core import temporal, terms
from lipari.core.diagnostics import Diagnostic
from lipari.core.nodes import Term, descendants
from lipari.core.specification import FunctionDeclaration, Invariant, Specification
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.labels import labelled
from lipari.notations.pluscal.lowering.enabling import Enabling
from lipari.notations.pluscal.lowering.expressions import failure
from lipari.notations.pluscal.lowering.formulas import not_the_algorithm
from lipari.notations.pluscal.lowering.modules import Modules
from lipari.notations.pluscal.lowering.scopes import Closure, Known, Scope
from lipari.notations.pluscal.lowering.sets import Size, joined
from lipari.notations.pluscal.macros import Macros
from lipari.notations.pluscal.refusals import RefusalError, UnsupportedError, reporting
from lipari.notations.pluscal.syntax import Algorithm, Configuration, Module, Use
from lipari.notations.problems import Problems
from lipari.values.atoms import TRUE, Constant

_IGNORED: Final = {
    "ALIAS": "a trace shows the variables",
    "POSTCONDITION": "it is not checked",
}
_CONSTRAINTS: Final[dict[str, Literal["state", "step"]]] = {
    "CONSTRAINT": "state",
    "ACTION_CONSTRAINT": "step",
}


class Assembly(Enabling):
    top: Scope
    """That of the module which was named, with the model values."""

    def __init__(self, configuration: Configuration, problems: Problems) -> None:
        super().__init__(problems)
        self._configuration = configuration
        self._unfair_because: UnsupportedError | None = None

    def specification(
        self, file: str, main: Module, home: Module, modules: Mapping[str, Module]
    ) -> Specification | None:
        """`home` is the module with the algorithm."""
        assert home.algorithm is not None
        self.options = home.options
        self.ends_when_done = "noDoneDisjunct" not in home.options
        algorithm = labelled(self._expanded(home.algorithm), home.options, self.problems)
        if self.problems.has_errors:
            return None
        opened = Modules(modules, self._configuration, home, lambda s: self.introduce(algorithm, s))
        self.top = opened.open(main)
        self._check_configuration(opened.configured)
        self.split_functions()
        functions = [*self._assumptions(opened), *self.functions()]
        programs, agents = self.programs()
        self.is_translated = True
        fairness = self._fairness()
        claims = self._invariants(), self._properties(), self._constraints()
        symmetry, view = self._reduction("SYMMETRY"), self._reduction("VIEW")
        if not self.problems.has_errors:
            self._add_unused_definitions()
        self._add_model_values()
        self.is_closed = True
        in_order = sorted(
            self.derived.values(), key=lambda each: (each.span.file == file, each.span)
        )
        return Specification(
            file,
            {each.name: each for each in functions},
            {each.name: each for each in in_order},
            {each.name: each for each in programs},
            agents=tuple(agents),
            schedule="one",
            invariants=claims[0],
            properties=claims[1],
            constraints=claims[2],
            fairness=fairness,
            may_stutter=True,
            symmetry=symmetry,
            view=view,
            deadlock="stuck" if self._configuration.checks_deadlock else "unchecked",
        )

    def _expanded(self, algorithm: Algorithm) -> Algorithm:
        macros = Macros(algorithm.macros, self.problems)
        parts = (part for macro in algorithm.macros[-1:] for part in descendants(macro))
        self.macros_end = max((part.span.end for part in parts), default=0)
        expanded = replace(
            algorithm,
            macros=(),
            procedures=tuple(map(macros.expanded, algorithm.procedures)),
            processes=tuple(map(macros.expanded, algorithm.processes)),
        )
        macros.report_unused()
        return expanded

    def _listed(self, keyword: str) -> list[Use]:
        return list({use.name: use for use in self._configuration.listed.get(keyword, ())}.values())

    def _check_configuration(self, configured: set[str]) -> None:
        for keyword, effect in _IGNORED.items():
            for use in self._listed(keyword):
                message = f"Lipari ignores `{keyword}`: {effect}."
                self.warn(Diagnostic("unsupported-feature", message, use.span))
        for name, setting in (
            self._configuration.values | self._configuration.replacements
        ).items():
            is_model_value = any(
                isinstance(part, syntax.Given) and part.value is Constant(name)
                for part in descendants(setting)
            )
            if name not in configured and not is_model_value:
                hint = self.problems.suggestion(name, self.top.visible())
                message = f"The module has no constant `{name}`.{hint}"
                self.warn(Diagnostic("unknown-name", message, setting.span))

    def _assumptions(self, opened: Modules) -> list[FunctionDeclaration]:
        tests: list[Term] = []
        for assumption, scope in opened.assumptions:
            span = assumption.span
            with reporting(self.problems):
                try:
                    condition = self.term(assumption, scope)
                except UnsupportedError as lack:
                    message = f"This assumption is not checked. {lack}"
                    self.warn(replace(lack.diagnostic, message=message))
                    continue
                broken = failure("This assumption is false for the constants given.", span)
                tests.append(terms.Conditional(span, condition, terms.Literal(span, TRUE), broken))
        if not tests:
            return []
        span = tests[0].span
        initial = joined("and", tests, span)
        return [FunctionDeclaration(span, self.claim("assumed"), "static", initial=initial)]

    def _condition(self, name: Use, *, on_steps: bool = False) -> Term:
        """The body of the definition, so that a report points at it rather than at its name."""
        closure, scope = self.top.lookup(name.name), self.top
        expression: syntax.Expression = name
        if isinstance(closure, Closure) and not closure.definition.parameters:
            expression, scope = closure.definition.body, closure.scope
        span = expression.span
        term = self.action(expression, scope) if on_steps else self.term(name, self.top)
        return replace(term, span=span)

    def _invariants(self) -> tuple[Invariant, ...]:
        found = []
        for name in self._listed("INVARIANT"):
            with reporting(self.problems):
                condition = self._condition(name)
                found.append(Invariant(condition.span, name.name, condition))
        return tuple(found)

    def _constraints(self) -> tuple[temporal.Constraint, ...]:
        found = []
        for keyword, kind in _CONSTRAINTS.items():
            for name in self._listed(keyword):
                with reporting(self.problems):
                    condition = self._condition(name, on_steps=kind == "step")
                    found.append(temporal.Constraint(condition.span, name.name, condition, kind))
        return tuple(found)

    def _reduction(self, keyword: str) -> Term | None:
        names = self._listed(keyword)
        if not names:
            return None
        with reporting(self.problems):
            if len(names) > 1:
                raise RefusalError("syntax", f"There can be only one `{keyword}`.", names[1].span)
            why = "a `PROPERTY` needs every state"
            try:
                with self.attempt():
                    term = self._condition(names[0])
                if not self._listed("PROPERTY"):
                    return term
            except UnsupportedError as lack:
                why = f"it cannot evaluate {lack.what}"
            message = f"Lipari ignores this `{keyword}`, because {why}."
            self.warn(Diagnostic("unsupported-feature", message, names[0].span))
        return None

    def _properties(self) -> tuple[temporal.Property, ...]:
        found = []
        for name in self._listed("PROPERTY"):
            with reporting(self.problems):
                expression, scope = self.unfolded(name, self.top)
                try:
                    if self._unfair_because is not None:
                        raise self._unfair_because
                    with self.attempt():
                        formula = self.formula(expression, scope)
                except UnsupportedError as lack:
                    reason = f"Lipari cannot evaluate {lack.what}"
                    formula = temporal.Unsupported(lack.diagnostic.span, reason)
                found.append(temporal.Property(expression.span, name.name, formula))
        return tuple(found)

    def _fairness(self) -> tuple[temporal.Fairness, ...]:
        found: list[temporal.Fairness] = []
        parts = [(k, use) for k in ("Init", "Next") for use in self._listed(k.upper())]
        with reporting(self.problems):
            for wanted, use in parts:
                if self.translator_name(use, self.top) != wanted:
                    raise not_the_algorithm(use.span)
            if not parts and not self._listed("SPECIFICATION"):
                found += self.declared_fairness()
            for name in self._listed("SPECIFICATION"):
                if self.top.lookup(name.name) is None:
                    self.term(name, self.top)
                for conjunct in self.conjuncts(name, self.top):
                    try:
                        found += self.fairness_in(*conjunct)
                    except UnsupportedError as lack:
                        self._unfair_because = lack
        return tuple(found)

    def _add_unused_definitions(self) -> None:
        """Those that speak of one state, for the outline and for the terms that people type."""
        for name, closure in list(self.top.names.items()):
            if not isinstance(closure, Closure) or closure.definition.span == self.algorithm.span:
                continue
            definition, reached = closure.definition, closure.reached
            if (
                reached.is_temporal
                or reached.is_action
                or any(p.arity for p in definition.parameters)
            ):
                continue
            span = definition.span
            blank = Use(span, name, (syntax.Given(span, TRUE),) * len(definition.parameters))
            try:
                if self.size(blank, self.top) is not Size.ENDLESS:
                    self.lifted(closure, blank, self.top)
            except RefusalError as refusal:
                is_typo = refusal.diagnostic.code in ("unknown-name", "wrong-arity")
                if is_typo and not self.missing_modules:
                    self.warn(refusal.diagnostic)

    def _add_model_values(self) -> None:
        parts = (p for value in self._configuration.values.values() for p in descendants(value))
        values = (part for part in parts if isinstance(part, syntax.Given))
        self.top = self.top.inner(
            {
                str(each.value): Known(terms.Literal(each.span, each.value))
                for each in values
                if isinstance(each.value, Constant) and not self.top.lookup(str(each.value))
            }
        )
