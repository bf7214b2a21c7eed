"""A real `lipari serve` on a free loopback port.

with Server(tmp_path / "data", max_step_seconds=1) as server:
    page.goto(server.link)
    server.restart()

It keeps its data in SQLite, or in a new PostgreSQL database under `pytest --postgresql`.
"""

import os
import re
import subprocess
import sysconfig
import time
from pathlib import Path
from types import MappingProxyType
from urllib.parse import urlsplit

from lipari_backend.storage.database import connect

LIPARI = Path(sysconfig.get_path("scripts"), "lipari")
PATIENCE = 90


def eventually(condition, what="the condition", patience=PATIENCE):
    """The first true value of `condition()`. The deadline only keeps a failure from hanging."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.02)
    return value


def environment(**settings):
    """This process's environment with exactly these `LIPARI_*` settings."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("LIPARI_")}
    return kept | {f"LIPARI_{name.upper()}": str(value) for name, value in settings.items()}


class Server:
    """`url` is its address, the same after a restart; `link` the latest one-time sign-in link."""

    database_url_for = None
    """Gives the URL for a data folder, if all servers are to use PostgreSQL."""
    default_settings = MappingProxyType({})

    def __init__(self, data, *, command=LIPARI, **settings):
        self.data = Path(data)
        if Server.database_url_for and "database_url" not in settings:
            settings["database_url"] = Server.database_url_for(self.data)
        self.settings = {**self.default_settings, **settings}
        self.port = 0
        self.process = None
        self._command = command
        self._log_file = self.data.with_name(f"{self.data.name}.log")

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    @property
    def log(self):
        """All that it has printed since it was last started."""
        return self._log_file.read_text(encoding="utf-8", errors="replace")

    def connect(self):
        """An engine for its database."""
        location = self.settings.get("database_url") or self.data / "lipari.sqlite3"
        return connect(location, survives_power_loss=False)

    def start(self):
        arguments = ["serve", "--no-browser", "--port", str(self.port), "--data", self.data]
        with self._log_file.open("wb") as log:
            self.process = subprocess.Popen(
                [self._command, *arguments],
                cwd=self.data.parent,
                env=environment(**self.settings),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        try:
            self.link = eventually(self._printed_link, "the server to start")
        except BaseException:
            self.kill()
            raise
        self.port = urlsplit(self.link).port
        self.url = f"http://127.0.0.1:{self.port}"
        return self

    def _printed_link(self):
        assert self.process.poll() is None, f"The server has stopped:\n{self.log}"
        if self.settings.get("print_link") is False:
            # Then the log must tell the port, and the link signs nobody in.
            found = re.search(r'has started\..*"port": (\d+),', self.log)
            return found and f"http://127.0.0.1:{found[1]}/sign-in"
        found = re.search(r"^(http://\S+/sign-in\?token=\S+)\n", self.log, re.MULTILINE)
        return found and found[1]

    def stop(self):
        """Asks it to stop, and gives its exit status."""
        self.process.terminate()
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.kill()

    def kill(self):
        """Ends it outright, with no chance to tidy up."""
        self.process.kill()
        self.process.wait()

    def restart(self):
        """Stops it if it is running, and starts it again. Browsers stay signed in."""
        self.stop()
        return self.start()
