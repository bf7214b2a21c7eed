import re

from tests.docs.manual import DOCS, blocks
from tests.support.models import simulate

README = DOCS.parent / "README.md"


def test_the_first_model_prints_what_is_shown():
    _, model, shown = blocks(README)
    assert simulate(model.text).output == shown.text.splitlines()


def test_it_links_to_every_page_of_the_manual_and_to_nothing_that_is_missing():
    linked = {README.parent / to for to in re.findall(r"\]\(([^)#]+)", README.read_text("utf-8"))}
    assert linked >= set(DOCS.glob("*.md"))
    assert all(path.exists() for path in linked)
