"""Combining two bags, at a cost that follows the number of different members in one of them."""

from collections.abc import Callable
from operator import add, sub

from lipari.library.checks import MOST_ITEMS, too_many_items
from lipari.values.maps import BagValue, make_bag


def _merged(bag: BagValue, other: BagValue, count: Callable[[int, int], int]) -> BagValue:
    for item, times in other.entries.items():
        bag = bag.with_count(item, count(bag.entries.get(item, 0), times))
    return bag


def _larger_first(left: BagValue, right: BagValue) -> tuple[BagValue, BagValue]:
    return (left, right) if len(left.entries) >= len(right.entries) else (right, left)


def bag_sum(left: BagValue, right: BagValue) -> BagValue:
    # Counts double at no cost in memory, until the bag is printed or visited.
    if len(left) + len(right) > MOST_ITEMS:
        raise too_many_items("The sum of these bags")
    return _merged(*_larger_first(left, right), add)


def bag_union(left: BagValue, right: BagValue) -> BagValue:
    return _merged(*_larger_first(left, right), max)


def bag_difference(left: BagValue, right: BagValue) -> BagValue:
    return _merged(left, right, sub)


def bag_intersection(left: BagValue, right: BagValue) -> BagValue:
    larger, smaller = _larger_first(left, right)
    common = make_bag(())
    for item, times in smaller.entries.items():
        common = common.with_count(item, min(times, larger.entries.get(item, 0)))
    return common
