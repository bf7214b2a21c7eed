import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.browser.tools import ROOT, axe_violations

OVERLAPS = (Path(__file__).parent / "overlaps.js").read_text(encoding="utf-8")
TERMINAL = """\
function mode initially Idle
function tries initially 0

rule Verify =
  if tries < 2 then
    print "😀 <b>&"
    tries := tries + 1
    mode := Idle
  else
    mode := Kept // for good

rule Main =
  case mode of
    Idle: mode := Checking
    Checking: Verify
"""
CLIENT = """\
rule Main =
  do stepwise
    cave := fetch from "echo.lip"
    request cave to echo("Hi") into heard
    do one of
      x := 1
      x := 2
    reset on true
"""
ECHO = """\
module Echo with
  entry echo(words) into reply
  do
    accept echo(words) do reply := words
"""


def part(bench, name):
    """A node or an edge, by how its accessible name begins."""
    pattern = re.compile(f"^{re.escape(name)}(,|$)")
    return bench.page.get_by_role("application").get_by_role("button", name=pattern).first


def act(bench, name, action, option=None):
    part(bench, name).press("Space")
    bench.page.get_by_role("group", name="Actions for").get_by_role("button", name=action).click()
    if option:
        bench.page.get_by_role("menuitem", name=option).click()


def draw_transition(bench, source, target, guard):
    """Lets go just inside the rim."""
    landing = part(bench, target)
    part(bench, source).locator(".takeoff").drag_to(
        landing, target_position={"x": landing.bounding_box()["width"] / 2, "y": 2}, steps=3
    )
    bench.fill_dialog(guard)


def resize(bench, how):
    bench.button(f"{how} the diagram").click()
    picture = ".picture.large" if how == "Enlarge" else ".picture:not(.large)"
    expect(bench.page.locator(picture)).to_have_attribute("aria-busy", "false")


def expect_name(bench, name, rest):
    expect(part(bench, name)).to_have_attribute("aria-label", f"{name}{rest}")


def exported(bench, form):
    bench.button("Export the diagram").click()
    with bench.page.expect_download() as download:
        bench.page.get_by_role("menuitem", name=form).click()
    return Path(download.value.path()).read_bytes()


def test_a_diagram_follows_the_text_the_cursor_and_the_run(open_model):
    bench = open_model(TERMINAL)
    part(bench, "Guard tries < 2").click()
    bench.expect_selected("tries < 2")
    bench.page.get_by_text("Idle: mode := Checking").click(position={"x": 45, "y": 8})
    expect(part(bench, "State Idle")).to_have_class(re.compile("at-cursor"))

    before = part(bench, "State Checking").bounding_box()
    bench.insert("    Kept: if")
    expect(bench.status("Diagram out of date")).to_contain_text("Line 16 has an error")
    assert part(bench, "State Checking").bounding_box() == before
    bench.insert(" tries = 9 then mode := Idle\n")
    expect(part(bench, "Guard tries = 9")).to_be_attached()
    expect(bench.status("Diagram out of date")).to_be_hidden()

    bench.step_to(3)
    expect_name(bench, "State Checking", ", current")
    expect_name(bench, "State Idle to State Checking", ", 2×, just taken")
    bench.button("Back").click()
    expect_name(bench, "State Idle", ", current")
    expect_name(bench, "State Idle to State Checking", ", 1×")
    act(bench, "State Kept", "Set a breakpoint")
    expect_name(bench, "State Kept", ", with a breakpoint")
    assert axe_violations(bench.page) == []
    bench.button("Run").click()
    bench.expect_step(7)

    act(bench, "Guard tries < 2", "Fold Verify")
    expect(part(bench, "Rule Verify to State Kept")).to_be_attached()
    act(bench, "Rule Verify", "Unfold Verify")
    bench.button("Compact form").click()
    expect(part(bench, "State Checking to State Kept, [not (tries < 2)]")).to_be_attached()
    bench.button("Search the diagram").click()
    bench.page.keyboard.type("kept")
    expect(part(bench, "State Kept")).to_have_class(re.compile("found"))
    bench.command("Diagram: Control states of tries")
    expect(part(bench, "State 0")).to_be_attached()


def test_a_new_transition_moves_nothing_else_until_the_diagram_is_tidied(open_model):
    bench = open_model(TERMINAL)
    part(bench, "State Kept").wait_for()
    places = "nodes => nodes.map(node => node.style.transform)"
    before = bench.page.locator(".shape").evaluate_all(places)
    bench.insert("    Kept: if tries = 9 then mode := Checking\n")
    part(bench, "Guard tries = 9").wait_for()
    assert set(before) < set(bench.page.locator(".shape").evaluate_all(places))
    assert bench.page.evaluate(OVERLAPS) == []
    bench.button("Tidy the diagram").click()
    expect(bench.button("Tidy the diagram")).to_be_hidden()

    resize(bench, "Enlarge")
    chooser = bench.page.locator(".picture").get_by_role("button", name="Control states of")
    chooser.click()
    bench.page.get_by_role("menuitemradio", name="Control states of tries").click()
    expect(part(bench, "State 0")).to_be_visible()
    expect(chooser).to_be_focused()


def test_a_wide_diagram_opens_whole_the_pointer_magnifies_and_a_search_zooms_in(open_model):
    ring = (f"  if mode = S{n} and ready then mode := S{(n + 1) % 14}\n" for n in range(14))
    bench = open_model("function mode initially S0\nrule Main =\n" + "".join(ring))
    for number in range(14):
        expect(part(bench, f"State S{number}")).to_be_in_viewport(ratio=0.99)
    assert bench.page.evaluate(OVERLAPS) == []
    guard = part(bench, "Guard ready")
    guard.hover()
    bench.page.wait_for_function(
        "text => text.getBoundingClientRect().height > 11",
        arg=guard.get_by_text("ready").element_handle(),
    )
    bench.button("Search the diagram").click()
    bench.page.keyboard.type("S7")
    expect(bench.page.locator(".react-flow__viewport")).to_have_attribute(
        "style", re.compile(r"scale\(0\.8\)")
    )
    expect(part(bench, "State S7")).to_be_in_viewport(ratio=0.99)


def test_each_edit_of_a_diagram_is_one_change_to_the_text_and_one_undo(open_model):
    bench = open_model(TERMINAL)
    act(bench, "State Idle", "Rename")
    bench.fill_dialog("idle")
    expect(bench.dialog.get_by_role("alert")).to_contain_text("capital letter")
    bench.fill_dialog("Ready")
    text = TERMINAL.replace("Idle", "Ready")
    bench.expect_text(text)
    bench.editor.press("ControlOrMeta+z")
    bench.expect_text(TERMINAL)

    resize(bench, "Enlarge")
    part(bench, "State Idle").wait_for()
    draw_transition(bench, "State Kept", "State Idle", "tries = 9")
    text = TERMINAL + "    Kept: if tries = 9 then mode := Idle\n"
    bench.expect_text(text)
    act(bench, "Guard tries = 9 to State Idle", "Redirect to", "Checking")
    act(bench, "Guard tries = 9 to State Checking", "Edit the guard")
    bench.fill_dialog("true = late")
    act(bench, "Guard true = late to State Checking", "Delete")
    bench.expect_text(TERMINAL + "    Kept: skip\n")
    bench.button("Undo the edit").click()
    bench.expect_text(TERMINAL + "    Kept: if true = late then mode := Checking\n")
    bench.button("Fit").press("ControlOrMeta+z")
    bench.expect_text(text.replace("9 then mode := Idle", "9 then mode := Checking"))

    resize(bench, "Shrink")
    bench.insert("  if mode ≠ Kept and late = true then mode := Kept\n")
    act(bench, "Guard late = true to State Kept", "Delete")
    expect(bench.page.get_by_role("region", name="Notifications")).to_contain_text("makes others")
    bench.expect_selected("mode := Kept")


def test_blocks_modules_and_the_sequence(open_model):
    bench = open_model({"main.lip": CLIENT, "echo.lip": ECHO}, color_scheme="dark")
    act(bench, "Module cave : Echo", "Add an entry")
    bench.fill_dialog("count into n")
    part(bench, "Module cave : Echo, echo(words) into reply, count into n").click()
    bench.expect_text(ECHO.replace("reply\n", "reply\n  entry count into n\n"))
    bench.page.get_by_role("tab", name="main.lip").click()

    bench.command("Diagram: Blocks of Main")
    act(bench, "Rule x := 2", "Move up")
    bench.expect_text(text := CLIENT.replace("1\n      x := 2", "2\n      x := 1"))
    expect(part(bench, "Rule x := 2")).to_have_attribute("data-id", "b.3.1")
    act(bench, "Block do, in parallel", "Strategy", "in sequence")
    bench.expect_text(text.replace("one of", "one of in sequence"))
    bench.step_to(4)
    expect_name(bench, "Block do, in sequence, one of, reset on true", ", next, Main")
    bench.step_to(5, first=5)
    expect(bench.page.get_by_role("button", name=re.compile("^Rule x .* selected"))).to_have_count(
        1
    )

    bench.panel("Sequence")
    expect(part(bench, 'Echo#1 to Main, "Hi"')).to_be_attached()
    assert axe_violations(bench.page) == []
    assert b"Note over n2: accept echo" in exported(bench, "Mermaid")
    part(bench, "Main to Echo#1").press("Enter")
    bench.expect_selected('request cave to echo("Hi") into heard')


def test_exports_keep_labels_as_text(open_model):
    bench = open_model(TERMINAL, color_scheme="dark")
    picture = ElementTree.fromstring(exported(bench, "SVG"))
    texts = {each.text: each.get("fill") for each in picture.iter() if each.tag.endswith("}text")}
    assert {'print "😀 <b>&"', "tries < 2", "Kept", "yes"} < texts.keys()
    assert set(texts.values()) == {"rgb(0, 0, 0)"}
    assert (
        picture.find(".//{*}text").get("{http://www.w3.org/XML/1998/namespace}space") == "preserve"
    )
    png = exported(bench, "PNG")
    assert (png[1:4], int.from_bytes(png[16:20])) == (b"PNG", 3 * int(picture.get("width")))
    assert exported(bench, "DOT").startswith(b'digraph "Control states of mode"')


@pytest.mark.parametrize("example", ["fast-mutex", "book-shop", "traffic-lights"])
def test_nothing_overlaps_and_no_label_is_cut(open_model, example):
    bench = open_model((ROOT / "examples" / example / "main.lip").read_text(encoding="utf-8"))
    expect(bench.page.locator(".arrow").nth(8)).to_be_attached()
    assert bench.page.evaluate(OVERLAPS) == []


def test_a_transition_is_drawn_into_an_asmetal_model(open_model):
    text = (ROOT / "examples/turnstile/turnstile.asm").read_text(encoding="utf-8")
    bench = open_model({"turnstile.asm": text})
    resize(bench, "Enlarge")
    part(bench, "State RINGING").wait_for()
    draw_transition(bench, "State OPEN", "State RINGING", "coins = 9")
    added = "par\n        r_open[]\n        if coins = 9 then gate := RINGING endif\n      endpar"
    part(bench, "Guard coins = 9").wait_for()
    expect(bench.page.get_by_text("Saved", exact=True)).to_be_visible()
    # The editor draws only some lines of a file this long.
    assert bench.project.tab("turnstile.asm").text == text.replace("r_open[]", added)


def test_an_enlarged_diagram_is_arranged_for_its_room(open_model):
    arms = "".join(f"    S{n}: mode := S{n + 1}\n" for n in range(5))
    text = f"function mode initially S0\nrule Main =\n  case mode of\n{arms}"
    bench = open_model(text, width=800, height=1300)
    part(bench, "State S5").wait_for()
    is_wide = """() => {
        const boxes = [...document.querySelectorAll(".react-flow__node")]
            .map(node => node.getBoundingClientRect())
        const spread = axis => Math.max(...boxes.map(box => box[axis]))
            - Math.min(...boxes.map(box => box[axis]))
        return spread("x") > spread("y")
    }"""
    bench.page.wait_for_function(f"() => !({is_wide})()")
    bench.page.set_viewport_size({"width": 800, "height": 600})
    resize(bench, "Enlarge")
    bench.page.wait_for_function(is_wide)
    expect(bench.button("Shrink the diagram")).to_be_focused()
    expect(part(bench, "State S5")).to_be_in_viewport()
