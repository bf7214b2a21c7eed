"""Scenarios in the page, on an AsmetaL model."""

from playwright.sync_api import expect

from lipari_backend.projects.gallery import examples
from tests.browser.tools import axe_violations

TURNSTILE = examples()["turnstile"].texts
WRONG = "scenario wrong\nload turnstile.asm\nset action := COIN;\nstep\nstep\ncheck coins = 2;\n"


def test_from_a_failed_check_to_the_debugger_and_on_to_full_coverage(open_model):
    bench = open_model({**TURNSTILE, "wrong.avalla": WRONG})
    page, verdict = bench.page, bench.status("Verdict of the scenarios")
    panel = bench.panel("Scenarios")
    bench.button("Run all").click()
    expect(verdict).to_contain_text("1 failed, 2 passed · covered 3 of 3 rules, 9 of 11 branches")
    failed = panel.get_by_role("listitem", name="wrong.avalla")
    expect(failed.locator(".badge.danger")).to_have_text("Failed")
    expect(failed.get_by_role("definition")).to_have_text(["coins", "2", "1"])
    expect(page.locator(".coverage-bar.covered").first).to_be_visible()
    expect(page.locator(".drawing .arrow.uncovered").first).to_be_attached()
    assert axe_violations(page) == []

    bench.button("Debug here").click()
    bench.expect_step(2)
    bench.expect_value("coins", "1")
    bench.button("Step").click()
    page.get_by_role("form", name="Input").get_by_role("button", name="PUSH").click()
    bench.expect_step(3)
    bench.button("Save this run…").click()
    bench.fill_dialog("saved")
    expect(bench.editor).to_contain_text("set action := PUSH;")
    bench.button("Run saved.avalla").click()
    expect(panel.get_by_role("listitem", name="saved.avalla")).to_contain_text("Passed")
    bench.insert("// edited")
    expect(panel.get_by_role("listitem", name="saved.avalla")).to_contain_text("older text")

    bench.button("Generate…").click()
    bench.fill_dialog("generated")
    expect(verdict).to_contain_text("11 of 11 branches")


def test_each_input_gets_the_form_of_its_domain(open_model):
    model = """asm forms
        signature: domain Day subsetof Integer
          monitored go: Boolean monitored day: Day monitored extra: Natural controlled n: Integer
        definitions: domain Day = {1 : 31}
          main rule r_Main = if go then n := day + extra endif
    """
    bench = open_model({"forms.asm": model})
    prompt = bench.page.get_by_role("form", name="Input")
    bench.button("Step").click()
    prompt.get_by_role("group", name="Value of go").get_by_role("button", name="true").click()
    prompt.get_by_role("combobox", name="Value of day").select_option("20")
    bench.button("Answer").click()
    bench.button("One more").click()
    prompt.get_by_role("textbox", name="Value of extra").press("ArrowUp")
    bench.button("Answer").click()
    bench.expect_value("n", "undef → 22")
