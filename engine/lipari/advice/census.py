"""What all kinds of advice ask about a specification, from one pass over its tree."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any, Final, NamedTuple, TypeVar

from lipari.advice.wording import quoted
from lipari.analysis.access import assigned_places
from lipari.analysis.reach import Reach
from lipari.core import modular, rules, terms
from lipari.core.nodes import Binder, Node, Rule, Term, Variable, children, descendants
from lipari.core.reading import Reading
from lipari.core.source import Source, Span, is_foreign
from lipari.core.specification import OVERLOAD_MARK, PROGRAM, Entry, RuleDeclaration, written_name
from lipari.notations import recognition
from lipari.values.atoms import Value

Kind = TypeVar("Kind", bound=Node)

_WRITERS: Final = (
    rules.Assign,
    rules.Edit,
    rules.Call,
    modular.Request,
    modular.WhenDone,
    modular.Answer,
)
_LEAVES: Final = frozenset({terms.Literal, Variable, Binder, terms.Self, terms.TypeName})


class Write(NamedTuple):
    rule: Rule
    place: terms.Read
    value: Term | None
    """None if no term gives it."""


class Census:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.specification = reading, reading.specification
        self.parents: dict[Node, Node] = {}
        self._declarations: dict[Node, Node] = {}
        self._by_kind: dict[type, list[Any]] = defaultdict(list)
        self.sizes: dict[Node, int] = {}
        """How many nodes each declaration has."""
        for declaration in self.specification.declarations():
            before = len(self.parents)
            self._count(declaration)
            self.sizes[declaration] = len(self.parents) - before + 1

    def _count(self, declaration: Node) -> None:
        pending, parents, by_kind = [declaration], self.parents, self._by_kind
        while pending:
            node = pending.pop()
            kind = type(node)
            by_kind[kind].append(node)
            if kind not in _LEAVES:
                for child in children(node)[::-1]:
                    # A lowering may put one node in several places.
                    if child not in parents:
                        parents[child] = node
                        pending.append(child)

    def every(self, kind: type[Kind]) -> list[Kind]:
        """All nodes of that very class."""
        return self._by_kind.get(kind, [])

    def ancestors(self, node: Node) -> Iterator[Node]:
        while node in self.parents:
            node = self.parents[node]
            yield node

    def declaration_of(self, node: Node) -> Node:
        path = []
        while node in self.parents and node not in self._declarations:
            path.append(node)
            node = self.parents[node]
        declaration = self._declarations.get(node, node)
        self._declarations.update(dict.fromkeys(path, declaration))
        return declaration

    @cached_property
    def declaration_starts(self) -> list[int]:
        spans = (each.span for each in self.specification.declarations())
        return sorted(span.start for span in spans if self.is_own(span))

    @cached_property
    def overloaded(self) -> set[str]:
        """Which of them a use means is hard for a reader to see, so advice would puzzle."""
        specification = self.specification
        names = (*specification.functions, *specification.derived, *specification.rules)
        return {
            each for name in names if OVERLOAD_MARK in name for each in (name, written_name(name))
        }

    @cached_property
    def claimed_values(self) -> set[Value]:
        """The constants of which invariants and properties speak."""
        claims = (*self.specification.invariants, *self.specification.properties)
        parts = (part for claim in claims for part in descendants(claim))
        return {part.value for part in parts if isinstance(part, terms.Literal)}

    @cached_property
    def notation(self) -> recognition.Notation:
        file = self.specification.file
        return recognition.notation_of(self.reading.sources.get(file) or Source(file, ""))

    @cached_property
    def is_whole(self) -> bool:
        """It is no library, whose names the file that includes it may read, write and call."""
        return bool(self.specification.agents or self.specification.exported_module)

    def is_users(self, span: Span) -> bool:
        main = self.specification.file
        return span.file in self.reading.sources and not is_foreign(span.file, main)

    def is_own(self, span: Span) -> bool:
        """Other models may include the same files, and do more with them."""
        return span.file == self.specification.file

    def text(self, span: Span) -> str:
        source = self.reading.sources.get(span.file)
        return source.text[span.start : span.end] if source else ""

    def quote(self, node: Node) -> str:
        return quoted(self.text(node.span))

    def name_span(self, node: Node, name: str) -> Span | None:
        """Where `name` stands at the start of the node, unless a lowering has made that up."""
        span = node.span._replace(end=node.span.start + len(written_name(name)))
        return span if span.end <= node.span.end and self.text(span) == written_name(name) else None

    @cached_property
    def calls(self) -> dict[str, list[rules.Call]]:
        found = defaultdict(list)
        for call in self.every(rules.Call):
            if isinstance(call.rule, str):
                found[call.rule].append(call)
        return dict(found)

    @cached_property
    def started_elsewhere(self) -> set[str]:
        """The rules that are programs or values, and so run without a call by their name."""
        programs = {agent.program for agent in self.specification.agents}
        return programs | {each.name for each in self.every(terms.RuleReference)}

    def is_run(self, rule: RuleDeclaration) -> bool:
        return rule.name in self.calls or rule.name in self.started_elsewhere

    @cached_property
    def arguments(self) -> dict[Binder, list[Term]]:
        """What calls by name pass for each parameter of a rule."""
        passed = defaultdict(list)
        for name, calls in self.calls.items():
            parameters = self.specification.rules[name].parameters
            for call in calls:
                for parameter, argument in zip(parameters, call.arguments, strict=False):
                    passed[parameter].append(argument)
        return dict(passed)

    @cached_property
    def reads(self) -> dict[str, list[terms.Read]]:
        """Each mention of a dynamic function, also as the target of an update."""
        found = defaultdict(list)
        for read in self.every(terms.Read):
            found[read.function].append(read)
        return dict(found)

    @cached_property
    def _targets(self) -> list[tuple[Rule, Term]]:
        writers = (rule for kind in _WRITERS for rule in self._by_kind.get(kind, ()))
        return [(rule, place) for rule in writers for place in assigned_places(rule)]

    @cached_property
    def writes(self) -> dict[str, list[Write]]:
        found = defaultdict(list)
        for rule, place in self._targets:
            if isinstance(place, terms.Read):
                value = rule.value if isinstance(rule, rules.Assign) else None
                found[place.function].append(Write(rule, place, value))
        return dict(found)

    @cached_property
    def written_unseen(self) -> set[str]:
        """The functions that may get a value otherwise than by one of `writes`."""
        names = {
            PROGRAM,
            "result",
            "self",
            *(each.name for each in self.every(terms.FunctionReference)),
        }
        for instance in self.every(terms.Instantiate):
            names.update(binding.binder.name for binding in instance.captured)
        for other in self.reading.fetched:
            reaching_in = Reach(other).every(terms.Eval)
            names.update(each.read.function for each in reaching_in if isinstance(each, terms.Eval))
        places = [place for _, place in self._targets if not isinstance(place, terms.Read)]
        if any(isinstance(place, Variable | terms.Apply) for place in places):
            unnamed = (call for call in self.every(rules.Call) if not isinstance(call.rule, str))
            places += [argument for call in unnamed for argument in call.arguments]
        followed: set[Binder] = set()
        for place in places:
            match place:
                case terms.Read(function=name) | terms.Eval(read=terms.Read(function=name)):
                    names.add(name)
                case terms.Apply(target=target):
                    places.append(target)
                case Variable(binder=binder) if binder not in followed:
                    followed.add(binder)
                    places += self.arguments.get(binder, ())
        return names

    @cached_property
    def entry_results(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = defaultdict(set)
        for entry in self.every(Entry):
            found[entry.name].update(entry.results)
        return dict(found)
