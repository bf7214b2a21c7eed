import pytest

from lipari.core.diagnostics import FileFix
from tests.engine.notations.support import HEADER, loaded, reading

MODEL = """---- MODULE M ----
CONSTANTS N, Pick(_)
(* --algorithm M
variables x = Pick(N);
begin A: skip;
end algorithm *)
One(n) == n
====
"""


@pytest.mark.parametrize(
    ("file", "text", "renamed"),
    [
        ("v1.2/a.b.lip", f"{HEADER}rule Main = skip", "v1.2/a.b.casm"),
        ("a.ASM", "rule Main = halt", "a.lip"),
        ("a.tla", "CONSTANT N = 3", "a.cfg"),
    ],
)
def test_a_misnamed_file_is_offered_the_name_under_which_it_loads(file, text, renamed):
    (problem,) = reading(text, file).diagnostics
    assert problem.file_fix == FileFix(renamed)
    loaded(text, renamed)


def test_a_missing_configuration_is_offered_with_a_line_for_each_constant():
    (fix,) = {problem.file_fix for problem in reading(MODEL, "specs/M.tla").diagnostics}
    assert fix.path == "specs/M.cfg"
    filled = fix.text.replace("N = ", "N = 3").replace("Pick <- ", "Pick <- One")
    loaded(MODEL, "specs/M.tla", {fix.path: filled})


def test_a_configuration_that_exists_is_not_offered_again():
    (problem,) = reading(MODEL, "M.tla", {"M.cfg": "CONSTANT Pick <- One"}).diagnostics
    assert (problem.code, problem.file_fix) == ("missing-constant", None)
