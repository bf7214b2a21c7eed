"""The page on the Python API: its sessions go as shown, and it lists exactly what is public."""

import doctest
import inspect
import re
from dataclasses import fields, is_dataclass

import lipari
from tests.docs.manual import DOCS, blocks, quoted, rows

PAGE = DOCS / "python.md"


def test_the_sessions_go_as_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for block in blocks(PAGE):
        if block.file:
            (tmp_path / block.file).write_text(block.text, "utf-8")
    sessions = "".join(block.text for block in blocks(PAGE) if block.language == "pycon")
    test = doctest.DocTestParser().get_doctest(f"{sessions}\n{lipari.__doc__}", {}, "page", "", 0)
    failed, tried = doctest.DocTestRunner().run(test)
    assert failed == 0 < tried


def spelled(name, thing):
    if not inspect.isfunction(thing):
        return name
    own = [each for each in inspect.signature(thing).parameters.values() if each.name != "self"]
    return f"{name}{inspect.Signature([each.replace(annotation=each.empty) for each in own])}"


def test_it_lists_every_public_name_with_its_parameters():
    public = set()
    for name in set(lipari.__all__) - {"__version__"}:
        thing = getattr(lipari, name)
        members = (
            {each.name: None for each in fields(thing)} if is_dataclass(thing) else vars(thing)
        )
        own = {spelled(f"{name}.{k}", v) for k, v in members.items() if re.match("[a-z]", k)}
        public |= own or {spelled(name, thing)}
    assert {name for row in rows(PAGE) if "Name" in row for name in quoted(row["Name"])} == public
