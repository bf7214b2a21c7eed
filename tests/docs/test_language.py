"""The language reference says what the engine does, and leaves nothing out."""

import re
from itertools import zip_longest
from typing import get_args

import pytest

from lipari.core.codes import Code
from lipari.core.limits import Limits
from lipari.library.catalogue import BUILTINS
from lipari.loading import Files, LoadError
from lipari.notations.native.dialect import LIPARI
from lipari.notations.native.plugins import WORDS
from tests.docs.manual import DOCS, PAGES, blocks, printed, quoted, rows, transcript
from tests.support.models import loader_for

LANGUAGE = DOCS / "language"
ERRORS = list(rows(LANGUAGE / "errors.md"))


def examples():
    for page in PAGES:
        found = blocks(page)
        others = {block.file: block.text for block in found if block.file}
        for block, following in zip_longest(found, found[1:]):
            if block.language not in ("text", "output") and not block.file:
                yield pytest.param(block, others, following, id=block.place)


def tabulated_terms():
    for page in PAGES:
        for row in rows(page):
            if "Example" in row:
                yield pytest.param(page, row, id=f"{page.stem}:{row['Example']}")


@pytest.mark.parametrize(("block", "others", "shown"), list(examples()))
def test_an_example_gives_the_output_under_it(block, others, shown):
    assert shown.language == "output"
    assert transcript(block, others) == shown.text.splitlines()


@pytest.mark.parametrize(("page", "row"), list(tabulated_terms()))
def test_a_term_has_the_value_beside_it(page, row):
    (term,) = quoted(row["Example"])
    assert printed(term, page) == quoted(row["Value"])


def test_the_library_lists_every_function_with_its_plugin_and_arities():
    listed = {}
    for row in rows(LANGUAGE / "library.md"):
        for form in quoted(row["Function"]):
            name, *parameters = re.findall(r"\w+", form)
            plugin = row["Plug-in"].strip("`").replace(".lip", "Lipari")
            listed.setdefault((name, plugin), []).append(len(parameters))
    outside_the_state = {"random", "stepcount", "now", "nanoTime", "input", "read"}
    assert {
        key: tuple(sorted(arities))
        for key, arities in listed.items()
        if key[0] not in outside_the_state
    } == {(each.name, each.plugin): each.arities for each in BUILTINS.values() if each.plugin}


def test_every_keyword_and_plugin_is_mentioned():
    text = "\n".join(page.read_text("utf-8") for page in PAGES)
    code = re.findall(r"```.*?```|`.+?`", text, re.DOTALL)
    assert {*LIPARI.words, *WORDS} - set(re.findall(r"\w+", " ".join(code))) == set()


def test_the_catalogue_lists_every_code():
    assert sorted(row["Code"].strip("`") for row in ERRORS) == sorted(get_args(Code))


@pytest.mark.parametrize("row", [r for r in ERRORS if r["Caused by"]], ids=lambda r: r["Code"])
def test_a_code_is_caused_by_its_example(row):
    text = row["Caused by"].strip("`").replace("⏎", "\n").replace("⇥", "\t")
    files = {"CoreASM": "main.casm", "----": "main.tla"}
    files |= dict.fromkeys(("MAIN", "ENVIRONMENT:"), "main.tasm")
    file = files.get(text.partition(" ")[0], "main.lip")
    try:
        reading = Files(loader_for(text, file), Limits()).runnable(file)
    except LoadError as error:
        reading = error.reading
    assert row["Code"].strip("`") in [problem.code for problem in reading.diagnostics]


def test_the_index_lists_every_page():
    linked = re.findall(r"^\| \[.+?\]\((.+?)\)", (LANGUAGE / "README.md").read_text("utf-8"), re.M)
    assert {*linked, "README.md"} == {page.name for page in PAGES}


@pytest.mark.parametrize("page", [*PAGES, DOCS / "command-line.md"], ids=lambda page: page.name)
def test_links_lead_to_pages_and_headings(page):
    for file, anchor in re.findall(
        r"\]\((?=[^)]*(?:\.md|#))([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")
    ):
        target = (page.parent / file if file else page).read_text("utf-8")
        headings = re.findall(r"^#+ (.+)", target.lower(), re.MULTILINE)
        assert anchor in ["", *(re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings)]
