"""The examples of `do`, `perform` and `await`."""

import json
from collections import Counter
from itertools import pairwise

import pytest

from tests.examples.gallery import history, play, several_seeds, starting_with

SEEDS = range(1, 9)


@several_seeds
def test_addresses_keep_their_turn_through_idle_steps(seed):
    run = play("round-robin-dns", 40, seed=seed)
    hosts = [int(line[-1]) for line in run.output]
    assert 6 < len(hosts) < 40
    assert hosts == [turn % 3 + 1 for turn in range(len(hosts))]


@several_seeds
def test_a_checkout_is_broken_off_only_by_the_end_of_the_session(seed):
    run = play("book-shop", seed=seed)
    assert (run.end, run.run.steps) == ("halted", 17)
    words = [line.split()[0] for line in run.output]
    for word, following in pairwise(words):
        if word in ("The", "Card"):
            assert following in ({"The": "Card", "Card": "Ordered"}[word], "Session")
    assert run.state["bought"] + run.state["cart"] == starting_with(run, "Into the cart: ")
    assert run.state["bought"]


def test_the_page_spins_for_as_long_as_the_server_takes():
    runs = [play("ajax-call", seed=seed) for seed in SEEDS]
    for run in runs:
        first, *spins, last = run.output
        assert (first, last) == ("GET /weather", "The weather on Lipari: sunny, 24 °C")
        assert len(spins) == history(run, "delay")[2] + 2
    assert len({len(run.output) for run in runs}) > 1


def scrolled(run):
    return {after - before for before, after in pairwise(history(run, "scroll"))}


@several_seeds
def test_mouse_events_come_in_any_mix(seed):
    run = play("mouse-input", 100, seed=seed)
    assert (run.end, scrolled(run)) == ("limit", {-1, 0, 1})
    buttons = ("clicks(Left)", "clicks(Right)")
    clicks = {tuple(a.get(b) != z.get(b) for b in buttons) for a, z in pairwise(run.states)}
    assert len(clicks) == 4


@several_seeds
def test_without_its_reset_the_wheel_turns_one_way(seed):
    run = play("mouse-input", 40, seed=seed, edit=("reset on true", ""))
    assert scrolled(run) in ({0, 1}, {0, -1})


@several_seeds
@pytest.mark.parametrize("code", [44, 232])
def test_a_row_evolves_to_its_fixpoint_in_one_step(seed, code):
    def successor(row):
        bits = f".{row}.".translate(str.maketrans(".#", "01"))
        return "".join(".#"[code >> int(bits[i : i + 3], 2) & 1] for i in range(len(row)))

    run = play("cellular-automaton", 2, seed=seed, edit=("initially 44", f"initially {code}"))
    rows = run.output[1:]
    assert len(set(rows)) == len(rows) > 1
    assert [successor(row) for row in rows] == [*rows[1:], rows[-1]]


def slides(board):
    gap = board.index(0)
    for square, tile in enumerate(board):
        if abs(square // 3 - gap // 3) + abs(square % 3 - gap % 3) == 1:
            yield tile, tuple({0: tile, tile: 0}.get(each, each) for each in board)


def test_both_heuristics_find_a_shortest_solution():
    goal, start = (1, 2, 3, 4, 5, 6, 7, 8, 0), (4, 1, 3, 7, 0, 6, 5, 2, 8)
    boards, shortest = {start}, 0
    while goal not in boards:
        boards, shortest = {new for board in boards for _, new in slides(board)}, shortest + 1
    steps_by_first_guess = {}
    for seed in SEEDS:
        run, board = play("sliding-puzzle", seed=seed), start
        for tile in run.state["solution"]:
            board = dict(slides(board))[tile]
        assert (run.end, board, len(run.state["solution"])) == ("halted", goal, shortest)
        guess = run.states[1][f"promise({json.dumps(start).replace(' ', '')})"]
        steps_by_first_guess.setdefault(guess, []).append(run.run.steps)
    misplaced, manhattan = (steps for _, steps in sorted(steps_by_first_guess.items()))
    assert min(misplaced) > max(manhattan)


def faults_of(run):
    return [tuple(faults["set"]) for faults in history(run, "faults")]


@several_seeds
def test_two_faulty_steps_in_a_row_shut_the_heater_off(seed):
    run = play("fault-simulator", 150, seed=seed)
    faults = faults_of(run)
    assert len(set(faults)) == 8
    assert faults[1:].count(()) == run.output.count("All is well")
    for (first, second), heater in zip(pairwise(faults), history(run, "heater")[2:], strict=False):
        assert (heater == "Off") == bool(first and second)


def test_a_fixed_selection_keeps_the_plant_healthy_or_faulty():
    edit = ("single variable", "single fixed")
    runs = [play("fault-simulator", 10, seed=seed, edit=edit) for seed in SEEDS]
    assert {faults_of(run)[1:].count(()) for run in runs} == {0, 10}


@several_seeds
def test_fast_mutex_admits_everyone_one_at_a_time_by_both_paths(seed):
    run = play("fast-mutex", 1500, seed=seed)
    places = [history(run, f"at({process})") for process in ("P1", "P2", "P3")]
    assert run.end == "limit"
    assert max(Counter(now)["Critical"] for now in zip(*places, strict=True)) == 1
    assert all("Critical" in each for each in places)
    ways_in = {a for each in places for a, z in pairwise(each) if z == "Critical" != a}
    assert ways_in == {"Confirm", "Recheck"}


@several_seeds
def test_fast_mutex_needs_its_last_check(seed):
    edit = ("if owner = self then", "if true then")
    assert play("fast-mutex", 3000, seed=seed, edit=edit).end == "invariant"
