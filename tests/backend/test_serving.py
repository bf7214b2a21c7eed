import re
import signal
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy.dialects import postgresql
from sqlalchemy.schema import CreateTable

from lipari_backend.openapi import schema
from lipari_backend.settings import Settings
from lipari_backend.storage.database import connect
from lipari_backend.storage.migrating import migrate
from lipari_backend.storage.tables import Table
from tests.support.server import LIPARI, PATIENCE, environment, eventually

DOCS = Path(__file__).parents[2] / "docs" / "service.md"


def refusal_to_serve(data, port=0, **settings):
    done = subprocess.run(
        [LIPARI, "serve", "--no-browser", "--port", str(port), "--data", data],
        env=environment(**settings),
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert (done.returncode, done.stdout) == (2, "")
    [sentence] = done.stderr.splitlines()
    return sentence


def test_a_busy_port_is_one_sentence(shared_server, tmp_path):
    assert "address already in use" in refusal_to_serve(tmp_path, shared_server.port)


def test_a_folder_in_use_is_one_sentence(shared_server):
    assert "another Lipari server is using it" in refusal_to_serve(shared_server.data)


def test_a_folder_that_cannot_be_made_is_one_sentence(tmp_path):
    (tmp_path / "file").touch()
    assert "not a directory" in refusal_to_serve(tmp_path / "file" / "data")


def test_a_damaged_database_is_one_sentence_and_is_left_alone(tmp_path):
    file = tmp_path / "lipari.sqlite3"
    file.write_text("a letter " * 100)
    assert "file is not a database" in refusal_to_serve(tmp_path)
    assert file.read_text() == "a letter " * 100


def test_a_newer_database_is_one_sentence(tmp_path):
    migrate(connect(tmp_path / "lipari.sqlite3"))
    with closing(sqlite3.connect(tmp_path / "lipari.sqlite3")) as database, database:
        database.execute("UPDATE alembic_version SET version_num = '9999'")
    assert "a later release" in refusal_to_serve(tmp_path)


def test_a_bad_setting_is_one_sentence(tmp_path):
    sentence = refusal_to_serve(tmp_path, max_step_seconds="soon")
    assert sentence.startswith("LIPARI_MAX_STEP_SECONDS cannot be 'soon'")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_it_stops_cleanly_with_a_page_open(serve, stop):
    owner = serve()
    owner.project({"main.lip": ""}).tab().type("x").saved()
    greeting = owner.server.log
    owner.server.process.send_signal(stop)
    assert owner.server.process.wait(PATIENCE) == 0
    assert owner.server.log == greeting


def test_it_opens_the_link_that_it_prints(tmp_path):
    browser = tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\n')
    browser.chmod(0o755)
    (opened := tmp_path / "opened").touch()
    command = [LIPARI, "serve", "--port", "0", "--data", tmp_path / "data"]
    variables = environment() | {"BROWSER": str(browser)}
    with subprocess.Popen(command, env=variables, stdout=subprocess.PIPE, text=True) as server:
        try:
            link = next(line for line in server.stdout if line.startswith("http"))
            assert eventually(opened.read_text) == link
        finally:
            server.terminate()


def test_the_page_answers_at_its_own_addresses_with_a_fresh_nonce(stranger):
    nonces = set()
    for path in ("/", "/index.html", "/projects/1/lib/main.lip", "/%2e%2e/settings.py", "/%00"):
        response = stranger.get(stranger.server.url + path)
        assert response.headers["content-type"].startswith("text/html")
        assert response.headers["cache-control"] == "no-store"
        policy = response.headers["content-security-policy"]
        assert "unsafe" not in policy
        nonces.add(nonce := re.search(r"'nonce-(.+?)'", policy)[1])
        assert nonce in response.text
    assert len(nonces) == 5


@pytest.mark.parametrize(("accepted", "sent"), [("gzip", "gzip"), ("gzip, br", "br")])
def test_assets_are_compressed_and_kept(stranger, accepted, sent):
    url = stranger.server.url
    script = re.search(r'src="(/assets/.+?\.js)"', stranger.get(url).text)[1]
    headers = stranger.get(url + script, headers={"Accept-Encoding": accepted}).headers
    assert headers["content-encoding"] == sent
    assert "immutable" in headers["cache-control"]
    assert "javascript" in headers["content-type"]
    assert stranger.get(f"{url}/assets/gone.js").status_code == 404


def test_an_unknown_route_is_a_failure_and_not_the_page(owner):
    assert owner.get("/nothing").json()["code"] == "not-found"
    assert owner.put("/projects").status_code == 405


def test_the_migrations_make_the_tables_of_the_models(tmp_path):
    engine = connect(tmp_path / "lipari.sqlite3")
    migrate(engine)
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Table.metadata) == []
        assert connection.exec_driver_sql("PRAGMA foreign_keys").scalar() == 1
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"


def test_every_table_can_be_spelled_for_postgresql_and_is_documented():
    for table in Table.metadata.sorted_tables:
        assert "PRIMARY KEY" in str(CreateTable(table).compile(dialect=postgresql.dialect()))
        assert f"`{table.name}`" in DOCS.read_text()


def test_every_setting_is_documented_with_its_default():
    documented = dict(re.findall(r"^\| `LIPARI_(\w+)` \| (.+?) \|", DOCS.read_text(), re.MULTILINE))
    assert documented.keys() == {name.upper() for name in Settings.model_fields}
    for name, field in Settings.model_fields.items():
        if isinstance(field.default, int | float):
            assert documented[name.upper()].replace(",", "") == str(field.default)
        elif isinstance(field.default, str):
            assert documented[name.upper()] == (f"`{field.default}`" if field.default else "none")


def test_every_variable_that_the_code_names_is_in_the_manual():
    folders = [DOCS.parents[1] / name for name in ("engine", "backend", "module_registry")]
    code = "".join(file.read_text("utf-8") for folder in folders for file in folder.rglob("*.py"))
    manual = "".join(page.read_text("utf-8") for page in DOCS.parent.rglob("*.md"))
    named = set(re.findall(r"""["'](LIPARI_\w*[A-Z])["']""", code))
    assert "LIPARI_CACHE" in named and {name for name in named if name not in manual} == set()


def test_the_schema_types_the_websockets_too():
    names = schema()["components"]["schemas"]
    assert {"ProjectCommand", "ProjectEvent", "RunCommand", "RunEvent"} <= names.keys()
