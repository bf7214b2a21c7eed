"""One numbering for all states that differ only in how fresh elements and requests are numbered."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Final

from lipari.compiler.unit import Unit
from lipari.core import modular, rules, temporal, terms
from lipari.core.nodes import Node, descendants
from lipari.explorer.packing import Packing, Part
from lipari.runtime import collector
from lipari.runtime.locations import COLLECT, COUNT, MAIL, MOVE, REQUEST, Key, head_of
from lipari.runtime.requests import REQUEST_LABEL
from lipari.runtime.store import ABSENT
from lipari.values.atoms import Constant, Element
from lipari.values.lists import LIST_TYPES, make_list
from lipari.values.maps import BagValue, MapValue, make_bag, make_map
from lipari.values.order import in_order, members, order_key
from lipari.values.sets import SET_TYPES, make_set

_MOST_REMEMBERED: Final = 100_000
_BLIND_TO_ORDER: Final = frozenset(
    """
    + - * / div % mod ^ negate double+ double- double* double/ = != < <= > >= not xor abs
    strict-and strict-or strict-implies interval in-interval memberof notmemberof cardinality size
    setCardinality union intersect diff subset toSet powerset domain range withEntry withoutKey
    """.split()  # noqa: SIM905
)


def may_see_order(unit: Unit, question: Node | None) -> bool:
    """Whether the model might behave otherwise if its fresh elements were in another order."""

    def sees(node: Node) -> bool:
        match node:
            case terms.Operation(operator=operator):
                return operator not in _BLIND_TO_ORDER
            case rules.Forall():
                ordered = (rules.Edit, terms.Send, modular.Control, modular.Await)
                return node.in_sequence or any(isinstance(n, ordered) for n in reach.nodes(node))
            case terms.Comprehension(kind=kind):
                return kind in ("list", "map")
            case modular.Ambient(mode=mode):
                return mode == "insert"
            case terms.Eval(scope=scope):
                return scope == "sorted"
        return True

    reach = unit.reach
    kinds = (
        *(terms.Operation, rules.Forall, terms.Comprehension, modular.Ambient, terms.Eval),
        *(terms.Fetch, terms.FunctionReference, temporal.Over, temporal.Fairness),
    )
    suspects = [node for kind in kinds for node in reach.every(kind)]
    suspects += [node for node in descendants(question) if type(node) in kinds] if question else []
    return unit.specification.schedule == "turns" or any(map(sees, suspects))


class Renamer:
    """With `keeps_order`, elements only move up into the gaps that dropped ones leave."""

    def __init__(self, packing: Packing, keeps_order: bool) -> None:
        self._packing, self._keeps_order = packing, keeps_order
        self._part = Part()
        """The locations that may have an element in them, and the counts."""
        self._logged, self._has_counts = 0, False
        self._deltas: dict[int, int] = {}

    def is_needed(self) -> bool:
        log = self._packing.log
        while self._logged < len(log):
            key, value = log[self._logged]
            self._logged += 1
            # Until an element has been counted there is none, and no value need be searched.
            if not self._has_counts:
                if head_of(key) == COUNT:
                    self._has_counts, self._logged = True, 0
                continue
            if head_of(key) == COUNT or any(_elements((key, value))):
                self._part.add(self._packing.slots[key])
        return bool(self._part.slots)

    def canonical(self, state: int) -> int:
        if not self.is_needed():
            return state
        part = state & self._part.mask
        if part not in self._deltas:
            if len(self._deltas) > _MOST_REMEMBERED:
                self._deltas.clear()
            self._deltas[part] = self._packing.delta(state, self._changes(state))
        return state ^ self._deltas[part]

    def _changes(self, state: int) -> dict[Key, Any]:
        held = {slot.key: slot.values[state & slot.mask] for slot in self._part.slots}
        held = {key: value for key, value in held.items() if value is not ABSENT}
        lost = collector.collect(held) if collector.REQUEST_COUNT in held else {COLLECT: None}
        entries = [
            (key, _without_order(key, value))
            for key, value in held.items()
            if key not in lost and head_of(key) != COUNT
        ]

        def keeps_place(element: Element) -> bool:
            # A synchronous request is never a value of the model.
            is_hidden = element.label == REQUEST_LABEL and (REQUEST, element) not in held
            return self._keeps_order and not is_hidden

        names, counts = {}, Counter[str]()
        for element in _in_canonical_order(entries, keeps_place):
            counts[element.label] += 1
            names[element] = Element(element.label, counts[element.label], element.module_file)
        changes: dict[Key, Any] = dict.fromkeys(held, ABSENT)
        for key, value in entries:
            changes[renamed(key, names)] = _with_order(key, renamed(value, names))
        return changes | {(COUNT, label): count for label, count in counts.items()}


def _without_order(key: Key, value: Any) -> Any:
    """The order in a mailbox, or in the tables of a suspended move, means nothing."""
    if head_of(key) == MAIL:
        return make_set(value)
    return (value[0], *map(make_set, value[1:])) if head_of(key) == MOVE else value


def _with_order(key: Key, value: Any) -> Any:
    if head_of(key) == MAIL:
        return make_list(in_order(value))
    if head_of(key) == MOVE:
        return (value[0], *(make_list(in_order(table)) for table in value[1:]))
    return value


def _elements(value: Any) -> Iterator[Element]:
    pending = [value]
    while pending:
        value = pending.pop()
        if type(value) is Element:
            yield value
        elif isinstance(value, LIST_TYPES + SET_TYPES):
            pending += value
        elif isinstance(value, MapValue | BagValue):
            pending += value.entries.items()


def renamed(value: Any, names: Mapping[Any, Any]) -> Any:
    if type(value) in (Element, Constant):
        return names.get(value, value)
    if isinstance(value, LIST_TYPES):
        return make_list([renamed(item, names) for item in value])
    if isinstance(value, SET_TYPES):
        return make_set([renamed(item, names) for item in value])
    if isinstance(value, MapValue | BagValue):
        items = [renamed(item, names) for item in members(value)]
        return make_map(items) if isinstance(value, MapValue) else make_bag(items)
    return value


def _in_canonical_order(
    entries: Iterable[tuple[Key, Any]], keeps_place: Callable[[Element], bool]
) -> list[Element]:
    """Colour refinement: elements are told apart by where they occur, and beside which others.

    Those that remain alike are as a rule interchangeable, so any of them may go first. Where they
    are not, a state is counted more than once, but none is lost.
    """
    holders: dict[Element, list[Any]] = {}
    for entry in entries:
        for element in set(_elements(entry)):
            holders.setdefault(element, []).append(entry)
    colours = _ranks(
        {each: (each.label, *((0, each.serial) if keeps_place(each) else (1,))) for each in holders}
    )
    while tied := [colour for colour, count in Counter(colours.values()).items() if count > 1]:
        signatures = {
            each: (colour, sorted(_shape(entry, colours, each) for entry in holders[each]))
            if colour in tied
            else (colour,)
            for each, colour in colours.items()
        }
        refined = _ranks(signatures)
        if refined == colours:
            first = min((each for each in colours if colours[each] == min(tied)), key=order_key)
            refined = _ranks({each: (colours[each], each is not first) for each in colours})
        colours = refined
    return sorted(colours, key=colours.__getitem__)


def _ranks(signatures: Mapping[Element, Any]) -> dict[Element, int]:
    ranks: dict[Element, int] = {}
    rank, last = -1, None
    for element in sorted(signatures, key=signatures.__getitem__):
        rank += signatures[element] != last
        ranks[element], last = rank, signatures[element]
    return ranks


def _shape(value: Any, colours: Mapping[Element, int], focus: Element) -> tuple[Any, ...]:
    """As `order_key`, but blind to the numbers of elements."""
    if type(value) is Element:
        return (-1, -1 if value is focus else colours[value])
    if isinstance(value, LIST_TYPES):
        return (-2, [_shape(item, colours, focus) for item in value])
    if isinstance(value, (*SET_TYPES, MapValue, BagValue)):
        return (-3, sorted(_shape(item, colours, focus) for item in members(value)))
    return order_key(value)
