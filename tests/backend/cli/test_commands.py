import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest

LIPARI = str(Path(sys.executable).with_name("lipari"))
ENDLESS = 'function n initially 0\nrule Main =\n  n := n + 1\n  if n = 0 then print "going"\n'


def test_the_json_report(lipari):
    model = 'rule Main =\n  f("a b", 1) := [{Red}, <<1>>, {1 -> undef}]\n  print 1\n  halt'
    status, out, _ = lipari(model, "run", "model.lip", "--seed", "7", "--json")
    assert status == 0
    assert json.loads(out) == {
        "end": "halted",
        "steps": 1,
        "seed": 7,
        "output": ["1"],
        "state": {
            "Agents(Main)": True,
            "program(Main)": "@Main",
            'f("a b",1)': [{"set": ["Red"]}, {"bag": [1]}, {"map": [[1, None]]}],
        },
    }


def test_only_prints_go_to_standard_output(lipari):
    status, out, err = lipari(ENDLESS, "run", "model.lip", "--steps", "3")
    assert (status, out) == (0, "going\n")
    assert "limit after 3 steps" in err
    assert "n = 3" in err


def test_no_steps_gives_the_initial_state(lipari):
    report = json.loads(lipari(ENDLESS, "run", "model.lip", "--steps", "0", "--json")[1])
    assert (report["steps"], report["state"]["n"]) == (0, 0)


def test_a_failed_run_has_status_one_and_a_message_with_its_place(lipari):
    status, out, err = lipari("rule Main = x := head(3)", "run", "model.lip", "--json")
    assert status == 1
    assert json.loads(out)["message"].startswith("model.lip:1:18: ")
    assert "^^^^^^^" in err


def test_check_reports_several_errors_with_their_places(lipari):
    status, out, _ = lipari("rule Main = Tik\nrule Tick = x := \nrule Z = )", "check", "model.lip")
    assert status == 2
    assert "model.lip:1:13: error" in out
    assert "model.lip:3:10: error" in out


def test_check_looks_into_fetched_files(lipari):
    status, out, _ = lipari('rule Main = m := fetch from "gone.lip"', "check", "model.lip")
    assert status == 2
    assert "model.lip:1:29: error: There is no file gone.lip." in out


def test_inputs_take_their_values_step_by_step_and_keep_the_last(lipari):
    model = "monitored m\nrule Main = print m"
    arguments = ["run", "model.lip", "--steps", "5", "--input", 'm=[1, 2],undef,"a,b",Red']
    assert lipari(model, *arguments)[1].splitlines() == ["[1, 2]", "undef", "a,b", "Red", "Red"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "model.lip", "--input", "levl=1"], "Did you mean `level`?"),
        (["run", "model.lip", "--input", "level=9"], "takes a value in [1..3], not 9"),
        (["run", "model.lip", "--input", "level=("], "--input level"),
        (["run", "model.lip", "--input", "level"], "NAME=V1,V2"),
        (["run", "model.lip", "--steps", "-1"], "no whole number"),
        (["run", "absent.lip"], "There is no file absent.lip."),
        (["run", "."], "is a folder"),
        (["fly"], "invalid choice"),
    ],
)
def test_a_wrong_call_has_status_two(lipari, arguments, message):
    status, out, err = lipari("monitored level: [1..3]\nrule Main = print level", *arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_a_file_with_nothing_to_run_checks_but_does_not_run(lipari):
    assert lipari("rule Spare = skip", "check", "model.lip")[0] == 0
    status, _, err = lipari("rule Spare = skip", "run", "model.lip")
    assert status == 2
    assert "nothing to run" in err


def test_a_limit_is_a_setting(lipari, monkeypatch):
    model = "function n initially 1\nrule Main = while n > 0 do n := n + 1"
    monkeypatch.setenv("LIPARI_MAX_LOOP_ITERATIONS", "12")
    assert "the limit is 12 (LIPARI_MAX_LOOP_ITERATIONS)" in lipari(model, "run", "model.lip")[2]
    monkeypatch.setenv("LIPARI_MAX_LOOP_ITERATIONS", "many")
    assert lipari(model, "run", "model.lip")[0] == 2
    monkeypatch.setenv("LIPARI_MAX_LOOP_ITERATIONS", "")
    assert lipari(model, "check", "model.lip")[0] == 0


def read_until(descriptor, wanted):
    seen = b""
    while wanted not in seen:
        seen += os.read(descriptor, 4096)
    return seen


def started_at_a_terminal(tmp_path, text, *arguments):
    (tmp_path / "model.lip").write_text(text)
    ours, theirs = pty.openpty()
    command = [LIPARI, "run", tmp_path / "model.lip", "--json", *arguments]
    environment = {**os.environ, "TERM": "xterm"}
    process = subprocess.Popen(
        command, stdin=theirs, stderr=theirs, stdout=subprocess.PIPE, env=environment
    )
    os.close(theirs)
    return process, ours


def test_a_long_run_shows_progress_and_stops_cleanly_on_ctrl_c(tmp_path):
    process, terminal = started_at_a_terminal(tmp_path, ENDLESS)
    read_until(terminal, b"Ctrl-C stops")
    process.send_signal(signal.SIGINT)
    read_until(terminal, b"The run was stopped.")
    report = json.loads(process.communicate()[0])
    assert (process.returncode, report["end"]) == (0, "limit")
    assert report["state"]["n"] == report["steps"] > 0


def test_a_terminal_is_asked_for_inputs_until_they_fit(tmp_path):
    model = "monitored n: [1..3]\nrule Main = print n"
    process, terminal = started_at_a_terminal(tmp_path, model, "--steps", "2")
    for prompt, typed in [(b"n in [1..3] = ", b"9\n"), (b"not 9", b"2\n"), (b"[2] = ", b"\n")]:
        read_until(terminal, prompt)
        os.write(terminal, typed)
    assert json.loads(process.communicate()[0])["output"] == ["2", "2"]


def test_a_model_that_eats_memory_is_stopped_at_its_place(tmp_path):
    (tmp_path / "model.lip").write_text('function s initially "x"\nrule Main = s := s + s\n')
    done = subprocess.run(
        [LIPARI, "run", tmp_path / "model.lip"],
        env={**os.environ, "LIPARI_MAX_WORKER_BYTES": "200000000"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "too much memory" in done.stderr
    assert "model.lip:2:" in done.stderr


def test_advice_changes_no_status_and_is_not_for_a_run(lipari):
    text = "function count initially 0\nrule Main = print cuont\n"
    status, report, _ = lipari(text, "check", "model.lip")
    assert status == 0
    assert "model.lip:2:19: warning: `cuont` is read" in report
    assert report.endswith("Checked 1 file: 1 warning, 1 hint.\n")
    status, _, notes = lipari(text, "run", "model.lip", "--steps", "1")
    assert (status, "cuont" in notes) == (0, False)
