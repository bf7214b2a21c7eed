"""The modules that ship with the product."""

import re

import pytest

from lipari_registry.lock import read_lock
from lipari_registry.publishing import inspect
from lipari_registry.standard import shipped, shipped_versions
from lipari_registry.trial import client_of
from tests.support.modules import Shelf

SHIPPED = [shipped(name, v) for name, versions in shipped_versions().items() for v in versions]
each_shipped = pytest.mark.parametrize(
    ("package", "interface"), SHIPPED, ids=[each.package.name for each in SHIPPED]
)


@pytest.fixture
def shelf(tmp_path):
    return Shelf(tmp_path, offline=True)


def talk(shelf, name, *requests, seed=1):
    """Makes the requests one after another. `r` is printed after each that gives it."""
    steps = [f"request m to {each}" + "\n    print r" * ("into r" in each) for each in requests]
    lines = [f'm := fetch from "std/{name}@1"', *steps, "halt"]
    return shelf.run("rule Main =\n  do stepwise\n    " + "\n    ".join(lines), seed=seed)


@each_shipped
def test_it_has_no_problems_and_the_entries_that_it_lists(shelf, package, interface):
    assert not shelf.check(f'rule Main = m := fetch from "{package.name}"').diagnostics
    assert inspect(package, shelf.reach).interface == interface
    for entry in interface.items:
        assert f"| `{str(entry).removeprefix('entry ')}` |" in package.readme


@each_shipped
def test_its_example_is_the_trial_and_prints_what_the_readme_says(shelf, package, interface):
    client = client_of(package, interface, f"{package.name}@1")["main.lip"]
    assert client in package.readme
    expected = re.search(r"```output\n(.*?)```", package.readme, re.DOTALL)[1].splitlines()
    for seed in range(4):
        run = shelf.run(client, seed=seed)
        assert (run.output, run.end) == (expected, "halted")


def test_a_shipped_version_never_changes(request):
    """Users' locks hold these hashes. A change goes into a new version's folder."""
    lock = read_lock(request.path.with_name("standard.lock").read_text())
    found = {f"{each.name}@{each.version}": each.digest for each, _ in SHIPPED}
    assert found == {address: pin.sha256 for address, pin in lock.items()}


@pytest.mark.parametrize(
    ("name", "requests", "printed", "end"),
    [
        (
            "stack",
            "top into r; push(1); push([2]); size into r; pop into r",
            "undef 2 [2]",
            "halted",
        ),
        ("stack", "push(1); pop into r; pop into r", "1", "deadlock"),
        ("queue", "put(1); put(2); front into r; get into r; get into r; get", "1 1 2", "deadlock"),
        ("bounded-buffer", "put(1); size into r; put(2)", "1", "deadlock"),
        ("bounded-buffer", "resize(2); put(1); put(2); size into r; resize(1)", "2", "deadlock"),
        ("bounded-buffer", 'resize("x")', "", "error"),
        (
            "key-value-store",
            "get(1) into r; put(1, 5); swap(1, 5, 6) into r; get(1) into r; delete(1); keys into r",
            "undef true 6 {}",
            "halted",
        ),
        (
            "semaphore",
            "tryAcquire into r; tryAcquire into r; release; release; available into r",
            "true false 2",
            "halted",
        ),
        ("semaphore", "acquire; acquire", "", "deadlock"),
        ("timer", "start(50); cancel; remaining into r; expiry into r", "undef false", "halted"),
        ("timer", "start(20); expiry into r; remaining into r", "true 0", "halted"),
        ("timer", "start(-1)", "", "error"),
        (
            "logger",
            'setLevel("error"); log("info", 1); log("error", 2); clear; history into r',
            "[error] 2 []",
            "halted",
        ),
        ("logger", 'log("loud", 1)', "", "error"),
        (
            "lossy-channel",
            "limitLosses(0); send(1); send(2); poll into r; receive into r; poll into r",
            "1 2 undef",
            "halted",
        ),
    ],
)
def test_entries(shelf, name, requests, printed, end):
    run = talk(shelf, name, *requests.split("; "))
    assert (" ".join(run.output), run.end) == (printed, end)


def test_the_channel_loses_messages_but_never_three_in_a_row(shelf):
    requests = "send(1)", "send(2)", "send(3)", "poll into r"
    firsts = {talk(shelf, "lossy-channel", *requests, seed=seed).output[0] for seed in range(24)}
    assert firsts == {"1", "2", "3"}
