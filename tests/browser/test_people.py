"""Accounts, teams and sharing, as several people in their own browsers."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.tools import axe_violations
from tests.browser.workbench import Workbench
from tests.support.people import People
from tests.support.provider import Provider
from tests.support.server import Server

COUNTER = "function n initially 0\nagent A = n := n + 1\n"
MARKUP = "<img src=x onerror=alert(1)>"
PASSWORD = "correct horse battery"


@pytest.fixture
def people(owner):
    with People(owner.server) as people:
        yield people


def button(where, name):
    return where.get_by_role("button", name=name, exact=True)


def expect_heading(page, text):
    expect(page.get_by_role("heading", level=1)).to_have_text(text)


def choose(page, item):
    button(page, "Your account").click()
    page.get_by_role("menuitem", name=item).click()


def fill(page, submit, **texts):
    for label, text in texts.items():
        page.get_by_label(label.replace("_", " "), exact=True).fill(text)
    button(page, submit).click()


def hold_back_edits(page):
    """While the list that this gives has an item, the page's edits are lost on their way."""
    holding = []

    def relay(socket):
        server = socket.connect_to_server()
        socket.on_message(lambda text: (holding and '"edit"' in text) or server.send(text))

    page.route_web_socket(re.compile(r"/projects/\w+/socket"), relay)
    return holding


def test_a_right_is_revoked_while_its_holder_types(open_model, new_page, people):
    host, ada = open_model("// "), people.add(MARKUP)
    host.button("Share").click()
    fill(host.dialog, "Add", Add_someone=ada.handle)
    role = host.dialog.get_by_label(f"Role of {MARKUP}")
    expect(role).to_have_value("editor")
    assert axe_violations(host.page) == []

    page = new_page()
    holding = hold_back_edits(page)
    page.goto(people.link(ada))
    page.goto(host.page.url)
    typist = Workbench(page).ready()
    typist.insert("in time")
    host.expect_text("// in time")
    holding.append(True)
    page.keyboard.type(", too late")
    role.select_option("viewer")
    expect(typist.editor).to_have_attribute("aria-readonly", "true")
    holding.clear()
    page.evaluate("dispatchEvent(new Event('online'))")
    with page.expect_download() as download:
        typist.button("Download my text").click()
    assert download.value.path().read_text() == "// in time, too late"
    typist.button("Discard it").click()
    typist.expect_text("// in time")
    for key in ("x", "Backspace", "ControlOrMeta+z"):
        typist.editor.press(key)
    typist.expect_text("// in time")
    expect(typist.button("New file")).to_be_hidden()

    role.select_option("editor")
    expect(typist.button("New file")).to_be_visible()
    typist.insert(", again")
    host.expect_text("// in time, again")
    holding.append(True)
    page.keyboard.type(", lost")
    host.button(f"Remove {MARKUP}").click()
    expect_heading(page, "This project is not here")
    expect(typist.button("Download my text")).to_be_visible()
    assert host.project.text() == "// in time, again"


def test_a_share_link_opens_at_its_place_for_someone_with_no_account(open_model, new_page):
    host = open_model({"main.lip": COUNTER, "notes.md": "Look here."})
    host.step_to(3)
    host.button("Back").click()
    host.button("notes.md").click()
    host.button("Share").click()
    expect(host.dialog).to_contain_text("notes.md, Run 1, step 2")
    host.button("Create link").click()
    link = host.dialog.get_by_label("Viewer link").input_value()

    page = new_page()
    page.goto(link)
    guest = Workbench(page).ready()
    guest.expect_text("Look here.")
    guest.expect_step(2, 3)
    assert "#" not in page.url
    guest.step_to(5, first=3)
    guest.expect_value("n", "4 → 5")
    assert guest.address["run"] != host.address["run"]
    runs = host.project.client.ok("GET", f"{host.project.path}/runs")
    assert [run["step"] for run in runs] == [3]

    host.button("Revoke").click()
    button(host.page.get_by_role("dialog", name="Revoke this link?"), "Revoke").click()
    expect_heading(page, "This project is not here")
    page.goto(link)
    expect_heading(page, "That link no longer works")


def test_from_an_invitation_to_a_teams_project_and_through_the_bin(visit, new_page):
    admin = visit("/people")
    fill(admin, "Invite", Whom_it_is_for="Grace")
    page = new_page(color_scheme="dark")
    page.goto(admin.get_by_label("Invitation link").input_value())
    expect(page.get_by_text("Owner invites you")).to_be_visible()
    fill(page, "Create account", Name="Grâce H.", Password=PASSWORD)

    choose(page, "Teams")
    fill(page, "Create team", Name="<b>Navy</b>")
    expect_heading(page, "<b>Navy</b>")
    assert axe_violations(page) == []
    page.get_by_role("link", name="Lipari home").click()
    button(page, "New project").click()
    bench = Workbench(page).ready()
    bench.command("Transfer the project…")
    bench.button("Transfer").click()
    expect(page.get_by_text("now belongs to <b>Navy</b> (@b-navy-b)")).to_be_visible()

    bench.choose("main.lip", "Delete")
    bench.button("Delete").click()
    bench.button("Deleted files").click()
    bench.button("Restore main.lip").click()
    expect(bench.editor).to_contain_text("agent Counter")
    page.get_by_role("link", name="Lipari home").click()
    bench.choose("Untitled project", "Delete")
    bench.button("Delete").click()
    choose(page, "Bin")
    bench.button("Restore Untitled project").click()
    expect(page.get_by_text("The bin is empty")).to_be_visible()

    choose(page, "Account")
    fill(page, "Create token", What_it_is_for="CI")
    expect(page.get_by_label("New token", exact=True)).to_have_value(re.compile("^lipari_"))
    assert axe_violations(page) == []
    choose(page, "Sign out")
    expect_heading(page, "Sign in to Lipari")
    fill(page, "Sign in", Handle="grace-h", Password="forgotten")
    expect(page.get_by_role("alert")).to_have_text("The handle or the password is wrong.")

    admin.reload()
    Workbench(admin).choose("Grâce H.", "Make a password reset link")
    page.goto(admin.get_by_label("Reset link", exact=True).input_value())
    fill(page, "Set password and sign in", New_password=PASSWORD * 2)
    bench.choose("Untitled project", "Fork")
    bench.button("Fork").click()
    expect_heading(page, "Untitled project (fork)")


def test_single_sign_on_leads_back_to_where_one_was(new_page, tmp_path):
    with (
        Provider() as provider,
        Server(tmp_path / "data", **provider.settings, oidc_sign_up=True) as server,
    ):
        provider.vouch_for(name="Kim")
        page = new_page()
        page.goto(f"{server.url}/account")
        button(page, "Continue with Campus").click()
        expect(page.get_by_label("Name", exact=True)).to_have_value("Kim")
        expect(page.get_by_text("You can sign in with Campus.")).to_be_visible()


def test_a_guest_answers_a_shared_runs_question_in_their_own_copy(new_page, owner):
    project = owner.project({"main.lip": "monitored on : BOOLEAN\nrule Main = lamp := on\n"})
    run = project.start()
    run.send("step")
    run.until(status="asking")
    secret = owner.ok("POST", f"{project.path}/links", json={"role": "viewer"})["secret"]
    page = new_page()
    page.goto(f"{owner.server.url}/p/{project.id}?run={run.id}#share={secret}")
    button(page.get_by_role("form", name="Input"), "true").click()
    Workbench(page).expect_step(1)
    assert (run.info["step"], run.info["status"]) == (0, "asking")
    page.get_by_role("link", name="Lipari home").click()
    expect_heading(page, "Shared with you")
