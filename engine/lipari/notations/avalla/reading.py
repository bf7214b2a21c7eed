"""Reads a scenario with the blocks that it runs, and checks it against its model."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from lipari.core import terms
from lipari.core.diagnostics import Diagnostic
from lipari.core.limits import Limits
from lipari.core.nodes import Node
from lipari.core.reading import Reading
from lipari.core.source import Loader, Source, SourceUnavailableError, Span
from lipari.core.specification import Specification
from lipari.notations import reader, recognition
from lipari.notations.admission import Admission
from lipari.notations.avalla import commands
from lipari.notations.avalla.choices import ChooseRules
from lipari.notations.avalla.commands import Check, Command, Phrase, Script
from lipari.notations.avalla.parser import Parser
from lipari.notations.avalla.phrases import IN_INSTANCE, ReadPhrase, read_phrase
from lipari.notations.avalla.sketching import sketch_of
from lipari.notations.problems import Problems
from lipari.notations.typography import path_of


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
    def choices(self) -> ChooseRules:
        return ChooseRules(self.model.specification)


def read_scenario(source: Source, loader: Loader, limits: Limits) -> Scenario:
    if sketch := sketch_of(source, limits):
        probed = _Reader(sketch, loader, limits).scenario()
        if deep := [each for each in probed.diagnostics if each.code == "nested-too-deeply"]:
            sources = probed.sources | {source.name: source}
            return replace(probed, commands=[], sources=sources, diagnostics=(deep[0],))
    return _Reader(source, loader, limits).scenario()


class _Reader:
    def __init__(self, source: Source, loader: Loader, limits: Limits) -> None:
        self._loader, self._limits, self._problems = loader, limits, Problems()
        self._sources: dict[str, Source] = {}
        self._scripts: dict[str, Script] = {}
        self._admission = Admission(recognition.AVALLA, limits, "Blocks")
        self._script = self._parsed(source)
        self._budget = limits.loop_iterations

    def _parsed(self, source: Source) -> Script:
        self._admission.count(source)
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
        source = written and self._source(written.text, written.span)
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
            name = self._loader.resolve(path_of(reference), span.file)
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
                objection := self._admission.objection(source, 0)
            ):
                self._problems.report(*objection, call.scenario.span)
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
