"""The examples in Timed ASM."""

from lipari_backend.projects.gallery import examples
from tests.examples.gallery import history, play
from tests.support.explorations import explored
from tests.support.timed import timed

CELL = examples()["production-cell"].texts["cell.tasm"]
CROSSING = examples()["level-crossing"].texts["crossing.tasm"]


def test_the_cell_stamps_five_blocks_with_its_invariants_holding():
    run = timed(CELL, 1_000)
    assert (run.end, run.state["delivered"], run.time) == ("halted", 5, 231)
    assert max(amount for _, amount in run.resources["power"]) == 2700


def test_the_cell_needs_its_peak_and_no_more():
    assert play("production-cell", 1_000, edit=("[0, 4000]", "[0, 2700]")).end == "halted"
    run = play("production-cell", 1_000, edit=("[0, 4000]", "[0, 2699]"))
    assert run.end == "exhausted"
    assert "holds 1200 in R1, Press holds 1500" in run.message


def test_a_careless_controller_breaks_an_invariant_of_the_cell():
    edit = (" and not (a_out and angle = A_AT_PRESS) then", " then")
    assert "PressClearOfArms" in play("production-cell", 1_000, edit=edit).message


def test_the_crossing_is_safe_only_if_trains_are_slow_enough():
    assert history(play("level-crossing", 60), "train").count("passing") > 1
    assert explored(CROSSING, file="main.tasm").verdict == "ok"
    hasty = CROSSING.replace("[8, 12]", "[5, 12]")
    assert explored(hasty, file="main.tasm").verdict == "invariant"
