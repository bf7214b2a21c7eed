"""What the code of basic and turbo rules calls upon."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Final, NoReturn

from lipari.core.specification import PROGRAM
from lipari.runtime import store as stores
from lipari.runtime.choices import Decimals, Options, Subsets, count_of
from lipari.runtime.edits import Edit, make_edit
from lipari.runtime.evaluation import Evaluation
from lipari.runtime.locations import (
    OWNER,
    STEERED,
    Key,
    Membership,
    Scratch,
    extended,
    function_of,
    head_of,
    location,
)
from lipari.runtime.updates import ClashError, Updates, unite
from lipari.values.atoms import FALSE, TRUE, Element, Truth, Value
from lipari.values.errors import ModelError
from lipari.values.maps import make_map
from lipari.values.order import enumerated
from lipari.values.text import brief, printed

_MOST_FILTERED: Final = 4096
_FEWEST_SIFTED: Final = 8
_UNLISTED: Final = (range, Subsets, Decimals)


def not_boolean(value: Value) -> NoReturn:
    raise ModelError(f"A condition must be true or false, but this is {brief(value)}.")


def holds(value: Value) -> bool:
    return value is TRUE or (value is not FALSE and not_boolean(value))


def truth_or_undef(value: Value) -> Value:
    return value if value is None or type(value) is Truth else not_boolean(value)


def domain(value: Value) -> Sequence[Value]:
    members = enumerated(value)
    if members is None:
        raise ModelError(f"A variable can range only over a collection, not over {brief(value)}.")
    return members


def are_whole(members: Sequence[Any], least: int, bits: int | None) -> bool:
    """Whether they are worth sifting, and whole; given `bits`, from `least` to so many bits."""
    if len(members) < _FEWEST_SIFTED:
        return False
    if type(members) is range:
        members = members[0], members[-1]
    try:
        total = sum(members)
    except (TypeError, OverflowError):
        return False
    if type(total) is not int or bits is None:
        return type(total) is int
    return min(members) >= least and not (total >> bits and max(members) >> bits)


def map_of(items: Sequence[Value]) -> Value:
    return make_map(zip(items[::2], items[1::2], strict=True))


class FailedAssertionError(ModelError):
    """A run ends as `error`, but the explorer has a verdict of its own for it."""


def fail(message: Value) -> NoReturn:
    if message is None:
        assertion_failed(None)
    raise ModelError(printed(message))


def assertion_failed(message: Value) -> NoReturn:
    ending = "." if message is None else f": {printed(message)}"
    raise FailedAssertionError(f"An assertion has failed{ending}")


def bound_twice(name: str, first: Value, second: Value) -> NoReturn:
    raise ModelError(f"The pattern binds `{name}` twice: to {brief(first)} and to {brief(second)}.")


def key_of(place: Any) -> Key:
    if type(place) is Membership:
        raise ModelError("This needs a location of a function, not the membership of a universe.")
    return place


def assign(updates: Updates, place: Any, value: Value, site: int) -> None:
    if type(place) is not Membership:
        updates.append((place, value, site))
    elif value is None or type(value) is Truth:
        updates.append((place.universe, Edit("set", [(place.element, value is TRUE, None)]), site))
    else:
        name = location(place.universe).function
        raise ModelError(f"`{name}` is a universe: it takes true or false, not {brief(value)}.")


def steer(updates: Updates, action: str, agent: Value, site: int) -> None:
    updates.append(((STEERED, agent), None if action == "resume" else action, site))


def result_inside(result: Key, names: frozenset[str]) -> Key:
    """A caller's `r ← R` must not lose its result to a `local r` of R's own."""
    if "result" in names or (result is not None and function_of(result) in names):
        return Scratch()
    return result


def leave_local(
    updates: Updates, inner: Updates, names: frozenset[str], result: Key, inner_result: Key
) -> None:
    for update in inner:
        key = update[0]
        if inner_result is not result and head_of(key) is inner_result:
            if "result" not in names:
                outer = extended(result, key[1:]) if type(key) is tuple else result
                updates.append((outer, update[1], update[2]))
        elif function_of(key) not in names:
            updates.append(update)


def without_scratch(updates: Updates, names: tuple[Scratch, ...]) -> Updates:
    return [update for update in updates if head_of(update[0]) not in names]


class Basics:
    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation
        self._store, self._limits = evaluation.store, evaluation.limits

    def visited(self, options: Options) -> Iterable[Value]:
        """A domain that takes no room may still take for ever to visit."""
        if type(options) in _UNLISTED and count_of(options) > self._limits.loop_iterations:
            raise ModelError(
                "This has more members than one loop may visit: "
                f"{self._limits.describe('loop_iterations')}."
            )
        return options  # type: ignore[return-value]

    def choose(self, site: int, options: Options) -> Any:
        return self._evaluation.choose("choose", site, options)

    def choose_with(self, site: int, options: Options, guard: Callable[[Value], bool]) -> Any:
        if count_of(options) > _MOST_FILTERED:
            return self._evaluation.choose("choose", site, options, guard)
        return self.choose(site, [each for each in self.visited(options) if guard(each)])

    def endless_loop(self) -> NoReturn:
        limit = self._limits.describe("loop_iterations")
        raise ModelError(f"This loop goes round too often in one step: {limit}.")

    def endless_recursion(self) -> NoReturn:
        raise ModelError(
            f"Calls are nested too deeply here: {self._limits.describe('call_depth')}."
        )

    def fresh_element(self, label: str) -> Element:
        return self._evaluation.remember(self._evaluation.fresh, label)

    def print_at_once(self, value: Value) -> None:
        self._evaluation.remember(self._evaluation.at_once.append, (None, printed(value), 0))

    def edit(self, updates: Updates, place: Any, adds: bool, item: Value, site: int) -> None:
        key = place if type(place) is str else key_of(place)
        held = self._evaluation.names["get"](key)
        if held is None:
            held = self._store.held(key)
        updates.append((key, make_edit(held, adds, item, key), site))

    def assign_program(self, updates: Updates, key: Key, rule: Value, site: int) -> None:
        """An agent that a module instance starts works on that instance's state."""
        updates.append((key, rule, site))
        if function_of(key) == PROGRAM and type(key) is tuple and key[1] != self._evaluation.agent:
            updates.append(((OWNER, key[1]), rule and self._evaluation.owner, site))

    def assume(self, updates: Updates) -> stores.Sequence:
        sequence = stores.Sequence(self._store)
        if not sequence.fire(updates):
            raise ClashError(unite(updates, self._store.state)[2][0])
        return sequence

    def after_step(self) -> stores.Sequence:
        following = self._evaluation.following
        if following is None:
            raise ModelError("The next state is known only to a property or constraint of a step.")
        return stores.Sequence(self._store).suppose(following)

    def clear(self, keys: Iterable[Key]) -> stores.Sequence | None:
        """Makes locations `undef` for a while, if any of them is not."""
        state = self._store.state
        held = [(key, stores.ABSENT) for key in keys if key in state]
        return stores.Sequence(self._store).suppose(held) if held else None

    def result_of(self, updates: Updates, key: Key, cleared: stores.Sequence | None) -> Value:
        merged, _, clashes = unite(updates, self._store.state)
        if cleared is not None:
            cleared.abandon()
        if clashes:
            raise ClashError(clashes[0])
        return merged[key][1] if key in merged else None

    def clashes_on(self, updates: Updates, places: tuple[Any, ...]) -> bool:
        """A function's bare name stands for all its locations."""
        keys = [place.universe if type(place) is Membership else place for place in places]
        whole = [location(key) for key in keys if not location(key).arguments]
        return any(
            not keys or key in keys or location(key)._replace(arguments=()) in whole
            for (key, _, _), _ in unite(updates, self._store.state)[2]
        )
