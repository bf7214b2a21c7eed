"""Files as people have them, at the server's entrances. Each form alone is tried at a terminal."""

import io
import zipfile

import pytest

from tests.support.client import Project
from tests.support.forms import MODELS, SAMPLES, in_form
from tests.support.modules import asker, teller

PASTED = (
    *("wrong case in an import", "Windows separators", "minus signs", "typographic quotes"),
    *("ligatures", "loose accents", "non-breaking spaces", "no last line end", "CRLF"),
    *("a mark in the text", "extensions in capitals", "names with loose accents"),
)


def uploaded(client, files):
    parts = [("files", (f"Outer/{path}", content)) for path, content in files.items()]
    return Project(client, client.ok("POST", "/projects/import", files=parts)["project"]["id"])


def by_folder(client, sample):
    return uploaded(client, in_form(sample, *PASTED, "UTF-16"))


def by_zip(client, sample):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, content in in_form(sample, "tabs", "CR", "Windows-1252").items():
            archive.writestr(path.replace("/", "\\"), content)
    return uploaded(client, {"a.zip": buffer.getvalue()})


def by_api(client, sample):
    return client.project({path: text.decode() for path, text in in_form(sample, *PASTED).items()})


def by_pasting(client, sample):
    project = client.project(dict.fromkeys(sample.files, ""))
    for path, text in zip(sample.files, in_form(sample, *PASTED).values(), strict=True):
        project.tab(path).type(text.decode()).saved()
    return project


@pytest.mark.parametrize("entrance", [by_folder, by_zip, by_api, by_pasting])
@pytest.mark.parametrize("notation", SAMPLES)
def test_a_project_runs_however_its_files_came(owner, notation, entrance):
    sample = SAMPLES[notation]
    project = entrance(owner, sample)
    main = next(path for path in project.files if path.lower() == sample.main.lower())
    if notation not in MODELS:
        played = owner.ok("POST", f"{project.path}/files/{project.files[main]}/scenario/result")
        assert played["result"]["verdict"] == "passed"
        return
    assert [p for p in project.analysis(main)["problems"] if p["severity"] == "error"] == []
    run = project.start(main)
    run.step(2)
    assert run.state()["début"] == "3"


def test_a_module_may_be_published_in_any_form(people):
    ada = people.add()
    draft = {"name": f"{ada.handle}/m", "version": "1.0.0", "description": "d", "licence": "MIT"}
    for index, sample in enumerate(MODELS.values()):
        files = {path: text.decode() for path, text in in_form(sample, *PASTED).items()}
        body = {**draft, "name": f"{ada.handle}/m{index}", "main": next(iter(files))}
        assert ada.ok("POST", "/modules", json={**body, "files": files})["refusal"] is None
    files = {
        "main.lip": f"\ufeffinclude “LIB\\Né.lip”\n{teller('seven')}".replace("\n", "\r\n"),
        "lib\\ne\u0301.LIP": "derived seven = 8 \u2212 1",
    }
    ada.ok("POST", "/modules", json={**draft, "main": "main.lip", "files": files})
    run = ada.run(asker(f'"{ada.handle}/m@1"'))
    assert run.finish()["end"] == "halted"
    assert "7" in str(run.output()["lines"])


def test_a_folder_in_a_project_gets_one_sentence(owner):
    project = owner.project({"main.lip": 'include "lib"', "lib/a.lip": ""})
    assert [each["message"] for each in project.analysis()["problems"]] == [
        "lib is a folder, not a file."
    ]
