import csv
import json
from pathlib import Path

import pytest

MODEL = """\
monitored gift: [1..3]
universe Coin
function n initially 0
invariant Small: n < 9000
rule Main =
  choose d in {1, 2} do n := n + d + gift
  if n = 0 then extend Coin with c do side(c) := "=cmd()"
  if n < 9 then print n
"""


def record(lipari, *options, model=MODEL):
    return lipari(model, "run", "model.lip", "--seed", "3", "--record", "run.rec", *options)


def rewrite(change):
    path = Path("run.rec")
    path.write_text(change(path.read_text()))


@pytest.mark.parametrize("form", [(), ("--json",)])
@pytest.mark.parametrize(
    ("model", "steps"),
    [(MODEL, "5"), (MODEL, "9999"), (MODEL + "  if n > 20 then n := 0", "99"), (MODEL, "0")],
)
def test_a_replay_gives_the_same_report_without_the_files(lipari, form, model, steps):
    made = record(lipari, "--steps", steps, *form, model=model)
    assert lipari("changed", "replay", "run.rec", *form) == made


def test_a_record_that_is_cut_short_shows_its_good_steps(lipari):
    whole = json.loads(record(lipari, "--json")[1])
    rewrite(lambda text: text[: text.rindex('{"segment"') + 50])
    status, out, err = lipari("", "replay", "run.rec", "--json")
    good = json.loads(out)["steps"]
    assert (status, 0 < good < whole["steps"]) == (2, True)
    assert f"cut short or damaged after step {good:,}" in err


def test_a_record_that_does_not_fit_its_sources_shows_its_good_steps(lipari):
    record(lipari, "--steps", "20")
    rewrite(lambda text: text.replace("if n < 9 then", "if n < 1 then"))
    status, out, err = lipari("", "replay", "run.rec", "--json")
    assert (status, json.loads(out)["steps"]) == (2, 1)
    assert "The text of model.lip is not the one" in err
    assert "Step 2 does not fit the sources" in err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is no record"),
        ("[1]", "is no record"),
        ('{"lipari_record": 2, "file": "a", "seed": 1}', "needs a newer Lipari"),
        ('{"lipari_record": 1, "file": "a", "seed": 1}\n[]', "before the run's initial state"),
    ],
)
def test_what_is_no_record_is_refused(lipari, text, message):
    status, _, err = lipari(text, "replay", "model.lip")
    assert status == 2
    assert message in err


def test_a_record_never_overwrites_the_model(lipari):
    assert lipari(MODEL, "run", "model.lip", "--record", "./model.lip")[0] == 2
    assert Path("model.lip").read_text() == MODEL


def test_exports(lipari):
    n = json.loads(record(lipari, "--steps", "2", "--json", model=MODEL + '  print "@x"')[1])[
        "state"
    ]["n"]

    def exported(form):
        return lipari("", "replay", "run.rec", "--export", form)[1]

    last = json.loads(exported("json"))["steps"][2]
    assert [
        (u["agent"], u["becomes"], u["at"]) for u in last["updates"] if u["location"] == "n"
    ] == [("Main", n, "model.lip:6")]
    rows = list(csv.DictReader(exported("csv").splitlines()))
    assert {'"=cmd()"', "'@x"} <= {row["becomes"] for row in rows}
    itf = json.loads(exported("itf"))
    assert all(set(state) == {"#meta", *itf["vars"]} for state in itf["states"])
    assert itf["states"][2]["n"] == {"#bigint": str(n)}
    assert itf["states"][2]["side"] == {"#map": [["Coin#1", "=cmd()"]]}
