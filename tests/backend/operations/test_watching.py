"""Readiness, metrics, the log, a public URL and a graceful stop."""

import json
import logging
import socket
import sys
from contextlib import closing

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families
from pydantic import ValidationError
from sqlalchemy import text

from lipari_backend.operations.logs import LogFormatter
from lipari_backend.operations.metrics import REGISTRY
from lipari_backend.registry.own_urls import name_here
from lipari_backend.schemas.people import Credentials
from lipari_backend.settings import Settings
from tests.docs.manual import DOCS, rows
from tests.support.client import Client, close_code
from tests.support.provider import CLIENT_SECRET
from tests.support.server import PATIENCE, Server, eventually

COUNTER = "function n initially 0\nagent A = n := n + 1\n"
PUBLIC = "https://lipari.test"
PASSWORD = "correct horse battery"


def signed_in(watched):
    """The cookie is for TLS only, so a client would keep it to itself."""
    client = watched.add()
    [cookie] = client.cookies.jar
    assert cookie.secure
    cookie.secure = False
    return client


def records(server):
    return [json.loads(line) for line in server.log.split("\n")[:-1]]


def record_of(server, response):
    number = response.headers["x-request-id"]
    return eventually(
        lambda: next((r for r in records(server) if r.get("request") == number and "ms" in r), None)
    )


def scrape(client):
    headers = {
        "Authorization": f"Bearer {client.server.settings['metrics_token']}",
        "Host": "web-1:8000",
    }
    families = text_string_to_metric_families(
        client.get(f"{client.server.url}/metrics", headers=headers).text
    )
    return {(s.name, *s.labels.values()): s.value for each in families for s in each.samples}


def test_metrics_need_their_token_and_count_what_goes_on(watched, stranger):
    ada, address = signed_in(watched), f"{watched.server.url}/metrics"
    assert stranger.get(f"{stranger.server.url}/metrics").status_code == 404
    assert [each.get(address).status_code for each in (ada, watched.program(ada))] == [401, 401]
    before = scrape(ada)
    run = ada.run(COUNTER)
    run.send("play", speed=5)
    run.until(status="running")
    ada.request("WHATEVER", "/a-users-text")
    now = scrape(ada)

    def growth(*key):
        return now[key] - before.get(key, 0)

    assert growth("lipari_http_requests_total", "start_run", "201") == 1
    assert growth("lipari_http_request_seconds_count", "start_run") == 1
    assert growth("lipari_job_seconds_count", "start") == 1
    assert growth("lipari_stored", "runs") == growth("lipari_stored", "projects") == 1
    assert growth("lipari_storage_bytes", "runs") > 0 and now["lipari_ready", "database"] == 1
    assert now["lipari_open_websockets", "connect_to_run"] == 1
    assert now["lipari_moving_runs", "running"] == 1 <= now["lipari_http_open_requests",]
    assert "a-users-text" not in str(now) and "WHATEVER" not in str(now)
    run.send("Not a command")
    assert close_code(run.socket) == 4422
    eventually(lambda: scrape(ada)["lipari_open_websockets", "connect_to_run"] == 0)
    assert scrape(ada)["lipari_closed_websockets_total", "connect_to_run", "4422"] == 1


def test_every_metric_is_documented():
    documented = {
        row["Metric"].strip("`") for row in rows(DOCS / "operations.md") if "Metric" in row
    }
    suffixes = {"counter": "_total", "info": "_info"}
    names = {each.name + suffixes.get(each.type, "") for each in REGISTRY.collect()}
    assert documented == {name for name in names if name.startswith("lipari_")}


def test_the_log_tells_who_did_what_and_holds_no_secret(watched, command):
    server, ada = watched.server, signed_in(watched)
    project = ada.project({"main.lip": "// The text of a model"})
    link = ada.post(
        f"{project.path}/links",
        json={"role": "viewer"},
        headers={"X-Request-Id": "from-the-proxy", "X-Forwarded-For": "192.0.2.7"},
    )
    assert (
        record_of(server, link).items()
        >= {
            "level": "info",
            "request": "from-the-proxy",
            "method": "POST",
            "route": "create_share_link",
            "status": 201,
            "project_id": project.id,
            "caller": ada.id,
            "client": "192.0.2.7",
        }.items()
    )

    url = server.settings.get("database_url", "")
    local = command("link", "--port", "8123", "--data", server.data, database_url=url)[1]
    assert local.startswith(b"http://127.0.0.1:8123/sign-in?token=")
    owners_link = (
        command("link", "--data", server.data, public_url=PUBLIC, database_url=url)[1]
        .decode()
        .strip()
    )
    owner = watched.stranger()
    assert owner.get(owners_link.replace(PUBLIC, server.url)).headers["location"] == "/"
    token = ada.ok("POST", "/account/tokens", json={"name": "Scripts"})["secret"]
    ada.ok("PUT", "/account/password", json={"password": PASSWORD})
    ada.get(
        f"/projects/{token}", params={"secret": token}, headers={"Authorization": f"Bearer {token}"}
    )
    last = watched.stranger().post("/entrance/share-link", json={"secret": link.json()["secret"]})
    record_of(server, last)
    secrets = [
        PASSWORD,
        server.settings["metrics_token"],
        CLIENT_SECRET,
        token,
        link.json()["secret"],
        "text of a model",
        "token=",
    ]
    secrets += [owners_link.partition("=")[2], *ada.cookies.values(), *owner.cookies.values()]
    assert [each for each in secrets if each in server.log] == []


def test_a_broken_database_makes_it_unready_and_a_fault_can_be_found_in_the_log(watched):
    server, client = watched.server, watched.stranger()

    def readiness():
        answer = client.get(f"{server.url}/readyz", headers={"Host": "web-1:8000"})
        return answer.status_code, answer.json()["parts"]["database"]

    def rename(old, new):
        with watched.database.writing() as session:
            session.execute(text(f"ALTER TABLE {old} RENAME TO {new}"))

    assert readiness() == (200, True)
    rename("accounts", "away")
    try:
        assert readiness() == (503, False) and client.get(f"{server.url}/healthz").is_success
        assert scrape(client)["lipari_ready", "database"] == 0
    finally:
        rename("away", "accounts")
    assert readiness() == (200, True)
    assert [each["part"] for each in records(server) if "part" in each] == ["database"]

    ada = signed_in(watched)
    project = ada.project({"main.lip": ""})
    ada.ok("POST", f"{project.path}/links", json={"role": "viewer"})
    with watched.database.writing() as session:
        session.execute(text("UPDATE share_links SET role = 'no-such-role'"))
    failed = ada.get(f"{project.path}/sharing")
    number = record_of(server, failed)["request"]
    assert failed.status_code == 500 and number in failed.json()["message"]
    [trace] = [
        r["exception"] for r in records(server) if r.get("request") == number and "ms" not in r
    ]
    assert "ValidationError" in trace and "no-such-role" not in trace


def test_at_a_public_url_it_takes_that_origin_and_only_over_tls(watched):
    ada = signed_in(watched)

    def create(**headers):
        cookie = "; ".join(f"{name}={value}" for name, value in ada.cookies.items())
        return ada.post("/projects", json={}, headers={"Cookie": cookie, **headers})

    assert create(Host="lipari.test", Origin=PUBLIC).status_code == 201
    made = create(Origin=PUBLIC)
    assert made.status_code == 201 and "max-age" in made.headers["strict-transport-security"]
    assert create(Host="lipari.test", Origin="http://lipari.test").status_code == 403
    assert create(Host="other.test", Origin="https://other.test").status_code == 403
    assert ada.connect(f"/projects/{made.json()['id']}/socket", origin=PUBLIC).recv(PATIENCE)
    provider = httpx.URL(watched.stranger().ok("POST", "/entrance/provider", json={})["url"])
    assert provider.params["redirect_uri"] == f"{PUBLIC}/api/v1/entrance/provider/callback"
    assert name_here(Settings(public_url=PUBLIC), f"{PUBLIC}/m/ada/teller@1") == "ada/teller"
    assert name_here(Settings(public_url=PUBLIC), f"{PUBLIC}:444/m/ada/teller@1") is None


@pytest.mark.parametrize(
    "wrong",
    [{"public_url": "lipari.test"}, {"public_url": f"{PUBLIC}/ide"}, {"trusted_proxies": "proxy"}],
)
def test_an_address_that_would_not_work_is_refused(wrong):
    with pytest.raises(ValidationError, match="it should"):
        Settings(**wrong)


@pytest.mark.parametrize("form", ["text", "json"])
def test_a_record_holds_no_secret_and_no_line_that_a_user_has_forged(form):
    url, token = "postgresql://lipari:p%40ssword-1@db/lipari", "for-the-metrics"
    formatter = LogFormatter(
        Settings(log_format=form, database_url=url, metrics_token=token), "server"
    )
    leaks = f"{url} p@ssword-1 {token} redis://:other@cache Bearer abc.def /?x=1&code=xyz"
    try:
        Credentials(handle="ada", password=f"{PASSWORD}\0")
    except ValidationError:
        fields = {"msg": f"{leaks}\nFORGED\x1b[0m", "note": leaks, "exc_info": sys.exc_info()}
    line = formatter.format(logging.makeLogRecord({"levelname": "ERROR", **fields}))
    assert "db/lipari" in line and "ValidationError" in line
    for secret in ("ssword-1", token, "other", "abc.def", "xyz", "horse", "\nFORGED", "\x1b"):
        assert secret not in line


class SlowRequest:
    """One whose body is still to come, once the server has begun to handle it."""

    def __init__(self, client):
        self._socket = socket.create_connection(("127.0.0.1", client.server.port), PATIENCE)
        self._answers = self._socket.makefile("rb")
        [(name, secret)] = client.cookies.items()
        head = (
            f"POST /api/v1/projects HTTP/1.1\r\nHost: localhost\r\nCookie: {name}={secret}\r\n"
            "Content-Type: application/json\r\nContent-Length: 2\r\nExpect: 100-continue\r\n\r\n"
        )
        self._socket.sendall(head.encode())
        assert self._answers.readline().split()[1] == b"100" and self._answers.readline()

    def send_body(self):
        self._socket.sendall(b"{}")

    def answer(self):
        with closing(self._socket), self._answers:
            return self._answers.read().decode()


def refuses_connections(server):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", server.port)) != 0


def test_a_stop_waits_for_a_request_in_hand_and_answers_one_that_outlasts_it(tmp_path):
    with Server(tmp_path / "data", max_stop_seconds=3_600) as server, Client(server) as owner:
        tab = owner.sign_in().project({"main.lip": ""}).tab().type("Kept").saved()
        patient = SlowRequest(owner)
        server.process.terminate()
        eventually(lambda: refuses_connections(server), "the server to stop listening")
        assert close_code(tab.socket) == 1012
        patient.send_body()
        assert patient.answer().startswith("HTTP/1.1 201") and server.process.wait(PATIENCE) == 0

        server.settings["max_stop_seconds"] = 1
        server.start()
        assert len(owner.ok("GET", "/projects")) == 2 and tab.project.text() == "Kept"
        endless = SlowRequest(owner)
        assert server.stop() == 0
        answer = endless.answer()
        assert answer.startswith("HTTP/1.1 503") and "retry-after" in answer
        assert "LIPARI_MAX_STOP_SECONDS" in answer and "Traceback" not in server.log


def test_a_draining_server_turns_the_balancer_away_and_goes_on_serving(serve):
    owner = serve(drain_seconds=3_600)
    server = owner.server
    try:
        server.process.terminate()

        def is_turning_away():
            answer = httpx.get(f"{server.url}/readyz", trust_env=False, timeout=PATIENCE)
            return (answer.status_code, answer.json()["status"]) == (503, "stopping")

        eventually(is_turning_away, "the server to drain")
        with Client(server) as fresh:
            fresh.cookies = owner.cookies
            assert fresh.post("/projects", json={}).status_code == 201
    finally:
        server.kill()
