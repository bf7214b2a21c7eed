import io
import zipfile

import pytest

from tests.support.client import Project


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def upload(client, files, to="/projects"):
    return client.post(f"{to}/import", files=[("files", each) for each in files.items()])


def texts(client, response):
    assert response.status_code == 201, response.text
    project = Project(client, response.json()["project"]["id"])
    return {path: project.text(path) for path in project.files}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(owner, encoding):
    response = upload(owner, {"Café.casm": "// Börger\r\nx\r\n".encode(encoding)})
    assert texts(owner, response) == {"Café.casm": "// Börger\nx\n"}
    assert response.json()["project"]["name"] == "Café"


@pytest.mark.parametrize("pack", [dict, lambda files: {"download.zip": zipped(files)}])
def test_a_folder_or_zip_names_the_project_and_loses_its_clutter(owner, pack):
    files = {
        "Lift/README.md": b"r",
        "Lift/lift.lip": b"l",
        "Lift/lib/door.lip": b"d",
        "Lift/photo.png": b"\x89PNG\0",
        "Lift/.git/HEAD": b"h",
        "__MACOSX/Lift/._lift.lip": b"\0",
        "Lift/.project": b"<projectDescription/>",
        "Lift/.settings/org.eclipse.core.resources.prefs": b"s",
    }
    response = upload(owner, pack(files))
    assert texts(owner, response) == {"README.md": "r", "lift.lip": "l", "lib/door.lip": "d"}
    project = response.json()["project"]
    assert project["name"] == "Lift"
    assert project["main_file"] == Project(owner, project["id"]).files["lift.lip"]
    assert response.json()["skipped"] == [
        "Lift/photo.png is a binary file, not the text of a model."
    ]


def test_an_imported_folder_opens_at_a_model_that_runs_not_at_a_library(owner):
    files = {
        "STDL/StandardLibrary.asm": b"module S",
        "models/m.asm": b"asm m\n  main rule r = skip",
    }
    project = upload(owner, files).json()["project"]
    assert project["main_file"] == Project(owner, project["id"]).files["models/m.asm"]


def test_a_zip_from_windows_or_macos_keeps_its_layout(owner):
    link = zipfile.ZipInfo("A/link.lip")
    link.external_attr = 0o120777 << 16
    packed = zipped({"A\\lib\\": "", "A\\lib\\a.lip": "a", "A/e\u0301.lip": "e", link: "a.lip"})
    response = upload(owner, {"A.ZIP": packed, "../outside.lip": b"o"})
    assert texts(owner, response) == {"lib/a.lip": "a", "é.lip": "e"}
    assert response.json()["skipped"] == [
        "A/link.lip is a link, not a file.",
        "'../outside.lip' is not a path inside the project.",
    ]


def test_dropping_files_on_a_project_overwrites_nothing(owner):
    project = owner.project({"main.lip": "mine"})
    response = upload(owner, {"main.lip": b"theirs", "lib/a.lip": b"a"}, f"{project.path}/files")
    assert texts(owner, response) == {"main.lip": "mine", "lib/a.lip": "a"}
    assert response.json()["skipped"] == ["There is already a file called main.lip."]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"not a zip", "a.zip is damaged"),
        (zipped({"a.lip": "x" * 999})[:-30], "a.zip is damaged"),
        (zipped({"a.lip": "text"}, zipfile.ZIP_STORED).replace(b"text", b"test"), "is damaged"),
        (zipped({"a.lip": "x"}, zipfile.ZIP_BZIP2), "Unpack it first"),
        (zipped({}), "There is nothing to import."),
        *(
            (zipped({"a.lip": "x", path: "x"}), "lies outside it")
            for path in ("../b.lip", "a\\..\\..\\b.lip", "/b.lip", "C:\\b.lip")
        ),
    ],
    ids=["junk", "cut", "altered", "bzip2", "empty", "up", "up in Windows", "root", "drive"],
)
def test_a_bad_zip_makes_no_project(owner, content, message):
    before = owner.ok("GET", "/projects")
    assert message in upload(owner, {"a.zip": content}).json()["message"]
    assert owner.ok("GET", "/projects") == before


def test_a_folder_may_have_as_many_files_as_a_project(owner):
    files = {f"{number}.lip": b"" for number in range(2000)}
    assert upload(owner, files).json()["project"]["file_count"] == 2000
    refused = upload(owner, {**files, "more.lip": b""})
    assert "the limit is 2,000 files (LIPARI_MAX_PROJECT_FILES)" in refused.json()["message"]


def test_every_entrance_holds_the_limits(serve):
    owner = serve(max_source_bytes=1000, max_project_bytes=2500, max_project_files=4)
    full = {"a": b"x" * 1000, "b": b"x" * 1000, "c": b"x" * 500}

    def limit(response):
        assert response.status_code == 413
        return response.json()["message"].rpartition("(")[2]

    assert (
        limit(upload(owner, {"z.zip": zipped({**full, "d": b"x"})})) == "LIPARI_MAX_PROJECT_BYTES)."
    )
    assert limit(upload(owner, {"a": b"x" * 100_000})) == "LIPARI_MAX_PROJECT_BYTES)."
    many = zipped(dict.fromkeys("abcde", b""))
    assert limit(upload(owner, {"z.zip": many})) == "LIPARI_MAX_PROJECT_FILES)."
    bomb = zipped({"a": b"a", "big": b"x" * 5_000_000})
    assert limit(upload(owner, {"z.zip": bomb})) == "LIPARI_MAX_PROJECT_BYTES)."
    clutter = zipped({f".git/{number}": b"" for number in range(101)})
    assert limit(upload(owner, {"z.zip": clutter})) == "LIPARI_MAX_PROJECT_FILES)."
    assert upload(owner, {"z.zip": zipped({"a": b"a", "big": b"x" * 1001})}).json()["skipped"] == [
        "big is too large: the limit is 1,000 bytes (LIPARI_MAX_SOURCE_BYTES)."
    ]

    project = Project(owner, upload(owner, full).json()["project"]["id"])

    def create(path, text):
        return owner.post(f"{project.path}/files", json={"path": path, "text": text})

    assert limit(create("d", "∈" * 334)) == "LIPARI_MAX_SOURCE_BYTES)."
    assert limit(create("d", "x" * 100_000)) == "LIPARI_MAX_SOURCE_BYTES)."
    assert limit(create("d", "x")) == "LIPARI_MAX_PROJECT_BYTES)."
    assert create("d", "").status_code == 201
    assert limit(create("e", "")) == "LIPARI_MAX_PROJECT_FILES)."
    assert "SOURCE_BYTES" in project.tab("a").type("x").expect("refused")["message"]
    assert "PROJECT_BYTES" in project.tab("c").type("x").expect("refused")["message"]
    project.tab("a").type("y", at=0, deleting=1).saved()
    assert (project.text("a"), project.text("c")) == ("y" + "x" * 999, "x" * 500)
