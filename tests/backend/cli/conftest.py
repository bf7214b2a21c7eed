import sys

import pytest

from lipari_backend.cli.main import main


@pytest.fixture
def lipari(tmp_path, monkeypatch, capsys):
    """Calls the command in this process, with `text` as model.lip."""
    monkeypatch.chdir(tmp_path)

    def call(text, *arguments):
        (tmp_path / "model.lip").write_text(text, "utf-8")
        monkeypatch.setattr(sys, "argv", ["lipari", *arguments])
        try:
            status = main()
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call
