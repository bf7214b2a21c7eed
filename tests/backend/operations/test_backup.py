"""`lipari backup` and `lipari restore`."""

import gzip
import json
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from types import SimpleNamespace

import pytest
from sqlalchemy import insert, inspect, select, update

from lipari_backend.storage.database import connect
from lipari_backend.storage.migrating import migrate
from lipari_backend.storage.tables import EditRow, FileRow, Table
from tests.support.client import Project, Run
from tests.support.furnished import all_rows, furnish, survey
from tests.support.people import People
from tests.support.server import LIPARI, PATIENCE, Server, environment

COUNTER = "function n initially 0\nagent A = n := n + 1\nagent B = print n\n"


def typed(lines):
    return "".join(f"{number}\n" for number in range(lines))


@pytest.fixture(scope="module")
def taken(tmp_path_factory):
    """A backup of a server on which someone types and keeps versions, and a run moves."""
    folder = tmp_path_factory.mktemp("taken")
    with (
        Server(folder / "data", max_runs=1, max_named_versions=10**6) as server,
        People(server) as people,
    ):
        world = furnish(people)
        answers = survey(world.ada, world.project.id)
        busy = world.owner.project({"main.lip": COUNTER, "typed.md": ""})
        run, tab, done = busy.start(), busy.tab("typed.md"), threading.Event()
        run.send("play", speed=1_000)
        run.until(lambda frame: frame["step"] > 0)

        def keep_typing():
            for number in count():
                tab.type(f"{number}\n").saved()
                world.owner.ok("POST", f"{busy.path}/versions", json={"name": f"Line {number}"})
                if done.wait(0.05):
                    return

        def progress():
            return busy.text("typed.md").count("\n"), run.info["step"]

        with ThreadPoolExecutor() as threads:
            typing, before = threads.submit(keep_typing), progress()
            try:
                arguments = [LIPARI, "backup", folder / "backup", "--data", server.data]
                variables = environment(**server.settings)
                subprocess.run(arguments, env=variables, check=True, timeout=PATIENCE)
            finally:
                done.set()
            typing.result()
        after = progress()
    assert "Traceback" not in server.log
    return SimpleNamespace(
        file=folder / "backup",
        world=world,
        answers=answers,
        busy=busy,
        run=run,
        span=(before, after),
    )


def test_a_backup_taken_under_load_restores_to_one_moment(taken, command, tmp_path):
    data = tmp_path / "data"
    server = Server(data, max_runs=1)
    url = server.settings.get("database_url", "")
    status, _, said = command("restore", taken.file, "--data", data, database_url=url)
    held = "3 accounts, 1 guest, 3 projects, 3 runs: "
    assert status == 0 and said.startswith(f"Restored {held}"), said
    said = command("backup", "-", "--data", data, database_url=url)[2]
    assert said.startswith(f"Backed up {held}"), said

    with server, People(server) as people:
        ada, owner = people.stranger(), people.stranger()
        ada.cookies, owner.cookies = taken.world.ada.cookies, taken.world.owner.cookies
        assert survey(ada, taken.world.project.id) == taken.answers

        busy, run = Project(owner, taken.busy.id), Run(owner, taken.run.id)
        tab, step = busy.tab("typed.md"), run.frame["step"]
        lines = tab.text.count("\n")
        (lines_before, step_before), (lines_after, step_after) = taken.span
        assert lines_before <= lines <= lines_after and step_before <= step <= step_after
        assert tab.text == busy.text("typed.md") == typed(lines)
        versions = owner.ok("GET", f"{busy.path}/versions")["versions"]
        for version in [each for each in versions if each["name"]][:3]:
            kept = owner.ok("GET", f"{busy.path}/versions/{version['id']}/files/{tab.file}")
            assert kept["text"] == typed(int(version["name"].split()[1]) + 1)

        assert (run.frame["status"], run.frame["output_count"]) == ("paused", step)
        run.step()
        assert run.state() == {"n": str(step + 1)}
        tab.type("More").saved()
    assert "Traceback" not in server.log


def test_an_installation_moves_to_postgresql_and_back_through_pipes(
    taken, command, tmp_path, postgresql
):
    first, last, url = tmp_path / "first", tmp_path / "last", postgresql.new_database()
    assert command("restore", taken.file, "--data", first)[0] == 0
    original = all_rows(engine := connect(first / "lipari.sqlite3"))
    with engine.begin() as connection:
        connection.execute(update(FileRow).filter_by(path="typed.md").values(text="a\0b"))
    migrate(there := connect(url))
    postgresql.execute("CREATE TABLE neighbours (id int)", url)

    status, _, said = command(
        "restore", "-", given=command("backup", "-", "--data", first)[1], database_url=url
    )
    assert (status, "In 1 of files.text, it is now U+FFFD" in said) == (0, True)
    with there.begin() as connection:
        assert connection.scalar(select(FileRow.text).filter_by(path="typed.md")) == "a\ufffdb"
    moved = all_rows(there)
    assert moved | {"files": original["files"]} == original

    command("restore", "-", "--data", last, given=command("backup", "-", database_url=url)[1])
    assert all_rows(connect(last / "lipari.sqlite3")) == moved
    with there.begin() as connection:
        edit = insert(EditRow).values(file_id=moved["files"][0].id, content=b"")
        assert connection.scalar(edit.returning(EditRow.id)) > moved["edits"][-1].id
    there.dispose()


def changed(edit):
    def change(content):
        lines = [json.loads(line) for line in gzip.decompress(content).splitlines()]
        edit(lines)
        return gzip.compress("".join(f"{json.dumps(line)}\n" for line in lines).encode())

    return change


def with_cell(table, column, value):
    def edit(lines):
        at = next(at for at, line in enumerate(lines) if "table" in line and line["table"] == table)
        lines[at + 1][lines[at]["columns"].index(column)] = value

    return changed(edit)


DAMAGE = {
    "no gzip": (lambda _: b"a letter", "it is no backup of Lipari"),
    "other JSON": (lambda _: gzip.compress(b"[1]\n"), "it is no backup of Lipari"),
    "later format": (changed(lambda lines: lines[0].update(lipari_backup=2)), "a later release"),
    "later schema": (changed(lambda lines: lines[0].update(schema="9999")), "a later release"),
    "cut short": (lambda content: content[: len(content) // 2], "damaged or cut short, at line"),
    "wrong checksum": (lambda content: content[:-8] + bytes(4) + content[-4:], "damaged"),
    "a row lost": (changed(lambda lines: lines.pop(2)), "damaged"),
    "no time": (with_cell("teams", "created_at", 5), "damaged"),
    "an orphan": (
        with_cell("segments", "run_id", "gone"),
        "its table segments refers to a row that runs lacks",
    ),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_a_damaged_backup_is_one_sentence_and_restores_nothing(taken, command, tmp_path, name):
    damage, reason = DAMAGE[name]
    given = damage(taken.file.read_bytes())
    status, _, said = command("restore", "-", "--data", tmp_path, given=given)
    assert (status, said.count("\n"), reason in said) == (2, 1, True), said
    assert inspect(connect(tmp_path / "lipari.sqlite3")).get_table_names() == []


def test_neither_command_replaces_anything(taken, command, tmp_path):
    data, file = tmp_path / "data", tmp_path / "backup"
    assert "holds no data" in command("backup", file, "--data", data)[2]
    assert "no such file" in command("restore", file, "--data", data)[2]
    assert list(tmp_path.iterdir()) == []

    assert command("restore", taken.file, "--data", data)[0] == 0
    assert "an installation is there already" in command("restore", taken.file, "--data", data)[2]
    assert command("backup", file, "--data", data)[0] == 0
    assert file.stat().st_mode & 0o077 == 0
    assert "never replaces a file" in command("backup", file, "--data", data)[2]
    assert sorted(each.name for each in tmp_path.iterdir()) == ["backup", "data"]
    rows = [gzip.decompress(each.read_bytes()).partition(b"\n")[2] for each in (file, taken.file)]
    assert sorted(rows[0].splitlines()) == sorted(rows[1].splitlines())


def test_every_table_can_be_filled_after_those_that_it_refers_to():
    earlier = set()
    for table in Table.metadata.sorted_tables:
        assert {key.column.table for key in table.foreign_keys} <= earlier, table.name
        earlier.add(table)
