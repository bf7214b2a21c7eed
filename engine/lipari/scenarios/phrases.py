"""Evaluates the terms and rules of a scenario in the state that its run has come to."""

from collections.abc import Sequence
from typing import Any, Final, NamedTuple

from lipari.analysis.access import reads
from lipari.core import terms
from lipari.core.nodes import Binder, Node, Rule, Term
from lipari.core.specification import AGENTS, RuleDeclaration
from lipari.notations.avalla.commands import Phrase
from lipari.notations.avalla.phrases import IN_INSTANCE
from lipari.notations.avalla.reading import Scenario
from lipari.notations.phrases import without_prefix
from lipari.runtime.evaluation import Blocked, Suspended
from lipari.runtime.locations import INPUT, NOW, Key, head_of, location, make_key
from lipari.runtime.run import Run
from lipari.runtime.scope import OUTERMOST
from lipari.runtime.updates import ClashError, Updates, unite
from lipari.scenarios.oracle import ScriptError
from lipari.scenarios.results import Mismatch
from lipari.values.atoms import FALSE, TRUE, Constant, Element, Value
from lipari.values.errors import ModelError
from lipari.values.text import printed, spelled

_LONGEST_SHOWN: Final = 2_000
_MIRRORED: Final = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


class _Read(NamedTuple):
    phrase: Phrase
    """Without the name of an instance before it."""
    node: Any
    owner: Element | None
    elements: dict[Binder, tuple[str, int]]


class Phrases:
    def __init__(self, scenario: Scenario, run: Run) -> None:
        self._scenario, self._run = scenario, run
        self._wrappers: dict[Node, RuleDeclaration] = {}

    def _read(self, phrase: Phrase, *, as_rule: bool = False) -> _Read:
        owner = None
        if prefix := IN_INSTANCE.match(phrase.text):
            owner = self._element(prefix[1], int(prefix[2]))
            if owner.module_file is None:
                raise ScriptError(f"There is no instance {owner} at this point.", phrase.span)
            span = phrase.span._replace(start=phrase.span.start + prefix.end())
            phrase = Phrase(span, without_prefix(phrase.text[prefix.end() :], prefix[0]))
        specification = self._run.linker.unit_of(owner).specification
        found = self._scenario.read(phrase, specification, self._run.evaluation.limits, as_rule)
        if found.node is None:
            error = next(each for each in found.diagnostics if each.severity == "error")
            raise ScriptError(error.message, error.span)
        return _Read(phrase, found.node, owner, found.elements)

    def _element(self, label: str, serial: int) -> Element:
        agents = (each for each in self._run.state.get(AGENTS, ()) if isinstance(each, Element))
        found = (each for each in agents if (each.label, each.serial) == (label, serial))
        return next(found, None) or Element(label, serial)

    def _call(self, read: _Read, node: Node, binders: Sequence[Binder], *leading: object) -> Any:
        run, owner = self._run, read.owner
        evaluation, depth = run.evaluation, len(run.evaluation.store.open)
        declared = run.linker.main.specification.agents
        run.suppose_step(run.steps + 1, evaluation.oracle)
        evaluation.begin(None, owner, False)
        evaluation.work_as(
            owner or (Constant(declared[0].name) if len(declared) == 1 else None), owner
        )
        function = run.linker.program.function(run.linker.unit_of(owner), node, owner is not None)
        try:
            return function(*leading, *(self._element(*read.elements[each]) for each in binders))
        except (ClashError, Blocked, Suspended, RecursionError):
            raise ScriptError(
                "The rules here clash, wait, or never end.", read.phrase.span
            ) from None
        except ModelError as error:
            raise ScriptError(str(error), read.phrase.span) from None
        finally:
            evaluation.store.unwind(depth)

    def _evaluate(self, read: _Read, term: Term) -> Value:
        if isinstance(term, terms.Literal):
            return term.value
        binders = self._run.linker.unit_of(read.owner).reach.free_variables(term)
        return self._call(read, term, binders, OUTERMOST)

    def value(self, phrase: Phrase) -> Value:
        # As a term, the name of an agent would call the rule that has the same name.
        if Constant(phrase.text) in self._run.roster.agents:
            return Constant(phrase.text)
        read = self._read(phrase)
        return self._evaluate(read, read.node)

    def is_fixed(self, phrase: Phrase, *, is_place: bool = False) -> bool:
        """Whether it can be evaluated before there is a state."""
        if IN_INSTANCE.match(phrase.text):
            return False
        node = self._read(phrase).node
        parts = getattr(node, "arguments", ()) if is_place else (node,)
        return not any(reads(self._run.linker.main.reach, part) for part in parts)

    def key(self, phrase: Phrase) -> Key:
        read = self._read(phrase)
        place = read.node
        arguments = tuple(self._evaluate(read, each) for each in getattr(place, "arguments", ()))
        match place:
            case terms.Read(function=function):
                return make_key(read.owner, function, arguments)
            case terms.Members(universe=universe):
                return make_key(None if universe == AGENTS else read.owner, universe, ())
            case terms.Environment(kind="now"):
                return NOW
            case terms.Environment(kind="input"):
                return INPUT, arguments[0] if arguments else "input"
        raise ScriptError(f"`{phrase.text}` is no location that can be given a value.", phrase.span)

    def is_input(self, key: Key) -> bool:
        owner, name, _ = location(key)
        declared = self._run.linker.unit_of(owner).specification.functions.get(name)
        return declared.kind == "monitored" if declared else head_of(key) in (INPUT, NOW)

    def updates(self, phrase: Phrase) -> Updates:
        read = self._read(phrase, as_rule=True)
        rule: Rule = read.node
        if rule not in self._wrappers:
            self._wrappers[rule] = RuleDeclaration(rule.span, "exec", tuple(read.elements), rule)
        updates: Updates = []
        self._call(read, self._wrappers[rule], list(read.elements), updates, OUTERMOST, None)
        if clashes := unite(updates, self._run.state)[2]:
            place = location(clashes[0].first[0])
            raise ScriptError(f"This gives `{place}` two different values.", phrase.span)
        return updates

    def test(self, phrase: Phrase) -> Mismatch | None:
        """None if the condition is true. Else the first part of it that is not."""
        read = self._read(phrase)
        if self._evaluate(read, read.node) is TRUE:
            return None
        part: Term = read.node
        while isinstance(part, terms.Logical) and part.connective == "and":
            part = part.right if self._evaluate(read, part.left) is TRUE else part.left
        prefix = f"{read.owner}." if read.owner else ""

        def compared(subject: Term, expected: str) -> Mismatch:
            text = " ".join(read.phrase.text[subject.span.start : subject.span.end].split())
            actual = spelled(self._evaluate(read, subject), _LONGEST_SHOWN)
            return Mismatch(prefix + text, expected, actual)

        match part:
            case terms.Operation(operator=sign, operands=(left, right)) if sign in _MIRRORED:
                if isinstance(left, terms.Literal):
                    left, right, sign = right, left, _MIRRORED[sign]
                wanted = spelled(self._evaluate(read, right), _LONGEST_SHOWN)
                return compared(left, wanted if sign == "=" else f"{sign} {wanted}")
            case terms.Operation(operator="not", operands=(operand,)):
                return compared(operand, printed(FALSE))
        return compared(part, printed(TRUE))
