"""The names of each module: what it extends, declares and defines, as the configuration has it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, partial

from lipari.core import terms
from lipari.core.diagnostics import FileFix
from lipari.core.source import Span
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.lowering.definitions import forwarding
from lipari.notations.pluscal.lowering.expressions import standard_arity
from lipari.notations.pluscal.lowering.scopes import (
    Action,
    Closure,
    Entity,
    Instantiated,
    Known,
    Lacking,
    Scope,
)
from lipari.notations.pluscal.refusals import RefusalError, UnsupportedError
from lipari.notations.pluscal.syntax import Configuration, Definition, Given, Module, Name, Use
from lipari.values.atoms import Constant

Names = dict[str, Entity]


class Modules:
    """`introduce` gives the names that the algorithm adds to the scope of its module, `home`."""

    def __init__(
        self,
        modules: Mapping[str, Module],
        configuration: Configuration,
        home: Module,
        introduce: Callable[[Scope], Names],
    ) -> None:
        self._modules, self._configuration = modules, configuration
        self._home, self._introduce = home, introduce
        self.assumptions: list[tuple[syntax.Expression, Scope]] = []
        self.configured: set[str] = set()
        """The names in the configuration that something has been found for."""
        self._base = Scope()
        self.top = Scope({}, self._base)
        self._has_algorithm = False
        self._unset: dict[str, Name] = {}

    def open(self, main: Module) -> Scope:
        for name, place in self._settings().items():
            if (arity := standard_arity(name)) is not None:
                self._base.names[name] = self._setting(Name(place, name, arity))
        self._fill(main, self.top, None, {})
        return self.top

    def _settings(self) -> dict[str, Span]:
        given = self._configuration.values | self._configuration.replacements
        return {name: each.span for name, each in given.items()}

    def _setting(self, name: Name) -> Entity:
        self.configured.add(name.name)
        if name.name in self._configuration.replacements:
            target = self._configuration.replacements[name.name]
            return Closure(forwarding(name, target), self.top, is_global=True)
        value = self._configuration.values[name.name].body
        if isinstance(value, Given) and value.value is Constant(name.name):
            return Known(terms.Literal(name.span, value.value))
        parameters = forwarding(name, Use(name.span, "")).parameters
        return Closure(Definition(name.span, name.name, parameters, value), self._base, True)

    def _fill(
        self, module: Module, scope: Scope, given: Names | None, opened: dict[str, Names]
    ) -> Names:
        """Gives the names that it exports. In an instance, `given` stands for its declarations."""
        exported: Names = {}
        for name in module.extends:
            if name.name in self._modules and name.name not in opened:
                opened[name.name] = {}
                inner = Scope({}, self._base)
                opened[name.name] = self._fill(self._modules[name.name], inner, given, opened)
            exported |= opened.get(name.name, {})
        exported |= self._declared(module, given)
        definitions = module.definitions
        if module is self._home and module.algorithm and not self._has_algorithm:
            self._has_algorithm = True
            new = self._introduce(scope).items()
            exported |= {k: v for k, v in new if not (isinstance(v, Action) and k in exported)}
            definitions = [*module.algorithm.definitions, *definitions]
        elif module.algorithm:
            exported |= _untranslated(module.algorithm, given or {})
            definitions = [*module.algorithm.definitions, *definitions]
        private: Names = {}
        for definition in definitions:
            names = private if definition in module.local else exported
            names[definition.name] = self._defined(definition, scope)
        scope.names.update(exported | private)
        for instance in module.instances:
            names = self._instantiate(instance, scope)[1]
            scope.names.update(names)
            exported |= {} if instance in module.local else names
        if given is None:
            self.assumptions += [(each, scope) for each in module.assumptions]
        return exported

    def _declared(self, module: Module, given: Names | None) -> Names:
        names: Names = {}
        for name in (*module.constants, *module.variables):
            if given is not None and name.name in given:
                names[name.name] = given[name.name]
            elif name in module.variables:
                what = f"`{name.name}`, which is no variable of the algorithm"
                names[name.name] = Lacking(partial(UnsupportedError, what))
            elif name.name in self._settings():
                names[name.name] = self._setting(name)
            else:
                self._unset[name.name] = name
                names[name.name] = Lacking(partial(self._no_value, name))
        return names

    def _no_value(self, name: Name, _: Span) -> RefusalError:
        configuration = self._configuration
        where = f"in {'' if configuration.exists else 'a file '}{configuration.file}"
        message = (
            f"The constant `{name.name}` has no value. Write `CONSTANT {name.name} = …` {where}."
        )
        refusal = RefusalError("missing-constant", message, name.span)
        if not configuration.exists:
            fix = FileFix(configuration.file, _blank_configuration(self._unset.values()))
            refusal.diagnostic = replace(refusal.diagnostic, file_fix=fix)
        return refusal

    def _defined(self, definition: Definition, scope: Scope) -> Entity:
        name, body = definition.name, definition.body
        if name in self._settings():
            return self._setting(Name(definition.span, name, len(definition.parameters)))
        match body:
            case syntax.Instance() if definition.parameters or body.module not in self._modules:
                return Lacking(partial(UnsupportedError, f"the instance `{name}`"))
            case syntax.Instance():
                return Instantiated(cache(lambda: self._instantiate(body, scope)[0]))
            case syntax.Binding(kind="CHOOSE", bounds=(syntax.Bound(domain=None),)):
                # The usual way to ask for a value that is like no other.
                if isinstance(body.body, Use) and body.body.name in ("\\notin", "~", "#"):
                    return Known(terms.Literal(definition.span, Constant(name)))
        return Closure(definition, scope, is_global=True)

    def _instantiate(self, instance: syntax.Instance, scope: Scope) -> tuple[Scope, Names]:
        inner = Scope({}, self._base)
        if instance.module not in self._modules:
            return inner, {}
        given = dict(scope.names)
        for each in instance.substitutions:
            use, entity = scope.meaning(each.body) or (None, None)
            is_name = use is not None and entity is not None and not use.arguments
            definition = each.body.definition if isinstance(each.body, syntax.Lambda) else each
            given[each.name] = entity if entity and is_name else Closure(definition, scope, True)
        exported = self._fill(self._modules[instance.module], inner, given, {})
        substituted = {each.name for each in instance.substitutions}
        return inner, {name: each for name, each in exported.items() if name not in substituted}


def _blank_configuration(constants: Iterable[Name]) -> str:
    """No value is guessed: a search with a wrong one would prove the wrong thing."""
    lines = (f"CONSTANT {each.name} {'<-' if each.arity else '='} \n" for each in constants)
    return "\\* Give each a value, such as 3, TRUE or {a, b}.\n" + "".join(lines)


def _untranslated(algorithm: syntax.Algorithm, given: Names) -> Names:
    """Of an instance's algorithm only the variables count, which the instance replaces."""
    lacking = Lacking(partial(UnsupportedError, f"a second algorithm, `{algorithm.name}`"))
    own = (each for body in algorithm.processes for each in body.variables)
    variables = ("pc", *(each.name.name for each in (*algorithm.variables, *own)))
    names: Names = dict.fromkeys(
        ("Spec", "Init", "Next", "Termination", "vars", "ProcSet"), lacking
    )
    return names | {name: given.get(name, lacking) for name in variables}
