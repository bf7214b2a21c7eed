"""Whatever runs a model in the page adds what it has fetched to the project's lock."""

import json

import pytest

from tests.backend.test_explorations import Exploring

FILES = {
    "main.lip": 'rule Main =\n  stack := fetch from "std/stack@1"\n  halt\n',
    "once.avalla": "scenario once\nload main.lip\nstep\n",
}


@pytest.mark.parametrize(
    ("file", "route", "body"),
    [
        ("once.avalla", "scenario/result", None),
        ("once.avalla", "scenario/run", None),
        ("main.lip", "scenarios", {"folder": "generated"}),
        ("main.lip", "seeds", {"seeds": [{"first": 0, "count": 1}], "steps": 1}),
    ],
)
def test_an_editor_adds_to_the_lock_and_a_viewer_does_not(owner, person, file, route, body):
    project = owner.project(FILES)
    path = f"{project.path}/files/{project.files[file]}/{route}"
    person(project, "viewer").ok("POST", path, json=body)
    assert "lipari.lock" not in project.files
    owner.ok("POST", path, json=body)
    assert list(json.loads(project.text("lipari.lock"))["modules"]) == ["std/stack@1"]


def test_a_search_adds_to_it_and_is_outdated_only_by_another_version(owner):
    project = owner.project({**FILES, "lipari.lock": ""})
    search = Exploring(owner, project).start()
    search.until(lambda _: project.text("lipari.lock"))
    assert not owner.ok("GET", search.path)["is_outdated"]
    at = project.text("lipari.lock").index('"sha256": "') + len('"sha256": "')
    project.tab("lipari.lock").type("0" * 64, at=at, deleting=64).saved()
    assert owner.ok("GET", search.path)["is_outdated"]
