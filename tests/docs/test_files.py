"""The page on files."""

from lipari.core.limits import Limits
from lipari.loading import load
from lipari_backend.local.disk import DiskLoader
from tests.docs.manual import DOCS, blocks, rows, transcript

PAGE = DOCS / "files.md"


def test_the_pasted_model_prints_what_is_shown():
    model, shown = blocks(PAGE)[:2]
    assert transcript(model, {}) == shown.text.splitlines()


def test_the_errors_are_worded_as_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file, limits, said = tmp_path / "a.lip", Limits(), []
    for content in (b"asm a", b"// Soon.", b"\0\0\1\2", None):
        if content is None:
            file.unlink()
            file.mkdir()
        else:
            file.write_bytes(content)
        said += [
            f"`{each.message}`" for each in load("a.lip", DiskLoader(limits), limits).diagnostics
        ]
    assert said == [row["The error"] for row in rows(PAGE) if "The error" in row]
