"""A file and the modules that it plainly fetches, as the machines that diagrams are drawn of."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Final

from lipari.analysis.reach import Reach
from lipari.core import rules, terms
from lipari.core.comments import without_comments
from lipari.core.limits import Limits
from lipari.core.nodes import Node, Rule, descendants
from lipari.core.source import Loader, SourceUnavailableError, Span
from lipari.core.specification import PROGRAM, ModuleDeclaration, RuleDeclaration, Specification
from lipari.loading import Files, LoadError
from lipari.recording.views import Place

_LONGEST_LABEL: Final = 240


def shortened(text: str, most: int = _LONGEST_LABEL) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def written_members(rule: Rule) -> tuple[Rule, ...]:
    """Those of a `par` or `seq` in the text. One rule, such as `pop`, may be lowered to several."""
    members = rule.members if isinstance(rule, rules.Parallel | rules.Sequence) else ()
    return () if any(member.span == rule.span for member in members) else members


@dataclass(frozen=True, eq=False)
class Machine:
    """Rules that share one state: those of a file's agents, or those of a module."""

    reach: Reach
    module: ModuleDeclaration | None = None

    @property
    def specification(self) -> Specification:
        return self.reach.specification

    @cached_property
    def programs(self) -> list[RuleDeclaration | ModuleDeclaration]:
        """What its agents start with or are given later. In a library, every uncalled rule."""
        declared = self.specification.rules
        found: list[RuleDeclaration | ModuleDeclaration]
        if self.module is not None:
            found = [self.module]
        elif self.specification.agents:
            found = [declared[agent.program] for agent in self.specification.agents]
        else:
            callers = (*declared.values(), *self.specification.modules.values())
            called = {each for one in callers for each in self.reach.callees(one) if each != one}
            found = [rule for rule in declared.values() if rule not in called]
        found = list(dict.fromkeys(found))
        for program in found:
            given = dict.fromkeys(self._programs_given_by(program))
            found += [rule for rule in given if rule not in found]
        return found

    def _programs_given_by(self, program: Node) -> Iterator[RuleDeclaration]:
        for node in self.reach.nodes(program):
            match node:
                case rules.Assign(place=terms.Read(function=name), value=value) if name == PROGRAM:
                    if isinstance(value, terms.RuleReference):
                        yield self.specification.rules[value.name]
                    elif not isinstance(value, terms.Literal):
                        yield from (rule for rule in self.rule_values if not rule.parameters)

    @cached_property
    def rule_values(self) -> list[RuleDeclaration]:
        names = dict.fromkeys(each.name for each in self.reach.every(terms.RuleReference))
        return [self.specification.rules[name] for name in names]

    @cached_property
    def declarations(self) -> list[Node]:
        called = (each for program in self.programs for each in self.reach.declarations(program))
        return list(dict.fromkeys([*self.programs, *called]))

    def nodes(self) -> Iterator[Node]:
        for declaration in self.declarations:
            yield from descendants(declaration)

    def runs_once(self, program: RuleDeclaration | ModuleDeclaration) -> bool:
        """As CoreASM's `init` rule does: its first move gives its agent another program."""
        is_first = any(agent.program == program.name for agent in self.specification.agents)
        return is_first and program not in self.rule_values and self._hands_over(program.body, ())

    def _hands_over(self, rule: Rule, callers: tuple[str, ...]) -> bool:
        match rule:
            case rules.Assign(place=terms.Read(function=name, arguments=(terms.Self(),))):
                return name == PROGRAM
            case rules.Parallel() | rules.Sequence():
                return any(self._hands_over(member, callers) for member in rule.members)
            case rules.Let():
                return self._hands_over(rule.body, callers)
            case rules.Call(rule=str(name)) if not callers:
                return self._hands_over(self.specification.rules[name].body, (name,))
        return False


class Model:
    def __init__(self, file: str, loader: Loader, limits: Limits) -> None:
        """Raises `LoadError`."""
        self.file, self.loader, self.limits = file, loader, limits
        self._files = Files(loader, limits)
        reading = self._files.checked(file)
        if reading.has_errors:
            raise LoadError(reading)
        self.sources = dict(reading.sources)
        self.main = Machine(Reach(reading.specification))
        self.machines = [self.main]
        self.reaches = [self.main.reach]
        self._fetched: dict[terms.Fetch, Reach] = {}
        self._bare: dict[str, str] = {}
        for reach in self.reaches:
            self.machines += [Machine(reach, each) for each in reach.specification.modules.values()]
            for fetch in reach.every(terms.Fetch):
                with suppress(SourceUnavailableError):
                    self._follow(fetch)

    def _follow(self, fetch: terms.Fetch) -> None:
        if not (isinstance(fetch.address, terms.Literal) and isinstance(fetch.address.value, str)):
            return
        file = self._files.resolve(fetch.address.value, fetch.span.file)
        known = next((each for each in self.reaches if each.specification.file == file), None)
        self._fetched[fetch] = known or Reach(self._files.load(file).specification)
        if known is None:
            self.reaches.append(self._fetched[fetch])

    def made_by(self, term: terms.Fetch | terms.Instantiate, maker: Machine) -> Machine | None:
        """The module of which the term makes an instance, if the source shows it."""
        if isinstance(term, terms.Instantiate):
            reach, name = maker.reach, term.module
        elif term in self._fetched:
            reach = self._fetched[term]
            name = reach.specification.exported_module or ""
        else:
            return None
        module = reach.specification.modules.get(name)
        return next((each for each in self.machines[1:] if each.module is module), None)

    def qualified(self, machine: Machine, name: str) -> str:
        """A name that no other machine of the model has."""
        if machine.module is None:
            return name
        namesakes = [m for m in self.machines if m.module and m.module.name == machine.module.name]
        file = f"{machine.specification.file}/" if len(namesakes) > 1 else ""
        return f"{file}{machine.module.name}.{name}".removesuffix(".")

    def bare(self, file: str) -> str:
        """The file's text, with blanks for its comments."""
        if file not in self._bare:
            self._bare[file] = without_comments(self.sources[file].text)
        return self._bare[file]

    def text(self, span: Span) -> str:
        """On one line, without comments."""
        return re.sub(r"\s*\n\s*", " ", self.bare(span.file)[span.start : span.end]).strip()

    def label(self, span: Span) -> str:
        return shortened(self.text(span._replace(end=min(span.end, span.start + 2_000))))

    def heading(self, whole: Node, first_part: Node) -> str:
        """What comes before the first rule inside, such as `choose x ∈ S`."""
        text = self.label(whole.span._replace(end=max(first_part.span.start, whole.span.start)))
        return re.sub(r"\s+(?:do|then|in|of|with)$", "", text)

    def place(self, span: Span) -> Place:
        return Place.of(span, self.sources[span.file])
