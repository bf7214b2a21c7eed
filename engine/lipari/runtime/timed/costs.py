"""What a rule takes, together with the rules that it calls.

The longest of some intervals is an interval, and so is their sum. So the intervals are composed
first, and the oracle is asked only once for the duration and for each amount.
"""

from collections.abc import Sequence
from typing import NamedTuple

from lipari.core.timed import Alternative, Duration, Use


class Cost(NamedTuple):
    rule: Alternative
    duration: Duration | None
    timed_by: Alternative
    """The rule whose annotation decides the duration."""
    uses: dict[str, Use]


def composed(rule: Alternative, children: Sequence[Cost]) -> Cost:
    """The children run side by side, and what the rule says itself overrides them."""
    duration, timed_by = rule.duration, rule
    uses: dict[str, Use] = {}
    for child in children:
        if rule.duration is None and child.duration is not None:
            if duration is None or _rank(child.duration) > _rank(duration):
                timed_by = child.timed_by
            duration = _longer(duration or child.duration, child.duration)
        for name, use in child.uses.items():
            uses[name] = _sum(uses[name], use) if name in uses else use
    for use in rule.uses:
        uses[use.resource] = use
    return Cost(rule, duration, timed_by, uses)


def _rank(duration: Duration) -> tuple[int, bool]:
    """`next` is longer than no time at all, and gives way to any other duration."""
    return duration.greatest, duration.is_next


def _longer(one: Duration, other: Duration) -> Duration:
    longer, least = max(one, other, key=_rank), max(one.least, other.least)
    return longer if least == longer.least else Duration(longer.span, least, longer.greatest)


def _sum(one: Use, other: Use) -> Use:
    return Use(one.span, one.resource, one.least + other.least, one.greatest + other.greatest)
