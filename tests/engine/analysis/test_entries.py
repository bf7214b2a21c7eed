import pytest

from lipari.analysis.entries import check_entries
from tests.engine.notations.support import assert_marked, loaded

CELL = "module Cell with\n  entry store(x)\n  do accept store(x) do kept := x\n"


def entries(result):
    assert not result.diagnostics
    return check_entries(result.specification, {"cell.lip": loaded(CELL)})


def test_requests_that_cannot_be_served():
    assert_marked(
        """
        module Bell with
          entry ring
          do skip
        rule Use(m) = request m to rign
                      ^^^^^^^^^^^^^^^^^ unknown-entry: Did you mean `ring`?
        rule Main =
          bell := fetch from Bell
          alias := bell
          Use(alias)
          let c = fetch from "cell.lip" in
            r := asynch request c to load
                 ^^^^^^^^^^^^^^^^^^^^^^^^ unknown-entry: It has store.
          count := 1
          request count to ring
                  ^^^^^ not-a-module
          request Bell to ring
                  ^^^^ not-a-module: fetch from Bell
          request bel to ring
                  ^^^ not-a-module: `bell`
        """,
        check=entries,
    )


def test_accepts_that_cannot_serve():
    assert_marked(
        """
        module Bell with
          entry ring
          do Serve
        rule Serve = accept rnig do skip
                     ^^^^^^^^^^^^^^^^^^^ unknown-entry: `ring`
        rule Unused = accept ring do skip
        rule Main = accept ring do skip
                    ^^^^^^^^^^^^^^^^^^^ outside-module
        """,
        check=entries,
    )


@pytest.mark.parametrize(
    "other_write",
    [
        "m := fetch from Other",
        'm := fetch from "unread.lip"',
        "m := head(others)",
        "m ← Make",
        "Fill(m)",
        "request m to store(1) into m",
        "(@m)() := other",
        "eval m in global := head(others)",
        "choose x in others do m := x",
    ],
)
def test_no_alarm_where_another_module_may_arrive(other_write):
    declarations = (
        "module Other with\n  entry load\n  do skip\n"
        "rule Make = result := fetch from Other\nrule Fill(p) = p := fetch from Other\n"
    )
    text = f"{CELL}{declarations}rule Main =\n  m := fetch from Cell\n  request m to load\n"
    assert [problem.code for problem in check_entries(loaded(text), {})] == ["unknown-entry"]
    assert check_entries(loaded(f"{text}  {other_write}"), {}) == []


def test_a_library_may_leave_its_modules_to_the_file_that_includes_it():
    library = loaded("rule Ask = request m to e\nrule Serve = accept e do skip")
    assert check_entries(library, {}) == []
