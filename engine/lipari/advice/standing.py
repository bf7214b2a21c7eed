"""In which control states a rule can run, by the guards around it and around its calls."""

from collections.abc import Iterable, Mapping
from typing import Final, TypeAlias

from lipari.advice.census import Census
from lipari.advice.facts import operands_of, sign_of
from lipari.advice.keys import Keys, Scope
from lipari.advice.possible_values import members_of
from lipari.core import modular, rules, terms, timed
from lipari.core.nodes import Node, Term, children
from lipari.core.specification import RuleDeclaration
from lipari.values.atoms import Value

States: TypeAlias = int
"""A set of them, one bit for each."""

ANY: Final[States] = -1
# Below these a rule runs in the state in which they were reached.
_TRANSPARENT: Final = (
    rules.Parallel,
    rules.Let,
    rules.Choose,
    rules.Import,
    modular.Accept,
    modular.Await,
    modular.Match,
    rules.Case,
    timed.Alternatives,
    timed.Alternative,
)


class Effort:
    """What all control locations of a model may cost together. After that, all is possible."""

    def __init__(self, census: Census) -> None:
        self.left = 4 * len(census.parents) + 1_000
        self.keys, self.scope = Keys(census.specification), Scope()


class Standing:
    """The answer may hold states in which the rule cannot run, but lacks none in which it can."""

    def __init__(
        self, census: Census, effort: Effort, place: terms.Read, bits: Mapping[Value, States]
    ) -> None:
        self._census, self._effort, self._bits = census, effort, bits
        self._function, self._location = place.function, effort.keys.of(place, effort.scope)
        self._is_plain = not place.arguments
        self._known: dict[Node, States] = {}

    def of(self, node: Node) -> States:
        if node not in self._known:
            # A rule that calls itself may do so in any state.
            self._known[node] = ANY
            self._effort.left -= 1
            self._known[node] = self._from_outside(node) if self._effort.left > 0 else ANY
        return self._known[node]

    def _from_outside(self, node: Node) -> States:
        parent = self._census.parents.get(node)
        match parent:
            case None:
                return self._of_calls(node.name) if isinstance(node, RuleDeclaration) else ANY
            case rules.If():
                return self.of(parent) & self._where(parent.condition, node is parent.then)
            case rules.Case() if isinstance(node, rules.CaseArm):
                return self.of(parent) & self._among(parent.subject, [node.value], True)
            case rules.Case():
                labels = [arm.value for arm in parent.arms]
                return self.of(parent) & self._among(parent.subject, labels, False)
            case modular.Match() if isinstance(node, modular.MatchArm) and isinstance(
                node.pattern, modular.Equals
            ):
                return self.of(parent) & self._among(parent.subject, [node.pattern.value], True)
            case (
                modular.Await()
                | timed.Alternative()
                | modular.Control(repeat="if", strategy="parallel")
            ) if parent.condition:
                return self.of(parent) & self._where(parent.condition, True)
            case rules.Forall(in_sequence=False) | rules.Choose() if node is parent.body:
                guard = self._where(parent.condition, True) if parent.condition else ANY
                return self.of(parent) & guard
            case rules.Sequence():
                return self.of(parent) if self._is_undisturbed(parent, node) else ANY
            case rules.CaseArm() | modular.MatchArm() | RuleDeclaration():
                return self.of(parent)
        return self.of(parent) if isinstance(parent, _TRANSPARENT) else ANY

    def _of_calls(self, rule: str) -> States:
        calls = self._census.calls.get(rule)
        has_variables = self._effort.keys.variables(self._location)
        if not calls or has_variables or rule in self._census.started_elsewhere:
            return ANY
        states = 0
        for call in calls:
            states |= self.of(call)
        return states

    def _is_undisturbed(self, sequence: rules.Sequence, member: Node) -> bool:
        """No member before this one calls a rule or updates the function."""
        if self._effort.left < 0:
            return False
        pending: list[Node] = list(sequence.members[: sequence.members.index(member)])
        self._effort.left -= len(pending)
        for node in pending:
            self._effort.left -= 1
            place = getattr(node, "place", None)
            is_write = isinstance(place, terms.Read) and place.function == self._function
            if is_write or isinstance(node, rules.Call | modular.Request) or self._effort.left < 0:
                return False
            pending += [each for each in children(node) if not isinstance(each, Term)]
        return True

    def _where(self, condition: Term, holds: bool) -> States:
        self._effort.left -= 1
        sign, operands = sign_of(condition), operands_of(condition)
        if sign == "not":
            return self._where(operands[0], not holds)
        if sign in ("and", "or") and len(operands) == 2:
            left, right = self._where(operands[0], holds), self._where(operands[1], holds)
            return left & right if holds == (sign == "and") else left | right
        if sign in ("=", "!=") and len(operands) == 2:
            equal = holds == (sign == "=")
            one, other = operands
            return self._among(one, [other], equal) & self._among(other, [one], equal)
        if sign in ("memberof", "notmemberof") and members_of(operands[1]) is not None:
            assert isinstance(operands[1], terms.Collection)
            return self._among(operands[0], operands[1].items, holds == (sign == "memberof"))
        return ANY

    def _among(self, subject: Term, labels: Iterable[Term], holds: bool) -> States:
        if not isinstance(subject, terms.Read) or subject.function != self._function:
            return ANY
        is_it = self._is_plain and not subject.arguments
        if not is_it and self._effort.keys.of(subject, self._effort.scope) != self._location:
            return ANY
        states = 0
        for label in labels:
            if isinstance(label, terms.Literal):
                states |= self._bits.get(label.value, 0)
            elif holds:
                return ANY
        return states if holds else ~states
