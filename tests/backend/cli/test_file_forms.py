"""Files as people have them, at a terminal."""

import json

import pytest

from tests.support.forms import FORMS, MODELS, PLUSCAL, SAMPLES, SCENARIO, in_form, write_files

PICTURE = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("notation", MODELS)
def test_each_form_runs_as_the_clean_file_does(lipari, tmp_path, notation, form):
    sample = MODELS[notation]
    files = in_form(sample, form)
    write_files(tmp_path, files)
    status, out, err = lipari("", "run", next(iter(files)), "--steps", "2", "--json")
    assert status == 0, err
    assert json.loads(out)["state"].items() >= sample.state.items()


@pytest.mark.parametrize("form", FORMS)
def test_each_form_of_a_scenario_passes(lipari, tmp_path, form):
    files = in_form(SCENARIO, form)
    write_files(tmp_path, files)
    status, out, _ = lipari("", "test", next(iter(files)))
    assert (status, "(2 steps, 2 checks)" in out) == (0, True), out


def sentence(lipari, file):
    """The only error of a file."""
    status, out, _ = lipari("", "check", file)
    errors = [line.split("error: ")[1] for line in out.splitlines() if ": error: " in line]
    assert (status, len(errors)) == (2, 1), out
    return errors[0].rpartition(" [")[0]


@pytest.mark.parametrize("extension", [*SAMPLES, "cfg"])
def test_what_is_no_model_gets_one_sentence(lipari, tmp_path, extension):
    file = f"a.{extension}"
    for content, words in [
        (b"", "has no declarations"),
        (b"\xef\xbb\xbf \r\n", "has no declarations"),
        (PICTURE, "is a binary file, not the text of a model"),
        (b"%PDF-1.7\n", "is a binary file, not the text of a model"),
        (bytes(range(1, 256)), "is a binary file, not the text of a model"),
        ("text".encode("utf-16")[:-1], "begins as UTF-16, but is damaged"),
    ]:
        write_files(tmp_path, {file: content})
        assert sentence(lipari, file) == f"{file} {words}."
    (tmp_path / f"b.{extension}").mkdir()
    assert sentence(lipari, f"b.{extension}") == f"b.{extension} is a folder, not a file."


@pytest.mark.parametrize("extension", [*SAMPLES, "cfg"])
def test_text_under_another_extension_gets_one_sentence(lipari, tmp_path, extension):
    texts = {name: sample.files[sample.main] for name, sample in SAMPLES.items()}
    texts["cfg"] = PLUSCAL.files["my models/Café.cfg"]
    for notation in texts.keys() - {extension}:
        write_files(tmp_path, {f"a.{extension}": texts[notation]})
        ending = "is no configuration for TLC." if extension == "cfg" else f"end in .{notation}."
        assert sentence(lipari, f"a.{extension}").endswith(ending)


@pytest.mark.parametrize(
    ("notation", "index"),
    [("lip", 1), ("casm", 1), ("asm", 1), ("tla", 1), ("tla", 2), ("avalla", 1)],
)
def test_a_file_that_another_needs_gets_one_sentence_too(lipari, tmp_path, notation, index):
    sample = SAMPLES[notation]
    needed = list(sample.files)[index]
    foreign = "CoreASM A" if notation == "asm" else "asm a\nsignature:"
    write_files(tmp_path, {**sample.files, needed: foreign})
    assert sentence(lipari, sample.main).startswith(f"{needed} is written in ")
    write_files(tmp_path, {needed: PICTURE})
    assert sentence(lipari, sample.main).startswith(f"{needed} is a binary file")
    (tmp_path / needed).unlink()
    (tmp_path / needed).mkdir()
    assert sentence(lipari, sample.main) == f"{needed} is a folder, not a file."


def test_letter_case_decides_only_where_it_must(lipari, tmp_path):
    write_files(tmp_path, {"Lib.lip": "rule R = print 1", "lib.lip": "rule R = print 2"})
    if len(list(tmp_path.iterdir())) < 2:
        pytest.skip("This file system cannot hold both.")
    main = 'include "{}"\nrule Main = R'
    assert lipari(main.format("Lib.lip"), "run", "model.lip", "--steps", "1")[1] == "1\n"
    assert (
        "could mean Lib.lip or lib.lip" in lipari(main.format("LIB.lip"), "check", "model.lip")[1]
    )


def test_the_limit_on_size_is_that_of_the_clean_text(lipari, tmp_path, monkeypatch):
    monkeypatch.setenv("LIPARI_MAX_SOURCE_BYTES", "100")
    text = "rule Main = halt".ljust(100, "\n")
    write_files(
        tmp_path, {"a.lip": text.replace("\n", "\r\n").encode("utf-16"), "b.lip": text + " "}
    )
    assert lipari("", "check", "a.lip")[0] == 0
    assert sentence(lipari, "b.lip").endswith("the limit is 100 (LIPARI_MAX_SOURCE_BYTES).")


def test_a_string_keeps_its_own_signs(lipari):
    assert lipari('rule Main = print "1\xa0\u2013 “2”"', "run", "model.lip", "--steps", "1")[1] == (
        "1\xa0\u2013 “2”\n"
    )


@pytest.mark.parametrize(
    ("notation", "line", "mixed", "status"),
    [
        ("lip", "    if début = 0", "\tif début = 0", 2),
        ("tla", "          /\\ é", "\t\t  /\\ é", 0),
    ],
)
def test_tabs_that_leave_the_nesting_unclear_are_named(
    lipari, tmp_path, notation, line, mixed, status
):
    sample = MODELS[notation]
    text = sample.files[sample.main].replace(line, mixed)
    write_files(tmp_path, {**sample.files, sample.main: text})
    found, out, _ = lipari("", "check", sample.main)
    assert (found, "[mixed-indentation]" in out.splitlines()[0]) == (status, True)
