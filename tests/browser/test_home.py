"""Signing in, projects, the gallery and imports."""

import io
import re
import zipfile

from playwright.sync_api import expect

from tests.browser.models import COUNTER
from tests.browser.workbench import Workbench

FIRST_LOAD_BYTES = 400_000


def test_a_stranger_is_told_how_to_get_in(new_page, owner):
    page = new_page()
    logged = []
    page.on("console", logged.append)
    page.goto(f"{owner.server.url}/p/anything")
    expect(page.get_by_role("heading")).to_have_text("Sign in to Lipari")
    assert [each.text for each in logged if each.type == "error"] == []
    expect(page.get_by_text("lipari serve")).to_be_visible()
    page.goto(owner.server.link)
    expect(page.get_by_role("heading")).to_have_text("That link no longer works")


def test_a_link_to_nothing_says_so_and_leads_home(visit):
    page = visit("/p/nothing")
    expect(page.get_by_role("heading")).to_have_text("This project is not here")
    page.get_by_role("link", name="Go to your projects").click()
    expect(page.get_by_role("button", name="New project")).to_be_visible()


def test_a_new_project_runs_and_can_be_renamed_and_deleted(visit):
    page = visit()
    page.get_by_role("button", name="New project").click()
    bench = Workbench(page).ready()
    bench.step_to(1)
    name = "<b>Pump</b> & `tank`"
    bench.command("Rename the project")
    bench.fill_dialog(name)
    expect(page.get_by_role("heading", level=1)).to_have_text(name)

    page.get_by_role("link", name="Lipari home").click()
    bench.choose(name, "Rename")
    bench.fill_dialog("Doomed")
    bench.choose("Doomed", "Delete")
    bench.button("Delete").click()
    expect(bench.dialog).to_be_hidden()
    expect(page.get_by_role("link", name="Doomed")).to_be_hidden()


def test_an_example_opens_as_a_copy_that_says_what_to_watch(visit, owner):
    example = owner.ok("GET", "/examples")[0]
    page = visit()
    gallery = page.get_by_role("region", name="Examples")
    expect(gallery.get_by_role("heading", level=3).first).to_have_text(example["topic"])
    gallery.get_by_role("button", name=example["title"], exact=True).click()
    bench = Workbench(page).ready()
    watch = page.get_by_role("region", name="What to watch")
    expect(watch).to_contain_text(example["watch"].replace("`", ""))
    bench.button("Restart").click()
    bench.expect_step(0)


def test_a_picked_zip_becomes_a_project(visit):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as contents:
        contents.writestr("Zipped/main.lip", COUNTER.replace("\n", "\r\n"))
        contents.writestr("Zipped/logo.png", b"\x89PNG\0\0\0")
    page = visit()
    page.get_by_role("button", name="Import", exact=True).click()
    with page.expect_file_chooser() as chooser:
        page.get_by_role("menuitem", name="Files or a zip").click()
    upload = {"name": "x.zip", "mimeType": "application/zip", "buffer": archive.getvalue()}
    # WebKit loses the choice if the field is not in the document.
    expect(page.locator("input[type=file]")).to_have_count(1)
    chooser.value.set_files(upload)
    Workbench(page).ready().expect_text(COUNTER)
    expect(page.locator("input[type=file]")).to_have_count(0)
    expect(page.get_by_role("region", name="Notifications")).to_contain_text("logo.png")


def test_a_picked_folder_keeps_its_shape(visit, tmp_path):
    (tmp_path / "Plant/lib").mkdir(parents=True)
    (tmp_path / "Plant/main.lip").write_text(COUNTER)
    (tmp_path / "Plant/lib/valve.lip").write_text("rule Open = skip\n")
    page = visit()
    page.get_by_role("button", name="Import", exact=True).click()
    with page.expect_file_chooser() as chooser:
        page.get_by_role("menuitem", name="A folder").click()
    chooser.value.set_files(tmp_path / "Plant")
    expect(page.get_by_role("heading", level=1)).to_have_text("Plant")
    expect(page.get_by_role("button", name="Actions for lib/valve.lip")).to_be_attached()


def drop(page, name, text):
    transfer = page.evaluate_handle(
        """([name, text]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], name));
            return transfer;
        }""",
        [name, text],
    )
    page.get_by_role("main").dispatch_event("drop", {"dataTransfer": transfer})


def test_dropped_coreasm_runs_and_more_files_can_be_dropped_into_it(visit):
    page = visit()
    expect(page.get_by_role("button", name="New project")).to_be_visible()
    drop(page, "Hello.casm", 'CoreASM Hello\nuse Standard\ninit Greet\nrule Greet = print "hi"\n')
    bench = Workbench(page).ready()
    drop(page, "notes.md", "Read me")
    bench.expect_text("Read me")
    bench.step_to(1)
    expect(bench.panel("Output").get_by_role("row").last).to_have_text(re.compile("hi$"))


def test_scripts_are_sent_compressed_in_a_way_that_the_browser_takes(owner):
    script = re.search(r'src="(/assets/[^"]+\.js)"', owner.get(owner.server.url).text)[1]
    for accepted, sent in [("gzip, br", "br"), ("gzip", "gzip"), ("gzip, br;q=0", "gzip")]:
        headers = {"Accept-Encoding": accepted}
        with owner.stream("GET", owner.server.url + script, headers=headers) as response:
            assert response.headers["Content-Encoding"] == sent
            assert "javascript" in response.headers["Content-Type"]


def test_a_first_visit_to_a_project_is_a_small_download(open_model):
    bench = open_model("Main ≡ if 1 ∈ {1} ∧ 1 ≠ 2 then n := 1\n")
    bench.step_to(1)
    bench.expect_value("n", "undef → 1")
    sizes = bench.page.evaluate(
        """async () => {
            await document.fonts.ready;
            return performance.getEntries().map(entry => entry.encodedBodySize ?? 0);
        }"""
    )
    assert 0 < sum(sizes) <= FIRST_LOAD_BYTES


def test_a_project_is_downloaded_as_a_zip_with_what_was_just_typed(open_model):
    bench = open_model(COUNTER)
    bench.editor.click()
    bench.page.keyboard.press("ControlOrMeta+End")
    bench.page.keyboard.insert_text("\n// “Late”")
    with bench.page.expect_download() as started:
        bench.button("Download as a zip").click()
    assert started.value.suggested_filename == "Untitled project.zip"
    with zipfile.ZipFile(started.value.path()) as archive:
        assert archive.read("Untitled project/main.lip").decode().endswith("// “Late”")
