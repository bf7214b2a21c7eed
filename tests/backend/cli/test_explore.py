import json
import os
import signal

import pytest

from lipari.explorer.search import Shard

CYCLE = "function n initially 0\nrule Main = if n < 2 then n := n + 1 else n := 1\n"
ENDLESS = "function n initially 0\nrule Main = n := n + 1"


def report(lipari, text, *options):
    status, out, _ = lipari(text, "explore", "model.lip", "--json", *options)
    return status, json.loads(out)


def test_a_sound_model_exits_with_0(lipari):
    expected = {"verdict": "ok", "distinct_states": 3, "depth": 2, "never_fired": []}
    assert report(lipari, CYCLE) == (0, expected)


def test_an_address_that_a_step_computes_is_locked(lipari, tmp_path):
    model = 'function name initially "stack"\nrule Main =\n  m := fetch from "std/" + name\n  halt'
    assert lipari(model, "explore", "model.lip", "--workers", "1")[0] == 0
    assert [*json.loads((tmp_path / "lipari.lock").read_text())["modules"]] == ["std/stack"]


def test_a_broken_property_has_a_trace_and_its_loop(lipari):
    text = CYCLE + "property Back: always(eventually(n = 0))"
    status, found = report(lipari, text)
    assert (status, found["verdict"], found["loop"]) == (1, "property", 1)
    assert [state["n"] for state in found["trace"]] == [0, 1, 2]
    assert found["properties"] == [{"name": "Back", "status": "broken", "reason": None}]
    assert "Step 1, by Main (the loop starts here):" in lipari(text, "explore", "model.lip")[1]


@pytest.mark.parametrize(
    ("options", "verdict"),
    [
        (("--max-depth", "1"), "incomplete"),
        (("--max-states", "2"), "incomplete"),
        (("--reach", "n = 3"), "unreachable"),
    ],
)
def test_any_other_verdict_exits_with_1(lipari, options, verdict):
    status, found = report(lipari, CYCLE, *options)
    assert (status, found["verdict"], "trace" in found) == (1, verdict, False)


def test_ctrl_c_ends_the_search_with_a_report(lipari, monkeypatch):
    descend = Shard.descend

    def interrupted(shard):
        if len(shard.levels()) == 5:
            os.kill(os.getpid(), signal.SIGINT)
        descend(shard)

    monkeypatch.setattr(Shard, "descend", interrupted)
    status, found = report(lipari, ENDLESS)
    assert (status, found["message"]) == (1, "The search was cut short: it was cancelled.")


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("rule Main = Missing", (), "There is no rule `Missing`"),
        (CYCLE, ("--config", "model.cfg"), "--config is for PlusCal"),
        (CYCLE, ("--reach", "n +"), "`n +` is no condition"),
        (CYCLE, ("--graph", "m"), "a location `m`"),
        (CYCLE, ("--workers", "0"), "no whole number"),
    ],
)
def test_a_wrong_call_exits_with_2(lipari, text, options, words):
    status, out, errors = lipari(text, "explore", "model.lip", *options)
    assert (status, out) == (2, "")
    assert words in errors
