MODEL = """\
function mode initially Idle
rule Main =
  if mode = Idle and "😀" ≠ "" then mode := Busy
  if mode = Busy then mode := Idle
"""
SERVICE = """\
module Echo with
  entry echo(words) into reply
  do accept echo(words) do reply := words
rule Main =
  do stepwise
    cave := fetch from Echo
    request cave to echo("Hi") into heard
"""


def address(project, tail=""):
    return f"/projects/{project.id}/files/{project.files['main.lip']}/diagram{tail}"


def states(drawn):
    return [node["label"] for node in drawn["diagram"]["nodes"] if node["kind"] == "state"]


def test_the_saved_text_is_drawn_unless_the_one_on_the_screen_is_sent(owner):
    path = address(owner.project({"main.lip": MODEL}))
    drawn = owner.ok("POST", path, json={"diagram": "control:gone"})
    assert [choice["title"] for choice in drawn["choices"]] == ["Control states of mode"]
    assert states(drawn) == ["Idle", "Busy"]
    typed = owner.ok("POST", path, json={"texts": {"main.lip": MODEL.replace("Busy", "Up")}})
    assert states(typed) == ["Idle", "Up"]
    broken = owner.ok("POST", path, json={"texts": {"main.lip": MODEL + "  if"}})
    assert (broken["diagram"], broken["place"]["line"]) == (None, 5)
    assert broken["trouble"].startswith("Expected")


def test_an_edit_comes_back_as_replacements_or_as_a_refusal(owner):
    project = owner.project({"main.lip": MODEL})

    def edit(**fields):
        body = {"diagram": "control:mode", "edit": fields}
        return owner.ok("POST", address(project, "/edit"), json=body)

    renamed = edit(type="rename-state", state="state:Busy", name="Up")
    places = [(each["place"]["line"], each["place"]["column"]) for each in renamed["replacements"]]
    assert places == [(3, 44), (4, 13)]
    assert renamed["texts"] == {"main.lip": MODEL}
    assert project.text() == MODEL
    refused = edit(type="add-state", name="Idle")
    assert (refused["replacements"], refused["refusal"]) == ([], "There is a state `Idle` already.")


def test_a_viewer_may_see_a_diagram_but_not_edit_it_and_a_stranger_neither(owner, person):
    project = owner.project({"main.lip": MODEL})
    viewer, stranger = person(project, "viewer"), person()
    body = {"diagram": "control:mode", "edit": {"type": "add-state", "name": "Off"}}
    marks = f"/runs/{project.start().id}/steps/0/marks"
    assert viewer.post(address(project), json={}).status_code == 200
    assert viewer.post(address(project, "/edit"), json=body).status_code == 403
    assert stranger.post(address(project), json={}).status_code == 404
    assert stranger.post(marks, json={}).status_code == 404


def test_a_run_marks_its_diagram_and_gives_its_messages(owner):
    run = owner.run(MODEL)
    run.step(5)
    path = f"/runs/{run.id}/steps/5/marks"
    marks = owner.ok("POST", path, json={"diagram": "control:mode"})
    assert marks["present"] == {"state:Busy": []}
    assert sorted(marks["counts"].values()) == [2, 3]
    assert owner.ok("POST", path, json={"diagram": "control:gone"})["present"] == {}
    assert owner.post(f"/runs/{run.id}/steps/6/marks", json={}).status_code == 404

    run = owner.run(SERVICE)
    run.step(4)
    edges = owner.ok("GET", f"/runs/{run.id}/steps/4/sequence")["diagram"]["edges"]
    assert [edge["label"] for edge in edges] == ['echo("Hi")', "accept echo", '"Hi"']
