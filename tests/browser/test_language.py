from playwright.sync_api import expect

BUFFER = """module Buffer with
  // Keeps an item for later.
  entry put(item)
  entry get into oldest
  do
    accept put(item) do kept := item
    accept get do oldest := kept
"""
LIBRARY = "// How many were sent.\nfunction sent initially 0\nrule Count = sent := sent + 1\n"
MAIN = """include "lib.lip"
rule Main =
  buffer := fetch from "buffer.lip"
  stack := fetch from "std/stack@1"
  if "😀" ∈ {} or sent < 3 then Count
"""
FILES = {"main.lip": MAIN, "lib.lip": LIBRARY, "buffer.lip": BUFFER}


def middle_of(workbench, word, line):
    """The point in the middle of a word, on the line that has the text `line`."""
    row = workbench.editor.locator(".cm-line", has_text=line)
    return row.evaluate(
        """(row, word) => {
            const texts = document.createTreeWalker(row, NodeFilter.SHOW_TEXT);
            while (!texts.nextNode().data.includes(word));
            const range = new Range(), at = texts.currentNode.data.indexOf(word);
            range.setStart(texts.currentNode, at);
            range.setEnd(texts.currentNode, at + word.length);
            const { x, y, width, height } = range.getBoundingClientRect();
            return [x + width / 2, y + height / 2];
        }""",
        word,
    )


def paste(workbench, text):
    workbench.editor.evaluate(
        """(editor, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        text,
    )


def test_completion_offers_entries_and_snippets_and_explains_them(open_model):
    workbench = open_model(FILES)
    page, keys = workbench.page, workbench.page.keyboard
    options = page.get_by_role("listbox", name="Completions").get_by_role("option")

    workbench.insert("  request buffer to")
    keys.type(" ")
    expect(options).to_have_text(["put(item)", "getinto oldest"])
    expect(page.get_by_text("Keeps an item for later.")).to_be_in_viewport(ratio=1)
    options.first.click()
    workbench.expect_selected("item")
    keys.insert_text("1")
    expect(page.get_by_role("tooltip", name="Parameters")).to_contain_text("put(item)")
    keys.press("Escape")
    expect(page.get_by_role("tooltip", name="Parameters")).to_be_hidden()

    workbench.insert("\n  ")
    keys.type("forall")
    options.filter(has_text="forallsnippet").click()
    keys.insert_text("k")
    keys.press("Tab")
    workbench.expect_selected("set")
    workbench.expect_text(
        MAIN + "  request buffer to put(1)\n  forall k in set with true do\n    skip"
    )

    page.mouse.move(*middle_of(workbench, "sent", "Count"))
    explanation = page.get_by_role("tooltip", name="Explanation")
    expect(explanation).to_contain_text("function sent initially 0")
    expect(explanation).to_contain_text("How many were sent.")

    workbench.editor.press("ControlOrMeta+End")
    keys.press("ControlOrMeta+i")
    expect(explanation.filter(has_text="Does nothing.")).to_be_visible()


def test_completion_offers_the_files_that_fit(open_model):
    others = {"my lib/a.lip": "", "my lib/b.asm": "", "lib/c.asm": ""}
    workbench = open_model({"main.lip": "rule Main = skip\n", "m.asm": "asm m\n", **others})
    page = workbench.page
    options = page.get_by_role("listbox", name="Completions").get_by_role("option")

    workbench.insert('include "my ')
    page.keyboard.type("l")
    expect(options).to_have_text(["my lib/a.lip"])

    workbench.sidebar.get_by_text("m.asm").click()
    workbench.expect_text("asm m\n")
    workbench.insert("import lib")
    page.keyboard.type("/")
    expect(options).to_have_text(["lib/cfile"])
    options.click()
    workbench.expect_text("asm m\nimport lib/c")


def test_a_name_is_followed_and_renamed_across_files(open_model):
    workbench = open_model(FILES)
    page, keys = workbench.page, workbench.page.keyboard

    page.mouse.click(*middle_of(workbench, "stack@", "std/stack"))
    keys.press("F12")
    expect(workbench.dialog.get_by_role("textbox", name="Source")).to_contain_text("module Stack")
    keys.press("Escape")
    expect(workbench.dialog).to_be_hidden()

    page.mouse.click(*middle_of(workbench, "sent", "Count"), button="right")
    page.get_by_role("menuitem", name="Who writes this?").click()
    rows = page.get_by_role("table", name="References").locator("tbody tr")
    expect(rows).to_have_text(["Count writesrule Count = sent := sent + 1lib.lip:3"])
    workbench.button("Readers 2").click()
    rows.last.get_by_role("button").click()
    workbench.expect_selected("sent")

    keys.press("F2")
    workbench.fill_dialog("buffer")
    expect(workbench.dialog.get_by_role("alert")).to_contain_text("buffer is taken")
    workbench.fill_dialog("posted")
    workbench.expect_text(MAIN.replace("sent", "posted"))
    expect(workbench.dialog).to_be_hidden()
    workbench.expect_saved()
    assert workbench.project.text("lib.lip") == LIBRARY.replace(" sent ", " posted ")

    workbench.button("Search the project").click()
    page.get_by_role("textbox", name="Text to find").fill("posted")
    expect(workbench.status("Found")).to_have_text("4 places in 2 files")
    workbench.command("Undo the last rename")
    expect(page.get_by_text("No file has that text")).to_be_visible()

    keys.down("ControlOrMeta")
    page.mouse.click(*middle_of(workbench, "Count", "Count"))
    keys.up("ControlOrMeta")
    workbench.expect_text(LIBRARY)
    workbench.expect_selected("Count")


def test_quick_fixes_mend_problems_and_the_formatter_tidies(open_model):
    lines = ["rule Main =", "count:=1", "total := 2", 'print "😀" + coutn', "print totla"]
    text = "\n      ".join(lines) + "\n"
    workbench = open_model("")
    page = workbench.page
    paste(workbench, "\ufeff" + text.replace("\n", "\r\n"))
    workbench.expect_text(text)
    # A mark that has got in all the same must not make the server's text another.
    workbench.insert("\ufeff", at="Home")

    workbench.panel("Problems").get_by_role("button", name="Change to count").click()
    expect(workbench.editor).not_to_contain_text("coutn")
    workbench.editor.press("ControlOrMeta+Home")
    workbench.editor.press("Delete")
    text = text.replace("coutn", "count")
    workbench.expect_text(text)

    page.mouse.click(*middle_of(workbench, "print", "totla"))
    page.keyboard.press("ControlOrMeta+.")
    page.get_by_role("menu").get_by_role("menuitem", name="Change to total").click()
    text = text.replace("totla", "total")
    workbench.expect_text(text)

    workbench.command("Format the file")
    workbench.expect_text(text.replace("      ", "  ").replace("t:=1", "t := 1"))
    workbench.editor.press("ControlOrMeta+z")
    workbench.expect_text(text)
