"""The tutorial and the manual."""

import re

from playwright.sync_api import expect

from lipari_backend.projects.tutorial import lessons
from tests.browser.tools import axe_violations
from tests.browser.workbench import Workbench


def test_a_student_goes_from_the_first_lesson_to_a_published_module(visit, owner):
    page = visit()
    bench = Workbench(page)
    result, tutorial = (
        bench.status("Result of the check"),
        page.get_by_role("region", name="Tutorial"),
    )
    tutorial.get_by_role("button", name="A first rule").click()
    bench.ready().button("Check").click()
    expect(result).to_contain_text(re.compile(r"Not yet.*lowers count.*Expected\s*2\s*Actual\s*3"))
    assert axe_violations(page) == []

    first = page.url.partition("?")[0]
    bench.clear()
    bench.insert(lessons()["lesson-first-rule"][0].solution["main.lip"])
    bench.button("Check").click()
    expect(result).to_contain_text("The check passes")
    bench.button("Next lesson").click()
    expect(page.get_by_role("heading", name="All at once", exact=True)).to_be_visible()

    page.goto(owner.server.url)
    expect(tutorial).to_contain_text("1 of 8 done")
    tutorial.get_by_role("button", name="A first rule").click()
    expect(page).to_have_url(re.compile(f"^{first}"))

    page.goto(owner.server.url)
    tutorial.get_by_role("button", name="Publish a module").click()
    bench.ready().button("tally.lip").click()
    expect(page.get_by_role("textbox", name="Text of tally.lip")).to_be_visible()
    bench.command("Publish this file")
    bench.dialog.get_by_label("Description").fill("Keeps a total")
    bench.dialog.get_by_label("Licence").fill("MIT")
    bench.button("Review").click()
    bench.button("Publish").click()
    expect(bench.dialog).to_contain_text("Published")
    page.keyboard.press("Escape")
    bench.button("main.lip").click()
    expect(page.get_by_role("textbox", name="Text of main.lip")).to_be_visible()
    handle = owner.ok("GET", "/me")["person"]["handle"]
    # Typed over the coloured first line, where Chromium would add a forbidden inline style.
    bench.editor.press("ControlOrMeta+Home")
    page.keyboard.press("Shift+End")
    page.keyboard.type("d")
    page.keyboard.insert_text(f'erived address = "{handle}/tally@1"')
    bench.button("Check").click()
    expect(result).to_contain_text("the tutorial is done")


def test_the_manual_is_searched_and_read_and_its_examples_open_as_projects(visit):
    page = visit()
    page.get_by_role("link", name="The manual").click()
    field = page.get_by_role("searchbox", name="Search the manual")
    expect(field).to_be_focused()
    field.fill("suspended moves")
    expect(page.get_by_role("list", name="Results")).to_contain_text("Modules › Suspended moves")
    assert axe_violations(page) == []
    field.press("Enter")
    heading = page.get_by_role("heading", name="Suspended moves")
    expect(heading).to_be_focused()
    expect(heading).to_be_in_viewport()
    assert axe_violations(page) == []

    page.get_by_role("main").get_by_role("link", name="the registry").click()
    expect(page.get_by_role("heading", name="The registry", level=1)).to_be_in_viewport()
    page.go_back()
    expect(heading).to_be_visible()
    page.get_by_role("button", name="Try it").first.click()
    bench = Workbench(page).ready()
    expect(bench.sidebar).to_contain_text("counter.lip")
    expect(bench.run_to_the_end()).to_contain_text("Halted")
