"""Reads small specifications, and shows their trees and problems compactly."""

import posixpath
import re
from dataclasses import MISSING, fields
from textwrap import dedent

from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Node, Variable
from lipari.core.source import SourceUnavailableError
from lipari.core.terms import Literal, Operation, Read
from lipari.notations.reader import read

HEADER = "CoreASM Sample use Standard init Main\n"


class Files(dict):
    def resolve(self, reference, origin):
        return posixpath.normpath(posixpath.join(posixpath.dirname(origin), reference))

    def read(self, name):
        if name not in self:
            raise SourceUnavailableError(f"There is no file {name}.")
        return self[name]


def reading(text, file="main.lip", others=None, **limits):
    return read(file, Files({file: dedent(text), **(others or {})}), Limits(**limits))


def loaded(text, file="main.lip", others=None):
    result = reading(text, file, others)
    assert not result.has_errors, [problem.message for problem in result.diagnostics]
    return result.specification


def shape(part):
    """A tree in one line: locations by name, variables with `$`, defaults and None left out."""
    match part:
        case Literal():
            return "undef" if part.value is None else repr(part.value)
        case Variable():
            return f"${part.binder.name}"
        case Binder():
            return part.name
        case Read():
            return part.function + (f"({shape(part.arguments)[1:-1]})" if part.arguments else "")
        case Operation():
            return f"({part.operator} {shape(part.operands)[1:-1]})"
        case Node():
            values = ((field, getattr(part, field.name)) for field in fields(part)[1:])
            shown = [
                shape(value)
                for field, value in values
                if value is not None and (field.default is MISSING or value != field.default)
            ]
            return type(part).__name__ + (f"({' '.join(shown)})" if shown else "")
        case tuple():
            return f"[{' '.join(map(shape, part))}]"
    return str(part)


def lip(body, declarations=""):
    lines = dedent(body).strip("\n").replace("\n", "\n  ")
    return shape(loaded(f"{dedent(declarations)}\nrule Main =\n  {lines}").rules["Main"].body)


def casm(body, declarations=""):
    text = f"{HEADER}{declarations}\nrule Main = {body}"
    return shape(loaded(text, "main.casm").rules["Main"].body)


def lip_term(term, declarations=""):
    return lip(f"t := {term}", declarations).removeprefix("Assign(t ")[:-1]


def casm_term(term, declarations=""):
    return casm(f"t := {term}", declarations).removeprefix("Assign(t ")[:-1]


def assert_marked(annotated, file="main.lip", check=lambda result: result.diagnostics):
    """A line of `^^^ code: words` marks a problem in the line above. There must be no others."""
    text, expected = "", []
    line_start = 0
    for line in dedent(annotated).splitlines(keepends=True):
        if mark := re.fullmatch(r"( *)(\^+) ([a-z-]+)(?:: (.*))?\n?", line):
            start = line_start + len(mark[1])
            expected.append((mark[3], start, start + len(mark[2]), mark[4] or ""))
        else:
            line_start, text = len(text), text + line
    found = check(reading(text, file))
    assert [(p.code, text[p.span.start : p.span.end], p.span.start) for p in found] == [
        (code, text[start:end], start) for code, start, end, _ in expected
    ], [problem.message for problem in found]
    for problem, (*_, words) in zip(found, expected, strict=True):
        assert words in problem.message
