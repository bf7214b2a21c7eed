import json
import re
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[3] / "docs/diagrams.md"
AWKWARD = r"""
function mode initially "a\"<b>"
rule Main =
  if mode = "a\"<b>" and n < 3 then mode := "line\nend\\"
  if mode = "line\nend\\" then
    print "`x` $$y$$ %%{init} &amp; #1;"
    mode := "a\"<b>"
"""
SERVICE = """
module Echo with
  entry echo(words) into reply
  do accept echo(words) do reply := words
rule Main =
  do stepwise
    cave := fetch from Echo
    request cave to echo("a;b") into heard
    halt
"""
LABELS = ['a"<b>', "n < 3", "line\nend\\", 'print "`x` $$y$$ %%{init} &amp; #1;"']


def printed(lipari, text, *options):
    status, out, err = lipari(text, "diagram", "model.lip", *options)
    assert (status, err) == (0, "")
    return out


def test_labels_stay_text_in_json(lipari):
    [diagram] = json.loads(printed(lipari, AWKWARD, "--format", "json"))["diagrams"]
    assert [node["label"] for node in diagram["nodes"]] == ["", *LABELS]


def test_labels_stay_text_in_mermaid(lipari):
    written = re.findall(r'n\d+[(\[{]+"(.*)"[)\]}]+\n', printed(lipari, AWKWARD))
    bare = [re.sub(r"#\d+;|<br>", "", label) for label in written]
    assert not set("".join(bare)) & set('"<>`$%&#;\\')
    decoded = [
        re.sub(r"#(\d+);", lambda m: chr(int(m[1])), w.replace("<br>", "\n")) for w in written
    ]
    assert decoded == LABELS


def test_labels_stay_text_in_dot(lipari):
    out = printed(lipari, AWKWARD, "--format", "dot")
    written = re.findall(r'(?m)^  n\d+ \[label=("(?:[^"\\]|\\.)*"), shape', out)
    assert [json.loads(label).replace("&amp;", "&") for label in written] == ["", *LABELS]


def test_blocks_nest_and_a_run_gives_a_sequence(lipari):
    assert re.findall(r"title: (.*)", printed(lipari, SERVICE)) == ['"Modules"', '"Blocks of Main"']
    blocks = printed(lipari, SERVICE, "--only", "blocks:Main", "--format", "dot")
    assert 'subgraph cluster_n1 {\n    label="do · stepwise"' in blocks
    assert printed(lipari, SERVICE, "--only", "sequence").splitlines()[3:] == [
        "sequenceDiagram",
        "  participant n1 as Main",
        "  participant n2 as Echo#35;1",
        "  n1->>n2: echo(#34;a#59;b#34;)",
        "  Note over n2: accept echo",
        "  n2-->>n1: #34;a#59;b#34;",
    ]
    assert printed(lipari, SERVICE, "--only", "sequence", "--format", "dot").splitlines()[3:-1] == [
        r'  n2 [label="Echo#1\n2. accept echo", shape=box];',
        r'  n1 -> n2 [label="1. echo(\"a;b\")"];',
        r'  n2 -> n1 [label="3. \"a;b\"", style=dashed];',
    ]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("rule Main = (", [], "model.lip:1"),
        (SERVICE, ["--only", "control:x"], "has no diagram `control:x`"),
        (SERVICE, ["--fold", "Nope"], "has no rule `Nope`"),
        (SERVICE, ["--format", "svg"], "invalid choice"),
        ("rule R = skip", ["--only", "sequence"], "nothing to run"),
    ],
)
def test_a_wrong_call_is_explained(lipari, text, options, message):
    status, out, err = lipari(text, "diagram", "model.lip", *options)
    assert (status, out) == (2, "")
    assert message in err


def test_a_model_without_diagrams_is_no_error(lipari):
    status, out, err = lipari("rule Main = skip", "diagram", "model.lip", "--format", "json")
    assert (status, json.loads(out)) == (0, {"diagrams": []})
    assert "no control states" in err


def test_the_sessions_in_the_docs(lipari):
    page = DOCS.read_text("utf-8")
    model = re.search(r"```lipari\n(.*?)```", page, re.DOTALL)[1]
    sessions = re.findall(
        r"```console\n\$ lipari diagram model.lip(.*?)\n(.*?)```", page, re.DOTALL
    )
    assert len(sessions) == 2
    for options, expected in sessions:
        assert printed(lipari, model, *options.split()) == expected
