"""Reads a scenario with the blocks that it runs, and checks it against its model."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Final, NamedTuple

from lipari.core import rules, terms
from lipari.core.diagnostics import Diagnostic
from lipari.core.limits import Limits
from lipari.core.nodes import Binder, Node, descendants
from lipari.core.reading import Reading
from lipari.core.source import Loader, Source, SourceUnavailableError, Span
from lipari.core.specification import OVERLOAD_MARK, Specification
from lipari.notations import reader, recognition
from lipari.notations.avalla import commands
from lipari.notations.avalla.commands import Check, Command, Phrase, Script
from lipari.notations.avalla.parser import Parser
from lipari.notations.problems import Problems
from lipari.notations.typography import CURLY_STRING, NAME, NAME_LETTER, QUOTES, composed

# A fresh element has a name such as `Item#2`, which no notation can spell. It is read as a
# variable of the same length, so that places stay right. `Tally#1.count` is an instance's.
# Asmeta calls the same element `item!2`.
_STRING_OR_ELEMENT: Final = re.compile(
    rf'"(?>(?:\\.|[^"\\])*)"|{CURLY_STRING}|\\.|(?<!{NAME_LETTER})({NAME})[#!]([0-9]{{1,18}})'
)
IN_INSTANCE: Final = re.compile(rf"({NAME})#([0-9]{{1,18}})\.")


class ReadPhrase(NamedTuple):
    node: Node | None
    """None if it has an error. Its spans count from the start of the phrase."""
    elements: dict[Binder, tuple[str, int]]
    diagnostics: tuple[Diagnostic, ...]


def read_phrase(
    phrase: Phrase, specification: Specification, limits: Limits, *, as_rule: bool = False
) -> ReadPhrase:
    elements: dict[Binder, tuple[str, int]] = {}

    def as_variable(found: re.Match[str]) -> str:
        if found[1] is None:
            return found[0]
        name = f"q{len(elements)}".ljust(len(found[0]), "_")
        label = found[1][0].upper() + found[1][1:] if "!" in found[0] else found[1]
        elements[Binder(phrase.span, name)] = composed(label), int(found[2])
        return name

    text, (file, start, _) = _STRING_OR_ELEMENT.sub(as_variable, phrase.text), phrase.span
    read = reader.read_rule if as_rule else reader.read_term
    node, found = read(text, specification, variables=list(elements), limits=limits)
    placed = (
        replace(each, span=Span(file, start + each.span.start, start + each.span.end), notes=())
        for each in found
    )
    return ReadPhrase(node, elements, tuple(placed))


@dataclass
class Scenario:
    file: str
    name: str
    model: Reading
    commands: list[Command] = field(default_factory=list)
    """With each block in the place where it runs."""
    invariants: list[Check] = field(default_factory=list)
    phrases: dict[tuple[str, str, bool], ReadPhrase] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)
    diagnostics: tuple[Diagnostic, ...] = ()

    def read(
        self, phrase: Phrase, specification: Specification, limits: Limits, as_rule: bool = False
    ) -> ReadPhrase:
        key = specification.file, phrase.text, as_rule
        if key not in self.phrases or self.phrases[key].node is None:
            self.phrases[key] = read_phrase(phrase, specification, limits, as_rule=as_rule)
        return self.phrases[key]

    def as_reading(self) -> Reading:
        return Reading(Specification(self.file), self.diagnostics, self.sources)

    @cached_property
    def choices(self) -> "ChooseRules":
        return ChooseRules(self.model.specification)


class ChooseRules:
    """The `choose` rules of a model, as `pick` names them."""

    def __init__(self, specification: Specification) -> None:
        self._specification = specification
        self._named: dict[str, Collection[str]] = {}
        self.owners: dict[rules.Choose, str] = {
            node: name
            for name, declaration in (*specification.rules.items(), *specification.modules.items())
            for node in descendants(declaration)
            if isinstance(node, rules.Choose)
        }

    def binding(self, variable: str, rule: str | None) -> list[tuple[rules.Choose, int]]:
        """Each `choose` with a variable of that name, and which of its variables that is."""
        wanted = None if rule is None else self._rules_named(rule)
        return [
            (node, index)
            for node, owner in self.owners.items()
            for index, each in enumerate(node.ranges)
            if each.binder.name.lstrip("$") == variable.lstrip("$")
            and (wanted is None or owner in wanted)
        ]

    def _rules_named(self, text: str) -> Collection[str]:
        """Among overloaded rules, `r_put(Integer)` names one as it does in a rule value."""
        if text not in self._named:
            name = composed(text.partition("(")[0].strip())
            every = (*self._specification.rules, *self._specification.modules)
            alike = [each for each in every if each.partition(OVERLOAD_MARK)[0] == name]
            value = reader.read_term(f"<<{text}>>", self._specification)[0] if alike[1:] else None
            self._named[text] = [value.name] if isinstance(value, terms.RuleReference) else alike
        return self._named[text]


def read_scenario(source: Source, loader: Loader, limits: Limits) -> Scenario:
    return _Reader(source, loader, limits).scenario()


class _Reader:
    def __init__(self, source: Source, loader: Loader, limits: Limits) -> None:
        self._loader, self._limits, self._problems = loader, limits, Problems()
        self._sources: dict[str, Source] = {}
        self._scripts: dict[str, Script] = {}
        self._script = self._parsed(source)
        self._budget = limits.loop_iterations

    def _parsed(self, source: Source) -> Script:
        self._sources[source.name] = source
        script = self._scripts[source.name] = Parser(source, self._limits, self._problems).script()
        return script

    def scenario(self) -> Scenario:
        script = self._script
        listed = list(self._expanded(script, script.elements, ()))
        model = self._model()
        scenario = Scenario(script.file, script.name, model, listed, script.invariants)
        if model.specification.agents and not model.has_errors:
            for command in {each.span: each for each in (*script.invariants, *listed)}.values():
                self._check(scenario, command)
        scenario.sources = self._sources | dict(model.sources)
        scenario.diagnostics = self._problems.in_source_order(scenario.sources)
        return scenario

    def _model(self) -> Reading:
        written = self._script.model
        nothing = Reading(Specification(self._script.file), (), {})
        source = written and self._source(written.text.strip(QUOTES), written.span)
        if written is None or source is None:
            return nothing
        if reader.is_scenario(source):
            self._problems.report(
                "wrong-notation", "This is a scenario, not a model.", written.span
            )
            return nothing
        model = reader.read(source.name, self._loader, self._limits)
        errors = [each for each in model.diagnostics if each.severity == "error"]
        if errors:
            self._problems.report("module-unavailable", f"{source.name} has errors.", written.span)
        elif not model.specification.agents:
            message = f"{source.name} has no main rule and no agent, so it cannot make a step."
            self._problems.report("nothing-to-run", message, written.span)
        for error in errors:
            self._problems.add(error)
        return model

    def _source(self, reference: str, span: Span) -> Source | None:
        try:
            name = self._loader.resolve(re.sub(r"\\+", "/", reference), span.file)
            return self._sources.get(name) or Source(name, self._loader.read(name))
        except SourceUnavailableError as error:
            self._problems.report("unavailable-file", str(error), span)
            return None

    def _expanded(
        self, script: Script, elements: list[commands.Element], entered: tuple[Span, ...]
    ) -> Iterator[Command]:
        for element in elements:
            self._budget -= 1
            if self._budget <= 0:
                if self._budget == 0:
                    limit = self._limits.describe("loop_iterations")
                    message = f"Its blocks make this scenario too long: {limit}."
                    self._problems.report("file-too-large", message, Span(self._script.file, 0, 0))
                return
            if isinstance(element, commands.Block):
                yield from self._expanded(script, element.elements, (*entered, element.name.span))
            elif isinstance(element, commands.ExecBlock):
                yield from self._called(script, element, entered)
            else:
                yield element

    def _called(
        self, script: Script, call: commands.ExecBlock, entered: tuple[Span, ...]
    ) -> Iterator[Command]:
        if call.scenario is not None:
            source = self._source(f"{call.scenario.text}.avalla", call.scenario.span)
            if source is None:
                return
            if source.name not in self._scripts and (
                misfit := recognition.misfit(source, recognition.AVALLA)
            ):
                self._problems.report(*misfit, call.scenario.span)
                return
            script = self._scripts.get(source.name) or self._parsed(source)
        span, name = call.block
        block = script.blocks.get(name)
        if block is None:
            near = self._problems.suggestion(name, script.blocks)
            self._problems.report(
                "unknown-block", f"{script.file} has no block `{name}`.{near}", span
            )
        elif block.name.span in entered or len(entered) > self._limits.nesting:
            message = f"The block `{name}` runs itself, or blocks are nested too deeply."
            self._problems.report("nested-too-deeply", message, span)
        else:
            yield from self._expanded(script, [block], entered)

    def _check(self, scenario: Scenario, command: Command) -> None:
        specification = scenario.model.specification

        def read(phrase: Phrase, as_rule: bool = False) -> Node | None:
            # What is said of an instance can be read only when the instance is there.
            if IN_INSTANCE.match(phrase.text):
                return None
            found = scenario.read(phrase, specification, self._limits, as_rule)
            for problem in found.diagnostics if found.node is None else ():
                self._problems.add(problem)
            return found.node

        match command:
            case commands.Set(_, place, value):
                read(value)
                node = read(place)
                if node and not isinstance(node, terms.Read | terms.Members | terms.Environment):
                    message = f"`{place.text}` is no location that can be given a value."
                    self._problems.report("not-assignable", message, place.span)
            case commands.Check(condition=phrase) | commands.Step(until=Phrase() as phrase):
                read(phrase)
            case commands.Exec(_, rule):
                read(rule, as_rule=True)
            case commands.Pick(_, variable, rule, value):
                read(value)
                if not scenario.choices.binding(variable.text, rule and rule.text):
                    where = f"`{rule.text}`" if rule else "the model"
                    message = f"No `choose` in {where} has the variable `{variable.text}`."
                    self._problems.report("unknown-name", message, variable.span)
