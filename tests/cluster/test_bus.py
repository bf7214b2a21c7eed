"""The bus and what is shared out fairly, with the envelopes carried by hand."""

import asyncio

from lipari_backend.cluster.bus import Bus, chosen_for
from lipari_backend.runs.turns import Turns
from lipari_backend.settings import Settings
from lipari_backend.signals import Signals
from lipari_backend.workers import pool
from lipari_backend.workers.fairness import asker
from tests.support.loops import run_apart


def exchange(*buses):
    while talkers := [bus for bus in buses if bus.has_news.is_set()]:
        envelope = talkers[0].seal()
        for bus in buses:
            if bus is not talkers[0]:
                bus.open(envelope)


def join(*buses):
    for bus in buses:
        bus.link()
    exchange(*buses)


def test_the_next_envelope_makes_up_for_one_that_was_lost():
    one, other = Bus(), Bus()
    ours, theirs = one.board("seats", int), other.board("seats", int)
    sent, heard = Signals(one), Signals(other)
    ours.put("early", 1)
    join(one, other)
    assert dict(theirs.others()) == {"early": 1}
    with heard.listen(("run", "a")) as changed:
        sent.notify(("run", "b"))
        exchange(one, other)
        assert not changed.is_set()

        sent.notify(("run", "a"))
        ours.drop("early")
        ours.put("late", 2)
        one.seal()
        other.open(one.seal())
        assert changed.is_set()
    exchange(one, other)
    assert dict(theirs.others()) == {"late": 2}


def test_what_a_member_leaves_has_one_heir():
    leaving, *staying = buses = [Bus() for _ in range(4)]
    boards, inherited = [bus.board("runs", int) for bus in buses], []
    for bus, board in zip(buses, boards, strict=True):
        board.on_orphan = lambda key, _, bus=bus: bus.heir(key) == bus.me and inherited.append(key)
    join(*buses)
    for key in "abcdefgh":
        boards[0].put(key, 0)
    farewell = leaving.seal(is_last=True)
    for bus in staying:
        bus.open(farewell)
    assert sorted(inherited) == list("abcdefgh")
    assert not any(dict(board.others()) for board in boards[1:])


def test_only_the_keys_of_a_candidate_that_goes_move():
    before = {key: chosen_for(str(key), "abc") for key in range(300)}
    assert all(70 < list(before.values()).count(each) < 130 for each in "abc")
    assert all(chosen_for(str(key), "ab") == was for key, was in before.items() if was != "c")


def test_turns_are_counted_over_all_servers_and_go_to_whoever_has_fewest():
    buses = [Bus(), Bus()]
    here, there = (Turns(per_person=2, in_all=3, bus=bus) for bus in buses)
    join(*buses)

    def request(turns, person):
        turn = turns.request(person, asyncio.Event())
        exchange(*buses)
        return turn

    ada = [request(turns, "Ada") for turns in (here, there, there)]
    bob = [request(here, "Bob"), request(here, "Bob")]
    cy = request(there, "Cy")
    assert [turn.has_come for turn in (*ada, *bob, cy)] == [True, True, False, True, False, False]
    here.give_back(ada[0])
    exchange(*buses)
    assert [turn.has_come for turn in (ada[2], bob[1], cy)] == [False, False, True]
    buses[0].lose(buses[1].me)
    assert bob[1].has_come


def test_a_busy_pool_serves_people_in_turn(monkeypatch):
    served = []

    class Process:
        key, idle_since, warm_keys = None, 0, ()
        is_busy = is_large = is_broken = has_died = False

        async def do(self, _job, _seconds):
            await asyncio.sleep(0)
            served.append(asker.get())

    async def scene():
        workers = pool.Pool(Settings(), None, "runs", 1)

        async def ask(person):
            asker.set(person)
            await workers.do(None, None, 1)

        await asyncio.gather(*map(ask, "AAAAABBC"))

    monkeypatch.setattr(pool, "WorkerProcess", lambda *_: Process())
    run_apart(scene())
    assert "".join(served) == "ABCABAAA"
