import math
import time
from contextlib import suppress

import psutil

from tests.support.client import Run
from tests.support.server import PATIENCE

RACE = """\
schedule one
function total initially 0
invariant Fair: total != 3
agent A = total := (total + 1) % 5
agent B = total := (total + 2) % 5
"""
ENDLESS = "function n initially 0\nrule Main = n := n + 1"


class Exploring:
    def __init__(self, client, project):
        self.client, self.path = client, f"{project.path}/exploration"
        self.file = project.files["main.lip"]

    def start(self, **asked):
        self.client.ok("PUT", self.path, json={"file": self.file, **asked})
        return self

    def until(self, condition=lambda found: found["status"] in ("done", "failed")):
        deadline = time.monotonic() + PATIENCE
        while not condition(found := self.client.ok("GET", self.path)):
            assert time.monotonic() < deadline, found
            time.sleep(0.02)
        return found


def exploring(client, text):
    return Exploring(client, client.project({"main.lip": text}))


def test_a_counterexample_opens_as_a_stored_run_of_the_text_that_was_explored(owner):
    project = owner.project({"main.lip": RACE})
    search = Exploring(owner, project)
    assert owner.ok("GET", search.path) is None
    found = search.start().until()
    assert (found["result"]["verdict"], found["is_outdated"]) == ("invariant", False)

    project.tab().type("invariant false\n").saved()
    assert owner.ok("GET", search.path)["is_outdated"]
    run = Run(owner, owner.ok("POST", f"{search.path}/{found['id']}/traces/0/run")["id"])
    assert (run.info["name"], run.info["step"]) == ("Counterexample: invariant", 2)
    assert run.info["ending"]["finding"] == found["result"]["finding"]
    assert run.info["origin"]["problems"] == []
    assert run.state(2)["total"] == "3"
    assert owner.post(f"{search.path}/{found['id']}/traces/1/run").status_code == 404


def test_the_run_that_answers_a_question_can_go_on(owner):
    search = exploring(owner, ENDLESS).start(reach="n = 3", project_on=["n"])
    found = search.until()
    assert [node["values"] for node in found["result"]["graph"]["nodes"]][:2] == [["0"], ["1"]]
    run = Run(owner, owner.ok("POST", f"{search.path}/{found['id']}/traces/0/run")["id"])
    run.step()
    assert (run.info["name"], run.state()["n"]) == ("Reaching n = 3", "4")


def test_a_search_shows_progress_and_can_be_cancelled_or_replaced(owner):
    search = exploring(owner, ENDLESS).start()
    search.until(lambda found: found["progress"] and found["progress"]["distinct_states"] > 0)
    owner.ok("POST", f"{search.path}/cancel")
    result = search.until()["result"]
    assert (result["verdict"], result["never_fired"]) == ("incomplete", None)
    assert "cancelled" in result["finding"]["message"]
    assert search.start().start(max_states=7).until()["result"]["distinct_states"] == 7


def test_a_wide_search_is_shared_out_and_its_processes_end_with_it(serve):
    wide = "schedule one\nfunction at(p) initially 0\nagent P in [1..9] = at(self) := at(self) + 1"

    def copies():
        """The processes that a worker has forked."""
        found = []
        for each in psutil.Process(client.server.process.pid).children(recursive=True):
            with suppress(psutil.Error):
                is_copy = each.name() == each.parent().name() == "lipari searches"
                found += [each] * is_copy
        return found

    client = serve(max_exploration_processes=2)
    search = exploring(client, wide).start()
    search.until(lambda _: copies())
    client.ok("POST", f"{search.path}/cancel")
    assert "cancelled" in search.until()["result"]["finding"]["message"]
    assert copies() == []
    result = search.start(max_depth=8).until()["result"]
    assert result["distinct_states"] == math.comb(17, 9)


def test_what_cannot_be_explored_says_why(owner):
    failure = exploring(owner, "rule Main = Missing").start().until()["failure"]
    assert (failure["code"], failure["problems"][0]["place"]["line"]) == ("does-not-load", 1)
    search = exploring(owner, ENDLESS)
    assert "is no condition" in search.start(reach="n =").until()["failure"]["message"]
    assert owner.put(search.path, json={"file": search.file, "max_states": 0}).status_code == 422


def test_an_exploration_is_its_starters_own(owner, person):
    project = owner.project({"main.lip": RACE})
    search = Exploring(owner, project)
    found = search.start().until()
    viewer, outsider = person(project, "viewer"), person()
    assert viewer.ok("GET", search.path) is None
    assert viewer.post(f"{search.path}/{found['id']}/traces/0/run").status_code == 404
    assert Exploring(viewer, project).start().until()["result"]["verdict"] == "invariant"
    assert outsider.put(search.path, json={"file": search.file}).status_code == 404


def test_the_servers_limit_stops_even_one_endless_step(serve):
    client = serve(max_exploration_seconds=0.5)
    endless = "rule Main = forall a in [1..999999], b in [1..999999] with a < 0 do skip"
    result = exploring(client, endless).start().until()["result"]
    assert result["verdict"] == "incomplete"
    assert "LIPARI_MAX_EXPLORATION_SECONDS" in result["finding"]["message"]


def test_moving_a_project_to_the_bin_stops_its_explorations(owner):
    project = owner.project({"main.lip": ENDLESS})
    search = Exploring(owner, project).start()
    search.until(lambda found: found["status"] == "running")
    owner.ok("DELETE", project.path)
    owner.ok("POST", f"/bin/{project.id}/restore")
    assert owner.ok("GET", search.path) is None
