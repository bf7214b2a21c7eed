"""Expands macros. As in the translator, names mean what they mean at the call."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Final

from lipari.core.nodes import Node, descendants, rebuilt
from lipari.notations.pluscal import syntax
from lipari.notations.pluscal.labels import statements_in
from lipari.notations.pluscal.refusals import RefusalError
from lipari.notations.pluscal.syntax import Block, Body, Expression, Statement, Use
from lipari.notations.problems import Problems, counted

# A few macros that each call the last twice can ask for any amount of text.
_MOST_NODES: Final = 100_000


class Macros:
    def __init__(self, macros: tuple[Body, ...], problems: Problems) -> None:
        self._problems = problems
        self._known: dict[str, Body] = {}
        self._called: set[str] = set()
        self._budget = _MOST_NODES
        for macro in macros:
            if macro.name in self._known:
                message = f"There is already a macro `{macro.name}`."
                problems.report("duplicate-declaration", message, macro.span)
            for part in descendants(macro):
                if isinstance(part, syntax.Label):
                    problems.report("misplaced-label", "A macro cannot hold a label.", part.span)
            self._known[macro.name] = self.expanded(macro)

    def expanded(self, body: Body) -> Body:
        calls = (each for each in statements_in(body.statements) if type(each) is syntax.MacroCall)
        return replace(body, statements=self._block(body.statements)) if any(calls) else body

    def report_unused(self) -> None:
        """Advice cannot, since the core tree has no macros."""
        for name, macro in self._known.items():
            if name not in self._called:
                message = f"Nothing calls the macro `{name}`."
                self._problems.report("unused-rule", message, macro.span, "hint")

    def _block(self, block: Block) -> Block:
        return tuple(new for statement in block for new in self._statement(statement))

    def _statement(self, statement: Statement) -> Block:
        if isinstance(statement, syntax.Compound):
            branches = [replace(each, body=self._block(each.body)) for each in statement.branches]
            return (replace(statement, branches=tuple(branches)),)
        if not isinstance(statement, syntax.MacroCall):
            return (statement,)
        name, macro = statement.name, self._known.get(statement.name)
        if macro is None:
            hint = self._problems.suggestion(name, self._known) or " A procedure needs `call`."
            message = f"There is no macro `{name}` above this line.{hint}"
            raise RefusalError("unknown-rule", message, statement.span)
        self._called.add(name)
        check_arity(macro, statement.arguments, statement)
        names = (parameter.name.name for parameter in macro.parameters)
        arguments = dict(zip(names, statement.arguments, strict=True))
        whole = _substituted(syntax.Branch(statement.span, macro.statements), arguments)
        for _ in descendants(whole):
            self._budget -= 1
            if self._budget < 0:
                message = f"The macros expand to more than {_MOST_NODES:,} parts."
                raise RefusalError("nested-too-deeply", message, statement.span)
        assert isinstance(whole, syntax.Branch)
        return whole.body


def check_arity(callee: Body, arguments: tuple[Expression, ...], call: Statement) -> None:
    if len(arguments) != len(callee.parameters):
        takes = counted(len(callee.parameters), "argument")
        message = f"`{callee.name}` takes {takes}, but is given {len(arguments) or 'none'}."
        raise RefusalError("wrong-arity", message, call.span)


def _substituted(node: Node, arguments: Mapping[str, Expression]) -> Node:
    def inside(part: Node) -> Node:
        return _substituted(part, arguments)

    if isinstance(node, syntax.Part):
        change = rebuilt(node.change, inside)
        target = inside(node.variable)
        while isinstance(target, Use) and target.name == syntax.APPLICATION:
            target, index = target.arguments
            change = replace(change, path=(index, *change.path))
        if not isinstance(target, Use) or target.arguments:
            message = "The macro assigns to this argument, so it must be a variable or part of one."
            raise RefusalError("not-assignable", message, target.span)
        return syntax.Part(node.span, target, change)
    if isinstance(node, Use | syntax.Name) and node.name in arguments:
        argument = arguments[node.name]
        if isinstance(node, Use) and not node.arguments:
            return argument
        # The parameter names an operator, or a variable that the macro binds.
        if isinstance(argument, Use) and not argument.arguments:
            return replace(rebuilt(node, inside), name=argument.name)
    return rebuilt(node, inside)
