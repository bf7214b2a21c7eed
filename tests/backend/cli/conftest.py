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


@pytest.fixture
def ada(people, tmp_path, monkeypatch):
    for name in ("LIPARI_REGISTRY", "LIPARI_TOKEN"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LIPARI_CONFIG", str(tmp_path / "config"))
    monkeypatch.setenv("LIPARI_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")
    return people.add()


@pytest.fixture
def signed_in(ada, people, monkeypatch):
    """Ada, with her token at hand for every command."""
    monkeypatch.setenv("LIPARI_REGISTRY", ada.server.url)
    monkeypatch.setenv("LIPARI_TOKEN", people.token(ada))
    return ada
