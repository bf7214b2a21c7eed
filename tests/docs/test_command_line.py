"""The sessions and tables of the page on the command line."""

import os
import re
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

from lipari.core.limits import Limits
from lipari_backend.cli.main import main
from lipari_backend.settings import Settings
from tests.docs.manual import DOCS, blocks, quoted, rows

PAGE = DOCS / "command-line.md"
SESSIONS = [block for block in blocks(PAGE) if block.language == "console"]


def session(command, folder, page=PAGE):
    """What a terminal shows, and then the exit status."""
    for block in blocks(page):
        if block.file:
            (folder / block.file).write_text(block.text, "utf-8")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command.removeprefix("$ "),
        shell=True,
        cwd=folder,
        env={**os.environ, "PYTHONUTF8": "1", "PATH": path},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=120,
    )
    return f"{done.stdout}$ echo $?\n{done.returncode}\n"


@pytest.mark.parametrize("block", SESSIONS, ids=lambda block: block.place)
def test_a_session_goes_as_shown(block, tmp_path):
    command, shown = block.text.split("\n", 1)
    assert session(command, tmp_path) == shown


def test_every_command_and_option_is_listed(monkeypatch, capsys):
    def help_for(*command):
        monkeypatch.setattr(sys, "argv", ["lipari", *command, "--help"])
        with pytest.raises(SystemExit):
            main()
        return capsys.readouterr().out

    commands = re.findall(r"^    (\w+)\s", help_for(), re.MULTILINE)
    assert {row["Command"].strip("`").split()[1] for row in rows(PAGE) if "Command" in row} == {
        *commands
    }
    options = {name for command in commands for name in re.findall(r"--[\w-]+", help_for(command))}
    listed = {row["Option"].strip("`").split()[0] for row in rows(PAGE) if "Option" in row}
    assert listed == options - {"--help"}


def test_the_settings_include_every_limit_of_the_engine_at_the_default_of_the_server():
    listed = [name for row in rows(PAGE) for name in quoted(row.get("Settings", ""))]
    names = [name.removeprefix("LIPARI_").lower() for name in listed]
    defaults = {name: Settings.model_fields[name].default for name in names}
    assert defaults.items() >= {(f"max_{name}", value) for name, value in asdict(Limits()).items()}
