"""A `case` or `match` that has arms for most values of a type, and forgets the rest."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from lipari.advice.census import Census
from lipari.advice.comparisons import tests_of
from lipari.advice.editing import further_arms
from lipari.advice.possible_values import PossibleValues
from lipari.advice.wording import is_final, listed
from lipari.core import modular, rules, terms
from lipari.core.diagnostics import Diagnostic
from lipari.core.nodes import Node, Term
from lipari.core.source import Span
from lipari.core.specification import DataDeclaration
from lipari.notations import recognition
from lipari.values.atoms import Constant, Value
from lipari.values.text import spelled


def incomplete_arms(census: Census) -> Iterator[Diagnostic]:
    arms = _Arms(census)
    for case in census.every(rules.Case):
        if case.otherwise is None:
            yield from arms.of_case(case)
    for match in census.every(modular.Match):
        yield from arms.of_match(match)


class _Arms:
    def __init__(self, census: Census) -> None:
        self._census, self._possible = census, PossibleValues(census)

    def of_case(self, case: rules.Case) -> Iterator[Diagnostic]:
        if missing := self._missing_values(case.subject, [arm.value for arm in case.arms]):
            is_asmetal = self._census.notation is recognition.ASMETAL
            form = "case {}: skip" if is_asmetal else "{}: skip"
            fixes = further_arms(self._census, case.arms[-1], [*map(form.format, missing)])
            message = f"No arm is for {listed(missing)}, so nothing happens then."
            yield Diagnostic(
                "incomplete-case", message, _heading(case, case.subject), "hint", fixes=fixes
            )

    def of_match(self, match: modular.Match) -> Iterator[Diagnostic]:
        patterns = [arm.pattern for arm in match.arms]
        values = [each.value for each in patterns if isinstance(each, modular.Equals)]
        if len(values) == len(patterns):
            missing = self._missing_values(match.subject, values)
        else:
            missing = self._missing_variants(match.subject, patterns)
        if missing:
            last = match.arms[-1]
            written = self._census.text(last.span._replace(start=last.pattern.span.end))
            arrow = next((sign for sign in ("→", "->") if sign in written), ":")
            fixes = further_arms(self._census, last, [f"| {each} {arrow} skip" for each in missing])
            message = f"No arm fits {listed(missing)}, so nothing happens then."
            span = _heading(match, match.subject)
            yield Diagnostic("incomplete-match", message, span, "hint", fixes=fixes)

    def _missing_values(self, subject: Term, labels: Sequence[Term]) -> list[str]:
        covered = {each.value for each in labels if isinstance(each, terms.Literal)}
        if len(covered) < max(len(labels), 2):
            return []
        function = subject.function if isinstance(subject, terms.Read) else None
        values = (function and self._possible.of_type(function)) or self._possible.of(subject)
        values = values or self._enumeration_of.get(next(iter(covered)), ())
        missing = [value for value in values if value not in covered and value is not None]
        if not covered <= {*values, None} or len(missing) > max(2, len(covered) // 2):
            return []
        if function is not None:
            tested, is_input = self._tested.get(function, {}), self._possible.is_input(function)
            missing = [each for each in missing if each not in tested]
            missing = [each for each in missing if is_input or not is_final(each)]
        return [*map(spelled, missing)]

    @cached_property
    def _tested(self) -> dict[str, dict[Value, terms.Literal]]:
        """A value that is tested for elsewhere is dealt with there."""
        return tests_of(self._census)

    @cached_property
    def _enumeration_of(self) -> dict[Value, tuple[Value, ...]]:
        return {value: each for each in self._possible.enumerations.values() for value in each}

    @cached_property
    def _type_of_tag(self) -> dict[str | None, DataDeclaration]:
        declared = self._census.specification.data_types.values()
        return {variant.tag: each for each in declared for variant in each.variants if variant.tag}

    def _missing_variants(self, subject: Term, patterns: list[modular.Pattern]) -> list[str]:
        tags = [*map(_tag, patterns)]
        kind = self._type_of_tag.get(tags[0])
        if isinstance(subject, terms.Cast):
            kind = self._census.specification.data_types.get(subject.type.name)
        if kind is None or None in tags or not {*tags} <= {each.tag for each in kind.variants}:
            return []
        # A single arm picks out one variant on purpose.
        forgotten = [each for each in kind.variants if each.tag not in tags and len(tags) > 1]
        return [f"[{each.tag}{', _' * len(each.fields)}]" for each in forgotten]


def _tag(pattern: modular.Pattern) -> str | None:
    match pattern:
        case modular.ListPattern(items=(modular.Equals(value=terms.Literal(value=tag)), *_)):
            return tag.name if isinstance(tag, Constant) else None
    return None


def _heading(rule: Node, subject: Term) -> Span:
    return rule.span._replace(end=max(subject.span.end, rule.span.start))
