"""Requests, their answers, and `accept`."""

from collections.abc import Callable, Iterable
from itertools import chain, repeat
from typing import Any, Final

from lipari.core.specification import Entry
from lipari.runtime.basics import Basics, assign, key_of
from lipari.runtime.edits import Edit
from lipari.runtime.evaluation import NOTHING, Evaluation, Suspended
from lipari.runtime.linker import Linker
from lipari.runtime.locations import ANSWER, CALLBACKS, MAIL, REQUEST, State, is_scratch
from lipari.runtime.scope import Scope
from lipari.runtime.store import Sequence
from lipari.runtime.suspension import Suspensions
from lipari.runtime.updates import Updates, unite
from lipari.values.atoms import Element, Value
from lipari.values.errors import ModelError
from lipari.values.text import brief

REQUEST_LABEL: Final = "request"
_MOST_DOORS: Final = 4096
_UNDEFS: Final = repeat(None)

Arguments = tuple[Value, ...]


def deliver(updates: Updates, results: Arguments | None, places: Iterable[Any], site: int) -> None:
    if results is not None:
        for place, value in zip(places, chain(results, _UNDEFS), strict=False):
            assign(updates, place, value, site)


def _padded(arguments: Arguments, count: int) -> Arguments:
    return arguments if len(arguments) == count else (*arguments, *[None] * count)[:count]


def _admitted(letters: Iterable[Any], admits: Callable[..., bool], count: int) -> list[Any]:
    return [letter for letter in letters if admits(*_padded(letter[1], count))]


class _Door:
    """An entry of one instance."""

    __slots__ = ("arity", "mailbox", "names", "results")

    def __init__(self, instance: Element, entry: Entry) -> None:
        self.mailbox, self.arity = (MAIL, instance, entry.name), len(entry.parameters)
        self.names = entry.results
        self.results = [(instance, name) for name in entry.results]


class Served:
    """A request that an `accept` has taken."""

    __slots__ = ("arguments", "cleared", "door", "letter", "site", "state")
    arguments: Arguments
    cleared: Sequence | None
    door: _Door
    letter: Any
    site: int
    state: State

    def finish(self, updates: Updates, body: Updates) -> None:
        results = self.door.results
        if len(body) == len(results) == 1 and body[0][0] == results[0]:
            answer: Arguments = (body[0][1],)
        else:
            answer = self._parted(updates, body)
        if self.cleared is not None:
            self.cleared.abandon()
        updates += (
            (self.door.mailbox, Edit("queue", [(self.letter, False, None)]), self.site),
            ((ANSWER, self.letter[0]), answer, self.site),
        )

    def _parted(self, updates: Updates, body: Updates) -> Arguments:
        """Gives the results, and passes the body's other updates on."""
        results = self.door.results
        merged, _, clashes = unite(body, self.state)
        updates += [update for update in body if clashes or update[0] not in results]
        return tuple([merged[key][1] if key in merged else None for key in results])


class Requests:
    def __init__(
        self, evaluation: Evaluation, linker: Linker, suspensions: Suspensions, basics: Basics
    ) -> None:
        self._evaluation, self._linker = evaluation, linker
        self._suspensions, self._basics = suspensions, basics
        self._doors: dict[tuple[Value, str], _Door] = {}

    def _entry(self, instance: Element, name: str) -> Entry:
        entries = {entry.name: entry for entry in self._linker.module_of(instance).entries}
        if name not in entries:
            offered = ", ".join(f"`{each}`" for each in entries) or "none"
            raise ModelError(f"{instance} has no entry `{name}`. Its entries: {offered}.")
        return entries[name]

    def _door(self, module: Value, name: str) -> _Door:
        if not isinstance(module, Element) or module.module_file is None:
            raise ModelError(f"`{name}` is requested of {brief(module)}, which is no module.")
        if len(self._doors) > _MOST_DOORS:
            self._doors.clear()
        door = self._doors[module, name] = _Door(module, self._entry(module, name))
        return door

    def _post(self, module: Value, name: str, arguments: Arguments, site: int) -> Element:
        door = self._doors.get((module, name)) or self._door(module, name)
        if len(arguments) > door.arity:
            raise ModelError(
                f"The entry `{name}` takes {door.arity} argument{'s' * (door.arity != 1)}, "
                f"not {len(arguments)}."
            )
        evaluation = self._evaluation
        request = evaluation.fresh(REQUEST_LABEL)
        letter = (request, arguments, evaluation.agent)
        evaluation.at_once.append((door.mailbox, Edit("queue", [(letter, True, None)]), site))
        return request

    def request(self, module: Value, name: str, arguments: Arguments, site: int) -> Arguments:
        evaluation = self._evaluation
        journal = evaluation.journal
        if journal is None:
            raise ModelError(
                "Only a move can wait for an answer: a synchronous request cannot be part of an "
                "initial value, an invariant or the condition of an `await`."
            )
        slot = evaluation.next_slot()
        if (sent := journal.get(slot)) is not None:
            key = ANSWER, sent
            results: Arguments | None = evaluation.plain_get(key)
            if results is not None:
                if key not in journal:
                    journal[key] = 1
                    evaluation.released.append(evaluation.strand)
                self._suspensions.consumed.append(key)
                return results
        else:
            sent = journal[slot] = self._post(module, name, arguments, site)
        evaluation.wakes.add((ANSWER, sent))
        evaluation.waits.append((site, module, name))
        raise Suspended

    def send(self, module: Value, name: str, arguments: Arguments, site: int) -> Element:
        return self._evaluation.remember(self._send, module, name, arguments, site)

    def _send(self, module: Value, name: str, arguments: Arguments, site: int) -> Element:
        request = self._post(module, name, arguments, site)
        self._evaluation.at_once.append(((REQUEST, request), (module, name), site))
        self._suspensions.unsent[request] = module, name
        return request

    def answer_to(self, request: Value) -> Arguments | None:
        return self._evaluation.remember(self._answer_to, request)

    def _answer_to(self, request: Value) -> Arguments | None:
        evaluation, suspensions = self._evaluation, self._suspensions
        addressee = suspensions.unsent.get(request) or evaluation.plain_get((REQUEST, request))
        if addressee is None:
            if request is None:
                return None
            raise ModelError(
                f"This needs a request made by `asynch request`, not {brief(request)}."
            )
        results: Arguments | None = evaluation.get((ANSWER, request))
        if results is None:
            suspensions.awaited.append(addressee)
            suspensions.awaits_own_request |= request in suspensions.unsent
        return results

    def when_done(
        self,
        updates: Updates,
        request: Element,
        places: tuple[Any, ...],
        rule: tuple[str, str],
        captured: Arguments,
        scope: Scope,
        site: int,
    ) -> None:
        keys = tuple(map(key_of, places))
        if any(map(is_scratch, keys)):
            raise ModelError("`when done` runs in a later move, when this `result` is long gone.")
        callback = (request, keys, rule, captured, scope.as_value())
        edit = Edit("queue", [(callback, True, None)])
        updates.append(((CALLBACKS, self._evaluation.agent), edit, site))

    def accept(
        self, name: str, count: int, admits: Callable[..., bool] | None, site: int
    ) -> Served | None:
        evaluation = self._evaluation
        owner = evaluation.owner
        if owner is None:
            raise ModelError(f"Only a module can `accept`, and {brief(evaluation.agent)} is none.")
        door = self._doors.get((owner, name)) or self._door(owner, name)
        letters = evaluation.names["get"](door.mailbox)
        if letters is None:
            return None
        if admits is not None:
            letters = _admitted(letters, admits, count)
        letter = letters[0] if len(letters) == 1 else evaluation.choose("accept", site, letters)
        if letter is NOTHING:
            return None
        served = Served()
        served.letter, served.door, served.site = letter, door, site
        served.arguments = letter[1] if len(letter[1]) == count else _padded(letter[1], count)
        served.state = state = evaluation.store.state
        is_clear = state.keys().isdisjoint(door.results)
        served.cleared = None if is_clear else self._basics.clear(door.results)
        return served
