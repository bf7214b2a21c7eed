"""`lipari run --runs`."""

import json
import os
import signal

import pytest

from lipari_backend.cli.running import many_runs

DICE = """
monitored bonus : [0 .. 1]
function sum initially 0
invariant NotSeven: sum ≠ 7

rule Main =
  choose n ∈ [1 .. 6] do
    sum := sum + n + bonus
    if sum = 3 and n = 1 then sum := 0
    if sum > 9 then halt
"""
MANY = ["run", "model.lip", "--seed", "5", "--steps", "3"]


def test_it_reports_what_single_runs_of_its_seeds_do_however_many_processes_it_has(lipari):
    singles = [
        json.loads(lipari(DICE, *MANY, "--seed", str(seed), "--json")[1]) for seed in range(5, 65)
    ]
    ends = [each["end"] for each in singles]
    assert set(ends) == {"limit", "halted", "invariant", "clash"}
    keys = ("seed", "end", "steps", "message")
    expected = {
        "runs": 60,
        "seed": 5,
        "ends": {end: ends.count(end) for end in ends},
        "failures": [{key: each[key] for key in keys} for each in singles if "message" in each],
    }
    for workers in ("1", "3"):
        status, out, _ = lipari(DICE, *MANY, "--runs", "60", "--workers", workers, "--json")
        assert (status, json.loads(out)) == (1, expected)

    _, out, _ = lipari(DICE, *MANY, "--runs", "60", "--record", "shortest.rec")
    broken = [each["seed"] for each in singles if each["end"] == "invariant"]
    assert f"{len(broken)} seeds fail here: {', '.join(map(str, broken))}\n" in out
    shortest = min(expected["failures"], key=lambda each: each["steps"])
    replayed = json.loads(lipari(DICE, "replay", "shortest.rec", "--json")[1])
    assert replayed.items() >= shortest.items()


def test_runs_that_would_never_end_have_a_bound_and_given_inputs_hold_in_each(lipari):
    text = "monitored m : [0 .. 9]\nfunction n initially 0\nrule Main = n := n + 1 / (m div 9)"
    status, out, _ = lipari(
        text, "run", "model.lip", "--runs", "3", "--seed", "1", "--input", "m=9"
    )
    assert (status, out) == (0, "3 runs of up to 1,000 steps, seeds 1 to 3: 3 limit.\n")


def test_a_way_of_drawing_durations_holds_in_each_run(lipari, tmp_path):
    (tmp_path / "late.tasm").write_text(
        "ENVIRONMENT: VARIABLES: Boolean done := False; INVARIANTS: now < 9;"
        "MAIN MACHINE: Job RULES: R1: { t := [1, 9]; if not done then done := True; }"
    )
    call = ["run", "late.tasm", "--runs", "5", "--seed", "1", "--durations"]
    assert lipari("", *call, "least")[1].endswith(": 5 halted.\n")
    out = lipari("", *call, "greatest", "--record", "late.rec")[1]
    assert ": 5 invariant.\n" in out
    assert out.endswith("lipari run late.tasm --seed 1 --durations greatest\n")
    assert json.loads(lipari("", "replay", "late.rec", "--json")[1])["time"] == 9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--runs", "0"], "no whole number from 1 up"),
        (["--runs", "4", "--durations", "least"], "are for Timed ASM"),
        (["--workers", "2"], "--workers goes with --runs"),
        (["--runs", "4", "--input", "bonsu=1"], "Did you mean `bonus`?"),
        (["--runs", "4", "--input", "bonus=2"], "takes a value in [0 .. 1], not 2"),
    ],
)
def test_a_wrong_call_is_explained(lipari, options, message):
    status, out, err = lipari(DICE, *MANY, *options)
    assert (status, out) == (2, "")
    assert message in err


def test_a_process_that_has_been_too_large_hands_over_to_a_new_one(lipari, monkeypatch):
    monkeypatch.setattr("lipari_backend.cli.running.spreading.has_been_too_large", lambda: True)
    assert json.loads(lipari(DICE, *MANY, "--runs", "5", "--json")[1])["runs"] == 5


def test_a_process_that_dies_is_reported(lipari, monkeypatch):
    monkeypatch.setattr(many_runs, "try_seeds", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    status, _, err = lipari(DICE, *MANY, "--runs", "1")
    assert status == 2
    assert "The process with seed 5 died" in err


def test_an_interrupt_keeps_the_runs_that_are_done(lipari, monkeypatch):
    def interrupted(trying, seeds, _processes):
        yield trying(seeds[:2], lambda: False)
        raise KeyboardInterrupt

    monkeypatch.setattr(many_runs, "spread", interrupted)
    assert "Stopped after 2 of 900 runs" in lipari(DICE, *MANY, "--runs", "900")[1]
