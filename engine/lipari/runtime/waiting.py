"""What held-up agents are waiting for, in words. It needs only a state and its sources."""

from collections.abc import Iterable, Mapping
from typing import Final

from lipari.compiler.frame import Site
from lipari.core.source import Source, Span
from lipari.runtime.locations import State
from lipari.runtime.reports import Remark, Report
from lipari.runtime.resting import Rest, rest_of
from lipari.values.atoms import Value
from lipari.values.text import brief

_MOST_NAMED: Final = 8


def held_up(state: State, agent: Value) -> Rest | None:
    rest = rest_of(state, agent)
    return rest if rest and rest.status in ("blocked", "waiting") and rest.waits else None


def reason(rest: Rest, sources: Mapping[str, Source]) -> str:
    """Such as "for Door#1 to serve `open`" or "on `slot = 0`"."""
    requests = [f"{module} to serve `{entry}`" for *_, module, entry in rest.waits if module]
    if requests:
        named = list(dict.fromkeys(requests))
        return "for " + ", and for ".join(named[:3]) + (", and more" if len(named) > 3 else "")
    file, start, end, _, _ = rest.waits[0]
    text = " ".join(sources[file].text[start:end].split()) if file in sources else "a condition"
    return f"on `{text if len(text) <= 80 else text[:80] + '…'}`"


def cycle_through(state: State, agent: Value) -> list[Value]:
    """The shortest ring of agents that wait on one another, from this one; or none."""
    reached_from: dict[Value, Value] = {}
    pending = [agent]
    for current in pending:
        rest = held_up(state, current)
        for *_, module, _entry in rest.waits if rest else ():
            if module == agent:
                ring = [current]
                while ring[-1] != agent:
                    ring.append(reached_from[ring[-1]])
                return ring[::-1]
            if module is not None and module not in reached_from:
                reached_from[module] = current
                pending.append(module)
    return []


def cycle_text(ring: list[Value]) -> str:
    if len(ring) == 1:
        return f"{brief(ring[0])} waits for itself"
    return f"{brief(ring[0])} waits for " + ", which waits for ".join(
        map(brief, [*ring[1:], ring[0]])
    )


def deadlock_report(
    state: State, agents: Iterable[Value], sources: Mapping[str, Source]
) -> Report | None:
    stuck = [(agent, rest) for agent in agents if (rest := held_up(state, agent))]
    if not stuck:
        return None
    remarks = tuple(
        Remark(
            f"{brief(agent)} {'waits' if rest.status == 'waiting' else 'is blocked'} "
            + reason(rest, sources),
            Site(Span(*rest.waits[0][:3]), None),
        )
        for agent, rest in stuck[:_MOST_NAMED]
    )
    ring = next(filter(None, (cycle_through(state, agent) for agent, _ in stuck)), None)
    if ring:
        return Report(f"No agent can go on: {cycle_text(ring)}.", remarks)
    more = f"; and {len(stuck) - len(remarks):,} more" if len(stuck) > len(remarks) else ""
    return Report(f"No agent can go on: {'; '.join(r.message for r in remarks)}{more}.", remarks)
