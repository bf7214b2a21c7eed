"""The registry's commands, against a real server."""

import io
import json
import stat
import subprocess
import sys

import pytest

from tests.support.modules import asker, teller


@pytest.fixture
def log_in(lipari, ada, monkeypatch):
    def with_token(token):
        monkeypatch.setattr(sys, "stdin", io.StringIO(f"{token}\n"))
        return lipari("", "login", ada.server.url)

    return with_token


def test_from_logging_in_to_updating(lipari, log_in, ada, people, tmp_path):
    name, lock = f"{ada.handle}/teller", tmp_path / "lipari.lock"
    client = asker(f'"{name}@1"')
    assert "no home registry" in lipari(client, "run", "model.lip")[2]
    assert "does not take your token" in log_in("wrong")[2]
    assert f"as {ada.handle}. It is your home registry" in log_in(people.token(ada))[1]
    assert stat.S_IMODE((tmp_path / "config/credentials.json").stat().st_mode) == 0o600

    def publish(text, version, *options):
        return lipari(text, "publish", "model.lip", f"{name}@{version}", *options)

    (tmp_path / "README.md").write_text("It tells.\n")
    assert "needs --description and --licence" in publish(teller(1), "1.0.0")[2]
    assert "model.lip:4:" in publish(teller("("), "1.0.0")[2]
    status, out, _ = publish(teller(1), "1.0.0", "--description", "Tells", "--licence", "MIT")
    assert (status, out.splitlines()[-1].rpartition(", ")[2]) == (0, f"only for {ada.handle}.")
    assert "--locked forbids" in lipari(client, "check", "model.lip", "--locked")[1]
    assert not lock.exists()
    assert lipari(client, "run", "model.lip", "--record", "run.record")[:2] == (0, "1\n")

    status, out, err = publish(teller(2, "entry tell(x) into answer"), "1.1.0", "--dry-run")
    assert (status, "changed entry tell" in out, "such as 2.0.0" in err) == (2, True, True)
    assert publish(teller(2), "1.1.0")[0] == 0
    assert lipari("", "yank", f"{name}@1.0.0")[0] == 0
    assert f"{name}@1.0.0, 1.1.0" in lipari("", "deprecate", name, "Use another")[1]
    assert lipari(client, "run", "model.lip", "--offline", "--locked")[:2] == (0, "1\n")
    assert lipari("", "replay", "run.record")[:2] == (0, "1\n")
    assert lipari("", "search", name.replace("/", " "))[1].split() == [
        f"{name}@1.1.0",
        "Tells",
        "(deprecated)",
    ]
    page = lipari("", "search", name)[1]
    for part in (f'fetch from "{name}@1"', "entry tell into", "1.0.0 (yanked)", "It tells."):
        assert part in page

    before = lock.read_text()
    shown = lipari("", "update")[1]
    assert f"{name}@1: 1.0.0 → 1.1.0" in shown
    assert ("+    accept tell do answer := 2" in shown, lock.read_text()) == (True, before)
    assert lipari("", "update", "--yes")[0] == 0
    assert json.loads(lock.read_text())["modules"][f"{name}@1"]["version"] == "1.1.0"
    assert lipari(client, "run", "model.lip", "--offline")[1] == "2\n"
    assert lipari("", "update")[1] == "Everything is up to date.\n"

    (tmp_path / "cache").rename(tmp_path / "old cache")
    assert "is deprecated: Use another" in lipari(client, "check", "model.lip")[2]
    lock.unlink()
    assert lipari("", "login", ada.server.url, "--forget")[0] == 0
    by_url = asker(f'"{ada.server.url}/m/{name}@1"')
    assert "or you may not read it" in lipari(by_url, "run", "model.lip")[2]


def test_a_token_in_the_environment_goes_only_to_its_host(lipari, ada, people, monkeypatch):
    name, url = f"{ada.handle}/teller", ada.server.url
    labels = "--description", "Tells", "--licence", "MIT"
    publish = teller(1), "publish", "model.lip", f"{url}/m/{name}@1.0.0", *labels
    assert "needs a token" in lipari(*publish)[2]
    monkeypatch.setenv("LIPARI_TOKEN", people.token(ada))
    assert "needs LIPARI_REGISTRY" in lipari(*publish)[2]
    monkeypatch.setenv("LIPARI_REGISTRY", url.replace("127.0.0.1", "localhost"))
    assert "needs a token" in lipari(*publish)[2]
    monkeypatch.setenv("LIPARI_REGISTRY", url)
    assert lipari(*publish)[0] == 0


def test_std_works_with_no_server_and_the_nearest_lock_counts(lipari, ada, tmp_path):
    (tmp_path / "lipari.lock").write_text("")
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep/main.lip").write_text('rule Main =\n  print fetch from "std/queue@1"\n  halt')
    assert lipari("", "run", "deep/main.lip", "--offline")[:2] == (0, "Queue#1\n")
    assert "std/queue@1" in (tmp_path / "lipari.lock").read_text()
    assert lipari("", "search", "tryacquire")[1].startswith("std/semaphore@1.0.0  A counting")
    assert "entry pop into item" in lipari("", "search", "std/stack")[1]


def test_a_model_that_fetches_no_module_loads_none_of_the_registry(tmp_path):
    (tmp_path / "part.lip").write_text(teller(1))
    (tmp_path / "main.lip").write_text(asker('"part.lip"'))
    script = (
        "import sys; from lipari_backend.cli.main import main; main();"
        "print(*sorted(name for name in sys.modules if name.startswith('lipari_registry.')))"
    )
    command = [sys.executable, "-c", script, "run", "main.lip"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["1", "lipari_registry.loader", "lipari_registry.references"]
    assert not (tmp_path / "lipari.lock").exists()


def test_an_asmetal_module_is_published_and_imported(lipari, log_in, ada, people, tmp_path):
    name = f"{ada.handle}/counting"
    files = {
        "store.asm": "module store import TimeLibrary signature: controlled n: Integer",
        "counting.asm": "module counting import store signature: definitions: rule r_up = n := 7",
        "use/m.asm": f"asm m import {name}@1 signature: definitions: main rule r_m = r_up[]",
        "use/s.avalla": "scenario s load m.asm step check n = 7;",
    }
    (tmp_path / "use").mkdir()
    for path, text in files.items():
        (tmp_path / path).write_text(text, "utf-8")
    log_in(people.token(ada))
    about = "--description", "Counts", "--licence", "MIT"
    status, _, err = lipari("", "publish", "counting.asm", f"{name}@1.0.0", *about)
    assert (status, err) == (0, "")
    assert lipari("", "test", "use")[0] == 0
    assert name in (tmp_path / "use/lipari.lock").read_text()


@pytest.mark.parametrize("command", [("generate", "--runs", "1"), ("diagram",)])
def test_a_command_that_only_reads_a_model_locks_its_modules_too(lipari, tmp_path, command):
    model = 'rule Main =\n  stack := fetch from "std/stack@1"\n  halt\n'
    assert "--locked forbids" in lipari(model, *command, "model.lip", "--locked")[2]
    assert lipari(model, *command, "model.lip")[0] == 0
    assert "std/stack@1" in (tmp_path / "lipari.lock").read_text()
