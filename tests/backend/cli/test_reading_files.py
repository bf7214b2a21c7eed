import json
import sys

import pytest

MODEL = 'CoreASM Reader use Standard init Main\nrule Main = lines := read("{}")\n'


def test_a_record_keeps_the_lines_that_a_model_read(lipari, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "words.txt").write_bytes("één\r\n\r\ntwo\r\n".encode())
    (tmp_path / "reader.casm").write_text(MODEL.format("data/words.txt"))
    status, report, _ = lipari("", "run", "reader.casm", "--json", "--record", "run.record")
    assert (status, json.loads(report)["state"]["lines"]) == (0, ["één", "", "two"])
    (tmp_path / "data" / "words.txt").unlink()
    assert lipari("", "replay", "run.record", "--json")[:2] == (0, report)
    status, _, message = lipari("", "run", "reader.casm")
    assert status == 1
    assert "There is no file data/words.txt" in message


@pytest.mark.parametrize("path", ["../outside.txt", "sub/../../outside.txt", ".hidden", "", None])
def test_a_model_reads_only_within_its_folder(lipari, tmp_path, path):
    (tmp_path / "models" / "sub").mkdir(parents=True)
    for file in "outside.txt", "models/.hidden":
        (tmp_path / file).write_text("private")
    path = (tmp_path / "outside.txt").as_posix() if path is None else path
    (tmp_path / "models" / "reader.casm").write_text(MODEL.format(path))
    status, _, message = lipari("", "run", "models/reader.casm")
    assert status == 1
    assert "`read` cannot reach" in message


@pytest.mark.skipif(sys.platform == "win32", reason="Links need a privilege there.")
@pytest.mark.parametrize("path", ["a" * 300, "loop"], ids=["too long", "a loop of links"])
@pytest.mark.parametrize(
    "command",
    [
        "test",
        "generate model.lip --runs 1 --out",
        "run model.lip --record",
        "pull --folder",
        "push --folder",
    ],
)
def test_a_path_that_the_system_cannot_look_up_is_named(lipari, tmp_path, command, path):
    (tmp_path / "loop").symlink_to("loop")
    model = "function n initially 0\nrule Main = if n < 2 then n := n + 1"
    status, output, errors = lipari(model, *command.split(), path)
    assert status == 2
    assert path in output + errors
