"""axe finds nothing on any page, in either theme."""

import pytest
from playwright.sync_api import expect

from tests.browser.models import BOARD, CLASH, INPUTS, SERVICE
from tests.browser.tools import axe_violations

pytestmark = pytest.mark.parametrize("theme", ["light", "dark"])


def test_signed_out(new_page, owner, theme):
    page = new_page(color_scheme=theme)
    page.goto(owner.server.url)
    expect(page.get_by_role("heading")).to_be_visible()
    assert axe_violations(page) == []


def test_home_and_its_dialogs(visit, owner, theme):
    owner.project({"main.lip": CLASH})
    page = visit(color_scheme=theme)
    actions = page.get_by_role("button", name="Actions for").first
    expect(actions).to_be_visible()
    expect(page.get_by_role("status")).to_have_count(0)
    assert axe_violations(page) == []
    actions.click()
    page.get_by_role("menuitem", name="Delete").click()
    expect(page.get_by_role("dialog")).to_be_visible()
    assert axe_violations(page) == []
    page.keyboard.press("Escape")
    expect(actions).to_be_focused()
    page.keyboard.press("ControlOrMeta+k")
    expect(page.get_by_role("option").first).to_be_visible()
    assert axe_violations(page) == []


def test_workbench(open_model, theme):
    files = {"main.lip": SERVICE, "lib/board.lip": BOARD, "inputs.lip": INPUTS}
    bench = open_model(files, color_scheme=theme)
    bench.run_to_the_end()
    bench.insert("// A remark\nrule Broken = Missing(1)")
    expect(bench.status("Older text")).to_be_visible()
    expect(bench.panel("Problems").get_by_role("table")).to_be_visible()
    assert axe_violations(bench.page) == []

    bench.button("board.lip").click()
    bench.choose("lib/board.lip", "Start a run")
    bench.expect_step(0)
    bench.step_to(1)
    expect(bench.panel("Updates").get_by_role("table")).to_be_visible()
    assert axe_violations(bench.page) == []

    bench.button("Show lit as a table").click()
    bench.button("Coloured grid").click()
    expect(bench.panel("Runs").get_by_role("table")).to_be_visible()
    assert axe_violations(bench.page) == []


def test_phone_with_a_question(open_model, theme):
    bench = open_model(INPUTS, color_scheme=theme, width=390, height=780)
    bench.button("Step").click()
    expect(bench.page.get_by_role("form", name="Input")).to_be_visible()
    expect(bench.page.get_by_role("tab", name="Comments")).to_be_in_viewport(ratio=1)
    assert axe_violations(bench.page) == []


def test_tablet(open_model, theme):
    bench = open_model({"main.lip": CLASH, "inputs.lip": INPUTS}, color_scheme=theme, width=800)
    expect(bench.sidebar).to_be_hidden()
    assert bench.editor.bounding_box()["width"] > 360
    expect(bench.page.get_by_role("tab", name="Comments")).to_be_in_viewport(ratio=1)
    bench.page.keyboard.press("ControlOrMeta+b")
    bench.sidebar.get_by_role("button", name="inputs.lip", exact=True).click()
    expect(bench.sidebar).to_be_hidden()
    expect(bench.page.get_by_role("textbox", name="Text of inputs.lip")).to_be_visible()
    assert axe_violations(bench.page) == []
