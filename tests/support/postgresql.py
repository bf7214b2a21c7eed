"""A PostgreSQL of the tests' own, on a Unix socket in a temporary folder.

def test_something(postgresql, tmp_path):
    with Server(tmp_path / "data", database_url=postgresql.new_database()) as server:
        ...
"""

import os
import secrets
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.support.programs import server_program
from tests.support.server import PATIENCE, eventually
from tests.support.small_disk import as_seen_by, on_small_disk, require_small_disks


class PostgreSQL:
    def __init__(self, *, is_durable=False):
        self._programs = {name: server_program(name) for name in ("initdb", "postgres")}
        self._options = {
            "listen_addresses": "",
            "max_connections": 300,
            "fsync": "on" if is_durable else "off",
        }
        # It refuses to run as root.
        self._user = "nobody" if os.geteuid() == 0 else None
        self.process = None

    def __enter__(self):
        # Not under pytest's folder, which only its owner may enter, and whose path is too long.
        self.folder = Path(tempfile.mkdtemp(prefix="lipari-postgresql-"))
        if self._user:
            shutil.chown(self.folder, self._user)
        options = ["--no-sync", "--auth=trust", "--username=lipari", "--locale=C", "-E", "UTF8"]
        assert self._launch("initdb", *options).wait() == 0, self.log
        return self.start()

    def __exit__(self, *_):
        self.crash()
        shutil.rmtree(self.folder)

    def _launch(self, program, *options):
        with (self.folder / "log").open("ab") as log:
            return subprocess.Popen(
                [self._programs[program], "-D", self.folder / "data", *options],
                cwd=self.folder,
                user=self._user,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )

    @property
    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def url(self, name):
        return f"postgresql://lipari@/{name}?host={self.folder}"

    def start(self):
        options = [f"--{name}={value}" for name, value in self._options.items()]
        self.process = self._launch("postgres", "-k", self.folder, *options)
        eventually(self._answers, "PostgreSQL")
        return self

    def _answers(self):
        assert self.process.poll() is None, self.log
        try:
            psycopg.connect(self.url("postgres")).close()
        except psycopg.OperationalError:
            return False
        return True

    def crash(self):
        """Ends it with no checkpoint, so that the next start must recover."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait(PATIENCE)

    def execute(self, statement, url=None):
        with psycopg.connect(url or self.url("postgres"), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def new_database(self):
        """The URL of an empty one."""
        name = f"test_{secrets.token_hex(4)}"
        self.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    @contextmanager
    def moved_to_small_disk(self, url, tables):
        """Keeps these tables on one meanwhile, and gives its folder."""
        require_small_disks()
        mount = self.folder / "data"
        command = [*on_small_disk(mount), "sh", "-c", "echo mounted; read end"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, user=self._user, cwd="/", **pipes) as holder:
            assert holder.stdout.readline() == b"mounted\n"
            self.execute(f"CREATE TABLESPACE small LOCATION '{as_seen_by(holder, mount)}'")
            try:
                for table in tables:
                    # A move keeps the free pages that other tests left, and they would be room.
                    self.execute(f"VACUUM FULL {table}", url)
                    self.execute(f"ALTER TABLE {table} SET TABLESPACE small", url)
                yield as_seen_by(holder, mount)
            finally:
                for table in tables:
                    self.execute(f"ALTER TABLE {table} SET TABLESPACE pg_default", url)
                self.execute("DROP TABLESPACE small")
