import re

from playwright.sync_api import expect

from tests.backend.test_seeds import TANK
from tests.browser.tools import axe_violations


def test_a_failing_seed_is_found_opened_and_gone_after_the_fix(open_model):
    bench = open_model(TANK)
    panel, tried = bench.panel("Seeds"), bench.status("Seeds tried")
    panel.get_by_label("Runs", exact=True).fill("20")
    panel.get_by_label("Steps each").fill("3")
    panel.get_by_label("Steps each").press("Enter")
    expect(tried).to_have_text("20 runs: 3 failed")
    assert axe_violations(bench.page) == []

    bench.button("Open seed 15").click()
    bench.expect_step(3)
    expect(bench.status("Outcome")).to_contain_text("level is 14")

    bench.clear()
    bench.insert(TANK.replace("level + inflow", "inflow"))
    expect(bench.status("Tried an older text")).to_be_visible()
    bench.button("Run again with seed 15").click()
    expect(bench.status("Older text")).to_be_hidden()
    bench.expect_step(3)
    panel.get_by_label("Runs", exact=True).fill("100000000")
    bench.button("Try seeds").click()
    expect(tried).to_have_text(re.compile(r"^[1-9][\d,]* of 100,000,000 runs…"))
    bench.button("Cancel").click()
    expect(tried).to_have_text(re.compile(r"Stopped after [1-9].*: none failed"))
    expect(bench.status("Tried an older text")).to_be_hidden()
