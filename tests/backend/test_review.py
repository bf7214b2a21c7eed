import pytest

from tests.support.client import Project

MODEL = "function n initially 0\nagent A = n := n + 1\n"


def on_text(project):
    points = {"start": "AAECAA==", "end": "AAEDAA=="}
    return {"kind": "text", "file": project.files["main.lip"], "quote": "n", **points}


def start(client, project, text, anchor=None):
    body = {"anchor": anchor or on_text(project), "text": text}
    thread = client.ok("POST", f"{project.path}/threads", json=body)
    return f"{project.path}/threads/{thread['id']}"


def only_thread(client, project):
    (thread,) = client.ok("GET", f"{project.path}/threads")
    return thread


def news(client):
    """The new comments of each new thread. One that mentions the reader has a `!`."""
    return [
        [
            (each["text"] or each["kind"]) + "!" * each["mentions_me"]
            for each in entry["thread"]["comments"]
            if each["is_new"]
        ]
        for entry in client.ok("GET", "/inbox")
    ]


@pytest.fixture
def ada(people):
    return people.add("Ada")


@pytest.fixture
def project(ada):
    return ada.project({"main.lip": MODEL})


@pytest.fixture
def bob(people, project):
    return people.add("Bob", project=project, role="commenter")


def test_a_thread_from_comment_to_resolve_and_what_is_new_for_whom(people, ada, bob, project):
    viewer, outsider = people.add(project=project, role="viewer"), people.add()
    tab = project.tab()
    asked = f"<b>Why</b>, @{ada.handle.upper()}? Not `@{viewer.handle}` or @{outsider.handle}."
    thread = start(bob, project, asked)
    tab.expect("threads")
    assert [news(each) for each in (ada, bob, viewer, outsider)] == [
        [[f"{asked}!"]],
        [],
        [[asked]],
        [],
    ]

    ada.ok("PUT", f"{thread}/reading", json={"number": 99})
    assert news(ada) == []
    ada.ok("POST", f"{thread}/comments", json={"text": "Mended."})
    for _ in range(2):
        ada.ok("PATCH", thread, json={"is_resolved": True})
    assert (news(bob), news(viewer)) == ([["Mended.", "resolved"]], [])

    bob.ok("POST", f"{thread}/comments", json={"text": "Not quite."})
    assert news(ada) == [["reopened", "Not quite."]]
    assert not only_thread(viewer, project)["is_resolved"]


def test_only_its_author_changes_a_comment_and_an_owner_may_delete_it(ada, bob, project):
    ada.ok("POST", f"{start(bob, project, 'First')}/comments", json={"text": "Second"})
    bobs, adas = (
        f"{project.path}/comments/{each['id']}" for each in only_thread(ada, project)["comments"]
    )
    assert ada.patch(bobs, json={"text": "Forged"}).status_code == 403
    assert bob.delete(adas).status_code == 403
    bob.ok("PATCH", bobs, json={"text": f"@{ada.handle}"})
    assert news(ada) == [[f"@{ada.handle}!"]]
    assert only_thread(ada, project)["comments"][0]["is_edited"]
    ada.ok("DELETE", bobs)
    ada.ok("DELETE", adas)
    assert ada.ok("GET", f"{project.path}/threads") == []


def test_a_thread_on_a_private_run_shows_it_and_outlives_it(ada, bob, project):
    run = Project(bob, project.id).start()
    run.step()
    step = {"kind": "step", "run": run.id, "step": 1}
    for client, anchor in [(ada, step), (bob, step | {"step": 2})]:
        refused = client.post(f"{project.path}/threads", json={"anchor": anchor, "text": "?"})
        assert refused.status_code == 404
    start(bob, project, "Here", step)
    ada.ok("DELETE", run.path)
    assert only_thread(ada, project)["subject"] == "Run 1"


def test_nothing_is_reached_through_another_project(people, ada, project):
    thread = start(ada, project, "Secret")
    comment = only_thread(ada, project)["comments"][0]["id"]
    own = people.add().project({})
    elsewhere = thread.replace(project.id, own.id)
    body = {"text": "x", "is_resolved": True, "number": 1, "anchor": on_text(project)}
    for method, path in [
        ("POST", f"{own.path}/threads"),
        ("PATCH", elsewhere),
        ("PUT", f"{elsewhere}/reading"),
        ("POST", f"{elsewhere}/comments"),
        ("DELETE", f"{own.path}/comments/{comment}"),
    ]:
        assert own.client.request(method, path, json=body).status_code == 404, path


@pytest.mark.parametrize("text", ['" "', '"a\\u0000"', '"\\ud800"', f'"{"x" * 10_001}"'], ids=len)
def test_a_comment_that_is_no_text_is_refused(ada, project, text):
    answer = ada.post(
        f"{start(ada, project, 'Fine')}/comments",
        content=f'{{"text": {text}}}',
        headers={"Content-Type": "application/json"},
    )
    assert (answer.status_code, answer.json()["code"]) == (422, "invalid")


def test_too_many_comments_name_their_limit(serve):
    owner = serve(max_project_comments=1)
    project = owner.project({"main.lip": MODEL})
    thread = start(owner, project, "One")
    answer = owner.post(f"{thread}/comments", json={"text": "Two"})
    assert "LIPARI_MAX_PROJECT_COMMENTS" in answer.json()["message"]
    assert len(only_thread(owner, project)["comments"]) == 1
