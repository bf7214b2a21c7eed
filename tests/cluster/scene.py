"""People who type, publish and run all the while that something breaks."""

import hashlib
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import count

import httpx
from websockets.exceptions import WebSocketException

from tests.backend.test_registry import submit
from tests.support.client import Project, Run
from tests.support.modules import package
from tests.support.server import eventually

LAST_STEP = 6_000
DICE = f"""\
function sum initially 0
function n initially 0
agent A =
  n := n + 1
  choose k in [1..1000] do sum := (sum * 31 + k) mod 1000003
  if n mod 100 = 0 then print sum
  if n = {LAST_STEP - 1} then halt
"""
CUT_OFF = (WebSocketException, OSError, httpx.TransportError)
_MOST_ROUNDS = 5_000


class Typist:
    """Like a page, it keeps its document and connects again, then through the proxy."""

    def __init__(self, name, first, later):
        self.saved = []
        self.tab, self._later = first.tab("notes.txt"), later
        self.reconnections, self.text = 0, ""
        self._words = (f"{name}-{number} " for number in count())
        self._is_connected = True

    def act(self):
        try:
            if self._is_connected or self._reconnect():
                self._save(self.tab.change(word := next(self._words)))
                self.saved.append(word)
                self.text = self.tab.text
        except CUT_OFF:
            self._is_connected = False

    def _save(self, update):
        self.tab.send_edit(update)
        while (event := self.tab.receive())["type"] != "saved":
            assert event["type"] != "refused", event

    def _reconnect(self):
        stored = self._later.client.get(f"{self._later.path}/files/{self.tab.file}")
        if not stored.is_success:
            return False
        # Before this copy can make up for a loss.
        assert set(self.saved) <= {f"{word} " for word in stored.json()["text"].split()}
        self.tab.project = self._later
        self._save(self.tab.connect().unsent())
        self.reconnections += 1
        self._is_connected = True
        return True


class Publisher:
    def __init__(self, person):
        self.person, self.name, self.saved = person, f"{person.handle}/teller", []
        self._versions = (f"1.0.{number}" for number in count())

    def act(self):
        with suppress(*CUT_OFF):
            response = submit(self.person, f"{self.name}@{(version := next(self._versions))}")
            assert response.status_code in (200, 201, 502, 503), response.text
            if response.is_success:
                self.saved.append(version)

    def check(self):
        page = self.person.ok("GET", f"/modules/{self.name}")
        listed = [each["version"] for each in page["versions"]]
        assert set(self.saved) <= set(listed)
        for version in listed:
            content = self.person.get(f"{self.person.server.url}/m/{self.name}@{version}").content
            assert hashlib.sha256(content).hexdigest() == package(f"{self.name}@{version}").digest


class Scene(ExitStack):
    """`entrances` are Ada's clients, one for each typist. Leaving checks that nothing was lost."""

    def __init__(self, ada, entrances):
        super().__init__()
        self.ada = ada
        self.project = ada.project({"main.lip": DICE, "notes.txt": ""})
        self.typists = [
            Typist(f"t{number}", Project(client, self.project.id), self.project)
            for number, client in enumerate(entrances)
        ]
        self.publisher = Publisher(ada)
        self.run = self.project.start(seed=5)
        self._stop = threading.Event()

    def __enter__(self):
        self.push(lambda failure, *_: None if failure else self._check())
        threads = ThreadPoolExecutor()
        self.callback(self._stop.set)
        self.callback(threads.shutdown, wait=False)
        self.push(lambda failure, *_: None if failure else self.all_go_on())
        pauses = dict.fromkeys(self.typists, 0.1) | {self.publisher: 0.5}
        self._acting = [threads.submit(self._keep_on, *each) for each in pauses.items()]
        with ExitStack() as undo:
            undo.callback(self._stop.set)
            self.run.send("play", speed=10)
            self.all_go_on()
            undo.pop_all()
        return self

    def _keep_on(self, actor, pause):
        for _ in range(_MOST_ROUNDS):
            actor.act()
            if self._stop.wait(pause):
                return

    def until(self, condition, what):
        def holds():
            for each in self._acting:
                assert not each.done(), each.result()
            return condition()

        return eventually(holds, what)

    @property
    def status(self):
        """The run as the API has it, if that answers."""
        response = self.ada.get(self.run.path)
        return response.json() if response.is_success else {}

    def typing_goes_on(self):
        """Each saves something new, and sees something new from each of the others."""
        before = [len(each.saved) for each in self.typists]

        def has_come():
            news = [each.saved[at + 1 :][:1] for each, at in zip(self.typists, before, strict=True)]
            return all(word and word[0] in each.text for word in news for each in self.typists)

        self.until(has_come, "typing")

    def all_go_on(self):
        """With nobody doing anything about it."""
        published = len(self.publisher.saved)
        first = self.until(lambda: self.status, "an answer")["step"]
        self.typing_goes_on()
        self.until(lambda: len(self.publisher.saved) > published, "a version")
        self.until(lambda: self.status.get("step", 0) > first + 1, "steps")

    def _check(self):
        for each in self._acting:
            each.result()
        text = self.project.text("notes.txt")
        words = text.split()
        assert len(words) == len(set(words))
        assert self.project.tab("notes.txt").text == text
        for typist in self.typists:
            assert {word.strip() for word in typist.saved} <= set(words)
            typist.tab.wait_for(text)
        self.publisher.check()

        broken, unbroken = Run(self.ada, self.run.id), self.project.start(seed=5)
        assert broken.finish() == unbroken.finish()
        assert broken.frame["step"] == LAST_STEP
        assert (broken.state(), broken.output()) == (unbroken.state(), unbroken.output())
