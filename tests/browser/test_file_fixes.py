"""Problems that only another file name, or another file, can mend."""

from playwright.sync_api import expect

PLUSCAL = """---- MODULE main ----
EXTENDS Naturals
CONSTANTS N, Limit
(* --algorithm Count
variables roundsPlayed = N;
begin A: roundsPlayed := roundsPlayed + Limit;
end algorithm *)
====
"""
LINES = """cell => {
    const range = new Range();
    range.selectNodeContents(document.createTreeWalker(cell, NodeFilter.SHOW_TEXT).nextNode());
    return range.getClientRects().length;
}"""


def test_pasted_pluscal_runs_after_two_fixes_and_a_narrow_state_keeps_names_whole(open_model):
    workbench = open_model(PLUSCAL, width=800)
    workbench.button("Step").click()
    workbench.status("Cannot run").get_by_role("button", name="Rename to main.tla").click()
    expect(workbench.status("Cannot run")).to_be_hidden()

    problems = workbench.panel("Problems")
    problems.get_by_role("button", name="Create main.cfg").first.click()
    expect(workbench.editor).to_contain_text("CONSTANT N = CONSTANT Limit =")
    expect(problems).to_contain_text("The constant N has no value. Write one after =.")
    workbench.clear()
    workbench.insert("CONSTANT N = 3 Limit = 2")
    expect(problems).to_contain_text("No problems")

    workbench.step_to(1)
    workbench.expect_value("roundsPlayed", "3 → 5")
    assert workbench.row("roundsPlayed").get_by_role("rowheader").evaluate(LINES) == 1
