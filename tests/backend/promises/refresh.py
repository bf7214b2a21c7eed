"""`python -m tests.backend.promises.refresh` adds what is new to the snapshots and the fixtures.

It never changes a fixture that is there. It refuses a change that takes something away, unless
that is meant: then give it `--break`.
"""

import gzip
import json
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from datetime import timedelta
from pathlib import Path

from sqlalchemy import select, update

from lipari.recording import record_file
from lipari_backend.operations import backup_file
from lipari_backend.storage.database import connect
from lipari_backend.storage.migrating import revision_of
from lipari_backend.storage.tables import Instant, Table
from lipari_registry import lock
from tests.backend.promises.compatibility import BREAKS
from tests.backend.promises.surface import SURFACES, snapshot, write_snapshot
from tests.support.furnished import furnish, sign_in_as, survey
from tests.support.people import People
from tests.support.server import LIPARI, Server, environment

FIXTURES = Path(__file__).parent / "fixtures"
FORMATS = {"record": record_file.FORMAT, "lock": lock._FORMAT, "backup": backup_file.FORMAT}
MODEL = """\
monitored gift: [1..3]
universe Coin
function n initially 0
function stack initially fetch from "std/stack@1"
invariant Small: n < 30
agent Counter =
  choose d in {1, 2} do n := n + d + gift
  if n = 0 then extend Coin with c do side(c) := [{"∈😀" -> 0.5}, {true}, undef]
agent Keeper =
  seq
    request stack to push(n)
    print n
"""


def lipari(*arguments, folder):
    variables = environment(cache=folder / "cache", config=folder / "config")
    command = [LIPARI, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=variables, capture_output=True).stdout


def postpone_everything(session):
    """By a century, so that nothing in a fixture expires."""
    for table in Table.metadata.sorted_tables:
        times = [each for each in table.columns if isinstance(each.type, Instant)]
        for row in session.execute(select(table)).mappings().all() if times else ():
            later = {each: row[each] and row[each] + timedelta(days=36_500) for each in times}
            is_it = [key == row[key] for key in table.primary_key]
            session.execute(update(table).where(*is_it).values(later))


def installation(folder):
    """Leaves a data folder, and gives the answers that its server gives."""
    with Server(folder / "data") as server, People(server) as people:
        project_id = furnish(people).project.id
        server.stop()
        with people.database.writing() as session:
            postpone_everything(session)
        server.start()
        answers = survey(sign_in_as(people, "ada"), project_id)
        server.stop()
        with people.database.writing() as session:
            tokens = Table.metadata.tables["tokens"]
            session.execute(tokens.delete().where(tokens.c.kind != "api"))
    return _packed(json.dumps({"project": project_id, "answers": answers}).encode())


def _packed(content):
    return gzip.compress(content, mtime=0)


def fixtures(folder):
    """The files of each, by the name of its folder."""
    answers, file = installation(folder), folder / "data" / "lipari.sqlite3"
    with closing(sqlite3.connect(file)) as database:
        database.execute("VACUUM INTO ?", [str(folder / "copy")])
    with connect(file).begin() as connection:
        schema = revision_of(connection)
    (folder / "model.lip").write_text(MODEL, "utf-8")
    report = lipari("run", "model.lip", "--seed", 7, "--json", "--record", "record", folder=folder)
    return {
        f"database-{schema}": {
            "lipari.sqlite3.gz": _packed((folder / "copy").read_bytes()),
            "answers.json.gz": answers,
        },
        f"backup-{FORMATS['backup']}": {
            "backup.gz": lipari("backup", "-", "--data", "data", folder=folder),
            "answers.json.gz": answers,
        },
        f"record-{FORMATS['record']}": {
            "run.record": (folder / "record").read_bytes(),
            "report.json": report,
            "steps.json": lipari("replay", "record", "--export", "json", folder=folder),
        },
        f"lock-{FORMATS['lock']}": {
            "lipari.lock": (folder / "lipari.lock").read_bytes(),
            "model.lip": MODEL.encode(),
        },
    }


def main(may_break):
    for name, surface in SURFACES.items():
        if not may_break and (breaks := sorted({*BREAKS[name](snapshot(name), surface())})):
            return "\n".join([*breaks, "If that is meant, add --break."])
        write_snapshot(name)
    with tempfile.TemporaryDirectory() as folder:
        for name, files in fixtures(Path(folder)).items():
            if not (FIXTURES / name).exists():
                (FIXTURES / name).mkdir(parents=True)
                for file, content in files.items():
                    (FIXTURES / name / file).write_bytes(content)
                print(f"Added {name}.")
    return 0


if __name__ == "__main__":
    sys.exit(main("--break" in sys.argv))
