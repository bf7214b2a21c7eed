"""The run bar, the one selection, inputs and outcomes."""

import json
import re

from playwright.sync_api import expect

from tests.browser.models import CLASH, COUNTER, INPUTS


def test_the_selected_step_drives_every_view_and_the_address(open_model):
    bench = open_model(COUNTER)
    bench.step_to(3)
    bench.button("Back").click()
    bench.expect_step(2, last=3)
    bench.expect_value("n", "1 → 2")
    expect(bench.page.locator(".cm-line[data-note='1 → 2']")).to_have_text("n := n + 1")
    expect(bench.panel("Output").locator("td.code")).to_have_text(["n was 0", "n was 1"])
    update = bench.panel("Updates").get_by_role("row").last
    expect(update.get_by_role("cell")).to_have_text(["Main", "n", "1", "2", "Main, line 3", "Why?"])
    update.get_by_role("button", name="Main, line 3").click()
    bench.expect_selected("n := n + 1")

    bench.expect_address(step=2, file=bench.project.files["main.lip"])
    bench.another_tab().expect_step(2, last=3)

    bench.page.get_by_role("slider", name="Steps").press("Home")
    bench.expect_value("n", "0")
    bench.button("Restart").click()
    bench.expect_step(0)
    bench.page.go_back()
    bench.expect_step(0, last=3)


def test_debugging_keys_step_run_and_pause(open_model):
    bench = open_model(COUNTER)
    for _ in range(3):
        bench.editor.press("F10")
    bench.expect_step(3)
    bench.editor.press("Shift+F10")
    bench.expect_step(2, last=3)
    # Firefox follows that key with its context menu, even though the page has taken it.
    opens_menu = """() => document.body.dispatchEvent(
        new MouseEvent("contextmenu", { bubbles: true, cancelable: true }))"""
    assert [bench.page.evaluate(opens_menu) for _ in range(2)] == [False, True]
    bench.editor.press("F5")
    expect(bench.status("Position")).to_have_text(re.compile(r"Step ([5-9]|\d\d+) of"))
    bench.button("Pause").click()
    expect(bench.button("Run")).to_be_visible()
    expect(bench.panel("Runs")).to_contain_text("Paused")


def test_step_runs_the_main_file_unless_the_open_one_is_runnable(open_model):
    bench = open_model(
        {"main.lip": COUNTER, "lib.lip": "rule Help = skip\n", "other.lip": "Main ≡ m := 5\n"}
    )
    bench.button("lib.lip").click()
    bench.expect_text("rule Help = skip\n")
    bench.step_to(1)
    bench.expect_value("n", "0 → 1")
    bench.page.keyboard.press("Shift+F5")
    bench.button("other.lip").click()
    bench.expect_text("Main ≡ m := 5\n")
    bench.step_to(1)
    bench.expect_value("m", "undef → 5")


def test_an_edit_marks_the_run_as_older_and_offers_the_same_seed(open_model):
    bench = open_model(COUNTER)
    bench.button("Seed").click()
    bench.fill_dialog("seven")
    expect(bench.dialog.get_by_role("alert")).to_contain_text("whole number")
    bench.fill_dialog("7")
    bench.expect_step(0)
    bench.step_to(2)
    bench.insert("// 😀 moved down\nfunction k initially 9\n", at="Home")
    expect(bench.status("Older text")).to_be_visible()
    bench.row("n").get_by_role("button", name="n", exact=True).click()
    bench.expect_selected("n := n + 1")

    bench.button("Run again with seed 7").click()
    bench.expect_value("k", "9")
    bench.expect_step(2)
    expect(bench.button("Seed 7")).to_be_visible()
    expect(bench.status("Older text")).to_be_hidden()


def slow_to_refuse(route):
    """As from a busy server: the run is told to be running before and after a refusal."""
    server, frames = route.connect_to_server(), []

    def relay(message):
        event = json.loads(message)
        if event["type"] == "frame":
            frames.append(event)
            return route.send(message)
        busy = {"type": "frame", "run": frames[-1]["run"] | {"status": "running", "question": None}}
        asking = next(each for each in reversed(frames) if each["run"]["question"])
        for each in (busy, event, busy, asking):
            route.send(json.dumps(each))
        return None

    server.on_message(relay)


def test_inputs_are_asked_for_as_choices_or_as_terms(open_model):
    bench = open_model(INPUTS)
    bench.page.route_web_socket("**/runs/*/socket", slow_to_refuse)
    bench.page.reload()
    bench.ready()
    prompt = bench.page.get_by_role("form", name="Input")
    bench.button("Step").click()
    prompt.get_by_role("button", name="true").click()
    amount = prompt.get_by_role("textbox", name="Value of amount")
    expect(amount).to_be_focused()
    amount.fill("3 +")
    amount.press("Enter")
    expect(prompt.get_by_role("alert")).to_be_visible()
    expect(amount).to_have_value("3 +")
    amount.fill("3 + 4")
    amount.press("Enter")
    bench.expect_value("total", "undef → 7")
    expect(bench.row("amount")).to_contain_text("input")

    bench.button("Step").click()
    prompt.get_by_role("button", name="true").click()
    expect(amount).to_be_visible()
    prompt.get_by_role("button", name="undef").click()
    bench.expect_step(2)
    expect(bench.panel("Updates").get_by_role("row").last).to_contain_text("total7undef")


def test_a_clash_shows_both_places(open_model):
    bench = open_model(CLASH)
    bench.button("Step").click()
    outcome = bench.status("Outcome")
    expect(outcome).to_contain_text(re.compile("Clash.*level"))
    expect(bench.page.locator(".cm-line.cm-failed")).to_have_count(2)
    outcome.get_by_role("button", name="Fill, line 2").click()
    bench.expect_selected("level := 3")
    outcome.get_by_role("button", name="Drain, line 3").click()
    bench.expect_selected("level := 0")
    expect(bench.button("Step")).to_be_disabled()


def test_long_output_follows_the_run_and_stays_text(open_model):
    bench = open_model(COUNTER.replace('"n was "', '"<b>"') + "  if n = 2999 then halt\n")
    output = bench.panel("Output")
    expect(bench.run_to_the_end()).to_contain_text("Halted")
    expect(output.get_by_text("<b>2999")).to_be_in_viewport()
    assert output.get_by_role("row").count() < 60
    output.get_by_role("button", name="Go to step 2999").click()
    bench.expect_step(2999, last=3000)


def test_a_run_can_be_named_and_deleted(open_model):
    bench = open_model(COUNTER)
    bench.step_to(1)
    runs = bench.panel("Runs")
    bench.choose("Run 1", "Rename")
    bench.fill_dialog("First try")
    bench.choose("First try", "Delete")
    bench.button("Delete").click()
    expect(runs).to_contain_text("Every run is kept here")
    expect(bench.status("Position")).to_have_text("No run yet")


def test_a_reviewer_can_read_and_step_on_a_phone(open_model):
    text = f"{COUNTER}  print {'n + ' * 20}4711\n"
    bench = open_model({"main.lip": text, "notes.md": "Read me"}, width=390, height=780)
    expect(bench.editor.get_by_text("4711")).to_be_in_viewport()
    bench.step_to(2)
    bench.expect_value("n", "1 → 2")
    bench.button("Files and outline").click()
    bench.button("notes.md").click()
    bench.expect_text("Read me")
    expect(bench.dialog).to_be_hidden()
    for name in ("Restart", "Back", "Step", "Run"):
        expect(bench.button(name)).to_be_in_viewport(ratio=1)
    assert bench.page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_editor_scrolls_to_what_a_step_wrote(open_model):
    bench = open_model("// filler\n" * 200 + COUNTER)
    bench.step_to(1)
    expect(bench.page.locator(".cm-line.cm-wrote")).to_be_in_viewport()


def test_run_replays_stored_steps_and_then_takes_new_ones(open_model):
    bench = open_model(COUNTER + "  if n = 4 then halt\n")
    bench.step_to(2)
    bench.command("Go to the first step")
    bench.expect_step(0, last=2)
    bench.button("Run").click()
    bench.expect_step(5)
    expect(bench.status("Outcome")).to_contain_text("Halted")
