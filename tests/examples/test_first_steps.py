from itertools import groupby, pairwise
from math import prod

from lipari.values.atoms import Constant
from tests.examples.gallery import history, play, several_seeds, starting_with


def test_the_roads_take_turns():
    run = play("traffic-lights", 16)
    lights = zip(history(run, "light(MainRoad)"), history(run, "light(SideRoad)"), strict=True)
    cycle = [
        *[("Green", "Red")] * 3,
        ("Amber", "Red"),
        ("Red", "Red"),
        ("Red", "Green"),
        ("Red", "Amber"),
        ("Red", "Red"),
    ]
    assert list(lights) == [("Red", "Red"), *cycle, *cycle]


def test_the_invariant_catches_the_accident():
    run = play("traffic-lights", edit=("Show(MainRoad, Red)", "Show(MainRoad, Amber)"))
    assert run.end == "invariant"
    assert run.state["light(SideRoad)"] == "Green"


def test_the_coffee_machine_gives_change_and_sells_out():
    run = play("coffee-machine", inputs={"coin": [50]})
    assert run.output.count("Here is your coffee") == 3
    assert starting_with(run, "Returned: ") == ["40"] * 3
    assert (run.end, run.output[-1], run.state["takings"]) == ("halted", "Sold out", 180)


def test_cancelling_returns_the_credit():
    run = play("coffee-machine", 4, inputs={"coin": [20, 10, Constant("Cancel")]})
    assert run.output == ["Credit: 20", "Credit: 30", "Returned: 30"]
    assert (run.state["mode"], run.state["credit"], run.state["cups"]) == ("Collecting", 0, 3)


def test_the_glider_moves_diagonally_and_comes_back():
    boards = [
        {(row, column) for row in range(8) for column in range(8) if at[f"alive({row},{column})"]}
        for at in play("game-of-life", 32).states
    ]
    assert all(len(board) == 5 for board in boards)
    for before, after in pairwise(boards[::4]):
        assert after == {((row + 1) % 8, (column + 1) % 8) for row, column in before}
    assert boards[32] == boards[0]


def test_every_way_of_swapping_sorts():
    runs = [play("sorting", seed=seed) for seed in range(5)]
    for run in runs:
        assert run.end == "halted"
        assert [run.state[f"card({place})"] for place in range(1, 9)] == [*range(1, 9)]
    assert len({tuple(run.output) for run in runs}) > 1


def test_each_step_factors_a_number_and_leaves_no_local_state():
    run = play("prime-factors")
    assert (run.end, run.run.steps) == ("halted", 59)
    for number in range(2, 61):
        factors = run.state[f"factors({number})"]
        assert prod(factors) == number
        assert all(factor % other for factor in factors for other in range(2, factor))
    assert not {"divisor", "others", "result"} & set(run.state)


@several_seeds
def test_all_philosophers_eat_but_no_neighbours_together(seed):
    table = ["Arendt", "Hume", "Hypatia", "Kant", "Laozi"]
    run = play("philosophers", 80, seed=seed)
    assert run.end == "limit"
    assert any("`holder(" in warning for warning in run.warnings)
    for state in run.states:
        for neighbours in pairwise([*table, table[0]]):
            assert {state.get(f"mode({name})") for name in neighbours} != {"Eating"}
    for name in table:
        modes = [mode for mode, _ in groupby(history(run, f"mode({name})")) if mode]
        assert modes[:4] == ["Thinking", "Hungry", "Eating", "Thinking"]
