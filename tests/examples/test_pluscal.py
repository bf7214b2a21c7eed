"""Fast Mutex in PlusCal."""

import re

from lipari_backend.projects.gallery import examples
from tests.engine.diagrams.support import drawn, edges
from tests.examples.gallery import history, play, several_seeds
from tests.support.explorations import explored

TEXTS = examples()["fast-mutex-pluscal"].texts


@several_seeds
def test_processes_get_the_lock_one_at_a_time(seed):
    run = play("fast-mutex-pluscal", 400, seed=seed)
    assert run.end == "limit"
    assert any("Critical" in history(run, f"pc({process})") for process in (1, 2, 3))


def explored_with(text):
    return explored(text, file="FastMutex.tla", others={"FastMutex.cfg": TEXTS["FastMutex.cfg"]})


def test_it_is_proved_for_three_processes():
    outcome = explored_with(TEXTS["FastMutex.tla"])
    assert (outcome.verdict, outcome.statuses) == ("ok", ["holds"])


def test_without_the_recheck_two_get_in():
    outcome = explored_with(TEXTS["FastMutex.tla"].replace("if holder # self", "if FALSE"))
    assert outcome.verdict == "invariant"
    assert list(outcome.played()[1][-1].values()).count("Critical") == 2


def test_the_diagram_has_a_state_for_each_label_and_the_papers_arrows():
    diagram = drawn(TEXTS["FastMutex.tla"], file="FastMutex.tla", others=TEXTS)
    labels = re.findall(r"^  (\w+):", TEXTS["FastMutex.tla"], re.MULTILINE)
    assert [node.label for node in diagram.nodes if node.kind == "state"] == labels
    assert set(edges(diagram)) >= {
        "<holder # Nobody> -yes-> (BackOff)",
        "<holder # Nobody> -no-> (Claim)",
        "<latest # self> -yes-> (Yield)",
        "<latest # self> -no-> (Critical)",
        "<other <= N> -yes-> <~wants[other]>",
        "[other := other + 1] -> (Settle)",
        "<holder # self> -no-> (Critical)",
        "<holder = Nobody> -> (Want)",
        "[wants[self] := FALSE] -> (Idle)",
    }
