from playwright.sync_api import expect

from lipari_backend.projects.gallery import examples


def test_a_tla_file_runs_is_drawn_and_is_explored_with_its_configuration(open_model):
    texts = examples()["fast-mutex-pluscal"].texts
    broken = texts["FastMutex.tla"].replace("if holder # self", "if FALSE")
    two = texts["FastMutex.cfg"].replace("N = 3", "N = 2")
    bench = open_model({"FastMutex.tla": broken, "FastMutex.cfg": two})
    bench.step_to(2)
    expect(bench.page.get_by_role("table", name="Agents").get_by_role("rowheader")).to_have_count(2)

    bench.command("Explore every state")
    expect(bench.status("Verdict")).to_contain_text("MutualExclusion does not hold")
    bench.button("Open the counterexample").click()
    expect(bench.status("Outcome")).to_contain_text("Broken invariant")
    critical = bench.panel("Diagram").locator(".shape.present", has_text="Critical")
    expect(critical).to_have_count(1)
    bench.button("Add a state").click()
    bench.fill_dialog("Spare")
    expect(bench.page.get_by_role("button", name="State Spare", exact=True)).to_be_attached()

    bench.sidebar.get_by_text("FastMutex.cfg").click()
    bench.clear()
    expect(bench.panel("Problems")).to_contain_text("The constant N has no value")
    line = broken.splitlines().index("CONSTANT N") + 1
    expect(bench.status("Diagram out of date")).to_contain_text(f"Line {line} ")
