"""What can be checked of the Docker files without Docker, and starts that must be refused."""

import re
import subprocess
import sys

import pytest

from tests.backend.test_serving import refusal_to_serve
from tests.support.cluster import COMPOSE_FILE, ROOT, compose_services
from tests.support.server import LIPARI, Server, eventually


def test_the_compose_file_fits_the_schema_of_compose():
    schema = ["--builtin-schema", "vendor.compose-spec"]
    subprocess.run([sys.executable, "-m", "check_jsonschema", *schema, COMPOSE_FILE], check=True)


@pytest.mark.parametrize("given", ["POSTGRES_PASSWORD", "REDIS_PASSWORD"])
def test_no_password_has_a_default(given):
    with pytest.raises(KeyError, match="PASSWORD"):
        compose_services(**{given: "given"})


def test_the_image_is_given_all_that_the_wheel_is_built_from():
    allowed = set(re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    hook = (ROOT / "scripts/build_hook.py").read_text()
    packages = re.findall(r'"(\w+)/lipari\w*"', (ROOT / "pyproject.toml").read_text())
    assert {*re.findall(r'root / "([\w.]+)"', hook), *packages} <= allowed


def test_the_health_checks_pass_and_can_fail(cluster, tmp_path):
    def status(name, variables):
        kind, program, *arguments = cluster.compose[name]["healthcheck"]["test"]
        command = ["sh", "-c", program] if kind == "CMD-SHELL" else [sys.executable, *arguments]
        return subprocess.run(command, env=variables, capture_output=True).returncode

    web, worker = cluster.webs[0].variables, cluster.workers[0].variables
    assert (status("web-1", web), status("worker", worker)) == (0, 0)
    assert status("worker", worker | {"LIPARI_DATA": str(tmp_path)}) == 1


def test_the_owner_gets_in_through_the_proxy_and_no_log_has_a_secret(cluster, people):
    link = cluster.run("migrate", "link").stdout.strip()
    assert link.startswith(cluster.url)
    browser = people.stranger()
    browser.get(link)
    assert browser.ok("GET", "/me")["person"]["owns_server"]
    secrets = [link.partition("=")[2], cluster.compose["redis"]["command"][-1]]
    assert not [
        each for each in secrets for service in cluster.services if each in service.whole_log
    ]


def test_a_server_without_redis_cannot_share_the_database(cluster, tmp_path):
    # They take their locks again if an earlier test has restarted PostgreSQL.
    held = "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ShareLock'"
    eventually(lambda: len(cluster.postgresql.execute(held)) == len(cluster.webs))
    sentence = refusal_to_serve(tmp_path, database_url=cluster.database_url)
    assert "not both have LIPARI_REDIS_URL" in sentence


def test_a_wrong_password_for_redis_is_one_sentence_without_it(cluster):
    url = re.sub(r":\w+@", ":hunter2hunter2@", cluster.workers[0].variables["LIPARI_REDIS_URL"])
    done = cluster.run("worker", redis_url=url)
    [sentence] = done.stderr.splitlines()
    assert (done.returncode, "hunter2" in sentence) == (2, False)
    assert sentence.endswith("check LIPARI_REDIS_URL.")


def test_a_server_on_its_own_imports_none_of_it(tmp_path):
    with Server(tmp_path / "data", database_url="", command=importing(tmp_path)) as server:
        imported = set(re.findall(r"\|\s+(\w+)$", server.log, re.MULTILINE))
    assert "sqlalchemy" in imported
    assert not imported & {"celery", "kombu", "psycopg", "redis"}


def importing(folder):
    command = folder / "lipari"
    command.write_text(f'#!/bin/sh\nexec "{sys.executable}" -X importtime "{LIPARI}" "$@"\n')
    command.chmod(0o755)
    return command
