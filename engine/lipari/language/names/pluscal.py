"""The names of PlusCal, from its syntax: macros, labels and `LET` are not in the core tree."""

from collections import ChainMap
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath
from typing import TypeAlias

from lipari.core.limits import Limits
from lipari.core.nodes import Node, children, descendants
from lipari.core.source import Span
from lipari.core.specification import Specification
from lipari.language.answers import Kind, Role
from lipari.language.names.index import Index, Symbol
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.parsing.lenient import parse_leniently
from lipari.notations.pluscal.syntax import Body, Definition, Module, Use

Scope: TypeAlias = ChainMap[str, Symbol]


class PlusCalNames:
    def __init__(self, index: Index, specification: Specification, limits: Limits) -> None:
        self._index = index
        sources = (index.sources[file] for file in index.own_files)
        found = (parse_leniently(s, limits) for s in sources if s.name.lower().endswith(".tla"))
        self._modules = [module for module in found if module]
        for module in self._modules:
            self._modules += module.inner
        self._claims: dict[str | None, Kind] = {
            **{each.name: "invariant" for each in specification.invariants},
            **{each.name: "property" for each in specification.properties},
        }
        self._instances: dict[str, str] = {}
        self._own: dict[Body, dict[str, Symbol]] = {}
        self._assigned: dict[str, list[bool]] = {}
        """For each macro, which of its parameters it assigns."""

    def mark_all(self) -> None:
        for module in self._modules:
            self._declare_module(module)
        for module in self._modules:
            parts: list[Node] = [*module.assumptions, *module.instances]
            if algorithm := module.algorithm:
                parts += [*algorithm.variables, *algorithm.definitions]
                for body in (*algorithm.macros, *algorithm.procedures, *algorithm.processes):
                    self._mark_body(body)
            for part in (*parts, *module.definitions):
                self._walk(part, ChainMap())
        self._mark_quoted_labels()

    def _declare(self, name: str, kind: Kind, node: Node, parameters: Iterable[str] = ()) -> Symbol:
        span = self._index.find(name, node.span)
        symbol = Symbol(name, kind, span, tuple(parameters))
        if span is not None:
            end = max(part.span.end for part in (node, *children(node)))
            symbol.extent = self._index.extent(span, end)
            self._index.declare(symbol)
        return symbol

    def _declare_shared(self, name: syntax.Name, kind: Kind) -> None:
        """An instance takes over the constants and variables that have the same name outside."""
        alike = [each for each in self._index.globals.get(name.name, ()) if each.kind == kind]
        if alike:
            self._index.mark(self._index.find(name.name, name.span), alike, "declaration")
        else:
            self._declare(name.name, kind, name)

    def _declare_module(self, module: Module) -> None:
        algorithm = module.algorithm
        for name in module.constants:
            self._declare_shared(name, "constant")
        variables = (each.name for each in algorithm.variables) if algorithm else ()
        for name in (*variables, *module.variables):
            self._declare_shared(name, "function")
        for each in (*(algorithm.definitions if algorithm else ()), *module.definitions):
            kind = self._claims.get(each.name, "derived")
            if isinstance(each.body, syntax.Instance):
                kind, self._instances[each.name] = "module", each.body.module
            self._declare(each.name, kind, each, (p.name for p in each.parameters))
        if algorithm:
            groups: Mapping[Kind, tuple[Body, ...]] = {
                "macro": algorithm.macros,
                "rule": algorithm.procedures,
                "agent": algorithm.processes,
            }
            for kind, bodies in groups.items():
                for body in bodies:
                    self._declare_body(body, kind)

    def _declare_body(self, body: Body, kind: Kind) -> None:
        symbol = self._declare(body.name, kind, body, (p.name.name for p in body.parameters))
        own = self._own[body] = {}
        for each in (*body.parameters, *body.variables):
            name = each.name
            if kind == "macro":
                own[name.name] = self._local(name, "parameter", symbol.extent or name.span)
            else:
                own[name.name] = self._declare(name.name, "function", name)
                own[name.name].extent = None
        for label in descendants(body):
            if isinstance(label, syntax.Label):
                own[f"{label.name}:"] = self._declare(label.name, "label", label)

    def _local(self, name: syntax.Name | Definition, kind: Kind, scope: Span) -> Symbol:
        symbol = Symbol(name.name, kind, self._index.find(name.name, name.span), scope=scope)
        if isinstance(name, Definition):
            symbol.parameters = tuple(each.name for each in name.parameters)
        return self._index.declare(symbol) if symbol.definition else symbol

    def _mark_body(self, body: Body) -> None:
        own = self._own[body]
        for part in children(body):
            self._walk(part, ChainMap(own))
        targets = [
            part.variable.span for part in descendants(body) if isinstance(part, syntax.Part)
        ]
        targets += [
            argument.span
            for call in descendants(body)
            if isinstance(call, syntax.MacroCall)
            for argument in self._assigned_by(call)
        ]
        written = {self._index.sources[at.file].text[at.start : at.end] for at in targets}
        self._assigned[body.name] = [each.name.name in written for each in body.parameters]

    def _assigned_by(self, call: syntax.MacroCall) -> Iterable[Use]:
        flags = self._assigned.get(call.name, ())
        for argument, is_assigned in zip(call.arguments, flags, strict=False):
            while isinstance(argument, Use) and argument.name == syntax.APPLICATION:
                argument = argument.arguments[0]
            if is_assigned and isinstance(argument, Use):
                yield argument

    def _use(self, name: str, span: Span, scope: Scope, role: Role, module: str = "") -> None:
        """`module` is that of the instance whose member is meant."""
        alike = [scope[name]] if name in scope else self._index.globals.get(name, [])
        stem = module or PurePosixPath(span.file).stem
        near = [s for s in alike if s.definition and PurePosixPath(s.definition.file).stem == stem]
        if role == "read" and alike and alike[0].kind in ("label", "agent", "rule"):
            role = "mention"
        self._index.mark(self._index.find(name, span), near or alike, role)

    def _walk(self, root: Node, outer: Scope) -> None:
        pending = [(root, outer)]
        while pending:
            node, scope = pending.pop()
            scope = self._entered(node, scope)
            pending += [(part, scope) for part in self._visit(node, scope)]

    def _entered(self, node: Node, scope: Scope) -> Scope:
        names: list[syntax.Name | Definition] = []
        kind: Kind = "variable"
        extent = node.span
        match node:
            case Definition(parameters=parameters, body=body):
                names, kind = [*parameters], "parameter"
                extent = extent._replace(end=max(body.span.end, extent.end))
            case syntax.Binding(bounds=bounds):
                names = [name for bound in bounds for name in bound.names]
            case syntax.Let(definitions=definitions):
                names = [*definitions]
            case syntax.With(bindings=bindings):
                names = [each.name for each in bindings]
        if not names:
            return scope
        return scope.new_child({each.name: self._local(each, kind, extent) for each in names})

    def _visit(self, node: Node, scope: Scope) -> Iterable[Node]:
        """Marks the name that `node` itself uses, and gives the parts that are still to visit."""
        span = node.span
        match node:
            case Use(name=name) if name.replace("_", "a").isalnum():
                self._use(name, span, scope, "read")
            case syntax.Qualified(instance=Use(name=name) as instance, member=member):
                self._use(
                    member.name, member.span, ChainMap(), "read", self._instances.get(name, "")
                )
                return (instance, *member.arguments)
            case syntax.Instance(module=module, substitutions=substitutions):
                for each in substitutions:
                    self._use(each.name, each.span, ChainMap(), "mention", module)
            case syntax.Part(variable=variable, change=change):
                self._use(variable.name, variable.span, scope, "write")
                return (change,)
            case syntax.MacroCall(name=name):
                self._use(name, span, ChainMap(), "call")
                for argument in self._assigned_by(node):
                    self._use(argument.name, argument.span, scope, "write")
            case syntax.Call(procedure=name):
                self._use(name, span, ChainMap(), "call")
            case syntax.Goto(label=name) if f"{name}:" in scope:
                self._index.mark(self._index.find(name, span), [scope[f"{name}:"]], "mention")
        return children(node)

    def _mark_quoted_labels(self) -> None:
        """`pc` holds a label as a string."""
        index = self._index
        for file in index.own_files:
            text = index.text(file)
            for _, start, end in text.strings:
                alike = index.globals.get(text.raw[start + 1 : end - 1], ())
                labels = [each for each in alike if each.kind == "label"]
                index.mark(Span(file, start + 1, end - 1), labels, "mention")
