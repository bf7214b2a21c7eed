from tests.support.models import simulate


def test_an_instance_has_the_first_values_of_the_programs_that_it_hands_out():
    run = simulate("""
        function count initially 1
        rule Start = program(self) := @Raise
        rule Raise =
          count := count + 10
          program(self) := undef
        module M with entry e do once
          program(self) := @Start
        rule Main = do once m := fetch from M
    """)
    assert (run.state["count"], run.state["M#1.count"]) == (1, 11)
