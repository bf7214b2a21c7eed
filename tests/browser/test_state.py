"""The State panel."""

from playwright.sync_api import expect

from tests.browser.models import BOARD, SERVICE


def test_a_large_state_is_drawn_a_window_at_a_time_and_can_be_filtered(open_model):
    bench = open_model("rule Main = forall i ∈ [1..5000] do square(i) := i * i\n")
    bench.step_to(1)
    bench.expect_value("square(1)", "undef → 1")
    table = bench.page.get_by_role("table", name="Locations")
    table.hover(position={"x": 20, "y": 20})
    bench.page.mouse.wheel(0, 1_000_000)
    bench.expect_value("square(5000)", "undef → 25000000")
    assert table.get_by_role("row").count() < 60

    bench.page.get_by_role("searchbox", name="Filter the state").fill("(1234)")
    expect(table.get_by_role("rowheader")).to_have_text(["square(1234)"])


def test_only_the_changed_part_of_a_value_is_marked(open_model):
    bench = open_model("function row initially [1, 2, 3]\nrule Main = row := [1, 7, 3]\n")
    bench.step_to(1)
    expect(bench.row("row").locator("mark")).to_have_text("7")


def test_a_function_as_a_table_and_a_grid_follows_the_step(open_model):
    bench = open_model(BOARD)
    bench.step_to(1)
    bench.button("Show lit as a table").click()
    first_row = bench.row("1", table="lit").get_by_role("cell")
    expect(first_row).to_have_text(["true", "false", "false"])
    bench.button("Coloured grid").click()
    bench.step_to(2, first=2)
    expect(first_row).to_have_text(["", "●", ""])
    expect(first_row.first).to_have_accessible_name("true → false")
    bench.button("All locations").click()
    bench.expect_value("lit(1,2)", "false → true")


def test_instances_ambients_and_what_each_agent_waits_for(open_model):
    bench = open_model(SERVICE)
    expect(bench.run_to_the_end()).to_contain_text("Deadlock")
    groups = bench.page.locator(".group-heading")
    expect(groups).to_have_text(['ambient "hall"', "Safe#1"])
    expect(bench.row("Main", table="Agents")).to_contain_text("waiting")
    expect(bench.row("Main", table="Agents")).to_contain_text("Safe#1")
    expect(bench.row("Safe#1", table="Agents")).to_contain_text("unlock(7) from Main")
    guard = bench.row("Guard", table="Agents")
    expect(guard).to_contain_text("blocked")
    expect(guard).to_contain_text("alarm")
