"""Which functions a piece of a specification may read and write, and what follows from that."""

from collections.abc import Iterator

from lipari.analysis.reach import Reach
from lipari.core import modular, rules, terms, timed
from lipari.core.nodes import Node, Term, Variable, descendants
from lipari.core.specification import AGENTS, FunctionDeclaration


def reads(reach: Reach, root: Node) -> set[str]:
    """The functions and universes that evaluating `root` may look at."""
    return {name for node in _with_arguments(reach, root) for name in _named(reach, node)}


def writes(reach: Reach, root: Node) -> set[str]:
    """The functions and universes that `root` may update."""
    written: set[str] = set()
    for node in _with_arguments(reach, root):
        if isinstance(node, rules.Import) and node.universe:
            written.add(node.universe)
        elif isinstance(node, terms.Instantiate | terms.Fetch):
            written.add(AGENTS)
        for place in assigned_places(node):
            written |= _functions_of(reach, place, set())
    return written


def assigned_places(node: Node) -> tuple[Term, ...]:
    match node:
        case (
            rules.Assign(place=place) | rules.Edit(place=place) | rules.Call(result=Term() as place)
        ):
            return (place,)
        case modular.Request(into=into) | modular.WhenDone(into=into) | modular.Answer(into=into):
            return into
    return ()


def is_deterministic(reach: Reach, root: Node) -> bool:
    """No choice is made in evaluating it. An input is no choice: it is fixed for the step."""
    return not any(_chooses(node) for node in _with_arguments(reach, root))


def is_waiting_loop(reach: Reach, block: modular.Control) -> bool:
    """A loop that could never end inside one step, so that it runs one iteration a move."""
    if block.memory != "place" or block.repeat not in ("while", "until", "forever"):
        return False
    if block.condition is None:
        return True
    if mentions_last_iteration(block.condition) or not is_deterministic(reach, block.condition):
        return False
    watched = reads(reach, block.condition)
    return not any(watched & writes(reach, member) for member in block.members)


def mentions_last_iteration(term: Term | None) -> bool:
    return term is not None and any(isinstance(n, terms.LastIteration) for n in descendants(term))


def _chooses(node: Node) -> bool:
    match node:
        case terms.Pick() | rules.Choose() | modular.Accept() | terms.Environment(kind="random"):
            return True
        case timed.Alternatives():
            return True
        case modular.Control(selection=selection):
            return selection != "all"
    return False


def _with_arguments(reach: Reach, root: Node) -> Iterator[Node]:
    """What `root` may come to, and what may stand for the parameters of the rule around it."""
    pending, seen = [root], {root}
    for start in pending:
        yield from descendants(start)
        for declaration in reach.declarations(start):
            # An initial value is read in the initial state, which nothing can change.
            if not isinstance(declaration, FunctionDeclaration):
                yield from descendants(declaration)
        for binder in reach.free_variables(start):
            fresh = [term for term in reach.arguments_for(binder) if term not in seen]
            seen.update(fresh)
            pending += fresh


def _named(reach: Reach, node: Node) -> set[str]:
    match node:
        case terms.Read(function=name) | terms.FunctionReference(name=name):
            return {name}
        case terms.Members(universe=name) | terms.IsMember(universe=name):
            return {name}
        case terms.Result():
            return {"result"}
        case terms.Apply():
            return _used_as_function_values(reach)
    return set()


def _functions_of(reach: Reach, place: Node, followed: set[Node]) -> set[str]:
    if place in followed:
        return set()
    followed.add(place)
    match place:
        case Variable(binder=binder):
            passed = reach.arguments_for(binder)
            return {name for term in passed for name in _functions_of(reach, term, followed)}
        case terms.Eval(read=read):
            return {read.function}
        case terms.Apply(target=Variable() as target):
            return _functions_of(reach, target, followed) | _used_as_function_values(reach)
    return _named(reach, place)


def _used_as_function_values(reach: Reach) -> set[str]:
    return {name for node in reach.every(terms.FunctionReference) for name in _named(reach, node)}
