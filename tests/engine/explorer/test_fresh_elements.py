"""States that differ only in numbering, or in requests that nobody can reach, are one."""

import pytest

from tests.support.explorations import explored

ECHO = """
    module Echo with
      entry say(n) into back
      do accept say(n) do back := n
    function echo initially fetch from Echo
    function bit initially 0
"""


def test_a_replaced_element_makes_no_new_state():
    assert explored("rule Main = import e do current := e").distinct_states == 2


def test_elements_that_could_swap_places_are_interchangeable():
    text = """
        universe Lamp
        rule Main =
          if |Lamp| < 4 then extend Lamp with l do lit(l) := false
          else choose l in Lamp do lit(l) := not lit(l)
    """
    assert explored(text).distinct_states == 4 + 5


def test_elements_keep_their_order_where_the_model_can_see_it():
    text = """
        universe Lamp
        rule Main =
          if |Lamp| < 2 then extend Lamp with l do lit(l) := false
          else choose l in Lamp do lit(l) := true
    """
    first_is_dark = "|Lamp| = 2 and lit(last(toList(Lamp))) and not lit(head(toList(Lamp)))"
    assert explored(text, reach=first_is_dark).verdict == "reachable"
    assert explored(f"{text}    invariant not ({first_is_dark})").verdict == "invariant"


@pytest.mark.parametrize(
    "client",
    [
        "request echo to say(1 - bit) into bit",
        "if r = undef or completed r then r := asynch request echo to say(bit)",
        "asynch request echo to say(bit) in ignored",
        "asynch request echo to say(1 - bit) into bit when done skip",
    ],
)
def test_a_client_that_asks_for_ever_has_few_states(client):
    assert explored(f"{ECHO}    rule Main = {client}", states=50).verdict == "ok"


def test_the_counterexample_has_the_numbers_of_a_real_run():
    text = """
        function n initially 0
        invariant n < 3
        rule Main =
          n := n + 1
          import e do choose keep in {e, old} do old := keep
    """
    outcome = explored(text, reach="n = 3 and old != undef")
    assert outcome.values("old")[-1].startswith("Element#")
    assert explored(text).played()[0].outcome.end == "invariant"


def test_modules_that_wait_for_one_another_are_a_deadlock():
    text = """
        module Peer with
          entry ping(other)
          do accept ping(other) do request other to ping(self)
        function one initially fetch from Peer
        function two initially fetch from Peer
        rule Main = do once request one to ping(two)
    """
    outcome = explored(text)
    assert outcome.verdict == "deadlock"
    assert "Peer#1 waits for Peer#2, which waits for Peer#1" in outcome.message


def test_the_invariants_of_a_fetched_file_hold_of_each_instance():
    tally = """
        function count initially 0
        invariant Low: count < 2
        module Tally with
          entry bump
          do accept bump do count := count + 1
    """
    text = 'function t initially fetch from "tally.lip"\nrule Main = request t to bump'
    outcome = explored(text, others={"tally.lip": tally})
    assert outcome.message.startswith("The invariant `Low` of Tally#1 does not hold")
    assert outcome.values("Tally#1.count")[-1] == 2
