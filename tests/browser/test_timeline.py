import csv
from pathlib import Path
from xml.etree import ElementTree

from playwright.sync_api import expect

from lipari_backend.projects.gallery import examples
from tests.browser.tools import axe_violations

GAPS = """FUNCTION MACHINE: odd INPUT VARIABLES: Integer v; OUTPUT VARIABLE: Integer w;
RULES: R1: { if v != 0 and v != 2 then w := v; }"""


def exported(bench, item):
    bench.button("Export the timeline").click()
    with bench.page.expect_download() as download:
        bench.page.get_by_role("menuitem", name=item).click()
    return Path(download.value.path()).read_text("utf-8")


def test_the_timeline_shows_who_exhausts_a_resource_and_is_tied_to_the_step(open_model):
    cell = examples()["production-cell"].texts["cell.tasm"].replace("[0, 4000]", "[0, 2699]")
    bench = open_model({"cell.tasm": cell})
    page, panel = bench.page, bench.panel("Timeline")
    expect(bench.run_to_the_end()).to_contain_text("power is exhausted at time 34")
    readout = bench.status("At this step")
    expect(readout).to_have_text("Time 34power is exhausted, 2700 of 2699: ArmA 1200, Press 1500")

    chart = panel.get_by_role("application")
    narrow = chart.bounding_box()["width"]
    bench.button("Enlarge the timeline").click()
    expect(bench.button("Shrink the timeline")).to_be_visible()
    assert chart.bounding_box()["width"] > 2 * narrow
    bench.status("Outcome").get_by_role("button", name="Press, line").click()
    expect(bench.button("Enlarge the timeline")).to_be_visible()
    expect(chart).to_have_accessible_name("Timeline from 0 to 39")
    bench.button("Zoom in").click()
    expect(chart).to_have_accessible_name("Timeline from 17 to 36.5")
    chart.press("ArrowLeft")
    expect(chart).to_have_accessible_name("Timeline from 13.1 to 32.6")
    bench.command("Go to the first step")
    expect(chart).to_have_accessible_name("Timeline from 0 to 19.5")
    # The feed belt, in the second lane, works from 2 to 7.
    width = chart.bounding_box()["width"]
    chart.click(position={"x": 108 + (width - 118) * 5 / 20, "y": 45})
    expect(readout).to_contain_text("Feed 500")

    bench.button("Show variables").click()
    page.get_by_role("menuitemcheckbox", name="in_press").click()
    page.keyboard.press("Escape")
    rows = list(csv.reader(exported(bench, "CSV").splitlines()))
    assert ["rule", "Feed", "2", "7", "R1: Carry the block in", "500"] in rows
    assert [row[4] for row in rows if row[1] == "in_press"] == ["none", "raw"]
    words = set(ElementTree.fromstring(exported(bench, "SVG")).itertext())
    assert {"Loader", "Carry the block in", "size 2699", "in_press"} <= words
    assert axe_violations(page) == []


def test_an_analysis_opens_its_runs_and_durations_can_be_taken_at_an_end(open_model):
    crossing = examples()["level-crossing"].texts["crossing.tasm"] + GAPS
    bench = open_model({"crossing.tasm": crossing})
    page = bench.page
    bench.panel("Explore").get_by_label("Time from").fill("train = near")
    page.get_by_label("until").fill("gate = down")
    bench.button("Analyze").click()
    times = page.get_by_role("region", name="Times").get_by_role("listitem")
    expect(times).to_contain_text(["Best: 3.5", "Worst: 6"])
    expect(page.get_by_role("region", name="Peaks")).to_contain_text("current: 10 of 12")
    expect(bench.status("Verdict")).to_contain_text("2 gaps")
    gaps = page.get_by_role("region", name="Gaps and overlaps").get_by_role("listitem")
    expect(gaps).to_contain_text(["where v = 0, as for v = 0", "where v = 2, as for v = 2"])
    expect(times.first).to_be_in_viewport()
    assert axe_violations(page) == []
    bench.button("Open the run of the worst time").click()
    expect(bench.status("At this step")).to_contain_text("Time 16")
    bench.expect_value("gate", "up → down")

    bench.command("Go to the first step")
    bench.button("Run again with other durations or amounts").click()
    page.get_by_role("menuitemradio", name="Durations at their greatest").click()
    bench.expect_step(0)
    expect(bench.status("At this step")).to_contain_text("Time 0")
    bench.step_to(1)
    expect(bench.status("At this step")).to_contain_text("Time 20")
