"""All the code of one run. Each declaration is compiled when it is first called."""

import ast
from collections.abc import Callable
from itertools import count
from types import FrameType
from typing import Any, Final

from lipari.compiler import calls, control, locations, patterns, rules, services, terms, timed
from lipari.compiler.composition import one_call_deeper
from lipari.compiler.frame import Frame, Site
from lipari.compiler.templates import Code
from lipari.compiler.unit import Unit
from lipari.core import modular
from lipari.core import specification as declared
from lipari.core.nodes import Binder, Node, Rule, Term, descendants
from lipari.core.source import Span

# Importing them is what registers their kinds of node.
_GENERATORS: Final = (calls, control, locations, patterns, rules, services, terms, timed)

CODE_FILE: Final = "<model>"
NOWHERE: Final = 0


def is_in_model(frame: FrameType | None) -> bool:
    """Whether a signal has struck while a model's code was being evaluated."""
    while frame is not None and frame.f_code.co_filename != CODE_FILE:
        frame = frame.f_back
    return frame is not None


class Program:
    """A rule's function takes `(updates, scope, result, *arguments)`; a term's `(scope, *…)`."""

    def __init__(self, *, traced: bool = False) -> None:
        self.traced = traced
        self.optimises = not traced
        """Without this, each node is compiled plainly: the meaning that shortcuts must keep."""
        self.marks_rules = False
        """Set before anything is compiled: each rule then gives its site to the global `mark`."""
        self.names: dict[str, Any] = {}
        """The globals of the generated code."""
        self.sites: list[Site] = [Site(Span("", 0, 0), None)]
        self._site_numbers: dict[Site, int] = {}
        self._constants: dict[int, str] = {}
        self._variables: dict[Binder, str] = {}
        self._functions: dict[tuple[Node, bool], str] = {}
        self._pending: dict[str, Callable[[str], Code]] = {}
        self._numbers = count()

    def site(self, site: Site) -> int:
        if site not in self._site_numbers:
            self._site_numbers[site] = len(self.sites)
            self.sites.append(site)
        return self._site_numbers[site]

    def fresh_name(self) -> str:
        return f"_{next(self._numbers)}"

    def constant(self, value: object) -> str:
        if id(value) not in self._constants:
            name = self._constants[id(value)] = self.fresh_name()
            self.names[name] = value
        return self._constants[id(value)]

    def variable(self, binder: Binder) -> str:
        if binder not in self._variables:
            self._variables[binder] = self.fresh_name()
        return self._variables[binder]

    def defined_when_called(self, define: Callable[[str], Code]) -> str:
        """The name of a function. `define` is given that name, and gives its definition."""
        name = self.fresh_name()
        self._pending[name] = define
        self.names[name] = lambda *arguments: self._defined(name)(*arguments)
        return name

    def _defined(self, name: str) -> Callable[..., Any]:
        if name in self._pending:
            exec(compile(ast.Module(self._pending[name](name), []), CODE_FILE, "exec"), self.names)
            del self._pending[name]
        function: Callable[..., Any] = self.names[name]
        return function

    def function_name(self, unit: Unit, node: Node, in_instance: bool) -> str:
        def define(name: str) -> Code:
            frame = Frame(self, unit, in_instance, _declaration_name(unit, node), []).at(node)
            definition = _definition(frame, node, name)
            return frame.functions + definition

        if (node, in_instance) not in self._functions:
            self._functions[node, in_instance] = self.defined_when_called(define)
        return self._functions[node, in_instance]

    def function(self, unit: Unit, node: Node, in_instance: bool) -> Callable[..., Any]:
        """The function of a declaration, of the body of a `when done`, or of a term."""
        return self._defined(self.function_name(unit, node, in_instance))


def _declaration_name(unit: Unit, node: Node) -> str | None:
    for declaration in unit.specification.declarations() if isinstance(node, Rule | Term) else ():
        if declaration.span.file == node.span.file and node in descendants(declaration):
            return getattr(declaration, "name", None)
    return getattr(node, "name", None)


def _definition(frame: Frame, node: Node, name: str) -> Code:
    parameters, body = _parameters_and_body(frame, node)
    if isinstance(body, Rule):
        heading, code, ending = ["updates", "scope", "result"], frame.rule(body), []
    else:
        heading, ending = ["scope"], frame.code("return value")
        code = frame.code("result = None; value = X", X=frame.term(body))
    if frame.build.traced:
        code = frame.code("with trace.call(SITE): BODY", BODY=frame.bound(parameters) + code)
    if frame.unit.reach.is_recursive(node):
        code = one_call_deeper(frame, code)
    heading += frame.variables(parameters)
    return frame.code("def F(PARAMETERS): BODY", F=name, PARAMETERS=heading, BODY=code + ending)


def _parameters_and_body(frame: Frame, node: Node) -> tuple[tuple[Binder, ...], Rule | Term]:
    match node:
        case declared.RuleDeclaration() | declared.DerivedDeclaration():
            return node.parameters, node.body
        case declared.FunctionDeclaration(initial=Term() as initial):
            return node.parameters, initial
        case declared.ModuleDeclaration():
            return (), node.body
        case modular.WhenDone():
            return frame.unit.reach.free_variables(node.body), node.body
        case Term():
            return frame.unit.reach.free_variables(node), node
    raise TypeError(f"nothing to compile in {type(node).__name__}")
