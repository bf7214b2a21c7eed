"""Sharing a module in the page, and using it from a project, a terminal and another server."""

import re
import subprocess

from playwright.sync_api import expect

from tests.browser.tools import axe_violations
from tests.browser.workbench import Workbench
from tests.support.client import Client, Project
from tests.support.people import People
from tests.support.server import LIPARI, PATIENCE, Server, environment

README = "# Planner\n\n<img src=x onerror=alert(1)> [Click](javascript:alert(1)) **plans**"
CHEAPEST = "[Plan, 60, {database->Salina, web->Panarea}]"


def client_of(address):
    return f"""\
rule Main =
  seq
    planner := fetch from "{address}"
    let shop = [App, {{"web" -> "compute", "database" -> "database"}}, 99.5, 90] in
      request planner to plan(shop, {{}}) into plans
    print head(plans)
    halt
"""


def open_as(people, person, new_page, address):
    page = new_page()
    page.goto(people.link(person))
    page.goto(people.server.url + address)
    return page


def at_a_terminal(folder, text, **settings):
    folder.mkdir()
    (folder / "main.lip").write_text(text, "utf-8")
    variables = environment(cache=folder / "cache", config=folder / "config", **settings)
    return subprocess.run(
        [LIPARI, "run", folder / "main.lip"],
        env=variables | {"no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )


def test_one_team_publishes_the_planner_and_others_use_it(owner, new_page, tmp_path):
    url = owner.server.url
    with People(owner.server) as people:
        ada, bob, eve = map(people.add, ("Ada", "Bob", "Eve"))
        lab, shop = people.team("SeaClouds", admin=ada), people.team("Shop", admin=bob)
        name = f"{lab.handle}/planner"
        source = Project(ada, ada.ok("POST", "/projects", json={"example": "seaclouds"})["id"])
        address = f"/p/{source.id}?file={source.files['planner.lip']}"
        hers = Workbench(open_as(people, ada, new_page, address)).ready()
        hers.button("Publish this file").click()
        hers.dialog.get_by_label("Scope").select_option(lab.handle)
        hers.dialog.get_by_label("Description").fill("Plans a deployment over several clouds")
        hers.dialog.get_by_label("Licence").fill("MIT")
        hers.dialog.get_by_label("README").fill(README)
        hers.dialog.get_by_label("Teams that may read it").fill(shop.handle)
        assert axe_violations(hers.page) == []
        hers.button("Review").click()
        expect(hers.dialog).to_contain_text("entry plan(application, cloudsToAvoid) into plans")
        expect(hers.dialog).to_contain_text("discoverer.lip")
        expect(hers.dialog).not_to_contain_text("client.lip")
        hers.button("Publish").click()
        expect(hers.dialog).to_contain_text(f'fetch from "{name}@1"')

        # The other team completes its address, and runs it in the page and at a terminal.
        own = bob.project({"main.lip": client_of("")})
        his = Workbench(open_as(people, bob, new_page, f"/p/{own.id}")).ready()
        his.editor.get_by_text("planner :=").click()
        for key in ("End", "ArrowLeft"):
            his.page.keyboard.press(key)
        his.page.keyboard.type("deploym")
        option = his.page.get_by_role("option", name=f"{name}@1")
        expect(option).to_be_visible()
        option.click()
        his.expect_text(client_of(f"{name}@1"))
        expect(his.sidebar.get_by_role("link", name=name)).to_contain_text("1.0.0")
        his.run_to_the_end()
        expect(his.panel("Output")).to_contain_text(CHEAPEST)
        text = client_of(f"{url}/m/{name}@1")
        done = at_a_terminal(tmp_path / "bob", text, registry=url, token=people.token(bob))
        assert done.stdout == f"{CHEAPEST}\n"

        # A stranger cannot, and neither can another server, until it is public.
        done = at_a_terminal(tmp_path / "eve", text, registry=url, token=people.token(eve))
        assert (done.returncode, "or you may not read it" in done.stderr) == (2, True)
        assert eve.ok("GET", "/modules", params={"q": "planner"})["total"] == 0
        allowed = url.removeprefix("http://")
        with Server(tmp_path / "far", fetch_allowed_hosts=allowed) as far, Client(far) as afar:
            distant = afar.sign_in().project({"main.lip": text})
            assert "or you may not read it" in distant.analysis()["problems"][0]["message"]
            hers.dialog.get_by_role("link", name="Go to its page").click()
            hers.button("Change the readers").click()
            hers.dialog.get_by_label("Public").check()
            hers.button("Save").click()
            expect(hers.page.get_by_role("region", name="Readers")).to_contain_text("Public")
            run = distant.start()
            assert run.finish()["end"] == "halted"
            assert [line["text"] for line in run.output()["lines"]] == [CHEAPEST]

        # A changed entry needs a major version. The locked project moves only when it is updated.
        hers.page.goto(url + address)
        planner, entry = source.text("planner.lip"), "  entry plan("
        tab = source.tab("planner.lip")
        tab.type("  entry ping\n", at=len(planner[: planner.index(entry)].encode())).saved()
        hers.ready().button("Publish this file").click()
        expect(hers.dialog.get_by_label("Licence")).to_have_value("MIT")
        hers.button("Review").click()
        expect(hers.dialog).to_contain_text(f"Publish {name}@1.1.0?")
        hers.button("Publish").click()
        hers.button("Close").click()
        tab.type("pong", at=tab.text.encode().index(b"ping"), deleting=4).saved()
        hers.button("Publish this file").click()
        hers.dialog.get_by_label("Version").fill("1.2.0")
        hers.button("Review").click()
        expect(hers.dialog.get_by_role("alert")).to_contain_text("removed entry ping")
        hers.button("Make it 2.0.0").click()
        hers.button("Publish").click()
        hers.dialog.get_by_role("link", name="Go to its page").click()

        his.page.reload()
        expect(his.sidebar).to_contain_text("1.1.0 is available")
        his.button("Update the modules").click()
        expect(his.dialog).to_contain_text("+  entry ping")
        assert '"1.0.0"' in own.text("lipari.lock")
        his.button("Update").click()
        expect(his.sidebar.get_by_role("link", name=name)).to_contain_text("1.1.0")

        hers.panel("Versions")
        hers.choose("1.0.0", "Yank")
        hers.button("Yank").click()
        hers.button("Changes since 1.1.0").click()
        versions = hers.page.get_by_role("list", name="Versions")
        expect(versions).to_contain_text(re.compile("removed entry ping.*1.0.0Yanked"))
        assert axe_violations(hers.page) == []

    # Signed out, a public module's address is its page, and its README stays text.
    visitor = Workbench(new_page(permissions=["clipboard-read", "clipboard-write"]))
    visitor.page.goto(f"{url}/m/{name}@1")
    readme = visitor.page.get_by_role("article")
    expect(readme).to_have_text("Planner <img src=x onerror=alert(1)> Click plans")
    expect(readme.locator("img, a")).to_have_count(0)
    visitor.button("Copy the line").click()
    assert visitor.page.evaluate("navigator.clipboard.readText()") == f'fetch from "{name}@1"'
    expect(visitor.panel("Diagram")).to_contain_text("getOfferings into offerings")
    visitor.panel("Source").get_by_role("button", name="types.lip").click()
    expect(visitor.page.get_by_role("textbox")).to_contain_text("data Offering")


def test_a_standard_module_is_found_by_an_entry_and_tried(visit):
    bench = Workbench(visit())
    bench.page.get_by_role("link", name="Modules", exact=True).click()
    bench.page.get_by_role("searchbox").fill("tryAcquire")
    expect(bench.page.get_by_role("search")).to_have_text("1 module")
    assert axe_violations(bench.page) == []
    bench.page.get_by_role("link", name="std/semaphore").click()
    expect(bench.page.get_by_role("article")).to_contain_text("Takes a permit")
    assert axe_violations(bench.page) == []
    bench.button("Try it in a new project").click()
    bench.ready().run_to_the_end()
    expect(bench.panel("Output")).to_contain_text("Four visits, one at a time")


def test_the_debugger_steps_into_a_fetched_module_which_cannot_be_edited(open_model):
    request = 'asynch request (fetch from "std/stack@1") to push(7) in pushed'
    bench = open_model(f"rule Main =\n  {request}\n  program(self) := undef\n")
    bench.step_to(1)
    bench.command("Step into")
    expect(bench.status("Frozen text")).to_contain_text("registry://std/stack@1.0.0/stack.lip")
    frozen = bench.page.get_by_role("textbox", name="Frozen text of")
    expect(frozen.locator(".cm-entered").first).to_be_visible()
    expect(frozen).to_have_attribute("aria-readonly", "true")
