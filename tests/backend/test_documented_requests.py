"""The requests that the manual shows work as they are written."""

import json
import re
import shlex

from lipari_backend.openapi import schema
from tests.docs.manual import DOCS, blocks, quoted, rows

ROWS = list(rows(DOCS / "service.md"))


def test_a_script_makes_a_project_runs_it_and_reads_the_steps(people):
    program, ids, answers = people.program(people.add()), {}, []
    for row in (row for row in ROWS if "Request" in row):
        method, path = quoted(row["Request"])[0].split()
        path = re.sub(r"(\w+)/\{id\}", lambda found: f"{found[1]}/{ids[found[1]]}", path)
        body = row["Body"].strip("`").replace("THE FILE'S ID", ids.get("files", ""))
        answers.append(answer := program.request(method, path, json=json.loads(body or "null")))
        assert answer.is_success, (row, answer.text)
        if method == "POST":
            ids[path.rpartition("/")[2]] = answer.json()["id"]
    _, _, run, view, export = answers
    assert run.json()["step"] == view.json()["step"] == 100
    assert export.text.splitlines()[-1].startswith("100,")


def test_the_call_with_a_token_lists_the_persons_projects(people):
    ada = people.add()
    project = ada.project({})
    [call] = [each.text for each in blocks(DOCS / "people.md") if each.text.startswith("curl")]
    _, option, header, url = shlex.split(call.replace("lipari_…", people.token(ada)))
    assert option == "--header"
    url = url.replace("https://lipari.example.org", people.server.url)
    listed = people.stranger().ok("GET", url, headers=[header.split(": ")])
    assert [each["id"] for each in listed] == [project.id]


def test_every_route_that_the_manual_names_exists():
    routes = {
        f"{method.upper()} {re.sub(r'{[^}]*}', '{id}', path.removeprefix('/api/v1'))}"
        for path, operations in schema()["paths"].items()
        for method in operations
    }
    named = {quoted(row["Route"])[0] for row in ROWS if "Route" in row}
    assert named and named - routes == set()
