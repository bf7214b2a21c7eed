"""Builds Python syntax trees from small fixed templates with holes.

A hole is a name in capitals. It takes an expression; a string, which becomes a variable's name;
or a list, which is spliced into the statements, arguments or parameters around it.
"""

import ast
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from textwrap import dedent
from typing import Any, TypeAlias

Code: TypeAlias = list[ast.stmt]
Hole: TypeAlias = ast.expr | str | Sequence[ast.stmt] | Sequence[ast.expr | str]
Holes: TypeAlias = Mapping[str, Hole]
Maker: TypeAlias = Callable[[Holes, int], Any]


def expression(template: str, line: int, holes: Holes) -> ast.expr:
    filled: ast.expr = _expression_maker(template)(holes, line)
    return filled


def statements(template: str, line: int, holes: Holes) -> Code:
    filled: Code = _statements_maker(template)(holes, line)
    return filled


def placed(node: Any, line: int) -> Any:
    node.lineno = node.end_lineno = line
    node.col_offset = node.end_col_offset = 0
    return node


@cache
def _expression_maker(template: str) -> Maker:
    return _maker(ast.parse(template, mode="eval").body)


@cache
def _statements_maker(template: str) -> Maker:
    return _maker(ast.parse(dedent(template).strip()).body)


def _maker(template: Any) -> Maker:
    """A template is taken apart once, since each is filled in many times."""
    if isinstance(template, list):
        parts = [_list_part_maker(each) for each in template]
        return lambda holes, line: [item for part in parts for item in part(holes, line)]
    if not isinstance(template, ast.AST) or not template._fields:
        return lambda holes, line: template
    if isinstance(template, ast.Name):
        name, context = template.id, template.ctx
        return lambda holes, line: _as_node(holes.get(name, name), context, line)
    kind, fields = type(template), [_maker(value) for _, value in ast.iter_fields(template)]
    if isinstance(template, ast.FunctionDef):
        function = template.name
        fields[0] = lambda holes, line: holes.get(function, function)
    has_body = isinstance(template, ast.stmt) and hasattr(template, "body")

    def make(holes: Holes, line: int) -> Any:
        node = placed(kind(*[field(holes, line) for field in fields]), line)
        if has_body and not node.body:
            node.body = [placed(ast.Pass(), line)]
        return node

    return make


def _list_part_maker(template: Any) -> Maker:
    if isinstance(template, ast.arg):

        def parameters(holes: Holes, line: int) -> Any:
            names: Any = holes.get(template.arg, template.arg)
            return [placed(ast.arg(n), line) for n in ([names] if type(names) is str else names)]

        return parameters
    single = _maker(template)
    inner = template.value if isinstance(template, ast.Expr) else template
    if not isinstance(inner, ast.Name):
        return lambda holes, line: (single(holes, line),)

    def spliced(holes: Holes, line: int) -> Any:
        hole = holes.get(inner.id)
        if isinstance(hole, list):
            return [_as_node(item, inner.ctx, line) for item in hole]
        return (single(holes, line),)

    return spliced


def _as_node(hole: object, context: ast.expr_context, line: int) -> Any:
    return placed(ast.Name(hole, context), line) if isinstance(hole, str) else hole
