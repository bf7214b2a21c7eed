"""The editor, the files and live errors."""

from playwright.sync_api import expect

from tests.browser.models import COUNTER


def test_two_tabs_stay_in_step_and_undo_only_their_own_edits(open_model):
    first = open_model("// 😀 ∈\n")
    second = first.another_tab()
    first.insert("// 𝔸 ≠ 🙂")
    second.expect_text("// 😀 ∈\n// 𝔸 ≠ 🙂")
    second.insert(" ≤ end\r\n// CRLF")
    for tab in (first, second):
        tab.expect_text("// 😀 ∈\n// 𝔸 ≠ 🙂 ≤ end\n// CRLF")
    first.editor.press("ControlOrMeta+z")
    second.expect_text("// 😀 ∈\n ≤ end\n// CRLF")
    assert first.project.text() == "// 😀 ∈\n ≤ end\n// CRLF"


def test_lines_typed_in_one_piece_change_nothing_far_above(open_model):
    text = "".join(f"// {number}\n" for number in range(200)) + "// end"
    bench = open_model(text)
    bench.editor.press("ControlOrMeta+End")
    expect(bench.editor).not_to_contain_text("// 0")
    bench.page.keyboard.insert_text("\n// dictated")
    bench.project.tab().wait_for(text + "\n// dictated")


def test_an_error_is_marked_at_its_place_until_it_is_mended(open_model):
    bench = open_model("rule Greet(x) = skip\n")
    bench.insert('rule Main = if "😀😀" ≠ "∈" then Gret(1)')
    squiggle = bench.page.locator(".cm-lintRange-error")
    expect(squiggle.first).to_have_text("Gret")
    expect(bench.page.locator(".cm-lint-marker-error")).to_have_count(1)
    bench.button("Step").click()
    expect(bench.status("Cannot run")).to_contain_text("Gret")

    problems = bench.panel("Problems")
    problems.get_by_role("button", name="main.lip, line 2").click()
    bench.expect_selected("Gret")
    bench.page.keyboard.insert_text("Greet")
    expect(problems).to_contain_text("No problems")
    expect(squiggle).to_have_count(0)
    expect(bench.status("Cannot run")).to_be_hidden()

    bench.insert("CoreASM Pasted use Standard init Main\n", at="Home")
    bench.button("Step").click()
    expect(bench.status("Cannot run")).to_contain_text("should end in .casm")
    bench.choose("main.lip", "Rename")
    bench.fill_dialog("main.casm")
    expect(bench.status("Cannot run")).to_be_hidden()


def test_signs_complete_but_not_in_strings(open_model):
    bench = open_model("")
    bench.editor.press_sequentially('x \\in S \\and "\\ne " \\subs')
    expect(bench.page.get_by_role("option", name="\\subseteq")).to_be_visible()
    bench.page.get_by_role("option", name="\\subseteq").click()
    bench.expect_text('x ∈ S ∧ "\\ne " ⊆')


def test_outline_search_and_comments(open_model):
    bench = open_model(COUNTER)
    bench.page.get_by_role("region", name="Outline").get_by_role("button", name="Main").click()
    bench.page.keyboard.press("ControlOrMeta+/")
    bench.expect_text(COUNTER.replace("rule Main", "// rule Main"))
    bench.command("Find and replace")
    bench.page.get_by_role("textbox", name="Find").press_sequentially("was")
    expect(bench.page.locator(".cm-searchMatch")).to_have_text("was")


def test_files_are_made_moved_and_deleted_live_in_every_tab(open_model):
    first = open_model(COUNTER)
    second = first.another_tab()
    first.button("New file").click()
    first.fill_dialog("main.lip")
    expect(first.dialog.get_by_role("alert")).to_contain_text("main.lip")
    first.fill_dialog("lib/queue")
    expect(first.page.get_by_role("textbox", name="Text of lib/queue.lip")).to_be_focused()
    first.insert("// queue")

    second.button("queue.lip").click()
    second.expect_text("// queue")
    second.choose("lib", "Rename")
    second.fill_dialog("parts")
    expect(first.page.get_by_role("textbox", name="Text of parts/queue.lip")).to_be_visible()

    second.choose("parts", "Delete")
    second.button("Delete").click()
    first.expect_text(COUNTER)
    expect(first.page.get_by_role("tab", name="queue.lip")).to_be_hidden()


def test_an_edit_past_the_size_limit_is_refused_in_words(open_model, owner):
    bench = open_model("// small")
    limit = owner.ok("GET", "/me")["max_source_bytes"]
    bench.editor.evaluate(
        """(editor, length) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", "∈".repeat(length));
            editor.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        limit // 3 + 1,
    )
    expect(bench.page.get_by_role("region", name="Notifications")).to_contain_text(f"{limit:,}")
    bench.expect_text("// small")


def test_panes_and_theme_are_remembered(open_model):
    bench = open_model(COUNTER)
    handle = bench.page.get_by_role("separator", name="Width of the right pane")
    before = handle.get_attribute("aria-valuenow")
    handle.press("ArrowLeft")
    expect(handle).not_to_have_attribute("aria-valuenow", before)
    bench.button("Hide the sidebar").click()
    expect(bench.sidebar).to_be_hidden()
    bench.command("Theme: Dark")
    expect(bench.page.locator("html")).to_have_css("color-scheme", "dark")
    width = handle.get_attribute("aria-valuenow")

    bench.page.reload()
    bench.ready()
    expect(bench.page.locator("html")).to_have_css("color-scheme", "dark")
    expect(handle).to_have_attribute("aria-valuenow", width)
    expect(bench.sidebar).to_be_hidden()
    bench.page.keyboard.press("ControlOrMeta+b")
    expect(bench.button("main.lip")).to_be_visible()


def test_edits_to_a_file_deleted_meanwhile_are_offered_back(open_model):
    bench = open_model({"main.lip": COUNTER, "draft.lip": "// draft"})
    is_cut = False

    def relay(socket):
        server = socket.connect_to_server()
        socket.on_message(lambda message: is_cut or server.send(message))

    bench.page.route_web_socket("**/projects/*/socket", relay)
    bench.page.reload()
    bench.button("draft.lip").click()
    bench.expect_text("// draft")
    is_cut = True
    bench.insert(" of mine")
    expect(bench.status("Saving")).not_to_have_text("Saved")
    bench.project.client.ok("DELETE", f"{bench.project.path}/files", params={"path": "draft.lip"})
    with bench.page.expect_download() as download:
        bench.button("Download my text").click()
    assert download.value.path().read_text() == "// draft of mine"


def test_a_file_that_arrives_late_leaves_an_open_menu_alone(open_model):
    bench = open_model({"main.lip": COUNTER, "late.lip": "// late"})
    held = None

    def relay(socket):
        server = socket.connect_to_server()
        server.on_message(
            lambda message: socket.send(message) if held is None else held.append((socket, message))
        )

    bench.page.route_web_socket("**/projects/*/socket", relay)
    bench.page.reload()
    bench.ready()
    held = []
    bench.button("late.lip").click()
    bench.button("Actions for late.lip").click()
    menu = bench.page.get_by_role("menu")
    expect(menu).to_be_focused()
    late, held = held, None
    for socket, message in late:
        socket.send(message)
    bench.expect_text("// late")
    bench.page.evaluate("new Promise((drawn) => requestAnimationFrame(drawn))")
    expect(menu).to_be_focused()
