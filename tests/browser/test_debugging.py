"""Faults are found through the page alone."""

import json
import re

from playwright.sync_api import expect

from tests.browser.tools import axe_violations

TANK = """\
function level initially 0
function t initially 0
function draining initially false
rule Fill(amount) =
  level := level + amount
rule Drain =
  level := 0
agent Pump =
  t := t + 1
  if level < 100 then Fill(2)
agent Timer =
  if t = 3 then draining := true
  if t = 9 then draining := false
agent Valve =
  if draining and level > 11 then
    Drain
  else
    idle := t
"""

LOCKS = """\
function holder(lock) initially "nobody"
rule Take(lock, who) =
  await holder(lock) = "nobody" do holder(lock) := who
agent Ada = do stepwise
  Take("ink", "Ada")
  Take("pen", "Ada")
agent Bo = do stepwise
  Take("pen", "Bo")
  Take("ink", "Bo")
"""

BELL = """\
module Log with
  entry note(n)
  do
    accept note(n) do count := n
function log initially fetch from Log
function t initially 0
rule Ring(times) =
  rung := times
rule Main =
  t := t + 1
  if t mod 4 = 3 then Ring(t div 4)
  if t = 5 then r := asynch request log to note(secret)
  if t = 20 then halt
"""

GAME = """\
schedule one
monitored bonus: [0..2]
function score initially 0
agent Player =
  choose roll in [1..6] do score := score + roll + bonus
agent Referee =
  do one of
    print "foul"
    print "play on"
  reset on true
"""


def group(bench, name):
    return bench.page.get_by_role("group", name=name, exact=True)


def line(bench, number):
    return bench.page.locator(".cm-line").nth(number - 1)


def click_gutter(bench, number, **options):
    bench.page.locator(".cm-breakpoints .cm-gutterElement").nth(number - 1).click(**options)


def press(bench, *keys):
    for key in keys:
        bench.page.keyboard.press(key)


def expect_pause(bench, step, text=""):
    expect(bench.status("Breakpoint")).to_contain_text(f"Paused in step {step}. {text}")


def test_the_cause_of_a_planted_clash_is_found(open_model):
    bench = open_model(TANK)
    expect(bench.run_to_the_end()).to_contain_text("Clash")
    bench.button("Find the cause").click()
    fill, drain = group(bench, "First update"), group(bench, "Second update")
    expect(fill).to_contain_text(re.compile("Pump.*level := 14.*Fill, line 5.*amount = 2.*line 10"))
    expect(drain).to_contain_text(re.compile("Valve.*level := 0.*Drain, line 7.*Valve, line 16"))
    assert axe_violations(bench.page) == []

    drain.get_by_role("button", name="Why? draining").click()
    cause = group(bench, "Why draining")
    expect(cause).to_contain_text("Timer wrote it in step 4: Timer, line 12")
    bench.expect_step(4, 6)
    expect(bench.page.locator(".cm-entered")).to_have_text("draining := true")
    cause.get_by_role("button", name="Why? t").click()
    expect(group(bench, "Why t")).to_contain_text("t = 3Pump wrote it in step 3")
    bench.expect_step(3, 6)

    line(bench, 16).get_by_text("Drain").hover()
    bench.button("Why did this not fire?").click()
    guards = group(bench, "Line 16 did not fire in step 3").get_by_role("list", name="Guards")
    expect(guards).to_contain_text("falsedraining and level > 11draining = false")
    assert axe_violations(bench.page) == []


def test_the_cause_of_a_planted_deadlock_is_found(open_model):
    bench = open_model(LOCKS, color_scheme="dark")
    expect(bench.run_to_the_end()).to_contain_text("Deadlock")
    for agent, lock, other, place in [("Ada", "pen", "Bo", 8), ("Bo", "ink", "Ada", 5)]:
        bench.button("Find the cause").click()
        stuck = group(bench, agent)
        expect(stuck).to_contain_text(f"{agent} is blocked")
        expect(stuck.get_by_role("list", name="Guards")).to_contain_text(f'lock) = "{other}"')
        stuck.get_by_role("button", name=f'Why? holder("{lock}")').click()
        expect(group(bench, f'Why holder("{lock}")')).to_contain_text(f"{other} wrote it in step 1")
        expect(bench.panel("Inside")).to_contain_text(f"{other}, line {place}")
    assert axe_violations(bench.page) == []


def test_a_breakpoint_hits_in_the_step_that_fails(open_model):
    bench = open_model("rule Main =\n  forall i in [1..2] do\n    level := i\n")
    bench.command("Speed: Full speed")
    click_gutter(bench, 3)
    for value in (1, 2):
        press(bench, "F5")
        expect_pause(bench, 1, "Main has reached line 3")
        expect(bench.panel("Inside")).to_contain_text(re.compile(rf"i\W*{value}"))
    bench.button("Run backwards").click()
    expect(bench.panel("Inside")).to_contain_text(re.compile(r"i\W*1"))
    expect_pause(bench, 1)


def test_each_kind_of_breakpoint_stops_a_live_run_and_is_found_again(open_model):
    bench = open_model(BELL)
    bench.command("Speed: Full speed")
    dialog = bench.dialog
    for kind, target, condition in [
        ("A term becomes true", "t = 2", ""),
        ("A rule is called", "Ring", "times = 0"),
        ("A location is read", "secret", ""),
        ("A request is sent", "note", ""),
        ("A request is accepted", "", ""),
        ("A location changes", "rung", "t = 8"),
    ]:
        bench.button("Add a breakpoint").click()
        dialog.get_by_label("Stop when").select_option(label=kind)
        dialog.get_by_role("textbox").first.fill(target)
        dialog.get_by_label("Only if").fill(condition)
        bench.button("Add").click()
    stops = [
        (2, "t = 2 has become true"),
        (4, "Main has reached Ring"),
        (6, "Main reads secret"),
        (6, "Main requests note of Log#1"),
        (7, "Log#1 has served note"),
        (8, "rung has changed from 0 to 1"),
    ]
    for step, text in stops:
        press(bench, "F5")
        expect_pause(bench, step, text)
        bench.expect_step(step)
    for step, text in stops[-2::-1]:
        bench.button("Run backwards").click()
        expect_pause(bench, step, text)

    bench.command("Remove all breakpoints")
    click_gutter(bench, 8, button="right")
    dialog.get_by_label("At hit").fill("3")
    assert axe_violations(bench.page) == []
    bench.button("Add").click()
    bench.insert("// The run's text is now older.\n", at="Home")
    bench.expect_saved()
    bench.expect_address(step=2)
    bench.page.reload()
    bench.expect_step(2, 8)
    expect(bench.sidebar).to_contain_text("main.lip, line 9 at hit 3")
    bench.command("Go to the first step")
    press(bench, "F5")
    expect_pause(bench, 12)
    expect(bench.page.locator(".cm-entered")).to_have_text("rung := times")
    click_gutter(bench, 9)
    expect(bench.run_to_the_end()).to_contain_text("Halted")


def test_stepping_inside_a_step_with_watches_a_console_and_a_link(open_model):
    bench = open_model(TANK)
    entered = bench.page.locator(".cm-entered")
    press(bench, "F11")
    expect(entered).to_have_text("t := t + 1")
    press(bench, "F10", "F10", "F11", "F11")
    expect(entered).to_have_text("level := level + amount")
    expect(group(bench, "Call stack")).to_contain_text("Fill, line 5amount = 2Pump, line 10")
    expect(group(bench, "Updates so far")).to_contain_text("t: 0 → 1")
    expect(line(bench, 10)).to_have_attribute("data-note", "true")
    expect(line(bench, 5)).to_have_attribute("data-note", "0 → 2")
    expect(line(bench, 12).locator(".cm-skipped")).to_have_text("draining := true")

    box = entered.bounding_box()
    entered.hover(position={"x": box["width"] - 12, "y": box["height"] / 2})
    expect(bench.page.locator(".cm-value")).to_have_text("amount = 2")

    bench.command("Evaluate a term")
    term = bench.page.get_by_role("textbox", name="Term to evaluate")
    expect(term).to_be_focused()
    for text, shown in [("amount * 21", "42"), ("amount +", "Expected")]:
        term.fill(text)
        term.press("Enter")
        expect(bench.row(text, "Results")).to_contain_text(re.compile(shown, re.IGNORECASE))
    bench.expect_address(inside=r"1\.\d+")
    expect(bench.another_tab().page.locator(".cm-entered")).to_have_text("level := level + amount")
    press(bench, "Shift+F11")
    expect(entered).to_contain_text("if t = 3")

    bench.button("Watch").click()
    bench.fill_dialog("level * 10")
    bench.step_to(3, first=2)
    expect(bench.page.get_by_role("table", name="Watches", exact=True)).to_contain_text("60")
    bench.button("Show level * 10 in the table of steps").click()
    expect(bench.row("2", "Watches by step")).to_have_text("240")
    assert axe_violations(bench.page) == []
    bench.button("Plot level * 10").click()
    plot = bench.page.get_by_role("img", name="Plot of level * 10. Steps 0 to 3")
    plot.locator(".u-over").click(position={"x": 2, "y": 20})
    bench.expect_step(0, 3)
    assert axe_violations(bench.page) == []

    bench.command("Compare with this step")
    bench.command("Go to the last step")
    expect(bench.row("level", "Differences")).to_have_text("level06")


def test_steering_by_hand_forks_and_records(open_model, tmp_path):
    bench = open_model(GAME)
    page = bench.page
    bench.command("Manual mode")
    page.get_by_label("bonus is").select_option("2")
    page.get_by_label("Player chooses").select_option("4")
    expect(group(bench, "Preview of step 1")).to_contain_text("score: 0 → 6")
    assert axe_violations(page) == []
    bench.button("Make this step").click()
    bench.expect_value("score", "0 → 6")
    expect(group(bench, "Preview of step 2")).to_be_visible()
    page.get_by_role("radio", name="Referee").check()
    page.get_by_label("Referee selects").select_option(label='print "play on"')
    expect(group(bench, "Preview of step 2")).to_contain_text("prints play on")
    bench.step_to(2, first=2)

    bench.command("Go to the first step")
    expect(group(bench, "Preview of step 1")).to_be_visible()
    page.get_by_label("Player chooses").select_option("1")
    bench.button("Fork with this step").click()
    expect(bench.status("Fork")).to_contain_text("Forked from Run 1 after step 0")
    bench.button("Compare the two").click()
    expect(bench.row("score", "Differences")).to_have_text("score63")

    bench.choose("score", "Edit and fork")
    bench.fill_dialog("score * 100")
    bench.expect_value("score", "3 → 300")
    bench.row("score").get_by_title("Why this value?").click()
    expect(group(bench, "Why score")).to_contain_text("edited by hand in step 2")

    expect(bench.panel("Runs").get_by_role("row")).to_have_count(4)
    with page.expect_download() as exported:
        bench.choose("Run 1", "Export as JSON")
    assert json.loads(exported.value.path().read_text())["steps"][2]["output"] == ["play on"]
    with page.expect_download() as exported:
        bench.choose("Run 1", "Export as a record file")
    cut = tmp_path / "cut.rec"
    cut.write_bytes(exported.value.path().read_bytes()[:-40])

    elsewhere = open_model({"other.lip": "rule Main = skip"})
    elsewhere.panel("Runs")
    with elsewhere.page.expect_file_chooser() as chooser:
        elsewhere.button("Open a record").click()
    chooser.value.set_files(cut)
    expect(elsewhere.status("Record")).to_contain_text("cut short or damaged after step 1")
    elsewhere.expect_value("score", "0 → 6")
    expect(line(elsewhere, 5)).to_have_attribute("data-note", "0 → 6")
    assert axe_violations(elsewhere.page) == []


def test_a_misspelt_breakpoint_is_pointed_out_and_a_link_opens_at_the_failure(open_model):
    text = "rule Main = level := 3\n" + "\n" * 80 + "invariant Low: level != 3\n"
    bench = open_model(text, width=1000)
    bench.button("Add a breakpoint").click()
    bench.dialog.get_by_role("textbox").first.fill("levle")
    bench.button("Add").click()
    expect(bench.run_to_the_end()).to_contain_text("Broken invariant")
    expect(bench.sidebar).to_contain_text("The model has no location levle. Did you mean level?")
    assert axe_violations(bench.page) == []

    search = bench.page.get_by_role("button", name="Search or run a command").bounding_box()
    assert search["x"] + search["width"] <= bench.button("Versions").bounding_box()["x"]
    bench.expect_address(step=1)
    expect(bench.another_tab().page.locator(".cm-line.cm-failed")).to_be_in_viewport()
