"""Builds Python syntax trees from small fixed templates with holes.

A hole is a name in capitals. It takes an expression; a string, which becomes a variable's name;
or a list, which is spliced into the statements, arguments or parameters around it.
"""

import ast
from collections.abc import Mapping, Sequence
from functools import cache
from textwrap import dedent
from typing import Any, TypeAlias

Code: TypeAlias = list[ast.stmt]
Hole: TypeAlias = ast.expr | str | Sequence[ast.stmt] | Sequence[ast.expr | str]


def expression(template: str, line: int, holes: Mapping[str, Hole]) -> ast.expr:
    (statement,) = _parsed(template)
    assert isinstance(statement, ast.Expr)
    filled: ast.expr = _fill(statement.value, holes, line)
    return filled


def statements(template: str, line: int, holes: Mapping[str, Hole]) -> Code:
    return _fill_all(_parsed(template), holes, line)


def placed(node: Any, line: int) -> Any:
    node.lineno = node.end_lineno = line
    node.col_offset = node.end_col_offset = 0
    return node


@cache
def _parsed(template: str) -> Code:
    return ast.parse(dedent(template).strip()).body


def _fill(template: Any, holes: Mapping[str, Hole], line: int) -> Any:
    if isinstance(template, list):
        return _fill_all(template, holes, line)
    if not isinstance(template, ast.AST) or not template._fields:
        return template
    if isinstance(template, ast.Name) and template.id in holes:
        return _as_expression(holes[template.id], template.ctx, line)
    parts = {name: _fill(value, holes, line) for name, value in ast.iter_fields(template)}
    if isinstance(template, ast.FunctionDef):
        parts["name"] = holes.get(template.name, template.name)
    if isinstance(template, ast.stmt) and parts.get("body") == []:
        parts["body"] = [placed(ast.Pass(), line)]
    return placed(type(template)(**parts), line)


def _fill_all(templates: list[Any], holes: Mapping[str, Hole], line: int) -> list[Any]:
    filled: list[Any] = []
    for template in templates:
        inner: Any = template.value if isinstance(template, ast.Expr) else template
        name = inner.arg if isinstance(inner, ast.arg) else getattr(inner, "id", None)
        hole = holes.get(name) if name else None
        if isinstance(inner, ast.arg) and hole is not None:
            names: Any = [hole] if isinstance(hole, str) else hole
            filled += [placed(ast.arg(parameter), line) for parameter in names]
        elif isinstance(hole, list | tuple):
            filled += [_as_expression(item, inner.ctx, line) for item in hole]
        else:
            filled.append(_fill(template, holes, line))
    return filled


def _as_expression(hole: object, context: ast.expr_context, line: int) -> Any:
    return placed(ast.Name(hole, context), line) if isinstance(hole, str) else hole
