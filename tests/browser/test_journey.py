"""The main job from end to end, across a server that stops."""

from playwright.sync_api import expect

from tests.browser.workbench import Workbench


def new_project(page, server):
    page.goto(server.link)
    page.get_by_role("button", name="New project").click()
    return Workbench(page).ready()


def test_a_typed_model_and_its_run_survive_a_restart(new_page, own_server):
    bench = new_project(new_page(), own_server)
    bench.clear()
    bench.editor.press_sequentially("function n initially 0\nrule Main =\nif n \\le 9 then\n")
    bench.editor.press_sequentially("n := n + 2")
    text = "function n initially 0\nrule Main =\n  if n ≤ 9 then\n    n := n + 2"
    bench.expect_text(text)
    bench.step_to(2)
    bench.expect_value("n", "2 → 4")

    own_server.restart()
    bench.step_to(3, first=3)

    bench.page.goto(own_server.url)
    bench.page.get_by_role("link", name="Untitled project").click()
    bench.expect_text(text)
    bench.panel("Runs").get_by_role("button", name="Run 1", exact=True).click()
    bench.expect_step(3)
    bench.expect_value("n", "4 → 6")


def test_offline_edits_are_kept_even_after_the_tab_closes(new_page, own_server):
    second = new_project(new_page(), own_server)
    second.clear()
    second.insert("// base")
    first = second.another_tab()
    first.expect_text("// base")
    second.button("New file").click()
    second.fill_dialog("other.lip")
    second.expect_text("")
    second.button("main.lip").click()
    second.expect_saved()

    own_server.kill()
    expect(first.status("Saving")).to_have_text("Offline")
    first.insert(" ∈ 😀")
    expect(first.status("Saving")).to_have_text("Offline, not saved")
    first.button("Step").click()
    expect(first.status("Cannot run")).to_contain_text("The server does not answer")
    first.page.close()
    second.insert("// top\n", at="Home")

    own_server.start()
    second.expect_saved()
    second.button("other.lip").click()
    second.expect_text("")
    # It shows another file, and yet it sends what the closed tab left behind.
    third = second.another_tab()
    second.button("main.lip").click()
    second.expect_text("// top\n// base ∈ 😀")
    for tab in (third, second):
        tab.expect_saved()
        expect(tab.status("Connection")).to_be_hidden()
