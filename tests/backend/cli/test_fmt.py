import io
import sys

ROUGH, TIDY = "rule Main=\n    n:=1 ∈ s\n", "rule Main =\n  n := 1 ∈ s\n"


def test_a_folder_is_checked_and_then_mended_past_a_broken_file(lipari, tmp_path):
    folder = tmp_path / "models"
    (folder / ".hidden").mkdir(parents=True)
    for name in "a.lip", ".hidden/h.lip", "other.casm":
        (folder / name).write_text(ROUGH, "utf-8")
    (folder / "a.lip").chmod(0o750)
    (folder / "B.LIP").write_bytes(ROUGH.replace("\n", "\r\n").encode("utf-16"))
    changed = "models/B.LIP\nmodels/a.lip\n"
    summary = "Read 3 files: 2 would change, 1 in order.\n"
    assert lipari(TIDY, "fmt", "--check", ".") == (1, changed, summary)
    assert (folder / "a.lip").read_text("utf-8") == ROUGH

    status, listed, problems = lipari("rule Main = (", "fmt", "model.lip", "absent.lip", "models")
    assert (status, listed) == (2, changed)
    assert "model.lip:1:13: error" in problems
    assert "There is no file absent.lip." in problems
    assert (tmp_path / "model.lip").read_text("utf-8") == "rule Main = ("
    assert (folder / "a.lip").read_text("utf-8") == TIDY
    assert (folder / "a.lip").stat().st_mode & 0o777 == 0o750
    assert (folder / "B.LIP").read_bytes() == TIDY.replace("\n", "\r\n").encode()
    assert sorted(path.name for path in folder.iterdir()) == [
        ".hidden",
        "B.LIP",
        "a.lip",
        "other.casm",
    ]
    assert lipari(TIDY, "fmt", "--check", ".") == (0, "", "Read 3 files: 3 in order.\n")


def test_a_link_stays_a_link(lipari, tmp_path):
    (tmp_path / "link.lip").symlink_to("model.lip")
    assert lipari(ROUGH, "fmt", "link.lip")[0] == 0
    assert (tmp_path / "link.lip").is_symlink()
    assert (tmp_path / "model.lip").read_text("utf-8") == TIDY


def test_standard_input(lipari, monkeypatch):
    def piped(text, *options):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return lipari("", "fmt", "-", *options)[:2]

    assert piped(ROUGH) == piped(TIDY) == (0, TIDY)
    assert piped(ROUGH, "--check") == (1, "<stdin>\n")
    assert piped("rule") == piped(TIDY, "model.lip") == (2, "")
