"""Requests, their answers, and `accept`."""

from collections.abc import Callable, Iterable
from typing import Any, Final

from lipari.core.specification import Entry
from lipari.runtime.basics import Basics, assign, key_of
from lipari.runtime.edits import Edit
from lipari.runtime.evaluation import NOTHING, Evaluation, Suspended
from lipari.runtime.linker import Linker
from lipari.runtime.locations import ANSWER, CALLBACKS, MAIL, REQUEST, Key, is_scratch
from lipari.runtime.scope import Scope
from lipari.runtime.store import Sequence, Store
from lipari.runtime.suspension import Suspensions
from lipari.runtime.updates import Updates, unite
from lipari.values.atoms import Element, Value
from lipari.values.errors import ModelError
from lipari.values.text import brief

REQUEST_LABEL: Final = "request"

Arguments = tuple[Value, ...]


def deliver(updates: Updates, results: Arguments | None, places: Iterable[Any], site: int) -> None:
    if results is not None:
        for index, place in enumerate(places):
            assign(updates, place, results[index] if index < len(results) else None, site)


def _padded(arguments: Arguments, count: int) -> Arguments:
    return arguments if len(arguments) == count else (*arguments, *[None] * count)[:count]


class Served:
    """A request that an `accept` has taken."""

    __slots__ = ("arguments", "cleared", "letter", "mailbox", "names", "results", "site", "store")
    arguments: Arguments
    cleared: Sequence | None
    letter: Any
    mailbox: Key
    names: tuple[str, ...]
    results: list[Key]
    site: int
    store: Store

    def finish(self, updates: Updates, body: Updates) -> None:
        merged, _, clashes = unite(body, self.store.state)
        if self.cleared is not None:
            self.cleared.abandon()
        results = self.results
        for update in body:
            if clashes or update[0] not in results:
                updates.append(update)
        answer = tuple([merged[key][1] if key in merged else None for key in results])
        updates.append((self.mailbox, Edit("queue", [(self.letter, False, None)]), self.site))
        updates.append(((ANSWER, self.letter[0]), answer, self.site))


class Requests:
    def __init__(
        self, evaluation: Evaluation, linker: Linker, suspensions: Suspensions, basics: Basics
    ) -> None:
        self._evaluation, self._linker = evaluation, linker
        self._suspensions, self._basics = suspensions, basics
        self._entries: dict[tuple[str | None, str, str], Entry] = {}

    def _entry(self, instance: Element, name: str) -> Entry:
        identity = (instance.module_file, instance.label, name)
        if identity not in self._entries:
            entries = {entry.name: entry for entry in self._linker.module_of(instance).entries}
            if name not in entries:
                offered = ", ".join(f"`{each}`" for each in entries) or "none"
                raise ModelError(f"{instance} has no entry `{name}`. Its entries: {offered}.")
            self._entries[identity] = entries[name]
        return self._entries[identity]

    def _post(self, module: Value, name: str, arguments: Arguments, site: int) -> Element:
        if not isinstance(module, Element) or module.module_file is None:
            raise ModelError(f"`{name}` is requested of {brief(module)}, which is no module.")
        count = len(self._entry(module, name).parameters)
        if len(arguments) > count:
            raise ModelError(
                f"The entry `{name}` takes {count} argument{'s' * (count != 1)}, "
                f"not {len(arguments)}."
            )
        evaluation = self._evaluation
        request = evaluation.fresh(REQUEST_LABEL)
        letter = (request, arguments, evaluation.agent)
        evaluation.at_once.append(
            ((MAIL, module, name), Edit("queue", [(letter, True, None)]), site)
        )
        return request

    def request(self, module: Value, name: str, arguments: Arguments, site: int) -> Arguments:
        evaluation = self._evaluation
        if evaluation.journal is None:
            raise ModelError(
                "Only a move can wait for an answer: a synchronous request cannot be part of an "
                "initial value, an invariant or the condition of an `await`."
            )
        key = (ANSWER, evaluation.remember(self._post, module, name, arguments, site))
        results: Arguments | None = evaluation.plain_get(key)
        if results is None:
            evaluation.wakes.add(key)
            evaluation.waits.append((site, module, name))
            raise Suspended
        if key not in evaluation.journal:
            evaluation.journal[key] = 1
            evaluation.released.append(evaluation.strand)
        self._suspensions.consumed.append(key)
        return results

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
        entry = self._entry(owner, name)
        mailbox = (MAIL, owner, name)
        letters = evaluation.get(mailbox)
        if letters is None:
            return None
        if admits is not None:
            letters = [letter for letter in letters if admits(*_padded(letter[1], count))]
        letter = letters[0] if len(letters) == 1 else evaluation.choose("accept", site, letters)
        if letter is NOTHING:
            return None
        served = Served()
        served.letter, served.mailbox, served.site = letter, mailbox, site
        served.arguments = _padded(letter[1], count)
        served.results = [(owner, result) for result in entry.results]
        served.names = entry.results
        served.store, served.cleared = evaluation.store, self._basics.clear(served.results)
        return served
