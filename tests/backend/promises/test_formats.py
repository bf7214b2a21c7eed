"""What any release has stored still opens, whole. `refresh.py` makes the fixtures."""

import gzip
import json
import re
import shutil
import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import func, select

from lipari_backend.storage.tables import Table
from lipari_registry.lock import lock_text, read_lock
from tests.backend.promises.refresh import FIXTURES, FORMATS
from tests.support.client import Project, Run
from tests.support.furnished import sign_in_as
from tests.support.people import People
from tests.support.server import Server


def each_fixture(*kinds):
    folders = [each for kind in kinds for each in sorted(FIXTURES.glob(f"{kind}-*"))]
    return pytest.mark.parametrize("fixture", folders, ids=lambda each: each.name)


def content_of(file):
    return gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()


def cut_to(old, new):
    """`new` without the fields that have been added since `old`."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: cut_to(old[key], part) for key, part in new.items() if key in old}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(cut_to, old, new))
    return new


def test_each_format_has_a_fixture_and_none_holds_a_path():
    names = {each.name for each in FIXTURES.iterdir()}
    assert {f"{kind}-{version}" for kind, version in FORMATS.items()} < names
    assert any(name.startswith("database-") for name in names)
    for file in FIXTURES.glob("*/*"):
        assert not re.search(rb"/(tmp|home|root|work|Users|var)/[a-z]+\b", content_of(file)), file


@each_fixture("database", "backup")
def test_an_installation_gives_the_same_answers_and_can_be_worked_on(fixture, command, tmp_path):
    (data := tmp_path / "data").mkdir()
    counts = {}
    if fixture.name.startswith("backup"):
        assert command("restore", fixture / "backup.gz", "--data", data)[0] == 0
        counts = json.loads(content_of(fixture / "backup.gz").splitlines()[-1])["rows"]
    else:
        (data / "lipari.sqlite3").write_bytes(content_of(fixture / "lipari.sqlite3.gz"))
        with closing(sqlite3.connect(data / "lipari.sqlite3")) as database:
            for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'"):
                [(counts[name],)] = database.execute(f'SELECT count(*) FROM "{name}"')
    known = json.loads(content_of(fixture / "answers.json.gz"))

    with Server(data, database_url="", max_runs=1) as server, People(server) as people:
        with people.database.reading() as session:
            for name, table in Table.metadata.tables.items():
                assert session.scalar(select(func.count()).select_from(table)) >= counts.get(
                    name, 0
                )
        ada = sign_in_as(people, "ada")
        for address, answer in known["answers"].items():
            assert cut_to(answer, ada.ok("GET", address)) == answer, address

        project = Project(ada, known["project"])
        tab = project.tab("notes.md").type("More").saved()
        assert project.text("notes.md") == tab.text == "# Notes\nBy Bob: ∈😀\nMore"
        runs = known["answers"][f"{project.path}/runs"]
        run = Run(ada, next(each["id"] for each in runs if each["status"] == "paused"))
        before = int(run.state()["n"])
        run.step()
        assert int(run.state()["n"]) - before in (1, 2)
    assert "Traceback" not in server.log


@each_fixture("record")
def test_a_record_replays_to_the_same_report_and_steps(fixture, command):
    for file, options, status in (("report", ["--json"], 1), ("steps", ["--export", "json"], 0)):
        expected = json.loads(content_of(fixture / f"{file}.json"))
        ended, output, said = command("replay", fixture / "run.record", *options)
        assert (ended, cut_to(expected, json.loads(output))) == (status, expected), said
        assert expected["end"] == "invariant"


@each_fixture("lock")
def test_a_lock_file_still_pins_its_modules(fixture, command, tmp_path):
    shutil.copytree(fixture, tmp_path / "project")
    text = (fixture / "lipari.lock").read_text("utf-8")
    pins = read_lock(text)
    assert pins["std/stack@1"].version == "1.0.0" and read_lock(lock_text(pins)) == pins
    check = ("check", tmp_path / "project" / "model.lip", "--locked", "--offline")
    assert command(*check, cache=str(tmp_path), config=str(tmp_path))[0] == 0
    (tmp_path / "project" / "lipari.lock").write_text(
        text.replace(pins["std/stack@1"].sha256, "0" * 64)
    )
    assert command(*check, cache=str(tmp_path), config=str(tmp_path))[0] == 2
