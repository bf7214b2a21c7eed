"""Terms that a person types: for watches, the console, conditions and edits."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from lipari.core.nodes import Binder, Term
from lipari.core.source import Span
from lipari.core.specification import AGENTS
from lipari.core.terms import Members, Read
from lipari.debugging.tracer import Event, Tracer
from lipari.debugging.views import Evaluated, QuestionError
from lipari.notations.phrases import without_prefix
from lipari.notations.reader import read_term
from lipari.recording.location_rows import shown
from lipari.runtime.evaluation import Blocked, Suspended
from lipari.runtime.locations import COUNT, Key, make_key
from lipari.runtime.oracle import LoggedOracle
from lipari.runtime.run import Run
from lipari.runtime.scope import OUTERMOST
from lipari.runtime.updates import ClashError
from lipari.values.atoms import TRUE, Constant, Element, Truth, Value
from lipari.values.errors import ModelError

# Fresh elements have names such as `Tally#1`, which no notation can spell. In a typed term they
# are replaced by variables, and `Tally#1.count` is read in that instance's state.
_STRING_OR_ELEMENT = re.compile(r'"(?:\\.|[^"\\])*"|([^\W\d]\w*)#(\d+)')
_IN_INSTANCE = re.compile(r"\s*([^\W\d]\w*)#(\d+)\.(.*)", re.DOTALL)


def _inside(prefixed: re.Match[str]) -> str:
    """The instance may be named again, as in `Tally#1.count < Tally#1.limit`."""
    return without_prefix(prefixed[3], f"{prefixed[1]}#{prefixed[2]}.")


class Terms:
    """Each text is read and compiled once."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self._read: dict[tuple[str, str, tuple[Binder, ...]], tuple[Term, dict[Binder, Any]]] = {}

    def value(self, text: str) -> Value:
        """In the current state. After `Tally#1.`, the whole term is that instance's."""
        return self._evaluate(self._begin(text), OUTERMOST, {})

    def key(self, text: str) -> Key:
        """The location that the text names."""
        text = self._begin(text)
        term, elements = self.parsed(text)
        owner = self.run.evaluation.owner
        if isinstance(term, Members):
            return make_key(None if term.universe == AGENTS else owner, term.universe, ())
        functions = self.run.linker.unit_of(owner).specification.functions
        declared = functions.get(term.function) if isinstance(term, Read) else None
        if not isinstance(term, Read) or (declared and declared.kind != "controlled"):
            raise QuestionError(f"`{text}` is no location that can be given a value.")
        arguments = (self._call(each, elements, OUTERMOST, {}) for each in term.arguments)
        return make_key(owner, term.function, tuple(arguments))

    def check(self, text: str) -> Term:
        prefixed = _IN_INSTANCE.fullmatch(text)
        text = _inside(prefixed) if prefixed else text
        try:
            return self.parsed(text)[0]
        except QuestionError:
            # It may name variables, which are known only at the rule where it is tested.
            binders = self.run.linker.main.reach.every(Binder)
            return self.parsed(text, [each for each in binders if isinstance(each, Binder)])[0]

    def _owner_of(self, text: str) -> tuple[Element | None, str]:
        """The instance that the text begins with, if any, and the rest."""
        prefixed = _IN_INSTANCE.fullmatch(text)
        if prefixed is None:
            return None, text
        owner = self._element(prefixed[1], int(prefixed[2]))
        if owner.module_file is None:
            raise QuestionError(f"{owner} is no module instance.")
        return owner, _inside(prefixed)

    def _begin(self, text: str) -> str:
        owner, text = self._owner_of(text)
        declared = self.run.linker.main.specification.agents
        is_alone = len(declared) == 1 and declared[0].members is None
        agent = owner or (Constant(declared[0].name) if is_alone else None)
        self.run.evaluation.begin(agent, owner, False)
        self.run.evaluation.inputs = {}
        return text

    def value_at(self, text: str, event: Event, tracer: Tracer) -> Value:
        """Only while that event is being entered. The move goes on as if nothing had been asked."""
        evaluation, (owner, text) = self.run.evaluation, self._owner_of(text)
        kept = dict(vars(evaluation))
        for name in ("drawn", "memory", "selections", "inputs"):
            setattr(evaluation, name, dict(kept[name]))
        evaluation.answers, evaluation.at_once, evaluation.waits = [], [], []
        evaluation.journal, evaluation.oracle = None, LoggedOracle((), {})
        current, tracer.is_muted = tracer.current, True
        try:
            scope = event.scope or OUTERMOST
            if owner is not None and owner != evaluation.owner:
                evaluation.work_as(owner, owner)
                scope = OUTERMOST
            return self._evaluate(text, scope, dict(event.variables))
        finally:
            evaluation.work_as(kept["agent"], kept["owner"])
            vars(evaluation).update(kept)
            evaluation.store.new_version()
            tracer.current, tracer.is_muted = current, False

    def parsed(self, text: str, variables: Sequence[Binder] = ()) -> tuple[Term, dict[Binder, Any]]:
        """The term, and the fresh element that each of its extra variables stands for."""
        unit = self.run.linker.unit_of(self.run.evaluation.owner)
        identity = unit.file, text, tuple(variables)
        if identity not in self._read:
            elements: dict[Binder, Any] = {}

            def as_variable(found: re.Match[str]) -> str:
                if found[1] is None:
                    return found[0]
                name = f"{found[1].lower()}_{found[2]}_"
                elements[Binder(Span("", 0, 0), name)] = found[1], int(found[2])
                return name

            plain = _STRING_OR_ELEMENT.sub(as_variable, text)
            term, problems = read_term(plain, unit.specification, variables=[*variables, *elements])
            if term is None:
                raise QuestionError(next(p.message for p in problems if p.severity == "error"))
            self._read[identity] = term, elements
        return self._read[identity]

    def _element(self, label: str, serial: int) -> Element:
        state = self.run.state
        if not 0 < serial <= state.get((COUNT, label), 0):
            raise QuestionError(f"There is no {label}#{serial} at this step.")
        agents = (agent for agent in state.get(AGENTS, ()) if isinstance(agent, Element))
        found = (agent for agent in agents if (agent.label, agent.serial) == (label, serial))
        return next(found, None) or Element(label, serial)

    def _evaluate(self, text: str, scope: Any, variables: dict[Binder, Any]) -> Value:
        return self._call(*self.parsed(text, list(variables)), scope, variables)

    def _call(
        self, term: Term, elements: dict[Binder, Any], scope: Any, variables: dict[Binder, Any]
    ) -> Value:
        variables |= {binder: self._element(*name) for binder, name in elements.items()}
        evaluation, linker = self.run.evaluation, self.run.linker
        unit, depth = linker.unit_of(evaluation.owner), len(evaluation.store.open)
        function = linker.program.function(unit, term, evaluation.owner is not None)
        try:
            return function(scope, *(variables[each] for each in unit.reach.free_variables(term)))
        except (ClashError, Blocked, Suspended, RecursionError):
            raise QuestionError("The rules in this term clash, wait, or never end.") from None
        except ModelError as error:
            raise QuestionError(str(error)) from None
        finally:
            evaluation.store.unwind(depth)


def evaluated(compute: Callable[[], Value]) -> Evaluated:
    try:
        value = compute()
    except QuestionError as error:
        return Evaluated(None, error=str(error))
    number = None
    if isinstance(value, Truth):
        number = float(value is TRUE)
    elif isinstance(value, int | float) and abs(value) < 1e300:
        number = float(value)
    return Evaluated(shown(value), number)
