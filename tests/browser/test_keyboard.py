from playwright.sync_api import expect

from tests.browser.models import CLASH
from tests.browser.workbench import Workbench


def test_the_keyboard_reaches_the_editor_a_panel_and_the_other_pages_in_a_few_keys(visit, owner):
    project = owner.project({"main.lip": CLASH})
    page = visit()
    page.locator(f'a[href^="/p/{project.id}"]').first.press("Enter")
    bench = Workbench(page, project).ready()
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Skip to the editor")).to_be_in_viewport(ratio=1)
    page.keyboard.press("Enter")
    expect(bench.editor).to_be_focused()

    page.keyboard.press("ControlOrMeta+j")
    bench.command("Show Runs")
    expect(page.get_by_role("tab", name="Runs")).to_be_focused()
    bench.command("Go to the editor")
    expect(bench.editor).to_be_focused()

    bench.command("Teams")
    expect(page.get_by_role("heading", name="Your teams")).to_be_visible()
    bench.command("Go to all projects")
    expect(page.get_by_role("heading", name="Recent projects")).to_be_visible()


def test_a_chosen_tab_is_scrolled_into_sight(open_model):
    bench = open_model({f"a-long-name-{number}.lip": CLASH for number in range(9)})
    for number in (*range(9), 0):
        bench.command(f"a-long-name-{number}.lip")
        tab = bench.page.get_by_role("tab", name=f"a-long-name-{number}.lip")
        expect(tab).to_be_in_viewport(ratio=0.9)
