"""What holds for every example."""

import re
import tomllib
from pathlib import Path

import pytest

from lipari.core.limits import Limits
from lipari.loading import load
from lipari_backend.projects.gallery import examples
from tests.examples.gallery import play
from tests.support.models import TextLoader

HERE = Path(__file__).parent
FOLDERS = sorted(path for path in (HERE.parents[1] / "examples").iterdir() if path.is_dir())
each_example = pytest.mark.parametrize("example", examples())


def test_every_folder_is_in_the_gallery_at_a_place_of_its_own():
    assert {folder.name for folder in FOLDERS} == set(examples())
    manifests = [tomllib.loads((each / "example.toml").read_text("utf-8")) for each in FOLDERS]
    assert len({manifest["order"] for manifest in manifests}) == len(manifests)


def test_every_example_has_a_test_of_its_behaviour():
    tests = "".join(path.read_text("utf-8") for path in HERE.glob("test_*.py"))
    assert set(re.findall(r'\bplay\(\s*"([\w-]+)"', tests)) == set(examples())


@each_example
def test_each_file_loads_without_a_remark(example):
    texts = examples()[example].texts
    for file in texts:
        assert load(file, TextLoader(texts), Limits()).diagnostics == ()


@each_example
def test_something_happens_at_once(example):
    run = play(example, 2)
    assert run.output or run.state != run.states[0]


@each_example
def test_the_notes_name_only_words_of_the_model(example):
    template = examples()[example]
    words = set(re.findall(r"\w+", " ".join(template.texts.values())))
    for quoted in re.findall(r"`(.+?)`", template.example.watch):
        # The notes also suggest keywords to try.
        assert set(re.findall(r"[^\W\d]\w*", quoted)) <= words | {"push", "fixed"}


@each_example
def test_the_comments_fit_the_editor_in_a_window_of_1280_pixels(example):
    lines = "\n".join(examples()[example].texts.values()).splitlines()
    assert [line for line in lines if len(line) > 62 and re.search(r"//|\\\*|\(\*", line)] == []
