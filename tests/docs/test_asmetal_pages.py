"""The pages on AsmetaL and on scenarios."""

from itertools import pairwise

import pytest

from lipari.notations.asmeta import standard_library
from lipari.notations.asmeta.temporal_operators import ARITIES, OLDER
from tests.docs import test_command_line, test_language
from tests.docs.manual import DOCS, blocks, quoted, rows, transcript
from tests.engine.asmeta.machines import run

ASMETAL, SCENARIOS = DOCS / "asmetal.md", DOCS / "scenarios.md"
EXAMPLES = [pair for pair in pairwise(blocks(ASMETAL)) if pair[0].language == "asm"]


@pytest.mark.parametrize(("block", "shown"), EXAMPLES, ids=[block.place for block, _ in EXAMPLES])
def test_an_example_gives_the_output_under_it(block, shown):
    assert transcript(block, {}) == shown.text.splitlines()


@pytest.mark.parametrize("row", [r for r in rows(ASMETAL) if "Example" in r], ids=lambda r: r[""])
def test_a_term_has_the_value_beside_it(row):
    assert run(f"print({quoted(row['Example'])[0]})").output == quoted(row["Value"])


def test_the_libraries_are_listed_whole():
    listed = {name for row in rows(ASMETAL) if "Has" in row for name in quoted(row["Has"])}
    assert listed >= standard_library.NAMES | (ARITIES.keys() - OLDER.keys())


@pytest.mark.parametrize(
    "block", [b for b in blocks(SCENARIOS) if b.language == "console"], ids=lambda b: b.place
)
def test_a_session_goes_as_shown(block, tmp_path):
    command, shown = block.text.split("\n", 1)
    assert test_command_line.session(command, tmp_path, SCENARIOS) == shown


@pytest.mark.parametrize(
    "page", [ASMETAL, SCENARIOS, DOCS / "coming-from.md"], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    test_language.test_links_lead_to_pages_and_headings(page)
