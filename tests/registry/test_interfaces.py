"""What a version offers, and the client that is written for it."""

from dataclasses import replace

import pytest

from lipari.loading import LoadError
from lipari_registry.interface import compare, next_version
from lipari_registry.publishing import inspect
from lipari_registry.trial import client_of
from lipari_registry.versions import Version
from tests.support.modules import Shelf, package, teller


@pytest.fixture
def shelf(tmp_path):
    return Shelf(tmp_path)


@pytest.mark.parametrize(
    ("before", "after", "changes", "version"),
    [
        (teller(1), teller(2) + "rule Hidden = skip", [], "1.2.4"),
        (
            teller(1, "entry tell(a, b) into answer"),
            teller(1, "entry tell(b, a) into answer"),
            ["changed entry tell(a, b) into answer → entry tell(b, a) into answer"],
            "2.0.0",
        ),
        (
            teller(1),
            "derived f = 1",
            ["removed entry tell into answer", "removed module Teller", "added derived f"],
            "2.0.0",
        ),
        ("enum E = {A}", "enum E = {A, B}", ["added constant E.B"], "1.3.0"),
        ("rule R(x) = skip", "derived R(x) = 1", ["changed rule R(x) → derived R(x)"], "2.0.0"),
        (
            "data D is T of NUMBER",
            "data D is T of STRING",
            ["changed variant D.T(NUMBER) → variant D.T(STRING)"],
            "2.0.0",
        ),
    ],
)
def test_the_difference_decides_the_next_version(shelf, before, after, changes, version):
    both = [inspect(package("a/b@1.0.0", text), shelf.reach).interface for text in (before, after)]
    assert list(map(str, compare(*both))) == changes
    assert str(next_version(Version(1, 2, 3), compare(*both))) == version


def test_an_asmetal_domain_is_a_type_and_what_lowering_adds_is_left_out(shelf):
    text = """module sizes
import StandardLibrary
export *
signature:
  domain Small subsetof Integer
  monitored pair: Prod(Small, Small)
definitions:
  domain Small = {1 : 3}
"""
    made = replace(package("a/b@1.0.0"), main="sizes.asm", files={"sizes.asm": text})
    items = inspect(made, shelf.reach).interface.items
    assert sorted(map(str, items)) == ["monitored pair", "type Small"]


def test_a_first_version_may_fetch_itself(shelf):
    shelf.add("a/leaf@1.0.0")
    text = teller('[fetch from "a/tree@1", fetch from "a/leaf@1", fetch from "part.lip"]')
    made = package("a/tree@1.0.0", text, part=teller(1))
    assert inspect(made, shelf.reach).dependencies == ("a/leaf@1",)


def test_every_file_is_checked_unless_it_is_part_of_one_that_loads(shelf):
    whole = 'include "part.lip"\nrule A = skip'
    assert inspect(package("a/b@1.0.0", whole, part="rule B = A"), shelf.reach).interface.items
    twins = {n: teller(f'fetch from "{m}.lip"') + "rule R = Nil" for n, m in ("xy", "yx")}
    with pytest.raises(LoadError, match="no rule `Nil`"):
        inspect(package("a/b@1.0.0", **twins), shelf.reach)


def test_the_written_client_requests_what_the_user_picks(shelf):
    text = teller("topic", "entry tell(topic) into answer\n  entry rest").replace(
        "accept tell", "accept rest do skip\n    accept tell(topic)"
    )
    made = shelf.add("a/b@1.0.0", text)
    client = client_of(made, inspect(made, shelf.reach).interface, "a/b@1")["main.lip"]
    assert not shelf.check(client).diagnostics
    inputs = {"action": ["tell", "rest", "(wait)"], "the_topic": [42]}
    assert shelf.run(client, inputs=inputs, steps=6).output == ["tell gave 42", "rest is done"]


ASMETAL_LIBRARY = """module Sums
import StandardLibrary
export *
signature:
  static twice: Integer -> Integer
definitions:
  function twice($x in Integer) = 2 * $x
"""


@pytest.mark.parametrize(
    ("main", "text", "tried"),
    [
        ("sums.casm", "CoreModule Sums\nuse Standard\nderived twice(x) = 2 * x\n", "main.casm"),
        ("Sums.asm", ASMETAL_LIBRARY, "main.asm"),
        ("whole.lip", "derived twice(x) = 2 * x\nrule Main = halt\n", "whole.lip"),
    ],
    ids=["CoreASM", "AsmetaL", "a whole model"],
)
def test_whatever_is_published_can_be_tried(shelf, main, text, tried):
    made = replace(package("a/b@1.0.0"), main=main, files={main: text})
    shelf.modules["a/b"] = {"1.0.0": made}
    interface = inspect(made, shelf.reach).interface
    assert "twice" in {item.name for item in interface.items}
    [(file, client)] = client_of(made, interface, "a/b@1").items()
    assert file == tried
    assert shelf.run(client, file=file).end in ("halted", "fixpoint")
