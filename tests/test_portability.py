"""What works on the Python that runs the tests, but not on every one that Lipari supports."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_no_pattern_repeats_a_group_possessively():
    """Before 3.11.5, as in Debian 12, that matches wrongly. An atomic group means the same."""
    folders = ("engine", "backend", "module_registry")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    assert sources
    assert [p for p in sources if re.search(r"(?<!\\)\)[*+?]\+", p.read_text("utf-8"))] == []
