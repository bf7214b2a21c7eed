"""Every notation's reader, and all that loading does after it, on cut and mutated files."""

from random import Random

import pytest

from tests.docs.manual import DOCS
from tests.support.damage import damaged, loaded_soundly
from tests.support.forms import SAMPLES

EXAMPLES = DOCS.parent / "examples"
TRIES = 120


def projects(extension):
    """Pairs of a main file and all texts: the small sample, and examples from the gallery."""
    sample = SAMPLES["tla" if extension == "cfg" else extension]
    yield sample.main, sample.files
    for file in sorted(EXAMPLES.glob(f"*/*.{extension}"), key=lambda each: each.stat().st_size)[:3]:
        texts = {each.name: each.read_text("utf-8") for each in file.parent.glob("*.*")}
        yield file.name.replace(".cfg", ".tla"), texts


@pytest.mark.parametrize("extension", [*SAMPLES, "cfg"])
def test_a_damaged_file_gives_a_model_or_located_errors(extension):
    random, found, outcomes = Random(extension), list(projects(extension)), set()
    for _ in range(TRIES):
        main, texts = random.choice(found)
        file = random.choice([name for name in sorted(texts) if name.endswith(f".{extension}")])
        outcomes.add(loaded_soundly(main, {**texts, file: damaged(texts[file], random)}).has_errors)
    # Or the mutations would try only the parser, or nothing at all.
    assert outcomes == {True, False}


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)
def test_a_file_may_be_cut_anywhere(sample):
    for file, text in sample.files.items():
        for end in range(0, len(text), 2):
            loaded_soundly(sample.main, {**sample.files, file: text[:end]})


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)
@pytest.mark.parametrize("unit", ["/* ", '\\"', "‘", "„", "\u0301\u0316"])
def test_a_pile_of_openers_or_accents_gives_a_model_or_located_errors(sample, unit):
    before, name, after = sample.files[sample.main].rpartition("début")
    text = f"{before}{name}{unit * 20_000}{after}"
    loaded_soundly(sample.main, {**sample.files, sample.main: text})
