"""Locations, as the keys of a state.

`f` is `"f"`, `f(a, b)` is `("f", a, b)`, and an instance's `f(a)` is `(instance, "f", a)`. A
universe is one location that holds a set. What the engine itself remembers lives in the same
state, under names that start with `$` and that no model can spell.
"""

from typing import Any, Final, NamedTuple, TypeAlias

from lipari.core.specification import AGENTS, OVERLOAD_MARK, PROGRAM
from lipari.values.atoms import Element, Value
from lipari.values.text import compact

Key: TypeAlias = Any
State: TypeAlias = dict[Key, Any]

MEMORY: Final = "$memory"  # (agent, block, ambient or call path): what a control block remembers
COUNT: Final = "$count"  # (label): how many fresh elements have that label
REST: Final = "$rest"  # (agent): why it need not be evaluated; see `resting`
STEERED: Final = "$steered"  # (agent): "suspend" or "terminate"
TURN: Final = "$turn"  # the agent that moved last, under the schedule `turns`
OWNER: Final = "$owner"  # (agent): the instance whose state it works on
MOVE: Final = "$move"  # (agent): the journal of its suspended move
MAIL: Final = "$mail"  # (instance, entry): [request, arguments, sender] for each pending request
REQUEST: Final = "$request"  # (request): [instance, entry], for an asynchronous one
ANSWER: Final = "$answer"  # (request): its results
CALLBACKS: Final = "$callbacks"  # (agent): its `when done` rules that have yet to run
COLLECT: Final = "$collect"  # the count of requests at which unreachable ones are next dropped
INITIAL: Final = "$initial"  # (key): its first value, where other first values depend on it
AMBIENT: Final = "$ambient"  # (owner, function, arity): how many arguments are the ambient's
INPUT: Final = "$input"  # (prompt): the answer to `input(prompt)`
NOW: Final = "$now"
CLOCK: Final = "$clock"  # [nanoseconds so far, nanoseconds in a tick], for inputs with a `tick`


class Scratch:
    """The name of a location that exists only while a move is evaluated."""

    __slots__ = ()


DRAWS: Final = Scratch()  # (memory): how many selections a block has made in this move


class Membership(NamedTuple):
    """The place `U(x)`, which is a part of the location that holds the universe."""

    universe: Key
    element: Value


class Location(NamedTuple):
    owner: Element | None
    function: str
    arguments: tuple[Value, ...]

    @property
    def is_roster(self) -> bool:
        """It only tells which agents there are or what one runs, so a state is shown without it."""
        return self.owner is None and self.function in (AGENTS, PROGRAM)

    def __str__(self) -> str:
        owner = f"{self.owner}." if self.owner else ""
        arguments = f"({','.join(map(compact, self.arguments))})" if self.arguments else ""
        return owner + self.function.partition(OVERLOAD_MARK)[0] + arguments


def make_key(owner: Element | None, function: str, arguments: tuple[Value, ...]) -> Key:
    if owner is not None:
        return (owner, function, *arguments)
    return (function, *arguments) if arguments else function


def location(key: Key) -> Location:
    head, rest = (key[0], key[1:]) if type(key) is tuple else (key, ())
    if type(head) is Element:
        return Location(head, rest[0], rest[1:])
    return Location(None, head if type(head) is str else "result", rest)


def head_of(key: Key) -> object:
    return key[0] if type(key) is tuple else key


def function_of(key: Key) -> object:
    if type(key) is not tuple:
        return key
    return key[1] if type(key[0]) is Element else key[0]


def as_shown(name: str) -> str:
    """A typed location as it is shown, less its blanks. TLA+ writes `pc(1)` as `pc[1]`."""
    function, bracket, rest = (bare := "".join(name.split())).partition("[")
    is_indexed = bracket and function.isidentifier() and rest.endswith("]")
    return f"{function}({rest[:-1]})" if is_indexed else bare


def is_named(key: Key, name: str) -> bool:
    """Whether a person who types `name` means this location. A function's name means them all."""
    place, wanted = location(key), as_shown(name)
    if place.function.partition(OVERLOAD_MARK)[0] not in wanted or is_hidden(key):
        return False
    forms = (place, place._replace(owner=None), place._replace(arguments=()), place.function)
    return any("".join(str(form).split()) == wanted for form in forms)


def extended(key: Key, arguments: tuple[Value, ...]) -> Key:
    return (*key, *arguments) if type(key) is tuple else (key, *arguments)


def is_hidden(key: Key) -> bool:
    head = head_of(key)
    return type(head) is str and head.startswith("$")


def is_scratch(key: Key) -> bool:
    return type(key[0] if type(key) is tuple else key) is Scratch


def is_memory(key: Key) -> bool:
    return type(key) is tuple and key[0] == MEMORY
