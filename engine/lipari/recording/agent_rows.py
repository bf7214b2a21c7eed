"""The agents of a state, as rows in order."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any, Final

from lipari.compiler.frame import Site
from lipari.core.source import Source, Span
from lipari.core.specification import AGENTS, PROGRAM
from lipari.recording.places import place
from lipari.recording.views import AgentRow, Window
from lipari.runtime.locations import MAIL, STEERED, Key, State, head_of
from lipari.runtime.resting import Rest, rest_of
from lipari.runtime.timed.layout import legend_of
from lipari.runtime.waiting import cycle_text, cycle_through, reason
from lipari.values.atoms import RuleValue, Value
from lipari.values.order import members
from lipari.values.sets import EMPTY_SET
from lipari.values.text import brief, printed

_MOST_REQUESTS: Final = 20


def agent_rows(
    state: State,
    hidden: Iterable[Key],
    sources: Mapping[str, Source],
    moved: Container[Value],
    window: Window,
    foresee: Callable[[Value], Rest | None],
) -> tuple[tuple[AgentRow, ...], int]:
    """`hidden` has the state's hidden keys. `foresee` tells if an agent would be blocked."""
    wanted = window.containing.casefold()
    agents = [
        agent
        for agent in members(state.get(AGENTS, EMPTY_SET))
        if isinstance(state.get((PROGRAM, agent)), RuleValue)
        and state.get((STEERED, agent)) != "terminate"
        and (not wanted or wanted in printed(agent).casefold())
    ]
    mail = _mail(state, hidden)
    rows = []
    for agent in agents[window.offset : window.offset + window.count]:
        status: Any = "suspended"
        detail = site = None
        if (STEERED, agent) not in state:
            rest = rest_of(state, agent)
            rest = foresee(agent) if rest is None or rest.status == "restless" else rest
            status = rest.status if rest else "ready"
            if rest and rest.waits:
                detail, site = reason(rest, sources), Site(Span(*rest.waits[0][:3]), None)
                if ring := cycle_through(state, agent):
                    detail += f", in a cycle: {cycle_text(ring)}"
        if legend := legend_of(state):
            status, detail = legend.activity(state, printed(agent))
        program = state[PROGRAM, agent].name
        row = printed(agent), program, status, detail, place(site, sources), agent in moved
        rows.append(AgentRow(*row, _pending(mail[agent])))
    return tuple(rows), len(agents)


def _mail(state: State, hidden: Iterable[Key]) -> dict[Value, list[Any]]:
    mail: dict[Value, list[Any]] = defaultdict(list)
    for key in [key for key in hidden if head_of(key) == MAIL]:
        mail[key[1]] += [(key[2], *letter) for letter in state.get(key) or ()]
    return mail


def request_text(entry: str, arguments: tuple[Value, ...]) -> str:
    return f"{entry}({', '.join(map(brief, arguments))})" if arguments else entry


def _pending(letters: list[Any]) -> tuple[str, ...]:
    oldest = sorted(letters, key=lambda letter: letter[1].serial)[:_MOST_REQUESTS]
    texts = [
        f"{request_text(entry, arguments)} from {printed(sender)}"
        for entry, _, arguments, sender in oldest
    ]
    more = len(letters) - len(texts)
    return (*texts, f"and {more:,} more") if more else tuple(texts)
