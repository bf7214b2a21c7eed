"""Talks to a server as the page does."""

import base64
import json
import time
from contextlib import ExitStack

import httpx
from pycrdt import Doc, Text
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from tests.support.server import PATIENCE

# Else each client loads the certificates anew, which takes longer than most tests.
_TLS = httpx.create_ssl_context(trust_env=False)
# Other events may keep coming, so a socket's own time limit is not enough.
_LONGEST_WAIT = 2 * PATIENCE


def encoded(data):
    return base64.b64encode(data).decode()


def close_code(socket):
    """Reads on until the server closes the websocket."""
    try:
        while True:
            socket.recv(PATIENCE)
    except ConnectionClosed as closed:
        return closed.rcvd.code


class Client(httpx.Client):
    """Paths are relative to the API. Closing it closes its websockets."""

    def __init__(self, server):
        url = f"{server.url}/api/v1"
        super().__init__(base_url=url, timeout=PATIENCE, trust_env=False, verify=_TLS)
        self.server = server
        self._sockets = ExitStack()

    def __exit__(self, *details):
        self._sockets.close()
        super().__exit__(*details)

    def sign_in(self):
        assert self.get(self.server.link).headers["location"] == "/"
        return self

    def ok(self, method, path, **options):
        response = self.request(method, path, **options)
        assert response.is_success, response.text
        return response.json() if response.content else None

    def connect(self, path, **options):
        cookie = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        bearer = {name: value for name, value in self.headers.items() if name == "authorization"}
        socket = connect(
            f"ws://127.0.0.1:{self.server.port}/api/v1{path}",
            **{
                "additional_headers": {"Cookie": cookie, **bearer},
                "origin": self.server.url,
                "proxy": None,
                "max_size": None,
                "max_queue": None,
                **options,
            },
        )
        return self._sockets.enter_context(socket)

    def project(self, files):
        """A new project of exactly these files, given as texts by path."""
        project = Project(self, self.ok("POST", "/projects", json={})["id"])
        self.ok("DELETE", f"{project.path}/files", params={"path": "main.lip"})
        for path, text in files.items():
            self.ok("POST", f"{project.path}/files", json={"path": path, "text": text})
        return project

    def run(self, text, **options):
        return self.project({"main.lip": text}).start(**options)


class Project:
    def __init__(self, client, project_id):
        self.client = client
        self.id = project_id
        self.path = f"/projects/{project_id}"

    @property
    def files(self):
        return {file["path"]: file["id"] for file in self.client.ok("GET", self.path)["files"]}

    def text(self, path="main.lip"):
        return self.client.ok("GET", f"{self.path}/files/{self.files[path]}")["text"]

    def analysis(self, path="main.lip"):
        return self.client.ok("GET", f"{self.path}/files/{self.files[path]}/analysis")

    def tab(self, path="main.lip"):
        return Tab(self, self.files[path]).connect()

    def start(self, path="main.lip", **options):
        body = {"file": self.files[path], **options}
        return Run(self.client, self.client.ok("POST", f"{self.path}/runs", json=body)["id"])


class Talker:
    socket = None

    def send(self, kind, **fields):
        self.socket.send(json.dumps({"type": kind, **fields}))

    def receive(self):
        return json.loads(self.socket.recv(PATIENCE))

    def expect(self, kind, **fields):
        """The next event of this kind with these fields. An unexpected refusal fails."""
        deadline = time.monotonic() + _LONGEST_WAIT
        while True:
            assert time.monotonic() < deadline, f"No `{kind}` has come."
            event = self.receive()
            if event["type"] == kind and fields.items() <= event.items():
                return event
            assert event["type"] != "refused", event


class Tab(Talker):
    """One file in one browser tab. Its document outlives its connections."""

    def __init__(self, project, file_id):
        self.project = project
        self.file = file_id
        self.serial = 0
        self.document = Doc()
        self.shared = self.document.get("text", type=Text)

    @property
    def text(self):
        return str(self.shared)

    def connect(self):
        self.socket = self.project.client.connect(f"{self.project.path}/socket")
        return self.open()

    def open(self):
        self.send("open", file=self.file, state_vector=encoded(self.document.get_state()))
        self._known = base64.urlsafe_b64decode(self.expect("opened")["state_vector"])
        return self

    def unsent(self):
        """Whatever the server lacked on opening."""
        return self.document.get_update(self._known)

    def sync(self):
        return self.send_edit(self.unsent()).saved()

    def receive(self):
        event = super().receive()
        for update in [event["update"]] if event["type"] == "opened" else event.get("updates", []):
            self.document.apply_update(base64.urlsafe_b64decode(update))
        return event

    def change(self, text, at=None, deleting=0):
        """Edits the local copy only, counting in UTF-8 bytes, and gives the update."""
        before = self.document.get_state()
        at = len(self.shared) if at is None else at
        del self.shared[at : at + deleting]
        self.shared.insert(at, text)
        return self.document.get_update(before)

    def send_edit(self, update):
        self.serial += 1
        self.send("edit", file=self.file, serial=self.serial, update=encoded(update))
        return self

    def type(self, text, **where):
        return self.send_edit(self.change(text, **where))

    def saved(self):
        self.expect("saved", serial=self.serial)
        return self

    def wait_for(self, text):
        while self.text != text:
            self.expect("edited")


class Run(Talker):
    def __init__(self, client, run_id):
        self.client = client
        self.id = run_id
        self.path = f"/runs/{run_id}"
        self.connect()

    def connect(self):
        self.socket = self.client.connect(f"{self.path}/socket")
        self.frame = self.expect("frame")["run"]
        return self

    @property
    def info(self):
        return self.client.ok("GET", self.path)

    def until(self, condition=lambda _: True, **fields):
        """The next frame that fits. One that ends the run fails if it does not."""
        deadline = time.monotonic() + _LONGEST_WAIT
        while True:
            assert time.monotonic() < deadline, self.frame
            self.frame = self.expect("frame")["run"]
            if fields.items() <= self.frame.items() and condition(self.frame):
                return self.frame
            assert self.frame["status"] != "ended", self.frame

    def step(self, count=1):
        target = self.frame["step"] + count
        self.send("step", count=count)
        return self.until(step=target, status="paused")

    def finish(self):
        self.send("play")
        return self.until(status="ended")["ending"]

    def view(self, step=None, **query):
        step = self.frame["step"] if step is None else step
        return self.client.ok("GET", f"{self.path}/steps/{step}", params=query)

    def state(self, step=None):
        return {row["location"]: row["value"] for row in self.view(step)["locations"]}

    def output(self, **query):
        return self.client.ok("GET", f"{self.path}/output", params=query)
