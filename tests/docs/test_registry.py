"""The sessions and tables of the page on the registry."""

import pytest

from lipari_registry.standard import shipped, shipped_versions
from tests.docs.manual import DOCS, blocks, rows
from tests.docs.test_command_line import session

PAGE = DOCS / "registry.md"
SESSIONS = [block for block in blocks(PAGE) if block.language == "console"]


@pytest.mark.parametrize("block", SESSIONS, ids=lambda block: block.place)
def test_a_session_goes_as_shown(block, tmp_path):
    command, shown = block.text.split("\n", 1)
    assert session(command, tmp_path, PAGE) == shown


def test_every_standard_module_is_listed():
    listed = {row["Module"].strip("`"): row["Is"] for row in rows(PAGE) if "Module" in row}
    assert listed == {
        name: shipped(name, versions[-1]).package.description
        for name, versions in shipped_versions().items()
    }
