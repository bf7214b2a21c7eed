"""`match`: which names in a pattern bind, and whether a pattern can fit its data type."""

from typing import Final

from lipari.core import modular, terms
from lipari.core.modular import Equals, ListPattern, MatchArm, Pattern
from lipari.core.nodes import Binder, Rule, Term
from lipari.core.source import Span
from lipari.library.regex import BadExpressionError, whole_match
from lipari.notations.native.lowering.rules import Rules
from lipari.notations.native.lowering.scopes import Handlers
from lipari.notations.native.surface import Name, NamePattern
from lipari.notations.problems import counted
from lipari.values.atoms import Constant

_REGEX_SIGNS: Final = frozenset("\\.^$*+?()[]{}|")


def _tag(pattern: Pattern) -> str | None:
    match pattern:
        case ListPattern(items=(Equals(value=terms.Literal(value=Constant() as tag)), *_)):
            return tag.name
    return None


class Lowering(Rules):
    def handlers(self) -> Handlers:
        return super().handlers() | {modular.Match: self._match}

    def _match(self, rule: modular.Match) -> Rule:
        subject = self.term(rule.subject)
        arms = tuple([self._arm(arm) for arm in rule.arms])
        self._check_tags(subject, [arm.pattern for arm in arms])
        return modular.Match(rule.span, subject, arms)

    def _arm(self, arm: MatchArm) -> MatchArm:
        bound: dict[str, Binder] = {}
        pattern = self._pattern(arm.pattern, bound)
        outer = self.bind(bound.values())
        guard, body = self.optional_guard(arm.guard), self.rule(arm.body)
        self.variables = outer
        return MatchArm(arm.span, pattern, guard, body)

    def _pattern(self, pattern: Pattern, bound: dict[str, Binder]) -> Pattern:
        span = pattern.span
        match pattern:
            case NamePattern(name=name) if name[0].isupper() or name in self.constants:
                return Equals(span, self.term(Name(span, name, span)))
            case NamePattern(name=name):
                return modular.Capture(span, bound.setdefault(name, Binder(span, name)))
            case Equals(value=value):
                return Equals(span, self.term(value))
            case ListPattern(items=items, rest=rest):
                heads = tuple([self._pattern(item, bound) for item in items])
                lowered = ListPattern(span, heads, rest and self._pattern(rest, bound))
                self._check_fields(lowered)
                return lowered
            case modular.Singleton(member=member):
                return modular.Singleton(span, self._pattern(member, bound))
            case modular.Regex(expression=expression):
                return self._regex(expression, span, bound)
        return pattern

    def _regex(self, expression: str, span: Span, bound: dict[str, Binder]) -> Pattern:
        if _REGEX_SIGNS.isdisjoint(expression):
            return Equals(span, terms.Literal(span, expression))
        try:
            # With an empty alternative it surely matches, and so gives the names of its groups.
            names = whole_match(f"|{expression}", "") or {}
        except BadExpressionError as error:
            message = (
                f"This is not a valid regular expression: {error.reason}. "
                "To compare with exactly this text, put it in parentheses."
            )
            self.problems.report("bad-regex", message, span)
            names = {}
        groups = tuple(bound.setdefault(name, Binder(span, name)) for name in names)
        return modular.Regex(span, expression, groups)

    def _check_fields(self, pattern: ListPattern) -> None:
        tag, given = _tag(pattern), len(pattern.items) - 1
        if tag not in self.tags:
            return
        counts = [count for _, count in self.tags[tag]]
        if not any(count == given or (pattern.rest and count > given) for count in counts):
            kind, count = self.tags[tag][0]
            message = (
                f"In `{kind}`, `{tag}` has {counted(count, 'field')}, "
                f"but this pattern has {given or 'none'}."
            )
            self.problems.report("pattern-never-fits", message, pattern.span, "warning")

    def _check_tags(self, subject: Term, patterns: list[Pattern]) -> None:
        """The type is the one after `as`, or else those whose tags the other arms use."""
        data_types = self.declared.data_types
        is_cast = isinstance(subject, terms.Cast) and subject.type.name in data_types
        if isinstance(subject, terms.Cast) and is_cast:
            kinds = [subject.type.name]
        else:
            kinds = [kind for arm in patterns for kind, _ in self.tags.get(_tag(arm) or "", ())]
        known = {variant.tag for kind in set(kinds) for variant in data_types[kind].variants}
        tags = [tag for tag in known if tag is not None]
        for pattern in patterns if tags else ():
            tag = _tag(pattern)
            if tag is not None and tag not in known and (is_cast or tag not in self.constants):
                message = f"`{kinds[0]}` has no tag `{tag}`.{self.problems.suggestion(tag, tags)}"
                self.problems.report("pattern-never-fits", message, pattern.span, "warning")
