"""Long chains are no nesting, in any notation and for any tool. True nesting has its limit."""

import pytest

from lipari.core import nodes
from lipari.core.limits import Limits
from lipari.core.nodes import children
from lipari.debugging.debugger import Debugger
from lipari.diagrams.formats import exported
from lipari.loading import load
from tests.engine.diagrams.support import catalogue_of
from tests.support.long_models import (
    NOTATIONS,
    brackets,
    else_ifs,
    foralls,
    long_sum,
    model,
    nested_ifs,
)
from tests.support.models import loader_for
from tests.support.stored_runs import StoredRun

LONG = [
    pytest.param(make, size, notation, id=f"{make.__name__}-{notation}")
    for make, size in ((else_ifs, 2_000), (long_sum, 10_000), (foralls, 30))
    for notation in NOTATIONS
    if (make, notation) not in ((long_sum, "c.tla"), (foralls, "c.tla"), (foralls, "tasm"))
]


@pytest.mark.parametrize(("make", "size", "notation"), LONG)
def test_a_long_model_is_checked_run_traced_and_drawn(make, size, notation):
    text, file = make(notation, size), f"long.{notation}"
    stored = StoredRun(text, file=file).advance(1)
    assert stored.states()[-1]["x"] == size
    # The rest takes seconds for a chain, and sees only the core tree.
    if notation != "lip" and make is not foralls:
        return
    debugger = Debugger(stored.playback())
    trace = debugger.trace(1)
    assert trace.disagreement is None
    assert debugger.moment(1, trace.event_count - 1).stack
    catalogue = catalogue_of(text, file)
    assert exported([catalogue.diagram("control:x")], "mermaid")


@pytest.mark.parametrize("size", [201, 60_000])
@pytest.mark.parametrize("notation", NOTATIONS)
def test_nesting_past_the_limit_is_refused_at_its_place(notation, size):
    for make in (brackets,) if notation == "tasm" else (brackets, nested_ifs):
        text, file = make(notation, size), f"deep.{notation}"
        problem = load(file, loader_for(text, file), Limits()).diagnostics[0]
        assert "the limit is 200 (LIPARI_MAX_NESTING)" in problem.message
        assert 200 < problem.span.start < 4_000


@pytest.mark.parametrize("notation", ["asm", "tasm", "tla"])
def test_an_endless_sum_is_refused_at_its_place(notation):
    text, file = long_sum(notation, 25_002), f"long.{notation}"
    (problem,) = load(file, loader_for(text, file), Limits()).diagnostics
    assert (problem.code, problem.span.start) == ("nested-too-deeply", text.rindex("+"))


@pytest.mark.parametrize("statement", ["v{0} := n + {0}", "if n > 0 then v{0} := n + {0} end if"])
def test_the_statements_of_a_long_step_are_not_walked_again_and_again(statement, monkeypatch):
    walked = []
    monkeypatch.setattr(nodes, "children", lambda node: walked.append(node) or children(node))

    def work(size):
        names = "".join(f"v{number} = 0, " for number in range(size))
        body = "".join(f"{statement.format(number)};\n" for number in range(size))
        text = model("tla", f"{body}x := v1 + v7").replace("variables ", f"variables {names}")
        walked.clear()
        assert not load("long.tla", loader_for(text, "long.tla"), Limits()).has_errors
        count = len(walked)
        assert StoredRun(text, file="long.tla").advance(1).states()[-1]["x"] == 10
        return count

    assert 0 < work(120) < 5 * work(30)


@pytest.mark.parametrize(
    ("notation", "start", "link", "end"),
    [
        ("lip", "x := n", "(1)", ""),
        ("tasm", "x := True", " implies True", ""),
        ("tla", "x := n", "[1]", ""),
        ("tla", "x := ", "IF n THEN 1 ELSE ", "1"),
        ("tla", "x :=", "\n /\\ n", ""),
        ("tla", "if n then skip", " elsif n then skip", " end if"),
    ],
)
def test_any_endless_chain_is_refused_at_its_place(notation, start, link, end, monkeypatch):
    for cursor in ("cursor", "native.parsing.cursor", "pluscal.parsing.cursor"):
        monkeypatch.setattr(f"lipari.notations.{cursor}.LONGEST_CHAIN", 20)
    text, file = model(notation, start + link * 30 + end), f"long.{notation}"
    (problem,) = load(file, loader_for(text, file), Limits()).diagnostics
    assert problem.code == "nested-too-deeply"
    assert 19 <= text.count(link, 0, problem.span.start) <= 22
