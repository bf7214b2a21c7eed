from datetime import timedelta

import pytest
from sqlalchemy import select, update

from lipari_backend.storage.people import InvitationRow, SignInAttemptRow
from lipari_backend.storage.tables import AccountRow, new_id, now
from tests.support.client import Client, close_code

PASSWORD = "caf\u00e9 au lait, noir"


def invite(owner, **wanted):
    return owner.ok("POST", "/server/invitations", json={"note": "Ada", **wanted})["secret"]


def sign_up(client, **fields):
    usual = {"handle": f"p{new_id()}", "name": "Ada", "password": PASSWORD}
    return client.post("/entrance/sign-up", json=usual | fields)


def sign_in(client, handle, password=PASSWORD, **options):
    return client.post(
        "/entrance/sign-in", json={"handle": handle, "password": password}, **options
    )


def test_an_invitation_makes_one_account_in_its_team(owner, people, database):
    team = people.team(admin=owner)
    secret, ada, laptop = invite(owner, team=team.id), people.stranger(), people.stranger()
    assert sign_up(ada).status_code == 403
    assert ada.ok("POST", "/entrance/invitation", json={"secret": secret})["team"] == "Lab"
    assert "at least 10" in sign_up(ada, invitation=secret, password="short").text
    assert sign_up(ada, invitation=secret, handle=team.handle).status_code == 409
    assert sign_up(ada, invitation=secret, handle="@Ada-L").status_code == 204
    assert [each["id"] for each in ada.ok("GET", "/teams")] == [team.id]
    assert sign_up(laptop, invitation=secret).status_code == 410
    assert sign_in(laptop, "ADA-L", PASSWORD.replace("\u00e9", "e\u0301")).status_code == 204
    assert laptop.ok("GET", "/me") == ada.ok("GET", "/me")
    with database.reading() as session:
        stored = session.scalar(select(AccountRow.password_hash).filter_by(handle="ada-l"))
    assert stored.startswith("$argon2id$")


def test_an_invitation_that_is_withdrawn_or_old_admits_nobody(owner, stranger, database):
    withdrawn, old = invite(owner, note="Withdrawn"), invite(owner, note="Old")
    with database.writing() as session:
        session.execute(update(InvitationRow).filter_by(note="Old").values(expires_at=now()))
    waiting = {each["note"]: each for each in owner.ok("GET", "/server/people")["invitations"]}
    assert "Old" not in waiting
    owner.ok("DELETE", f"/server/invitations/{waiting['Withdrawn']['id']}")
    assert [sign_up(stranger, invitation=each).status_code for each in (withdrawn, old)] == [
        410
    ] * 2


def test_open_sign_up_and_the_limit_on_wrong_passwords(serve):
    server = serve(open_sign_up=True, max_failed_sign_ins=2).server
    with Client(server) as client:
        assert sign_up(client, handle="ada").status_code == 204
        unknown, wrong = sign_in(client, "nobody"), sign_in(client, "ada", "wrong")
        assert (unknown.status_code, unknown.text) == (401, wrong.text)
        assert sign_in(client, "ada").status_code == 204
        assert sign_in(client, "@Ada", "wrong").status_code == 401
        refused = sign_in(client, "ada")
        assert refused.status_code == 429 and "LIPARI_MAX_FAILED_SIGN_INS" in refused.text
        # A proxy on loopback names the address that it serves.
        assert sign_in(client, "ada", headers={"X-Forwarded-For": "127.0.0.2"}).status_code == 204


def test_wrong_passwords_are_forgiven_after_a_minute(people, stranger, database):
    handle = people.add().handle
    sign_in(stranger, handle)
    with database.writing() as session:
        source = session.scalar(
            select(SignInAttemptRow).order_by(SignInAttemptRow.created_at.desc())
        )
        session.add_all(SignInAttemptRow(source=source.source) for _ in range(9))
    assert sign_in(stranger, handle).status_code == 429
    with database.writing() as session:
        session.execute(update(SignInAttemptRow).values(created_at=now() - timedelta(seconds=61)))
    assert sign_in(stranger, handle).status_code == 401


@pytest.mark.parametrize("handle", ["a b", "a--b", "-a", "a/b", "é", "<b>", "a" * 33])
def test_a_handle_is_fit_for_an_address(people, handle):
    refused = people.add().patch("/me", json={"name": "Ada", "handle": handle})
    assert refused.status_code == 422 and "A handle is" in refused.text


def test_a_former_handle_passes_to_nobody_else(people):
    ada, bob = people.add("Ada"), people.add("Bob")
    assert ada.ok("PATCH", "/me", json={"name": "A", "handle": "countess"})["handle"] == "countess"
    assert bob.post("/teams", json={"name": "T", "handle": ada.handle}).status_code == 409
    assert [each["id"] for each in bob.ok("GET", "/people", params={"like": "@count"})] == [ada.id]
    assert bob.ok("GET", "/people", params={"like": "%"}) == []
    ada.ok("PATCH", "/me", json={"name": "A", "handle": ada.handle})


def test_signing_out_a_device_closes_its_connections_and_no_others(people):
    ada, phone = people.add(), people.stranger()
    phone.get(people.link(ada), headers={"User-Agent": "(iPhone; like Mac OS X) Safari/604.1"})
    project = ada.project({"main.lip": "a"})
    kept, lost = project.tab(), phone.connect(f"{project.path}/socket")
    account = ada.ok("GET", "/account")
    [other] = [each for each in account["devices"] if each["id"] != account["this_device"]]
    assert other["name"] == "Safari on iPhone"
    assert people.add().delete(f"/account/tokens/{other['id']}").status_code == 404
    ada.ok("DELETE", f"/account/tokens/{other['id']}")
    assert close_code(lost) == 4401
    kept.type("b").saved()
    ada.ok("POST", "/sign-out")
    assert close_code(kept.socket) == 4401 and not ada.cookies


def test_signing_in_as_someone_else_closes_the_former_persons_connections(people):
    shared = people.add("Ada")
    tab = shared.project({"main.lip": ""}).tab()
    shared.get(people.link(people.add("Bob")))
    assert close_code(tab.socket) == 4401


def test_an_api_token_is_shown_once_and_works_until_it_is_revoked(people):
    ada, program = people.add(), people.stranger()
    secret = ada.ok("POST", "/account/tokens", json={"name": "CI", "days": 7})["secret"]
    program.headers["Authorization"] = f"Bearer {secret}"
    tab = program.project({"main.lip": "a"}).tab()
    assert program.patch("/me", json={"name": "Ada", "handle": "stolen"}).status_code == 403
    listing = ada.get("/account")
    [token] = listing.json()["api_tokens"]
    assert token["used_at"] and token["expires_at"] and secret not in listing.text
    ada.ok("DELETE", f"/account/tokens/{token['id']}")
    assert close_code(tab.socket) == 4401 and program.get("/me").status_code == 401


def test_a_new_password_needs_the_old_one_and_signs_out_the_other_devices(people):
    ada, laptop = people.add(), people.stranger()
    ada.ok("PUT", "/account/password", json={"password": PASSWORD})
    sign_in(laptop, ada.handle)
    change = {"password": "another long one"}
    assert ada.put("/account/password", json=change).status_code == 401
    assert laptop.get("/me").status_code == 200
    ada.ok("PUT", "/account/password", json=change | {"current": PASSWORD})
    assert (ada.get("/me").status_code, laptop.get("/me").status_code) == (200, 401)


def test_a_reset_works_once_and_closes_every_other_way_in(owner, people):
    ada, laptop = people.add(), people.stranger()
    program, tab = people.program(ada), ada.project({"main.lip": ""}).tab()
    link = owner.ok("POST", f"/server/people/{ada.id}/reset")
    assert laptop.ok("POST", "/entrance/reset", json=link)["handle"] == ada.handle
    assert ada.get("/me").status_code == 200
    laptop.ok("PUT", "/entrance/reset", json=link | {"password": PASSWORD})
    assert laptop.ok("GET", "/me")["person"]["id"] == ada.id
    assert close_code(tab.socket) == 4401 and program.get("/me").status_code == 401
    assert laptop.put("/entrance/reset", json=link | {"password": PASSWORD}).status_code == 410
    assert sign_in(ada, ada.handle).status_code == 204


def test_a_suspended_person_is_out_until_they_are_let_in_again(owner, people):
    ada = people.add()
    ada.ok("PUT", "/account/password", json={"password": PASSWORD})
    tab = ada.project({"main.lip": ""}).tab()
    owner.ok("PATCH", f"/server/people/{ada.id}", json={"is_suspended": True})
    assert close_code(tab.socket) == 4401 and sign_in(ada, ada.handle).status_code == 403
    owner.ok("PATCH", f"/server/people/{ada.id}", json={"is_suspended": False})
    assert sign_in(ada, ada.handle).status_code == 204 and len(ada.ok("GET", "/projects")) == 1
    self = owner.ok("GET", "/me")["person"]["id"]
    assert owner.patch(f"/server/people/{self}", json={"is_suspended": True}).status_code == 409


@pytest.mark.parametrize("field", ["handle", "password"])
@pytest.mark.parametrize("junk", ['"\\ud800"', '"\\u0000"', "null", f'"{"x" * 2000}"'], ids=len)
def test_junk_at_the_entrance_is_refused_in_a_sentence(stranger, field, junk):
    body = f'{{"handle": "a", "password": "b", "{field}": {junk}}}'
    headers = {"Content-Type": "application/json"}
    refused = stranger.post("/entrance/sign-in", content=body, headers=headers)
    blamed = "body" if "ud800" in junk else field
    assert refused.status_code == 422 and f"The {blamed} is not right" in refused.text
