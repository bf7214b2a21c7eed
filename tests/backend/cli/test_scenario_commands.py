"""`lipari test` and `lipari generate`."""

from xml.etree import ElementTree

import pytest

MODEL = "function n initially 0\ninvariant Low: n < 2\nrule Main = n := n + 1\n"
SCENARIOS = {
    "good": ("step check n = 1;", 0),
    "wrong": ('step check n = "<\x01>";', 1),
    "invariant": ("step step", 1),
    "broken": ("check ;", 2),
}


@pytest.fixture(autouse=True)
def scenarios(tmp_path):
    (tmp_path / "all").mkdir()
    for name, (commands, _) in SCENARIOS.items():
        text = f"scenario {name}\nload ../model.lip\n{commands}\n"
        (tmp_path / "all" / f"{name}.avalla").write_text(text, "utf-8")


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_exit_status_follows_the_verdict(lipari, name):
    status, out, _ = lipari(MODEL, "test", f"all/{name}.avalla")
    assert status == SCENARIOS[name][1]
    assert out.startswith(("passed", "FAILED", "BROKEN")[status])


def test_a_folder_gives_a_summary_and_a_junit_report(lipari):
    status, out, _ = lipari(MODEL, "test", "all", "--junit", "report.xml")
    assert status == 2
    assert "4 scenarios: 1 passed, 2 failed, 1 broken.\nCovered 1 of 1 rules (100%)." in out
    suite = ElementTree.parse("report.xml").find("testsuite")
    assert [suite.get(name) for name in ("tests", "failures", "errors")] == ["4", "2", "1"]
    assert "actual:   1" in suite.find("testcase[@name='wrong']/failure").text


@pytest.mark.parametrize("path", ["model.lip", "absent.avalla"])
def test_what_is_no_scenario_is_refused(lipari, path):
    status, out, _ = lipari(MODEL, "test", path)
    assert (status, out.split()[:2]) == (2, ["BROKEN", path])


def test_check_reads_scenarios_too(lipari):
    assert [lipari(MODEL, "check", f"all/{name}.avalla")[0] for name in ("wrong", "broken")] == [
        0,
        2,
    ]


def test_generate_tells_of_failing_runs_and_overwrites_nothing(lipari):
    status, out, _ = lipari(MODEL, "generate", "model.lip", "--runs", "2")
    assert status == 0
    assert "A random run failed, and no scenario goes that far: The invariant `Low`" in out
    assert lipari(MODEL, "test", "generated")[0] == 0
    assert "is there already" in lipari(MODEL, "generate", "model.lip")[2]


def test_a_record_is_exported_as_a_scenario_that_fails_as_the_run_did(lipari, tmp_path):
    assert lipari(MODEL, "run", "model.lip", "--record", "run.record")[0] == 1
    status, text, _ = lipari(MODEL, "replay", "run.record", "--export", "avalla")
    assert (status, text.split("\n")[:2]) == (0, ["scenario run", "load model.lip"])
    (tmp_path / "run.avalla").write_text(text, "utf-8")
    assert "after step 2: The invariant `Low`" in lipari(MODEL, "test", "run.avalla")[1]
    assert lipari(MODEL.replace("< 2", "< 3"), "test", "run.avalla")[0] == 0
