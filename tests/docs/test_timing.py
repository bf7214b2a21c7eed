"""The page on time and resources."""

import json

from tests.docs.manual import DOCS, blocks, quoted, rows
from tests.docs.test_command_line import session

PAGE = DOCS / "timing.md"


def test_the_session_goes_as_shown_and_its_records_replay(tmp_path):
    (block,) = (each for each in blocks(PAGE) if each.language == "console")
    command, shown = block.text.split("\n", 1)
    assert session(command, tmp_path, PAGE) == shown
    replayed = session("lipari replay runs/worst-time.rec --json", tmp_path, PAGE)
    assert json.loads(replayed.splitlines()[0])["time"] == 12


def test_the_report_and_the_cell_are_as_described(tmp_path):
    cell = DOCS.parent / "examples" / "production-cell" / "cell.tasm"
    report = json.loads(session(f"lipari analyze '{cell}' --json", tmp_path, PAGE).splitlines()[0])
    keys = {key for row in rows(PAGE) for key in quoted(row.get("Key of `--json`", ""))}
    assert keys == set(report)
    time, power = report["worst"]["time"], report["peaks"][0]["amount"]
    assert f"{time} time units, at a peak power of {power}" in PAGE.read_text("utf-8")


def test_a_run_that_is_cut_short_reports_what_is_in_use_at_its_last_instant(tmp_path):
    run = "lipari run mail.tasm --json --steps 0 --seed 1 --amounts greatest --record kept"
    made, replayed = session(f"{run}; lipari replay kept --json", tmp_path, PAGE).splitlines()[:2]
    assert made == replayed
    assert json.loads(made)["resources"] in ({"line": [[0, 8]]}, {"line": [[0, 1]]})
