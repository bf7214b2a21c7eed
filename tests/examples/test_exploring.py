from lipari_backend.projects.gallery import examples
from tests.examples.gallery import play
from tests.support.explorations import explored


def text_of(example):
    return examples()[example].texts["main.lip"]


def test_fast_mutex_is_proved_for_three_processes():
    outcome = explored(text_of("fast-mutex"))
    assert (outcome.verdict, outcome.never_fired) == ("ok", ())
    hasty = text_of("fast-mutex").replace("if owner = self then", "if true then")
    assert explored(hasty).verdict == "invariant"


def test_the_broken_mutex_lets_one_in_by_each_path():
    assert play("hasty-mutex", 3).end == "limit"
    outcome = explored(text_of("hasty-mutex"), project_on=("owner",))
    assert {edge.labels for edge in outcome.graph.edges} >= {("Hurry by P1",), ("Hurry by P2",)}
    places = [outcome.values(f"at({process})") for process in ("P1", "P2", "P3")]
    ways_in = [each[each.index("Critical") - 1] for each in places if each[-1] == "Critical"]
    assert (outcome.verdict, outcome.traces[0].states) == ("invariant", 10)
    assert sorted(ways_in) == ["Confirm", "Recheck"]
