"""The workbench as its user finds it: by roles and accessible names."""

import re
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect


class Workbench:
    def __init__(self, page, project=None):
        self.page = page
        self.project = project
        self.editor = page.get_by_role("textbox", name="Text of")
        self.dialog = page.get_by_role("dialog")
        self.sidebar = page.get_by_role("navigation", name="Project")

    def ready(self):
        expect(self.editor).to_be_visible()
        return self

    def another_tab(self):
        page = self.page.context.new_page()
        page.goto(self.page.url)
        return Workbench(page, self.project).ready()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def status(self, name):
        return self.page.get_by_role("status", name=name, exact=True)

    def panel(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()
        return self.page.get_by_role("tabpanel", name=name, exact=True)

    def row(self, name, table="Locations"):
        """The row of a location or an agent in State."""
        heading = self.page.get_by_role("rowheader", name=name, exact=True)
        return self.page.get_by_role("table", name=table).get_by_role("row").filter(has=heading)

    def expect_value(self, location, text):
        expect(self.row(location).get_by_role("cell").first).to_have_text(text)

    def expect_step(self, step, last=None):
        of = step if last is None else last
        expect(self.status("Position")).to_have_text(f"Step {step:,} of {of:,}")

    def expect_saved(self):
        expect(self.status("Saving")).to_have_text("Saved")

    def expect_text(self, text):
        self.page.wait_for_function(
            """text => text === [...document.querySelectorAll(".cm-line")]
                .map(line => line.textContent).join("\\n")""",
            arg=text,
        )

    def expect_selected(self, text):
        self.page.wait_for_function("text => getSelection().toString() === text", arg=text)

    def expect_address(self, **parts):
        for name, value in parts.items():
            expect(self.page).to_have_url(re.compile(rf"[?&]{name}={value}(&|$)"))

    @property
    def address(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def step_to(self, last, first=1):
        for step in range(first, last + 1):
            self.button("Step").click()
            self.expect_step(step)

    def run_to_the_end(self):
        self.command("Speed: Full speed")
        self.button("Run").click()
        expect(self.status("Outcome")).to_be_visible()
        return self.status("Outcome")

    def command(self, title):
        self.page.keyboard.press("ControlOrMeta+k")
        self.dialog.get_by_role("combobox").fill(title)
        self.dialog.get_by_role("option", name=title).first.click()
        expect(self.page.get_by_role("dialog", name="Commands")).to_be_hidden()

    def clear(self):
        self.editor.press("ControlOrMeta+a")
        self.editor.press("Delete")

    def insert(self, text, at="End"):
        """Puts text in at the `Home` or `End` of the file, as a paste would."""
        self.editor.press(f"ControlOrMeta+{at}")
        self.page.keyboard.insert_text(text)

    def fill_dialog(self, text):
        self.dialog.get_by_role("textbox").fill(text)
        self.page.keyboard.press("Enter")

    def choose(self, subject, action):
        self.button(f"Actions for {subject}").click()
        self.page.get_by_role("menuitem", name=action).click()
