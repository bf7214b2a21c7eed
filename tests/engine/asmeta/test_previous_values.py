from lipari.values.atoms import FALSE, TRUE
from tests.engine.asmeta.machines import machine, problems, run


def test_pre_is_the_value_before_the_last_step():
    simulation = run(
        "par a := 2 * a  b := pre(a)  seen(RED) := a  f(0) := pre(seen(RED)) "
        "rose := pressed and pre(pressed) != true endpar",
        definitions="invariant over a: a >= pre(a)",
        signature="controlled seen: Colour -> Integer monitored pressed: Boolean "
        "controlled rose: Boolean",
        init="function seen($c in Colour) = 7",
        inputs={"pressed": [TRUE, TRUE, FALSE, TRUE]},
        steps=4,
    )
    assert simulation.end == "limit"
    assert [(s["b"], s["f(0)"], s["rose"]) for s in simulation.states[1:]] == [
        (1, 7, True),
        (1, 7, False),
        (2, 1, False),
        (4, 2, True),
    ]
    assert not any("pre" in name.replace("pressed", "") for name in simulation.state)


def test_pre_of_what_cannot_be_kept():
    found = problems(machine("par a := pre(b + 1) b := pre(f(1)) endpar"))
    assert [each[:2] for each in found] == [("not-a-location", "b + 1"), ("not-a-location", "f(1)")]
    assert "endless" in run("b := pre(f(1))").message
