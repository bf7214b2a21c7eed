"""Two and three people, each in a browser of their own."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.tools import axe_violations
from tests.browser.workbench import Workbench
from tests.support.people import People
from tests.support.server import eventually

MODEL = """function mode initially Idle
function tries initially 0
agent Terminal =
  tries := tries + 1
  if mode = Idle then mode := Asking
  if mode = Asking then mode := Idle
"""
HTML = "<img src=x onerror=alert(1)>"


@pytest.fixture
def company(request, new_page):
    """Opens one project of Ada's for her, and for others in the roles given by their names."""
    if "own_server" in request.fixturenames:
        server = request.getfixturevalue("own_server")
    else:
        server = request.getfixturevalue("owner").server
    with People(server) as people:

        def gather(files, roles):
            ada = people.add("Ada")
            project = ada.project(files)
            others = [people.add(name, project=project, role=role) for name, role in roles.items()]
            benches = []
            for person in (ada, *others):
                page = new_page()
                cookies = [{"name": name, "value": value} for name, value in person.cookies.items()]
                page.context.add_cookies([cookie | {"url": server.url} for cookie in cookies])
                page.goto(f"{server.url}/p/{project.id}")
                benches.append(Workbench(page, project))
            return [bench.ready() for bench in benches]

        yield gather


def thread_of(bench):
    return bench.page.get_by_role("dialog", name=re.compile("thread", re.IGNORECASE))


def say(bench, text):
    thread_of(bench).get_by_role("textbox").fill(text)
    bench.page.keyboard.press("ControlOrMeta+Enter")
    expect(thread_of(bench).get_by_role("listitem").last).to_be_visible()
    expect(thread_of(bench).get_by_role("textbox", name="Reply")).to_have_value("")


def test_three_type_at_one_place_see_each_other_and_follow(company):
    files = {"main.lip": "// ∈\n", "notes.txt": "\n" * 200 + "far down"}
    ada, bob, cy = benches = company(files, {"Bob": "editor", HTML: "editor"})
    for bench in benches:
        bench.editor.press("ControlOrMeta+End")
    for keys in zip("abcd", "1234", "WXYZ", strict=True):
        for bench, key in zip(benches, keys, strict=True):
            bench.page.keyboard.press(key)
    for bench in benches:
        bench.expect_saved()
    text = ada.project.text()
    for bench, own in zip(benches, ("abcd", "1234", "WXYZ"), strict=True):
        bench.expect_text(text)
        assert "".join(letter for letter in text if letter in own) == own
    expect(ada.page.locator(".peer-caret", has_text=HTML)).to_be_attached()
    bob.page.keyboard.press("ControlOrMeta+a")
    expect(ada.page.locator(".peer-selection").first).to_be_visible()
    for _ in range(4):
        bob.page.keyboard.press("ControlOrMeta+z")
    cy.expect_text(re.sub(r"\d", "", text))

    ada.button("Follow Bob, in main.lip").click()
    bob.button("notes.txt").click()
    bob.insert("!")
    expect(ada.page.get_by_text("far down!")).to_be_in_viewport()
    expect(cy.sidebar.get_by_role("img", name=re.compile("are here"))).to_be_visible()
    assert axe_violations(ada.page) == []
    ada.button("main.lip").click()
    expect(ada.status("Following")).to_be_hidden()

    cy.choose("notes.txt", "Rename")
    cy.fill_dialog("renamed.txt")
    expect(bob.page.get_by_role("textbox", name="Text of renamed.txt")).to_be_focused()
    bob.page.keyboard.type("?")
    bob.expect_saved()
    assert ada.project.text("renamed.txt").endswith("far down!?")
    bob.page.close()
    expect(ada.page.get_by_role("button", name="Follow Bob")).to_be_hidden()


def test_offline_edits_merge_across_a_restart_and_a_closed_tab(own_server, company):
    ada, bob = company({"main.lip": "// one", "notes.txt": "note"}, {"Bob": "editor"})
    bob.button("notes.txt").click()
    bob.expect_text("note")
    own_server.kill()
    ada.insert("// Ada\n", at="Home")
    bob.insert(" of Bob's")
    bob.button("main.lip").click()
    bob.insert("\n// Bob")
    for bench in (ada, bob):
        expect(bench.status("Saving")).to_have_text("Offline, not saved")
    address, browser = bob.page.url, bob.page.context
    bob.page.close()

    own_server.start()
    ada.expect_saved()
    ada.project.client.ok("DELETE", f"{ada.project.path}/files", params={"path": "notes.txt"})
    bob = Workbench(browser.new_page())
    bob.page.goto(address)
    for bench in (ada, bob):
        bench.expect_text("// Ada\n// one\n// Bob")
    bob.expect_saved()
    expect(bob.status("Edits not saved")).to_contain_text("notes.txt")
    bob.page.reload()
    with bob.page.expect_download() as download:
        bob.button("Download my text").click()
    assert download.value.path().read_text() == "note of Bob's"


def test_a_review_from_comment_to_resolve(company):
    ada, bob = company({"main.lip": MODEL}, {"Bob": "commenter"})
    project_address = ada.page.url
    bob.page.locator(".cm-line", has_text="tries + 1").click()
    bob.page.keyboard.press("ControlOrMeta+Alt+m")
    field = thread_of(bob).get_by_role("textbox")
    expect(field).to_be_focused()
    field.press_sequentially("@Ad")
    thread_of(bob).get_by_role("option", name="Ada").click()
    say(bob, f"{field.input_value()}nothing resets `tries`. {HTML}")
    expect(ada.page.get_by_role("region", name="Notifications")).to_contain_text("Bob mentioned")

    ada.insert("// 😀\n\n", at="Home")
    expect(thread_of(bob)).to_contain_text("main.lip, line 6")
    expect(bob.page.locator(".commented")).to_have_text("tries := tries + 1")
    ada.expect_saved()
    ada.page.goto(project_address.partition("/p/")[0])
    ada.page.get_by_role("region", name="New for you").get_by_role("link").click()
    expect(thread_of(ada)).to_contain_text(f"nothing resets tries. {HTML}")
    assert axe_violations(ada.page) == []
    say(ada, "On purpose.")
    expect(thread_of(bob)).to_contain_text("On purpose.")
    bob.page.keyboard.press("Escape")
    ada.button("Resolve").click()
    expect(bob.page.locator(".commented")).to_have_count(0)

    bob.step_to(2)
    bob.button("Comment on this step").click()
    say(bob, "Compare run 1, step 1.")
    bob.page.keyboard.press("Escape")
    bob.page.locator(".kind-state", has_text="Asking").click()
    bob.button("Comment on this node").click()
    say(bob, "Who asks?")

    comments = ada.panel("Comments")
    comments.get_by_role("button", name="New for me 2").click()
    comments.get_by_role("button", name="Run 1, step 2").click()
    ada.expect_step(2)
    ada.button("run 1, step 1").click()
    ada.expect_step(1, 2)
    ada.page.keyboard.press("Escape")
    expect(ada.page.get_by_role("button", name=re.compile("Asking.*a comment"))).to_be_visible()
    comments.get_by_role("button", name="node Asking").click()
    expect(thread_of(ada)).to_contain_text("Who asks?")
    expect(comments.get_by_role("button", name="New for me 0")).to_be_visible()
    expect(comments.get_by_role("button", name="Resolved 1")).to_be_visible()


def test_a_version_is_named_compared_and_restored_under_anothers_eyes(company):
    ada, bob = company({"main.lip": MODEL}, {"Bob": "editor"})
    ada.command("Name this version")
    ada.fill_dialog("Reviewed")
    expect(ada.dialog).to_be_hidden()
    bob.insert("// a detour")
    bob.expect_saved()

    ada.button("Versions").click()
    listed = ada.page.get_by_role("list", name="Versions")
    expect(listed.get_by_role("button", name="The present")).to_contain_text("Bob")
    expect(ada.dialog.locator(".cm-merge-b .cm-changedText")).to_have_text("// a detour")
    assert axe_violations(ada.page) == []
    listed.get_by_role("button", name="Reviewed").click()
    ada.button("Restore all").click()
    ada.button("Restore").click()
    bob.expect_text(MODEL)

    bob.button("Versions").click()
    expect(bob.dialog).to_contain_text("Restored Reviewed")
    expect(bob.dialog.locator(".cm-merge-a .cm-changedText")).to_have_text("// a detour")


def test_a_shared_run(company):
    ada, bob, vi = benches = company({"main.lip": MODEL}, {"Bob": "editor", "Vi": "commenter"})
    ada.step_to(2)
    ada.button("Invite others into this run").click()
    expect(ada.dialog.get_by_role("checkbox", checked=True)).to_have_count(2)
    ada.button("Invite").click()
    for guest in (bob, vi):
        guest.button("Join").click()
        guest.expect_step(2)
    ada.step_to(4, first=3)
    ada.button("Back").click()
    for bench in benches:
        bench.expect_step(3, 4)

    bob.button("Back").click()
    ada.button("Step").click()
    vi.expect_step(4)
    expect(bob.status("Shared run")).to_contain_text("Ada is at the last step")
    bob.expect_step(2, 4)
    bob.button("Come back").click()
    bob.expect_step(4)
    bob.button("Step").click()
    expect(bob.page.get_by_text("Ada has control of this run.")).to_be_visible()
    assert axe_violations(bob.page) == []

    vi.button("Ask for control").click()
    ada.button("Give control to Vi").click()
    expect(vi.status("Shared run")).to_contain_text("You have control")
    vi.step_to(5, first=5)
    ada.expect_step(5)
    vi.button("Restart").click()
    for bench in benches:
        bench.expect_step(0)
    bob.button("Leave").click()
    expect(bob.status("Position")).to_have_text("No run yet")
    expect(bob.status("Invitation")).to_be_hidden()
    ada.button("Take control").click()
    ada.button("Stop sharing").click()
    expect(vi.status("Shared run")).to_be_hidden()


def test_a_comment_that_is_typed_before_its_form_has_loaded_leaves_the_text_alone(open_model):
    text, held = "rule Main = skip", []
    bench = open_model(text)
    bench.page.route("**/ThreadPopover-*.js", lambda route: held.append(route))
    bench.editor.press("ControlOrMeta+a")
    with bench.page.expect_request("**/ThreadPopover-*.js"):
        bench.editor.press("ControlOrMeta+Alt+m")
    expect(bench.page.get_by_role("textbox", name="Comment")).to_be_focused()
    bench.page.keyboard.type("Why ")
    eventually(lambda: bench.page.title() and held)[0].continue_()
    field = thread_of(bench).get_by_role("textbox")
    expect(field).to_be_focused()
    bench.page.keyboard.type("not?")
    expect(field).to_have_value("Why not?")
    bench.page.keyboard.press("Escape")
    expect(bench.editor).to_be_focused()
    bench.expect_text(text)
