import pytest

from tests.support.models import simulate


def test_an_argument_keeps_the_callers_ambient_and_a_derived_function_takes_the_callees():
    run = simulate(
        """
        derived doubled = 2 * x
        rule Copy(v) =
          ambient "in" in
            seq
              x := v + 1
              y := doubled
        rule Main =
          seq
            x := 1
            Copy(x)
            halt
        """
    )
    assert (run.state["x"], run.state['x("in")'], run.state['y("in")']) == (1, 2, 4)


def test_for_limits_an_ambient_and_later_ones_build_on_it():
    run = simulate(
        """
        rule Main =
          ambient push 1 for a in
            ambient push 2 in
              a := 0
              b := 0
          halt
        """
    )
    assert {"a(1,2)", "b(2)"} <= run.state.keys()


def test_eval_reads_past_the_ambient():
    run = simulate(
        """
        rule Main =
          seq
            f(1, 2) := "sorted"
            f := "global"
            ambient push 2 in
              ambient push 1 in
                print [f, set eval f, eval f in global, eval f(2) in [1]]
            halt
        """
    )
    assert run.output == ["[undef, sorted, global, sorted]"]


TYPES = """
    enum Colour = {Red, Green}
    product Point is NUMBER, NUMBER
    data Tree is Leaf | Fork of Tree, Colour, Point
"""


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        ('[Fork, [Leaf], Red, [1, "x"]]', 'its part "x" is no NUMBER'),
        ("[Fork, [Leaf], 3, [1, 2]]", "its part 3 is no Colour"),
        ("[Fork, [Leaf, 1], Red, [1, 2]]", "its part [Leaf, 1] is no Tree, as Leaf takes 0 parts"),
        ("[Red]", "it does not start with one of the tags Leaf, Fork"),
        ("7", "it is not a list"),
    ],
)
def test_as_names_the_part_that_does_not_fit(value, reason):
    run = simulate(f"{TYPES}    rule Main = x := {value} as Tree")
    assert reason in run.message
    assert run.blamed == [f"{value} as Tree"]


@pytest.mark.parametrize(
    ("value", "arm", "output"),
    [
        ("[1, 2, 3]", "a : b : rest -> print [a, b, rest]", "[1, 2, [3]]"),
        ("[1]", "a : b : rest -> print 0", "none"),
        ("{[4]}", "{[x]} -> print x", "4"),
        ("{1, 2}", "{x} -> print x", "none"),
        ("{1, 2}", '{2, 1} -> print "same"', "same"),
        ("[5, 5]", "[x, x] -> print x", "5"),
        ("[5, 6, 7]", "[x, x, 0] -> print x", "none"),
        ("true", '1 -> print "one"', "none"),
        ('"axb"', '("a.b") -> print "exact"', "none"),
        ('"k=v"', '"(?P<key>.)=(?P<value>.)" -> print value + key', "vk"),
        ("3", '"." -> print "text"', "none"),
        ("3", "n when n > 5 -> print n", "none"),
    ],
)
def test_patterns(value, arm, output):
    model = f'rule Main =\n  match {value} with\n    | {arm}\n    | _ -> print "none"'
    assert simulate(model, 1).output == [output]


def test_a_name_bound_to_two_values_is_an_error_at_its_pattern():
    run = simulate("rule Main =\n  match [1, 2] with\n    | [x, x] -> skip")
    assert run.message == "The pattern binds `x` twice: to 1 and to 2."
    assert run.blamed == ["[x, x]"]
