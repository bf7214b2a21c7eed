"""The cluster of docker-compose.yml, with its commands and settings, as processes on loopback.

with Cluster(folder) as cluster, People(cluster) as people:
    ada = people.add("Ada")                    # Her requests go through the proxy.
    with cluster.webs[0].client(ada) as there: # Hers too, straight to one web server.
        ...
"""

import os
import re
import secrets
import socket
import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path

import httpx
import yaml

from lipari_backend.storage.database import connect
from tests.support.client import Client
from tests.support.postgresql import PostgreSQL
from tests.support.programs import server_program
from tests.support.server import LIPARI, PATIENCE, environment, eventually

ROOT = Path(__file__).parents[2]
COMPOSE_FILE = ROOT / "docker-compose.yml"
METRICS_TOKEN = "only-for-the-tests"


def compose_services(**variables):
    """With the variables filled in, as Compose does."""

    def value(found):
        name, kind, fallback = found.groups()
        if name is None:
            return "$"
        return variables[name] if kind == "?" else variables.get(name, fallback)

    text = re.sub(r"\$\$|\$\{(\w+):([-?])(.*?)\}", value, COMPOSE_FILE.read_text())
    return yaml.safe_load(text)["services"]


def reserved_port(held):
    """Bound but not listening, so that nothing else is given it while its server is down."""
    holder = held.enter_context(socket.socket())
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder.getsockname()[1]


class Service:
    def __init__(self, folder, command, variables, port=None, is_up=None):
        self.folder, self.port, self.url = folder, port, f"http://127.0.0.1:{port}"
        self.command, self.variables = list(map(str, command)), variables
        self.process = None
        self._is_up = is_up or (lambda: self.answers("/readyz"))
        self._log_file = folder / "log"
        self._earlier = 0
        folder.mkdir()
        self._log_file.touch()

    @property
    def whole_log(self):
        return self._log_file.read_text(errors="replace")

    @property
    def log(self):
        """Since it was last started."""
        return self.whole_log[self._earlier :]

    @property
    def is_running(self):
        return self.process is not None and self.process.poll() is None

    def launch(self):
        self._earlier = len(self.whole_log)
        with self._log_file.open("ab") as log:
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            self.process = subprocess.Popen(
                self.command, cwd=self.folder, env=self.variables, **streams
            )

    def wait_until_up(self):
        # Four start at once.
        eventually(lambda: not self.is_running or self._is_up(), self.folder.name, 4 * PATIENCE)
        assert self.is_running, self.log

    def start(self):
        self.launch()
        self.wait_until_up()

    def stop(self):
        self.process.terminate()
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def answers(self, path):
        with suppress(httpx.TransportError):
            return self._get(path).is_success

    def metric(self, pattern):
        """The sum of the series whose name and labels start so."""
        text = self._get("/metrics", Authorization=f"Bearer {METRICS_TOKEN}").text
        return sum(map(float, re.findall(rf"^{pattern}.* (.+)", text, re.MULTILINE)))

    def _get(self, path, **headers):
        options = {"trust_env": False, "verify": False, "timeout": PATIENCE}
        return httpx.get(self.url + path, headers=headers, **options)

    def client(self, person):
        client = Client(self)
        client.cookies = person.cookies
        return client


class Cluster(ExitStack):
    """It stands for one server, at the proxy's address. `settings` go to all Lipari's processes."""

    def __init__(self, folder, *, is_durable=False, processes=None, logs_jobs=False, **settings):
        super().__init__()
        self._programs = {name: server_program(name) for name in ("redis-server", "nginx")}
        self.postgresql = PostgreSQL(is_durable=is_durable)
        self._folder, self._settings = Path(folder), settings
        self._worker_options = ["--processes", processes] if processes else []
        self._logs_jobs = logs_jobs
        self.services = []

    def __enter__(self):
        with ExitStack() as undo:
            undo.push(self)
            self._lay_out()
            self.redis.start()
            assert self.run("migrate").returncode == 0
            self.mend()
            undo.pop_all()
        return self

    def _lay_out(self):
        self.port, redis_port, *web_ports = (reserved_port(self) for _ in range(4))
        self.url, password = f"http://127.0.0.1:{self.port}", secrets.token_hex(8)
        self.compose = compose_services(
            POSTGRES_PASSWORD="", REDIS_PASSWORD=password, PUBLIC_URL=self.url
        )
        self.database_url = self.enter_context(self.postgresql).new_database()
        self.callback(self._stop_all)
        self._settings = {
            "database_url": self.database_url,
            "redis_url": f"redis://:{password}@127.0.0.1:{redis_port}",
            "metrics_token": METRICS_TOKEN,
            **self._settings,
        }
        program, *options = self.compose["redis"]["command"]
        command = [self._programs[program], *options, "--bind", "127.0.0.1", "--port", redis_port]
        self.redis = self._add("redis", command, says="Ready to accept connections")
        self.webs = [self._add_web(f"web-{n}", port) for n, port in enumerate(web_ports, 1)]
        replicas = self.compose["worker"]["deploy"]["replicas"]
        self.workers = [self._add_worker(f"worker-{n + 1}") for n in range(replicas)]
        self.proxy = self._add_proxy()

    def _add(self, name, command, variables=os.environ, port=None, says=None):
        is_up = says and (lambda: says in service.log)
        self.services.append(
            service := Service(self._folder / name, command, variables, port, is_up)
        )
        return service

    def variables(self, service, **settings):
        given = self.compose[service]["environment"].items()
        given = {name.removeprefix("LIPARI_").lower(): value for name, value in given}
        return environment(**{**given, **self._settings, **settings})

    def _add_web(self, name, port):
        variables = self.variables(name, port=port, data=self._folder / name)
        return self._add(name, [LIPARI, *self.compose[name]["command"]], variables, port)

    def _add_worker(self, name):
        command = [LIPARI, *self.compose["worker"]["command"], *self._worker_options]
        variables = self.variables("worker", data=self._folder / name)
        variables["LIPARI_LOG_LEVEL"] = "debug" if self._logs_jobs else "info"
        return self._add(name, command, variables, says="The worker has started.")

    def _add_proxy(self):
        folder = self._folder / "proxy"
        text = (ROOT / "deploy/nginx.conf").read_text().replace("/tmp/", f"{folder}/")
        text = text.replace("listen 8080", f"listen 127.0.0.1:{self.port}")
        for web in self.webs:
            text = text.replace(f"{web.folder.name}:8000", f"127.0.0.1:{web.port}")
        options = ["-e", "stderr", "-c", folder / "nginx.conf", "-g", "daemon off;"]
        proxy = self._add("proxy", [self._programs["nginx"], *options], port=self.port)
        (folder / "nginx.conf").write_text(text)
        return proxy

    def run(self, service, *command, **settings):
        """As `docker compose run` would."""
        return subprocess.run(
            [LIPARI, *(command or self.compose[service]["command"])],
            env=self.variables(service, **{"data": self._folder / service, **settings}),
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )

    def mend(self):
        """Starts whatever is not running, and waits until all of it is ready."""
        if self.postgresql.process.poll() is not None:
            self.postgresql.start()
        if not self.redis.is_running:
            self.redis.start()
        for service in self.services:
            if not service.is_running:
                service.launch()
        for service in self.services:
            service.wait_until_up()

    def connect(self):
        return connect(self.database_url)

    def _stop_all(self):
        with ExitStack() as stops:
            for service in self.services:
                if service.is_running:
                    stops.callback(service.stop)
