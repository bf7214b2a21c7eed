"""The sessions and tables of the page on the explorer."""

import json
from typing import get_args

import pytest

from lipari.explorer.views import Verdict
from tests.docs.manual import DOCS, blocks, quoted, rows
from tests.docs.test_command_line import session

PAGE = DOCS / "explorer.md"
SESSIONS = [block for block in blocks(PAGE) if block.language == "console"]


@pytest.mark.parametrize("block", SESSIONS, ids=lambda block: block.place)
def test_a_session_goes_as_shown(block, tmp_path):
    command, shown = block.text.split("\n", 1)
    assert session(command, tmp_path, PAGE) == shown


def test_every_verdict_is_listed():
    listed = {word for row in rows(PAGE) if "Verdict" in row for word in quoted(row["Verdict"])}
    assert listed == set(get_args(Verdict))


def test_the_recorded_counterexample_replays_to_the_end_of_the_trace(tmp_path):
    command = "lipari explore race.lip --json --record found; lipari replay found --json 2>log"
    explored, replayed = map(json.loads, session(command, tmp_path, PAGE).splitlines()[:2])
    assert (explored["verdict"], len(explored["trace"])) == ("invariant", 5)
    assert (replayed["end"], replayed["state"]) == ("invariant", explored["trace"][-1])
    assert replayed["message"] == explored["message"]
