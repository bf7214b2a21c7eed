import pytest
from websockets.exceptions import ConnectionClosed

from tests.support.client import Project


def arrive(client, project, **at):
    tab = Project(client, project.id).tab()
    tab.send("here", at=at)
    tab.first = tab.expect("peers")
    return tab


def next_move(tab, of):
    while True:
        for peer in tab.expect("peers")["moved"]:
            if peer["id"] == of.first["you"]:
                return peer


def test_pages_hear_who_comes_moves_and_leaves(owner, people):
    project = owner.project({"main.lip": "a"})
    ada = people.add("Ada <b>", project=project, role="viewer")
    first = arrive(owner, project, file=project.files["main.lip"])
    second = arrive(ada, project)
    assert [peer["at"]["file"] for peer in second.first["moved"]] == [first.file]
    assert next_move(first, second)["person"] == {"id": ada.id, "name": "Ada <b>"}

    cursor = {"anchor": "AAECAA==", "head": "AAEDAA=="}
    second.send("here", at={"cursor": cursor}, person={"id": "0", "name": "Another"})
    moved = next_move(first, second)
    assert (moved["at"]["cursor"], moved["person"]["id"]) == (cursor, ada.id)

    second.socket.close()
    first.expect("peers", left=[second.first["you"]])


def test_nobody_hears_of_another_project(owner):
    arrive(owner, owner.project({"main.lip": "a"}))
    assert arrive(owner, owner.project({"main.lip": "a"})).first["moved"] == []


@pytest.mark.parametrize("head", ["A" * 100_000, "<b>", 7], ids=["long", "markup", "number"])
def test_a_bad_cursor_closes_that_connection_alone(owner, head):
    project = owner.project({"main.lip": "a"})
    good, bad = arrive(owner, project), arrive(owner, project)
    bad.send("here", at={"cursor": {"anchor": "AA==", "head": head}})
    with pytest.raises(ConnectionClosed):
        bad.expect("saved")
    good.expect("peers", left=[bad.first["you"]])
    assert good.type("b").saved().text == project.text()
