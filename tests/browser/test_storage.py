"""The owner's page of runs and storage, and a person's own quota."""

from playwright.sync_api import expect

from tests.browser.tools import axe_violations
from tests.support.people import People

COUNTER = "function n initially 0\nagent A = n := n + 1\n"
MARKUP = "<b>Grace</b>"


def button(where, name):
    return where.get_by_role("button", name=name, exact=True)


def test_the_owner_pauses_and_deletes_a_run_and_its_starter_clears_the_rest(visit, new_page, owner):
    with People(owner.server) as people:
        grace = people.add(MARKUP)
        project = grace.project({"main.lip": COUNTER})
        grace.ok("PATCH", project.path, json={"name": "Compiler"})
        moving, named, _ = (project.start() for _ in range(3))
        grace.ok("PATCH", named.path, json={"name": "Kept"})
        moving.send("play", speed=2)
        moving.until(status="running")

        page = visit()
        button(page, "Your account").click()
        page.get_by_role("menuitem", name="Server").click()
        expect(page.get_by_role("meter", name=f"Room used by {MARKUP}")).to_be_visible()
        runs = page.get_by_role("region", name="Runs", exact=True)
        entries = runs.get_by_role("listitem").filter(has_text="of Compiler")
        expect(entries).to_have_count(3)
        expect(entries.filter(has_text="kept")).to_contain_text(f"{MARKUP} · 0 steps")
        assert axe_violations(page) == []

        runs.get_by_label("Which runs").select_option("moving")
        expect(entries).to_have_count(1)
        button(runs, "Pause Run 1 of Compiler").click()
        moving.until(status="paused")
        expect(entries).to_have_count(0)
        runs.get_by_label("Which runs").select_option("latest")
        button(runs, "Delete Run 1 of Compiler").click()
        button(page.get_by_role("dialog"), "Delete").click()
        expect(entries).to_have_count(2)

        hers = new_page(width=390, color_scheme="dark")
        hers.goto(people.link(grace))
        hers.goto(f"{owner.server.url}/server")
        quota = hers.get_by_role("region", name="Stored runs")
        expect(quota).to_contain_text("2 of 10,000")
        assert axe_violations(hers) == []
        button(quota, "Delete runs…").click()
        button(hers.get_by_role("dialog"), "Delete").click()
        expect(quota).to_contain_text("1 of 10,000")
        assert [run["id"] for run in grace.ok("GET", f"{project.path}/runs")] == [named.id]
