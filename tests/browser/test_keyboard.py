from playwright.sync_api import expect

from tests.browser.models import CLASH


def test_the_keyboard_reaches_the_editor_a_panel_and_the_other_pages_in_a_few_keys(open_model):
    bench = open_model(CLASH)
    page = bench.page
    page.get_by_role("link", name="Lipari home").press("Shift+Tab")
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
