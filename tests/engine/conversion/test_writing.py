"""The text of a converted model. That it means the same is tested with each PlusCal test."""

from lipari.conversion.layout import WIDTH
from lipari.conversion.writing import as_lipari
from tests.engine.notations.pluscal.support import explore, module, read, run


def test_names_that_mean_something_in_lipari_are_changed():
    algorithm = r"""--algorithm Main {
        variables rule = 0, program = in, 2nd = <<1>>, toSet \in 1..2, result = 0;
        procedure At() { p: result := 2nd[1]; return }
        { a: with (always \in {1}, seq = rule + always) rule := seq; call At() } }"""
    text = module(algorithm, before="CONSTANT in", after="then == rule = 1 => program = in")
    outcome = explore(text, "CONSTANT in = choose INVARIANT then")
    assert (outcome.verdict, outcome.distinct_states) == ("ok", 6)


def test_long_terms_are_broken_into_lines():
    record = ", ".join(
        f"field{n} |-> IF x > {n} /\\ x < 2 * {n} THEN {{x}} ELSE {{}}" for n in range(9)
    )
    text = module(
        f"--algorithm A {{ variable x = 3; {{ a: if ([{record}] # 0) print [{record}] }} }}"
    )
    lines = as_lipari(read(text).specification, "").splitlines()
    assert max(map(len, lines)) <= WIDTH
    assert "field2 |-> {3}" in run(text).output[0]
