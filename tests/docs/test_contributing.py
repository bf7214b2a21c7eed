"""The pages for contributors name what exists, and their rule works."""

import re
from textwrap import dedent

import pytest

from lipari.notations.native import dialect
from lipari.notations.native.parsing import statements
from tests.docs.manual import DOCS
from tests.support.models import simulate

TEXT = (DOCS / "contributing.md").read_text("utf-8")


def test_every_path_exists():
    paths = re.findall(r"`((?:engine|backend|frontend|docs|tutorial)/\S*)`", TEXT)
    assert len(paths) > 20
    assert [path for path in paths if not (DOCS.parent / path).exists()] == []


def test_the_new_rule_needs_only_what_is_shown(monkeypatch, request):
    names = {**vars(statements)}
    exec(dedent(re.search(r"```python\n(.*?) *```", TEXT, re.DOTALL)[1]), names)
    forms = statements.Statements.forms

    def with_never(self):
        return forms(self) | {"never": lambda first: names["_never"](self, first)}

    monkeypatch.setattr(statements.Statements, "forms", with_never)
    words = dialect.LIPARI.words
    object.__setattr__(dialect.LIPARI, "words", words | {"never"})
    request.addfinalizer(lambda: object.__setattr__(dialect.LIPARI, "words", words))
    run = simulate("function n initially 0\nrule Main =\n  n := n + 1\n  never n = 2", 9)
    assert (run.end, run.run.steps) == ("error", 2)
    assert "It happened." in run.message


@pytest.mark.parametrize(
    "folder",
    ["engine/lipari", "backend/lipari_backend", "module_registry/lipari_registry", "frontend/src"],
)
def test_the_map_names_all_that_is_in_a_package(folder):
    mapped, root = (DOCS / "architecture.md").read_text("utf-8"), DOCS.parent / folder
    sources = [*root.glob("[!_]*.py"), *root.glob("*/__init__.py"), *root.glob("*/*.ts*")]
    names = {each.name if each.parent == root else f"{each.parent.name}/" for each in sources}
    assert names and {name for name in names if f"`{name}`" not in mapped} == set()
