"""A `.tla` file: its module, less the translation and the proofs, and its algorithm."""

import re
from typing import Final

from lipari.core.limits import Limits
from lipari.core.source import Source, Span
from lipari.notations.pluscal.parsing.algorithms import AlgorithmParser
from lipari.notations.pluscal.parsing.brackets import NO_FENCE
from lipari.notations.pluscal.parsing.expressions import Expressions
from lipari.notations.pluscal.refusals import reporting
from lipari.notations.pluscal.syntax import Definition, Instance, Module
from lipari.notations.pluscal.tabs import check_tabs
from lipari.notations.problems import Problems
from lipari.notations.recognition import TLA_HEADER
from lipari.notations.typography import plain

HEADER: Final = re.compile(TLA_HEADER)
ALGORITHM: Final = re.compile(r"--(?:fair\s+)?algorithm\b")
_OPTIONS: Final = re.compile(r"PlusCal\s+options\s*\(([^()]*)\)")
_THEOREMS: Final = ("THEOREM", "LEMMA", "PROPOSITION", "COROLLARY", "AXIOM")
_ASSUMPTIONS: Final = ("ASSUME", "ASSUMPTION")
_DECLARATIONS: Final = ("CONSTANT", "CONSTANTS", "VARIABLE", "VARIABLES")
_UNITS: Final = (*_ASSUMPTIONS, *_DECLARATIONS, "INSTANCE", "RECURSIVE", "LOCAL", "EXTENDS")
# After these, a word that could start a unit of the module is still part of a theorem.
_OPEN_ENDS: Final = (*_THEOREMS, *_ASSUMPTIONS, "==", ",", "NEW", "BY", "USE", "HIDE", "::")


def parse_module(source: Source, limits: Limits, problems: Problems) -> Module | None:
    source = Source(source.name, without_translation(source.text))
    text = plain(source.text)
    header = HEADER.search(text)
    if header is None:
        message = f"{source.name} has no module: no line such as `---- MODULE Name ----`."
        problems.report("syntax", message, Span(source.name, 0, 0))
        return None
    module = None
    with reporting(problems):
        outer = _ModuleParser(source, header.start(), limits)
        check_tabs(source, outer.tokens, problems)
        module = outer.module(problems)
        if start := ALGORITHM.search(text):
            inner = AlgorithmParser(source, start.start(), limits)
            check_tabs(source, inner.tokens, problems)
            module.algorithm = inner.algorithm()
        if options := _OPTIONS.search(text):
            module.options = tuple(re.findall(r"[\w.]+", options[1]))
    return module


def without_translation(text: str) -> str:
    """Blanks take its place, so that every offset stays as it is."""
    searched = plain(text)
    begin = searched.find("BEGIN TRANSLATION")
    end = searched.find("END TRANSLATION", begin)
    start, stop = text.find("\n", begin), text.rfind("\n", 0, end)
    if not 0 <= begin < start < stop < end:
        return text
    blanks = "\n".join(" " * len(line) for line in text[start:stop].split("\n"))
    return text[:start] + blanks + text[stop:]


class _ModuleParser(Expressions):
    def module(self, problems: Problems) -> Module:
        self.expect("----")
        self.expect("MODULE")
        name = self.name("the name of the module")
        module = Module(name.name, name.span)
        while self.token.kind != "end" and not self.take("====") and not problems.full:
            start, depth = self.index, self.depth
            with reporting(problems):
                self._unit(module, problems)
                continue
            self.depth, self.fence = depth, NO_FENCE
            self.move_to(max(self.index, start + 1))
            self._skip_unit(self.tokens[start].column)
        return module

    def _unit(self, module: Module, problems: Problems) -> None:
        if self.token.key == "----" and self.peek().key == "MODULE":
            self.descend()
            module.inner.append(self.module(problems))
            self.depth -= 1
        elif self.take("EXTENDS"):
            module.extends += self.commas(self.name)
        elif self.take("CONSTANT", "CONSTANTS"):
            module.constants += self.commas(self.operator)
        elif self.take("VARIABLE", "VARIABLES"):
            module.variables += self.commas(self.name)
        elif self.take("RECURSIVE"):
            self.commas(self.operator)
        elif self.take(*_ASSUMPTIONS):
            named = self.definition() if self.peek().key == "==" else None
            module.definitions += [named] if named else []
            module.assumptions.append(named.body if named else self.expression())
        elif self.take(*_THEOREMS, "USE", "HIDE"):
            self._skip_proof()
        elif not self.take("----"):
            is_local = self.take("LOCAL")
            unit = self._definition_or_instance(module)
            module.local.update([unit] if is_local else [])

    def _definition_or_instance(self, module: Module) -> Definition | Instance:
        if self.token.key == "INSTANCE":
            module.instances.append(self.instance())
            return module.instances[-1]
        if not self.at_definition():
            self.expected("a definition, such as `Name == …`")
        module.definitions.append(self.definition())
        return module.definitions[-1]

    def _at_boundary(self) -> bool:
        return self.token.kind == "end" or self.token.key in (*_THEOREMS, "----", "====")

    def _at_unit(self) -> bool:
        return self.token.first and (self.token.key in _UNITS or self.at_definition())

    def _skip_unit(self, column: int) -> None:
        while not (self._at_boundary() or (self.token.column <= column and self._at_unit())):
            self.advance()

    def _skip_proof(self) -> None:
        """Definitions inside a `LET`, or before the last `QED`, belong to the theorem."""
        lets = 0
        levels: list[str] = []
        while not self._at_boundary():
            before = self.tokens[self.index - 1]
            if not (lets or levels or before.key in _OPEN_ENDS) and self._at_unit():
                return
            token = self.advance()
            lets += (token.key == "LET") - (token.key == "IN")
            if token.kind == "step" and token.first and before.key not in (",", "BY", "USE"):
                level = token.key.partition(">")[0]
                levels += [level] if level not in levels else []
                if self.token.key == "QED":
                    del levels[levels.index(level) :]
