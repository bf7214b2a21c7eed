"""What programs outside this repository can rely on, as plain data."""

import dataclasses
import inspect
import json
import sys
from pathlib import Path
from unittest.mock import patch

import lipari
from lipari_backend.cli.main import _parser
from lipari_backend.openapi import schema
from lipari_backend.settings import Settings

SNAPSHOTS = Path(__file__).parent / "snapshots"
_PROSE = {"description", "title", "summary", "examples"}


def _without_prose(value, *, holds_names=False):
    if isinstance(value, dict):
        return {
            key: _without_prose(part, holds_names=key == "properties" and not holds_names)
            for key, part in value.items()
            if holds_names or key not in _PROSE
        }
    return [_without_prose(each) for each in value] if isinstance(value, list) else value


def web_api():
    document = schema()
    return {
        "paths": {path: _without_prose(each) for path, each in document["paths"].items()},
        "schemas": {n: _without_prose(s) for n, s in document["components"]["schemas"].items()},
    }


def parameters_of(function):
    return [
        {"name": each.name, "kind": each.kind.name}
        | ({} if each.default is each.empty else {"default": repr(each.default)})
        for each in inspect.signature(function).parameters.values()
    ]


def _python_names():
    for name in lipari.__all__:
        thing = getattr(lipari, name)
        yield name, parameters_of(thing) if inspect.isfunction(thing) else None
        if inspect.isclass(thing):
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            members = dict.fromkeys(each.name for each in fields) | vars(thing)
            for key, member in members.items():
                if not key.startswith("_"):
                    is_method = inspect.isfunction(member)
                    yield f"{name}.{key}", parameters_of(member) if is_method else None


def _command_line():
    with patch.object(sys, "argv", ["lipari"]):
        commands = _parser()._subparsers._group_actions[0].choices
    for name, parser in commands.items():
        yield f"lipari {name}"
        yield from (
            f"lipari {name} {flag}"
            for flag in parser._option_string_actions
            if flag not in ("-h", "--help")
        )


def names():
    """Each has its parameters if it is a function, and otherwise None."""
    return {
        "python": dict(_python_names()),
        "commands": dict.fromkeys(_command_line()),
        "settings": {f"LIPARI_{name.upper()}": None for name in Settings.model_fields},
    }


SURFACES = {"openapi": web_api, "names": names}


def snapshot(name):
    return json.loads((SNAPSHOTS / f"{name}.json").read_text("utf-8"))


def write_snapshot(name):
    """A line for each entry, so that a diff shows which have changed."""
    sections = []
    for heading, entries in SURFACES[name]().items():
        lines = (f"  {json.dumps(key)}: {json.dumps(entries[key])}" for key in sorted(entries))
        sections.append(f'"{heading}": {{\n' + ",\n".join(lines) + "\n}")
    SNAPSHOTS.mkdir(exist_ok=True)
    (SNAPSHOTS / f"{name}.json").write_text("{\n" + ",\n".join(sections) + "\n}\n", "utf-8")
