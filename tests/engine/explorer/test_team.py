"""Several processes must find what one does, and leave nothing behind."""

import os
import signal
from contextlib import closing, contextmanager
from itertools import product
from pathlib import Path
from unittest.mock import patch

import psutil
import pytest
from hypothesis import given, settings

from lipari.explorer import search
from lipari.explorer.hands import SCATTERED, Hands, Suits
from lipari.explorer.monitor import Monitor
from lipari.explorer.packing import Packing
from lipari.explorer.parallel import dealing, pool, team
from lipari.explorer.parallel.circle import Circle
from lipari.explorer.parallel.journal import Journal
from lipari.explorer.steps import Stepper
from lipari.explorer.views import Bounds
from lipari.loading import Files
from tests.support.explorations import explored
from tests.support.random_models import QUICK, lively_models

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")

CROSSING = Path(__file__).parents[3] / "examples/level-crossing/crossing.tasm"
WIDE = """
    schedule {}
    function s initially {{}}
    function n initially 0
    monitored m : [0..1]
    rule Spare = skip
    agent A = choose v in [1..6] do add v to s
    agent B = if |s| > 4 then n := (n + m + sum(s)) % 5
    {}
"""


@contextmanager
def eager_teams():
    """Gives the processes that have been started."""
    started, count_in = [], Monitor.count_in

    def spy(monitor, processes):
        started.extend(processes)
        count_in(monitor, processes)

    thresholds = dict.fromkeys(("_SECONDS_ALONE", "_SECONDS_OF_A_WIDE_LEVEL", "_FEWEST_SHARED"), 0)
    with (
        patch.multiple(search, **thresholds),
        patch.object(Monitor, "count_in", spy),
        patch.object(pool, "_FEWEST_IN_A_BATCH", 1),
        patch.object(team, "_STATES_BETWEEN_WEIGHINGS", 20),
        patch.object(dealing, "_LOOKS_PER_OWNER", 2),
    ):
        yield started
    assert not any(map(psutil.pid_exists, started))


def summary(outcome):
    fields = ("verdict", "distinct_states", "depth", "traces", "never_fired", "statuses")
    return {field: getattr(outcome, field) for field in fields}


@pytest.mark.parametrize(
    ("schedule", "claim", "verdict"),
    [
        ("one", "", "ok"),
        ("subset", "invariant n != 4", "invariant"),
        ("all", "invariant m = 0 or n != 4", "invariant"),
        ("one", "agent C = if |s| = 4 then assert false", "assertion"),
    ],
)
def test_three_processes_find_what_one_does(schedule, claim, verdict):
    text = WIDE.format(schedule, claim)
    with eager_teams() as started:
        together = explored(text, workers=3)
    assert (len(started), together.verdict) == (2, verdict)
    assert summary(together) == summary(explored(text))


def test_a_timed_model_and_a_graph_use_what_the_others_have_evaluated():
    def edges(graph):
        names = [node.values for node in graph.nodes]
        return {(names[edge.source], names[edge.target], edge.labels) for edge in graph.edges}

    text, timed = WIDE.format("one", ""), {"text": CROSSING.read_text(), "file": CROSSING.name}
    with eager_teams():
        graph, crossing = explored(text, workers=2, project_on=("n",)), explored(**timed, workers=2)
    assert edges(graph.graph) == edges(explored(text, project_on=("n",)).graph)
    assert summary(crossing) == summary(explored(**timed))


@settings(QUICK, max_examples=25)
@given(lively_models())
def test_a_team_changes_nothing_about_any_model(text):
    text += "invariant Small: a + b + c != 7\n"
    alone = explored(text, depth=4, states=60)
    if alone.distinct_states < 60:
        with eager_teams():
            together = explored(text, depth=4, workers=2)
        assert summary(together) == summary(alone)


def test_states_are_dealt_anew_when_one_process_comes_to_own_too_many():
    text, dealt, deal_by = WIDE.format("one", ""), [], Stepper.deal_by

    def spy(stepper, suits):
        dealt.append(suits.mask)
        deal_by(stepper, suits)

    all_to_the_first = patch.object(team, "suits_for", return_value=Suits({}))
    with eager_teams(), all_to_the_first, patch.object(Stepper, "deal_by", spy):
        assert summary(explored(text, workers=2)) == summary(explored(text))
    assert dealt == [0, SCATTERED.mask]


@pytest.mark.parametrize("owners", [2, 3, 4])
def test_the_locations_that_vary_most_decide_the_owner(owners):
    packing = Packing()
    ranges = product(range(16), range(16), range(2))
    states = [packing.delta(0, dict(zip("abc", values, strict=True))) for values in ranges]
    suits = dealing.suits_for(packing, [states], owners)
    assert suits.mask == packing.slots["a"].mask | packing.slots["b"].mask
    hands, by_steps = Hands(owners, suits), Hands(owners, suits)
    hands.deal(states)
    for source, target in zip(states, reversed(states), strict=True):
        by_steps[source & by_steps.mask][suits.of(source ^ target)](target)
    assert by_steps.held == hands.held
    assert not dealing.is_lopsided(list(map(len, hands.held)))


@pytest.mark.parametrize("bits", [70, 20_000])
def test_the_pool_gives_each_state_once_and_keeps_what_it_has_no_room_for(bits):
    states = [2**bits + number for number in range(1_000)]
    with closing(pool.Pool(2)) as shared:
        slow = shared.exchanged(1, states)
        taken = list(shared.exchanged(0, []))
        assert sorted([*slow, *taken]) == states
    assert 0 < len(taken) <= 500


def test_a_team_stops_at_the_bound_of_states_exactly():
    text = WIDE.format("one", "")
    whole = explored(text).distinct_states
    with eager_teams():
        outcomes = [explored(text, workers=3, states=most) for most in (30, whole - 1, whole)]
    found = [(each.verdict, each.distinct_states) for each in outcomes]
    assert found == [("incomplete", 30), ("incomplete", whole - 1), ("ok", whole)]


def test_the_death_of_a_process_cuts_the_search_short():
    exchange = Circle.exchange

    def fatal(circle, parcels):
        if circle.index:
            os.kill(os.getpid(), signal.SIGKILL)
        return exchange(circle, parcels)

    with eager_teams(), patch.object(Circle, "exchange", fatal):
        outcome = explored(WIDE.format("one", ""), workers=2)
    assert outcome.verdict == "incomplete"
    assert "one of its processes has died" in outcome.message


def test_where_no_process_can_be_started_one_does_the_work():
    text = WIDE.format("one", "")
    with eager_teams(), patch.object(os, "fork", side_effect=BlockingIOError):
        assert summary(explored(text, workers=2)) == summary(explored(text))


@pytest.mark.parametrize("size", [2, 3])
def test_parcels_larger_than_a_pipe_cross_one_another(size):
    circle = Circle(size, Monitor(Bounds()))

    def take_part():
        received = circle.exchange([f"{circle.index}{to}" * 300_000 for to in range(size)])
        return circle.gather([(each[:2], len(each)) for each in received])

    circle.start(lambda: (take_part(), circle.gather(None)))
    try:
        heard = take_part()
    finally:
        circle.close()
    assert heard == [[(f"{by}{to}", 600_000) for by in range(size)] for to in range(size)]


def test_the_journal_carries_a_value_that_is_longer_than_one_read():
    packing = Packing()
    journal = Journal(packing, [])
    journal.open(0)
    values = {"short": 1, "long": "x" * 300_000, "after": 2}
    state = packing.delta(0, values)
    journal.close()
    assert dict(packing.differences(0, state)) == values


@pytest.mark.parametrize(
    ("rule", "is_shared"),
    [
        ('if |s| = 4 then m1 := fetch from "a.lip"', True),
        ('if |s| = 4 then m1 := fetch from (if 1 in s then "a.lip" else "b.lip")', False),
        ('if |s| = 4 then m1 := |read("a.lip")|', True),
        ('if |s| = 4 then m1 := |read(if 1 in s then "a.lip" else "b.lip")|', False),
    ],
)
def test_only_the_first_process_gets_files_since_it_alone_can_lock_them(rule, is_shared):
    text = WIDE.format("one", f"agent C = if m1 = undef then {rule}")
    others = dict.fromkeys(("a.lip", "b.lip"), "module M with entry e do accept e do skip")
    first, resolve = os.getpid(), Files.resolve

    def in_the_first(files, reference, origin):
        assert os.getpid() == first
        return resolve(files, reference, origin)

    with eager_teams() as started, patch.object(Files, "resolve", in_the_first):
        together = explored(text, others=others, workers=2)
    assert (together.verdict, bool(started)) == ("ok", is_shared)
    assert summary(together) == summary(explored(text, others=others))
