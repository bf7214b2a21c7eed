from playwright.sync_api import expect

from lipari_backend.projects.gallery import examples
from tests.browser.tools import axe_violations


def test_a_counterexample_plays_in_the_diagram_and_the_states_are_drawn(open_model):
    bench = open_model(examples()["hasty-mutex"].texts["main.lip"])
    page, panel = bench.page, bench.panel("Explore")
    panel.get_by_role("button", name="Explore", exact=True).click()
    expect(bench.status("Verdict")).to_contain_text("MutualExclusion does not hold")

    bench.button("Open the counterexample").click()
    bench.expect_step(9)
    expect(bench.status("Outcome")).to_contain_text("Broken invariant")
    critical = bench.panel("Diagram").locator(".shape.present", has_text="Critical")
    expect(critical).to_have_count(1)
    bench.command("Go to the first step")
    expect(critical).to_have_count(0)

    bench.button("Draw the states").click()
    bench.button("Pick locations").click()
    page.get_by_role("menuitemcheckbox", name="owner").click()
    page.keyboard.press("Escape")
    graph = bench.panel("State graph")
    expect(graph.locator(".shape.kind-state")).to_have_count(4)
    expect(graph.locator(".shape.present")).to_have_text("Nobody")
    assert axe_violations(page) == []


def test_a_search_is_bounded_cancelled_and_asked_a_question(open_model):
    bench = open_model("function n initially 0\nrule Main = n := n + 1")
    bench.command("Explore every state")
    expect(bench.status("Progress")).to_contain_text("Visiting states")
    bench.button("Cancel").click()
    expect(bench.status("Verdict")).to_contain_text("it was cancelled")

    bench.page.get_by_label("Can it reach").fill("n = 5")
    bench.page.get_by_label("Depth").fill("3")
    bench.page.keyboard.press("Enter")
    expect(bench.status("Verdict")).to_contain_text("the bound of 3 steps")
    bench.page.reload()
    expect(bench.page.get_by_label("Can it reach")).to_have_value("n = 5")
    bench.page.get_by_label("Depth").fill("")
    bench.page.keyboard.press("Enter")
    bench.button("Open the run").click()
    bench.expect_step(5)
    bench.expect_value("n", "4 → 5")

    bench.insert("\ninvariant n < 9")
    expect(bench.status("Explored an older text")).to_be_visible()


def test_a_broken_property_opens_with_its_loop(open_model):
    bench = open_model(
        "function n initially 0\n"
        "rule Main = if n < 3 then n := n + 1 else if n = 3 then n := 1 else print n\n"
        "property Small: always(n < 4)\n"
        "property Restarts: always(eventually(n = 0))\n"
    )
    bench.command("Explore every state")
    properties = bench.page.get_by_role("region", name="Properties").get_by_role("listitem")
    expect(properties).to_contain_text(["holdsSmall", "brokenRestarts"])
    unfired = bench.page.get_by_role("region", name="Rules that never fire")
    expect(unfired).to_contain_text("This part of Main never fires.")
    bench.button("Open the counterexample to Restarts").click()
    expect(bench.status("Loop")).to_contain_text("steps 2 to 4 can repeat for ever")
    bench.expect_step(1, 4)


def test_a_proved_fix_leaves_no_failure_in_sight_and_few_states_are_drawn_at_once(open_model):
    model = "function n initially 0\ninvariant n < 3\nrule Main = n := (n + 1) mod "
    bench = open_model(f"{model}4")
    bench.command("Explore every state")
    bench.button("Open the counterexample").click()
    expect(bench.status("Outcome")).to_contain_text("Broken invariant")

    bench.clear()
    bench.insert(f"{model}3")
    bench.status("Older text").get_by_role("button", name="Explore again").click()
    expect(bench.status("Verdict")).to_contain_text("No failure")
    expect(bench.status("Outcome")).to_be_hidden()
    bench.button("Draw the states").click()
    expect(bench.panel("State graph").locator(".shape.kind-state")).to_have_count(3)
