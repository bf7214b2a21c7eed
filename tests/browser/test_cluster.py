"""Two browsers on different web servers, and what they show while parts of the cluster fail."""

from playwright.sync_api import expect

from tests.browser.workbench import Workbench
from tests.support.people import People
from tests.support.server import eventually

MODEL = "function n initially 0\nagent A = n := n + 1\n"


def sit_down(page, person, web, project):
    cookies = person.cookies.items()
    page.context.add_cookies([{"name": k, "value": v, "url": web.url} for k, v in cookies])
    page.goto(f"{web.url}/p/{project.id}")
    return Workbench(page, project).ready()


def test_two_edit_and_share_a_run_and_outlast_faults(new_page, cluster):
    with People(cluster) as people:
        first = people.add("Ada")
        project = first.project({"main.lip": MODEL, "notes.txt": ""})
        second = people.add("Bob", project=project, role="editor")
        ada = sit_down(new_page(), first, cluster.webs[0], project)
        bob = sit_down(new_page(), second, cluster.webs[1], project)

        def all_have(text):
            for bench in (ada, bob):
                bench.expect_text(text)
                bench.expect_saved()
            assert project.text() == text

        ada.insert("// Ada\n", at="Home")
        bob.insert("// Bob")
        all_have(text := f"// Ada\n{MODEL}// Bob")
        expect(ada.page.locator(".peer-caret", has_text="Bob")).to_be_attached()

        ada.step_to(2)
        ada.button("Invite others into this run").click()
        ada.button("Invite").click()
        bob.button("Join").click()
        bob.expect_step(2)
        bob.button("Ask for control").click()
        ada.button("Give control to Bob").click()
        expect(bob.status("Shared run")).to_contain_text("You have control")
        bob.step_to(3, first=3)
        ada.expect_value("n", "2 → 3")

        cluster.redis.kill()
        bob.insert("!")
        all_have(text := f"{text}!")
        cluster.redis.start()

        for worker in cluster.workers:
            worker.stop()
        bob.button("Step").click()
        for bench in (ada, bob):
            expect(bench.status("Run held up")).to_contain_text("No worker is running.")
        cluster.mend()
        for bench in (ada, bob):
            bench.expect_value("n", "3 → 4")
            expect(bench.status("Run held up")).to_be_hidden()

        cluster.postgresql.crash()
        ada.insert("?")
        expect(ada.page.get_by_text("cannot use its database just now").first).to_be_visible()
        expect(ada.status("Saving")).not_to_have_text("Saved")
        cluster.mend()
        all_have(text := f"{text}?")

        # Through the proxy, a page outlasts whichever server it is on.
        ada.page.goto(ada.page.url.replace(cluster.webs[0].url, cluster.url))
        bob.page.goto("about:blank")
        ada.ready()
        sockets = "lipari_open_websockets.*project"
        eventually(lambda: sum(web.metric(sockets) for web in cluster.webs) == 1)
        max(cluster.webs, key=lambda web: web.metric(sockets)).kill()
        ada.insert(".")
        eventually(lambda: project.text() == f"{text}.")
        ada.expect_saved()
        ada.expect_value("n", "3 → 4")
