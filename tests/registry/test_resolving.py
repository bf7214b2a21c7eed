"""Ranges, dependencies, the lock and the cache."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lipari.core.source import SourceUnavailableError
from lipari_registry.addresses import module_file, parse_address
from lipari_registry.cache import Cache
from lipari_registry.errors import RegistryError
from lipari_registry.lock import Pin, lock_text, read_lock
from lipari_registry.package import sha256
from lipari_registry.references import is_fetched
from lipari_registry.resolver import Resolver
from lipari_registry.updating import Updater
from tests.support.modules import Shelf, asker, teller

VERSIONS = ["0.9.0", "1.0.0", "1.2.0", "1.2.5", "1.10.0", "2.0.0", "2.1.0-beta.1"]


@pytest.fixture
def shelf(tmp_path):
    return Shelf(tmp_path)


def told(shelf, address):
    [answer] = shelf.run(asker(f'"{address}"')).output
    return answer


def relay(address):
    """A module that tells what the one at this address tells."""
    request = f'request (fetch from "{address}") to tell into answer'
    return f"module Relay with\n  entry tell into answer\n  do\n    accept tell do {request}\n"


@pytest.mark.parametrize(
    ("suffix", "version"),
    [
        ("", "2.0.0"),
        ("@0", "0.9.0"),
        ("@1", "1.10.0"),
        ("@1.2", "1.2.5"),
        ("@1.2.0", "1.2.0"),
        ("@^1.2.3", "1.10.0"),
        ("@~1.2.3", "1.2.5"),
        ("@2", "2.0.0"),
        ("@2.1.0-beta.1", "2.1.0-beta.1"),
    ],
)
def test_a_range_takes_the_newest_that_fits(shelf, suffix, version):
    for each in VERSIONS:
        shelf.add(f"a/b@{each}")
    assert told(shelf, f"a/b{suffix}") == version


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("a/teller@1.3", "No version fits a/teller@1.3. The nearest are 1.2.5, 1.10.0, 2.0.0."),
        (
            "a/teller@0",
            "Every version that fits a/teller@0 has been yanked. The nearest are 1.0.0,",
        ),
        ("a/teller@0.9.0", "has been yanked: only a lipari.lock can still name it"),
        (
            "a/teler@1",
            "There is no module a/teler, or you may not read it. Did you mean `a/teller`?",
        ),
        ("std/stak", "Did you mean `std/stack`?"),
        ("a/teller@latest", "`@latest` is not a range such as @1"),
        ("a/teller@01", "is not a range"),
        ("a/teller@1.0.0+b", "is not a range"),
        ("A/teller@1", "is not a module's name"),
        ("https://h.test/m/a/teller@1.0.0/main.lip", "lies inside a module"),
        ("https://me:pw@h.test/m/a/teller", "may not hold a user name or password"),
    ],
)
def test_a_bad_address_is_an_error_at_the_fetch(shelf, address, words):
    for each in VERSIONS:
        shelf.add(f"a/teller@{each}")
    shelf.yanked.add("a/teller@0.9.0")
    text = asker(f'"{address}"')
    [problem] = shelf.check(text).diagnostics
    assert words in problem.message
    assert text[problem.span.start : problem.span.end] == f'"{address}"'
    assert (shelf.lock, shelf.cache_folder.exists()) == ({}, False)


def test_dependencies_resolve_in_the_registry_of_the_module_that_names_them(shelf):
    shelf.add("a/top@1.0.0", relay("part.lip"), part=relay("a/leaf@1"))
    shelf.add("a/leaf@1.4.0")
    assert told(shelf, "HTTPS://Other.test:443/m/a/top@%5E1") == "1.4.0"
    assert sorted(shelf.lock) == ["https://other.test/m/a/leaf@1", "https://other.test/m/a/top@^1"]


def test_a_failed_dependency_is_reported_in_the_users_file_and_nothing_is_kept(shelf):
    shelf.add("a/top@1.0.0", relay("a/gone@1"))
    [problem] = shelf.check(asker('"a/top@1"')).diagnostics
    assert (problem.span.file, problem.code) == ("main.lip", "module-unavailable")
    assert problem.notes[0].span.file == "registry://a/top@1.0.0/main.lip"
    assert (shelf.lock, shelf.cache_folder.exists()) == ({}, False)


def test_cycles_end_and_depth_is_limited(shelf):
    for here, there in (("x", "y"), ("y", "x")):
        shelf.add(f"a/{here}@1.0.0", teller(f'fetch from "a/{there}@1"'))
    assert told(shelf, "a/x@1") == "Teller#2"
    assert shelf.asked == ["a/x@1", "a/y@1"]
    for number in range(1, 21):
        shelf.add(f"a/n{number}@1.0.0", relay(f"a/n{number + 1}@1"))
    shelf.add("a/n21@1.0.0")
    assert "LIPARI_MAX_FETCH_DEPTH" in shelf.errors(asker('"a/n1@1"'))[0]
    assert shelf.errors(asker('"a/n2@1"')) == []


def test_a_library_that_two_ranges_reach_is_included_once(shelf):
    shelf.add("a/base@1.0.0", "derived one = 1")
    shelf.add("a/base@1.1.0", "derived one = 100")
    shelf.add("a/more@1.0.0", 'include "a/base@1"\nderived two = one + one')
    text = 'include "a/base@1.0"\ninclude "a/more@1"\nrule Main =\n  print two\n  halt'
    assert shelf.run(text).output == ["2"]


def test_a_file_of_the_same_name_comes_before_an_address(shelf):
    assert not shelf.check(asker('"a/b"'), **{"a/b": teller(1)}).diagnostics
    assert shelf.asked == []


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*"./\\:", "..", "main.lip", "file:", "registry://", "a/b@1.0.0"])))
def test_no_fetched_file_names_a_local_one_or_leaves_its_version(tmp_path_factory, pieces):
    shelf = Shelf(tmp_path_factory.getbasetemp())
    shelf.add("a/b@1.0.0")
    resolver = Resolver(shelf.reach, {})
    for origin in (resolver.resolve("a/b@1", "main.lip"), "https://h.test/x/y.lip"):
        try:
            name = resolver.resolve("".join(pieces), origin)
        except SourceUnavailableError:
            continue
        assert is_fetched(name)
        if module_file(origin):
            version, path = module_file(name)
            assert (str(version), ".." in path.split("/")) == ("a/b@1.0.0", False)


def test_a_lock_and_a_warm_cache_need_no_network(shelf, tmp_path):
    shelf.add("a/b@1.0.0", relay("https://h.test/t.lip"))
    shelf.web["https://h.test/t.lip"] = teller(7)
    assert told(shelf, "a/b@1") == "7"
    shelf.add("a/b@1.1.0")
    strict = Shelf(tmp_path, offline=True, locked=True)
    strict.lock = read_lock(lock_text(shelf.lock))
    assert (told(strict, "a/b@1"), strict.asked) == ("7", [])
    assert "--locked forbids" in strict.errors(asker('"a/b@1.0"'))[0]
    for file in shelf.cache_folder.glob("*/*"):
        file.write_text("damaged")
    assert "--offline forbids" in strict.errors(asker('"a/b@1"'))[0]
    shelf.yanked.add("a/b@1.0.0")
    assert told(shelf, "a/b@1") == told(strict, "a/b@1") == "7"


@pytest.mark.parametrize("address", ["a/b@1", "https://h.test/t.lip"])
def test_content_that_does_not_match_the_lock_is_refused(shelf, tmp_path, address):
    shelf.add("a/b@1.0.0")
    shelf.web[address] = teller(1)
    told(shelf, address)
    cold = Shelf(tmp_path / "elsewhere")
    cold.add("a/b@1.0.0", teller(2))
    cold.web[address], cold.lock = teller(2), dict(shelf.lock)
    assert "does not match lipari.lock" in cold.errors(asker(f'"{address}"'))[0]
    assert (cold.lock, cold.cache_folder.exists()) == (shelf.lock, False)


def test_a_lock_cannot_pass_one_module_off_as_another(shelf):
    other = shelf.add("a/other@1.0.0")
    told(shelf, "a/other@1")
    shelf.lock["a/b@1"] = Pin(other.digest, "1.0.0")
    assert "does not match" in shelf.errors(asker('"a/b@1"'))[0]
    shelf.lock["a/other@2"] = Pin(other.digest, "1.0.0")
    assert "does not fit" in shelf.errors(asker('"a/other@2"'))[0]


def test_an_address_can_be_computed(shelf):
    shelf.add("a/b@3.0.0")
    assert shelf.run(asker('"https://h.test/m/a/b@" + (1 + 2)')).output == ["3.0.0"]
    assert list(shelf.lock) == ["https://h.test/m/a/b@3"]


def test_an_update_stays_in_range_and_leaves_what_cannot_be_updated(shelf):
    shelf.web["https://h.test/t.lip"] = teller(1)
    for name in ("b", "c", "d"):
        shelf.add(f"a/{name}@1.0.0")
    for address in ("a/b@1", "a/c@1", "a/d@1", "https://h.test/t.lip"):
        told(shelf, address)
    shelf.add("a/b@1.1.0", teller('fetch from "std/queue@1"', "entry tell into answer\n  entry e"))
    shelf.add("a/b@2.0.0")
    shelf.add("a/c@1.1.0", relay("a/gone@1"))
    shelf.web["https://h.test/t.lip"] = teller(2)
    plan = Updater(shelf.reach, shelf.lock).plan()
    assert [(each.address, each.after.version) for each in plan.updates] == [
        ("a/b@1", "1.1.0"),
        ("std/queue@1", "1.0.0"),
        ("https://h.test/t.lip", None),
    ]
    assert list(map(str, plan.updates[0].changes)) == ["added entry e"]
    assert plan.updates[2].files[0].lines[-2:] == (
        "-    accept tell do answer := 1",
        "+    accept tell do answer := 2",
    )
    [problem] = plan.problems
    assert problem.startswith("a/c@1 stays as it is. Its new version does not load: There is no")
    assert Updater(shelf.reach, shelf.lock).plan(["a/d"]).updates == ()
    with pytest.raises(RegistryError, match="a/z is not in the lock"):
        Updater(shelf.reach, shelf.lock).plan(["a/z"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{\n<<<<<<< HEAD\n"format": 1}', "damaged at line 2"),
        ("[]", "is damaged."),
        ("[" * 100_000, "is damaged"),
        ('{"format": 2}', "newer Lipari"),
        ('{"format": 1, "modules": {"a/b": {"sha256": "../../x"}}}', "damaged at a/b"),
        (
            '{"format": 1, "modules": {"a/b": {"sha256": "%s", "version": 1}}}' % ("0" * 64),
            "at a/b",
        ),
    ],
    ids=range(6),
)
def test_a_damaged_lock_says_where(text, words):
    with pytest.raises(RegistryError, match=words):
        read_lock(text)


def test_the_cache_keeps_within_its_size(tmp_path):
    cache = Cache(tmp_path, most_bytes=25)
    contents = [bytes([number]) * 10 for number in range(3)]
    for content in contents:
        cache.put(content)
    assert sum(cache.get(sha256(content)) == content for content in contents) == 2


def test_an_address_has_one_spelling():
    assert str(parse_address("http://[::1]:80/m/a/b@~1.2/?tab=source")) == "http://[::1]/m/a/b@~1.2"
