import base64
import json

import pytest

from tests.support.people import People
from tests.support.provider import Provider, new_key
from tests.support.server import Server


@pytest.fixture(scope="module")
def provider():
    with Provider() as provider:
        yield provider


@pytest.fixture(scope="module")
def people(provider, tmp_path_factory):
    data = tmp_path_factory.mktemp("provided") / "data"
    with Server(data, **provider.settings) as server, People(server) as people:
        people.owner = people.stranger().sign_in()
        yield people
    assert "Traceback" not in server.log


@pytest.fixture
def invitation(people):
    return people.owner.ok("POST", "/server/invitations", json={"note": "Someone"})["secret"]


def callback(client, route="/entrance/provider", **wanted):
    return client.get(client.ok("POST", route, json=wanted)["url"]).headers["location"]


def there_and_back(client, route="/entrance/provider", **wanted):
    return client.get(callback(client, route, **wanted)).headers["location"]


def who(client):
    return client.ok("GET", "/me")["person"]


def test_someone_new_needs_an_invitation_and_is_then_known_by_subject(people, provider, invitation):
    provider.vouch_for(sub="42", name="Zoë\n<b>", preferred_username="Zoë.K@campus.test")
    first, second = people.stranger(), people.stranger()
    assert there_and_back(first) == "/welcome?failed=forbidden"
    assert there_and_back(first, invitation=invitation, next="/p/1?step=2") == "/p/1?step=2"
    assert (who(first)["name"], who(first)["handle"]) == ("Zoë<b>", "zoe-k")
    provider.vouch_for(sub="42", name="Renamed")
    assert there_and_back(second) == "/"
    assert who(second) == who(first)
    assert second.delete("/account/provider").status_code == 409


def test_a_matching_name_does_not_lead_into_an_account(people, provider, invitation):
    provider.vouch_for(preferred_username="owner", email="owner@campus.test")
    there_and_back(client := people.stranger(), invitation=invitation)
    assert (who(client)["handle"], who(client)["owns_server"]) == ("owner-2", False)


def test_everyone_whom_the_provider_knows_may_join_where_that_is_set(serve, provider):
    owner = serve(**provider.settings, oidc_sign_up=True)
    owner.cookies.clear()
    provider.vouch_for(email="kim@campus.test")
    assert there_and_back(owner) == "/"
    assert who(owner)["handle"] == "kim"


@pytest.mark.parametrize(
    "flaw",
    [
        {"key": new_key()},
        {"iss": "https://another.test"},
        {"aud": "another", "azp": "lipari-tests"},
        {"nonce": "another"},
        {"exp": 1},
        {"sub": ""},
    ],
    ids=lambda flaw: next(iter(flaw)),
)
def test_a_flawed_token_signs_nobody_in(people, provider, invitation, flaw):
    provider.vouch_for(**flaw)
    client = people.stranger()
    assert there_and_back(client, invitation=invitation) == "/welcome?failed=unavailable"
    assert client.get("/me").status_code == 401


def test_only_the_browser_that_set_out_can_come_back(people, provider, invitation):
    provider.vouch_for()
    address, other = callback(people.stranger(), invitation=invitation), people.stranger()
    assert other.get(address).headers["location"] == "/welcome?failed=invalid"
    callback(other, invitation=invitation)
    assert other.get(address).headers["location"] == "/welcome?failed=invalid"


@pytest.mark.parametrize(
    "address", ["//elsewhere.test", "/\\elsewhere.test", "/\t/elsewhere.test", "x"]
)
def test_the_way_back_stays_on_this_server(people, address):
    assert people.stranger().post("/entrance/provider", json={"next": address}).status_code == 422


def test_an_account_is_connected_once_and_only_at_its_own_wish(people, provider):
    ada, bob, laptop = people.add("Ada"), people.add("Bob"), people.stranger()
    provider.vouch_for()
    address = callback(ada, "/account/provider")
    [(name, visit)] = [each for each in ada.cookies.items() if each[0].endswith("-provider")]
    assert json.loads(base64.urlsafe_b64decode(visit.strip('"')))["connects"]
    planted = {"Cookie": "; ".join(map("=".join, [*bob.cookies.items(), (name, visit)]))}
    assert bob.get(address, headers=planted).headers["location"] == "/welcome?failed=invalid"
    assert there_and_back(ada, "/account/provider") == "/account"
    assert there_and_back(bob, "/account/provider") == "/welcome?failed=conflict"
    there_and_back(laptop)
    assert who(laptop)["id"] == ada.id
