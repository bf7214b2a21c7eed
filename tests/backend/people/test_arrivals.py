"""The caps on guests and sign-ups, and what the database knows of a share link."""

from datetime import timedelta

from sqlalchemy import select, update

from lipari_backend.storage.people import ArrivalRow
from lipari_backend.storage.tables import Table, now
from tests.support.people import People


def arrive(client, secret, address="192.0.2.1"):
    headers = {"X-Forwarded-For": address}
    return client.post("/entrance/share-link", json={"secret": secret}, headers=headers)


def sign_up(client, handle, address, invitation=None):
    body = {"handle": handle, "name": handle, "password": "long enough", "invitation": invitation}
    return client.post("/entrance/sign-up", json=body, headers={"X-Forwarded-For": address})


def setting_named(response):
    return response.status_code, response.json()["message"].partition("(")[2].partition(")")[0]


def new_link(project):
    return project.client.ok("POST", f"{project.path}/links", json={"role": "viewer"})


def test_a_link_can_be_copied_again_although_the_database_holds_none_of_its_secrets(people):
    ada = people.add()
    project = ada.project({})
    link = new_link(project)

    def copied_by(client):
        [shown] = client.ok("GET", f"{project.path}/sharing")["links"]
        return shown["secret"]

    assert copied_by(ada) == link["secret"]
    guest = people.stranger()
    assert arrive(guest, link["secret"]).is_success
    secrets = {link["secret"], copied_by(guest), copied_by(people.program(ada))}
    assert [arrive(people.stranger(), each).status_code for each in secrets] == [204] * 3
    with people.database.reading() as session:
        stored = repr(
            [session.execute(select(each)).all() for each in Table.metadata.sorted_tables]
        )
    assert link["id"] in stored and not any(each in stored for each in secrets)

    ada.ok("DELETE", f"{project.path}/links/{link['id']}")
    assert [arrive(people.stranger(), each).status_code for each in secrets] == [410] * 3


def test_guests_and_sign_ups_come_in_up_to_each_cap_and_no_further(serve):
    owner = serve(open_sign_up=True, max_link_guests=2, max_arrivals=3, max_accounts=4)
    with People(owner.server) as people:
        project = owner.project({})
        first, second = (new_link(project)["secret"] for _ in range(2))
        guests = [people.stranger() for _ in range(3)]
        assert [arrive(each, first).status_code for each in guests[:2]] == [204, 204]
        assert setting_named(arrive(guests[2], first)) == (413, "LIPARI_MAX_LINK_GUESTS")
        assert arrive(guests[0], first).is_success and arrive(people.add(), first).is_success

        assert sign_up(people.stranger(), "third", "192.0.2.1").is_success
        too_many = (429, "LIPARI_MAX_ARRIVALS")
        assert setting_named(arrive(guests[2], second)) == too_many
        assert setting_named(sign_up(guests[2], "fourth", "::ffff:192.0.2.1")) == too_many
        with people.database.writing() as session:
            session.execute(update(ArrivalRow).values(created_at=now() - timedelta(minutes=61)))
        assert arrive(guests[2], second).is_success

        for number in range(3):
            link = new_link(project)["secret"]
            assert arrive(people.stranger(), link, f"2001:db8::{number}").is_success
        assert setting_named(arrive(people.stranger(), link, "2001:db8::f")) == too_many

        assert sign_up(people.stranger(), "fourth", "2001:db8:1::1").is_success
        full = sign_up(people.stranger(), "fifth", "192.0.2.2")
        assert setting_named(full) == (413, "LIPARI_MAX_ACCOUNTS")
        invitation = owner.ok("POST", "/server/invitations", json={"note": "Fifth"})["secret"]
        assert sign_up(people.stranger(), "fifth", "2001:db8::f", invitation).is_success
