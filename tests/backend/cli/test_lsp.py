import os
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from tests.support.lsp import LspClient, LspError

LIBRARY = "// Counts 😀 *and* more.\nfunction total initially 0\nrule Add(x, y) = total := x + y\n"
# Before each place that is asked about stand a sign of three bytes and an emoji of four.
MAIN = (
    'include "lib/the rules.lip"\r\n'
    "// A line separator \u2028 ends no line.\r\n"
    "rule Main =\r\n"
    '  if "😀" ∈ {"😀"} then Add(total, 1)\r\n'
    '  if "😀" ∈ {} then q := fetch from "std/queue@1"\r\n'
)
PLUSCAL = """---- MODULE Count ----
CONSTANT N
(* --algorithm Count
variables n = N;
begin A: print n;
end algorithm *)
====
"""


@pytest.fixture
def connect(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/the rules.lip").write_text(LIBRARY, "utf-8")
    environment = {**os.environ, "LIPARI_CACHE": str(tmp_path / ".cache")}
    return lambda encoding="utf-16", **offered: LspClient(
        tmp_path, encoding, environment, **offered
    )


def fixes_in_line(client, name, line):
    """With the cursor beside the problem, and not on it."""
    cursor = {"line": line, "character": 2}
    where = {"start": cursor, "end": cursor}
    return client.about("codeAction", name, range=where, context={"diagnostics": []})


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8"])
def test_places_are_right_after_signs_and_emoji(connect, encoding):
    with connect(encoding) as client:
        assert client.capabilities["positionEncoding"] == encoding
        library = client.uri("lib/the rules.lip")
        broken = MAIN.replace("Add(", "Ad(")
        client.write("main.lip", broken)
        [problem] = client.diagnostics("main.lip")
        assert (problem["code"], client.marked(broken, problem["range"])) == ("unknown-rule", "Ad")
        items = client.about("completion", "main.lip", "then Ad")["items"]
        [add] = [each for each in items if each["label"] == "Add"]
        assert client.edited(broken, [add["textEdit"]]) == MAIN

        client.write("main.lip", MAIN)
        assert all(each["severity"] > 1 for each in client.diagnostics("main.lip"))
        hover = client.about("hover", "main.lip", "Add(to")
        assert client.marked(MAIN, hover["range"]) == "total"
        assert (
            "function total initially 0\n```\n\nCounts 😀 \\*and\\*" in hover["contents"]["value"]
        )
        assert "From `lib/the rules.lip`." in hover["contents"]["value"]
        signature = client.about("signatureHelp", "main.lip", "Add(total, ")
        assert (signature["signatures"][0]["label"], signature["activeParameter"]) == (
            "Add(x, y)",
            1,
        )
        [definition] = client.about("definition", "main.lip", "then A")
        assert (definition["uri"], client.marked(LIBRARY, definition["range"])) == (library, "Add")
        context = {"includeDeclaration": False}
        references = client.about("references", "main.lip", "Add(to", context=context)
        assert [each["uri"] for each in references] == [library, client.uri("main.lip")]

        changes = client.about("rename", "main.lip", "Add(to", newName="sümme")["changes"]
        for uri, text in ((library, LIBRARY), (client.uri("main.lip"), MAIN)):
            assert client.edited(text, changes[uri]) == text.replace("total", "sümme")
        with pytest.raises(LspError, match="would be an error"):
            client.about("rename", "main.lip", "Add(to", newName="then")
        assert client.finish() == (0, "")


def test_an_editor_gets_the_rest_of_the_service(connect, tmp_path):
    with connect(general={"positionEncodings": ["utf-8", "utf-16"]}) as client:
        assert client.capabilities["positionEncoding"] == "utf-16"
        misread = "rule Main = print “é” + coutn\n".encode("cp1252").decode("latin-1")
        client.write("latin.lip", misread)
        [problem] = client.diagnostics("latin.lip")
        assert client.marked(misread, problem["range"]) == "coutn"

        client.write("main.lip", MAIN)
        [item] = client.about("prepareCallHierarchy", "main.lip", "Add(to")
        users = client.request("callHierarchy/incomingCalls", item=item)
        told = [(each["from"]["name"], each["from"]["detail"]) for each in users]
        assert told == [("Add", "writes"), ("Main", "reads")]
        used = client.request("callHierarchy/outgoingCalls", item=users[0]["from"])
        assert [(each["to"]["name"], each["to"]["detail"]) for each in used] == [
            ("total", "writes")
        ]
        assert [each["kind"] for each in client.about("documentHighlight", "main.lip", "n q")] == [
            3
        ]
        assert [each["name"] for each in client.about("documentSymbol", "main.lip")] == ["Main"]
        assert client.about("foldingRange", "main.lip") == [{"startLine": 2, "endLine": 4}]
        assert [each["name"] for each in client.request("workspace/symbol", query="tot")] == [
            "total"
        ]

        # A fetched file is shown as a copy, in which the service goes on working.
        [fetched] = client.about("definition", "main.lip", "std/que")
        copy = Path(unquote(urlsplit(fetched["uri"]).path))
        client.write(copy, copy.read_text("utf-8"))
        assert any(each["children"] for each in client.about("documentSymbol", copy))
        with pytest.raises(LspError, match="not yours to change"):
            client.about("prepareRename", copy, "entry ")
        assert not (tmp_path / "lipari.lock").exists()

        # An unsaved change in one file shows in another that includes it.
        client.write("lib/the rules.lip", LIBRARY.replace("Add", "Sum"))
        client.diagnostics("main.lip", lambda found: "unknown-rule" in [d["code"] for d in found])

        untidy = 'rule Main =\r\n      count:=1\r\n      if "😀" ∈ {} then print coutn\r\n'
        client.write("other.lip", untidy)
        formatted = client.about(
            "formatting", "other.lip", options={"tabSize": 2, "insertSpaces": True}
        )
        tidy = untidy.replace("      ", "  ").replace(":=", " := ")
        assert client.edited(untidy, formatted) == tidy
        [problem] = [each for each in client.diagnostics("other.lip") if "coutn" in each["message"]]
        context = {"diagnostics": [problem]}
        fix, *_ = client.about("codeAction", "other.lip", range=problem["range"], context=context)
        edits = fix["edit"]["changes"][client.uri("other.lip")]
        assert client.edited(untidy, edits) == untidy.replace("coutn", "count")

        # This editor has not said that it can rename files.
        (tmp_path / "Count.lip").write_text(PLUSCAL, "utf-8")
        client.write("Count.lip", PLUSCAL)
        assert fixes_in_line(client, "Count.lip", 0) == []

        client.write("m.asm", "asm m\nsignature:\ndefinitions:\n  main rule r_Main =\n    ")
        items = client.about("completion", "m.asm", "=\n    ")["items"]
        snippet = next(each for each in items if each["label"] == "choose")
        assert snippet["textEdit"]["newText"].startswith("choose ${1:\\$x} in ${2:Domain}")
        assert client.finish() == (0, "")


def test_an_editor_that_can_is_asked_to_rename_create_and_watch_files(connect, tmp_path):
    workspace = {
        "workspaceEdit": {"resourceOperations": ["create", "rename"]},
        "didChangeWatchedFiles": {"dynamicRegistration": True},
    }
    old, new, configuration = (f"a b/Count.{each}" for each in ("lip", "tla", "cfg"))
    (tmp_path / "a b").mkdir()
    with connect(workspace=workspace, window={"showDocument": {"support": True}}) as client:
        [watching] = client.asked("client/registerCapability")["registrations"]
        assert ".cfg," in watching["registerOptions"]["watchers"][0]["globPattern"]

        client.write(old, PLUSCAL)
        [problem] = client.diagnostics(old)
        assert problem["message"].startswith(f"{old} is named as Lipari")
        assert fixes_in_line(client, old, 0) == [], "It has not been saved."
        (tmp_path / old).write_text(PLUSCAL, "utf-8")
        [fix] = fixes_in_line(client, old, 0)
        renaming = {"kind": "rename", "oldUri": client.uri(old), "newUri": client.uri(new)}
        assert fix["title"] == "Rename to `Count.tla`"
        assert fix["edit"] == {"documentChanges": [renaming]}
        (tmp_path / new).write_text(PLUSCAL, "utf-8")
        assert fixes_in_line(client, old, 0) == [], "The name is taken."

        client.write(new, PLUSCAL)
        assert [each["code"] for each in client.diagnostics(new)] == ["missing-constant"]
        [fix] = fixes_in_line(client, new, 1)
        creation, filling = fix["edit"]["documentChanges"]
        uri = client.uri(configuration)
        assert creation == {"kind": "create", "uri": uri, "options": {"ignoreIfExists": True}}
        assert filling["textDocument"] == {"uri": uri, "version": None}
        client.request("workspace/executeCommand", **fix["command"])
        assert client.asked("window/showDocument")["uri"] == uri

        text = client.edited("", filling["edits"]).replace("N = ", "N = 3")
        (tmp_path / configuration).write_text(text, "utf-8")
        client.notify("workspace/didChangeWatchedFiles", changes=[{"uri": uri, "type": 1}])
        client.diagnostics(new, lambda found: not found)
        assert client.finish() == (0, "")
