"""Requests and accepts that the source shows to be wrong. Where it leaves a doubt, it is silent."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Final

from lipari.analysis.reach import Reach
from lipari.core import modular, rules, terms
from lipari.core.codes import Code
from lipari.core.diagnostics import Diagnostic, Note
from lipari.core.nodes import Binder, Node, Term, Variable, descendants
from lipari.core.source import Span
from lipari.core.specification import ModuleDeclaration, Specification
from lipari.core.spelling import suggestion
from lipari.values.atoms import Constant

_NEVER_MODULES: Final = (
    terms.Literal,
    terms.Collection,
    terms.Comprehension,
    terms.Logical,
    terms.Quantified,
    terms.Members,
    terms.RuleReference,
    terms.FunctionReference,
    terms.Send,
    terms.Completed,
)


def check_entries(
    specification: Specification, fetched: Mapping[str, Specification]
) -> list[Diagnostic]:
    """`fetched` has what could be read for the literal address of each `fetch from "…"`."""
    reach = Reach(specification)
    flow = Flow(reach, fetched)
    found = [flow.check(send) for send in reach.every(terms.Send) if isinstance(send, terms.Send)]
    return sorted(filter(None, [*found, *_check_accepts(reach)]), key=lambda problem: problem.span)


def _error(code: Code, message: str, span: Span, *notes: Note) -> Diagnostic:
    return Diagnostic(code, message, span, notes=notes)


def _unknown_entry(entry: str, modules: list[ModuleDeclaration], span: Span) -> Diagnostic | None:
    offered = dict.fromkeys(each.name for module in modules for each in module.entries)
    if entry in offered:
        return None
    titles = " or ".join(dict.fromkeys(f"`{module.name}`" for module in modules))
    hint = suggestion(entry, offered) or (f" It has {', '.join(offered)}." if offered else "")
    return _error("unknown-entry", f"There is no entry `{entry}` in {titles}.{hint}", span)


def _check_accepts(reach: Reach) -> Iterator[Diagnostic | None]:
    specification = reach.specification
    accepts = [node for node in reach.every(modular.Accept) if isinstance(node, modular.Accept)]
    if not accepts:
        return
    servers: dict[Node, list[ModuleDeclaration]] = defaultdict(list)
    for module in specification.modules.values():
        for node in reach.nodes(module):
            if isinstance(node, modular.Accept):
                servers[node].append(module)
    programs = (specification.rules[agent.program] for agent in specification.agents)
    run_by_agents = {node for program in programs for node in reach.nodes(program)}
    has_no_module = bool(run_by_agents) and not (specification.modules or reach.every(terms.Fetch))
    for accept in accepts:
        if accept in servers:
            yield _unknown_entry(accept.entry, servers[accept], accept.span)
        elif has_no_module or accept in run_by_agents:
            message = "Only a module can `accept`, and no module runs this rule."
            yield _error("outside-module", message, accept.span)


class Flow:
    """Where the value of a term may come from, whatever the order in which rules run."""

    def __init__(self, reach: Reach, fetched: Mapping[str, Specification]) -> None:
        self.reach, self.specification, self.fetched = reach, reach.specification, fetched

    def check(self, send: terms.Send) -> Diagnostic | None:
        origins = self.origins(send.module)
        if origins is None:
            return None
        modules = [origin for origin in origins if isinstance(origin, ModuleDeclaration)]
        if modules:
            return _unknown_entry(send.entry, modules, send.span)
        span = send.module.span
        match send.module:
            case terms.Literal(value=Constant(name=name)) if name in self.specification.modules:
                advice = f"`{name}` is not an instance. Make one first: `m := fetch from {name}`."
                return _error("not-a-module", advice, span)
            case terms.Read(function=name) if name not in self._writes:
                # In a library, the file that includes it may do the assigning.
                if not self.specification.agents:
                    return None
                hint = suggestion(name, self._writes)
                return _error("not-a-module", f"Nothing ever assigns `{name}`.{hint}", span)
        elsewhere = [origin for origin in origins if origin is not send.module]
        notes = [Note("It gets its value here.", origin.span) for origin in elsewhere[:1]]
        message = "A request goes to a module, and this never is one."
        return _error("not-a-module", message, span, *notes) if origins else None

    def origins(self, start: Term) -> list[Node] | None:
        """Modules, and terms that surely give none. None if the value may come from elsewhere."""
        origins: list[Node] = []
        pending: list[Term | None] = [start]
        seen: set[Node | str] = set()
        while pending:
            term = pending.pop()
            if term is None:
                return None
            key = term.function if isinstance(term, terms.Read) else term
            if key in seen:
                continue
            seen.add(key)
            module = self._module_of(term)
            if module is None and not isinstance(term, _NEVER_MODULES):
                pending += self._sources(term)
            else:
                origins.append(module or term)
        return origins

    def _module_of(self, term: Term) -> ModuleDeclaration | None:
        match term:
            case terms.Instantiate(module=name):
                return self.specification.modules.get(name)
            case terms.Fetch(address=terms.Literal(value=str(address))) if address in self.fetched:
                other = self.fetched[address]
                return other.modules.get(other.exported_module or "")
        return None

    def _sources(self, term: Term) -> Iterable[Term | None]:
        """The terms whose value `term` passes on. None stands for any other."""
        match term:
            case terms.Read(function=name):
                return self._writes.get(name, ())
            case terms.Conditional():
                return term.then, term.otherwise
            case terms.LetTerm():
                return (term.body,)
            case terms.Derived(function=name):
                return (self.specification.derived[name].body,)
            case Variable(binder=binder) if binder.by_name and binder not in self._assigned:
                return self.reach.arguments_for(binder) or [None]
            case Variable(binder=binder):
                return (self._bound.get(binder),)
        return (None,)

    @cached_property
    def _bound(self) -> dict[Binder, Term]:
        bindings = self.reach.every(terms.Binding)
        return {each.binder: each.value for each in bindings if isinstance(each, terms.Binding)}

    @cached_property
    def _assigned(self) -> set[Binder]:
        return {place.binder for place, _ in self.assignments if isinstance(place, Variable)}

    @cached_property
    def assignments(self) -> list[tuple[Term, Term | None]]:
        """Each place that is written, with the term that gives the value, if there is one."""
        found: list[tuple[Term, Term | None]] = []
        for declaration in self.specification.declarations():
            for node in descendants(declaration):
                match node:
                    case rules.Assign(place=place, value=value):
                        found.append((place, value))
                    case rules.Edit(place=place) | rules.Call(result=Term() as place):
                        found.append((place, None))
                    case modular.Request() | modular.WhenDone() | modular.Answer():
                        found += [(place, None) for place in node.into]
        followed: set[Binder] = set()
        for place, _ in found:
            if isinstance(place, terms.Apply):
                found.append((place.target, None))
            elif isinstance(place, terms.Eval):
                found.append((place.read, None))
            elif isinstance(place, Variable) and place.binder not in followed:
                followed.add(place.binder)
                found += [(argument, None) for argument in self.reach.arguments_for(place.binder)]
        return found

    @cached_property
    def _writes(self) -> dict[str, list[Term | None]]:
        writes: dict[str, list[Term | None]] = defaultdict(list)
        for place, value in self.assignments:
            if isinstance(place, terms.Read):
                writes[place.function].append(value)
        for name, function in self.specification.functions.items():
            is_table = bool(function.domain) and not function.parameters
            if function.kind == "monitored" or function.initial is not None:
                writes[name].append(None if is_table else function.initial)
                writes[name] += [None] if function.kind == "monitored" else []
        for node in self.reach.every(terms.Instantiate):
            for binding in node.captured if isinstance(node, terms.Instantiate) else ():
                writes[binding.binder.name].append(binding.value)
        for name in self._written_unseen():
            writes[name].append(None)
        return dict(writes)

    def _written_unseen(self) -> Iterator[str]:
        """Through `@f`, through `result`, or by a fetched module that reaches into this state."""
        yield "result"
        for node in self.reach.every(terms.FunctionReference):
            if isinstance(node, terms.FunctionReference):
                yield node.name
        for other in self.fetched.values():
            for outward in Reach(other).every(terms.Eval):
                if isinstance(outward, terms.Eval):
                    yield outward.read.function
