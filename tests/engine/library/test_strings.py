import pytest

from lipari.library.regex import whole_match
from lipari.values.errors import ModelError
from tests.engine.library.calling import Refused, table

test_strings = table(
    ("toString", [1, ["a"], None], "[1, [a], undef]"),
    ("strlen", "a∈", 2),
    ("strlen", 12, None),
    ("substring", "abcdef", 1, 3, "bc"),
    ("substring", "ab", 2, 2, ""),
    ("substring", "ab", 0.5, 1, None),
    ("substring", "ab", 1, 3, Refused("rising positions from 0 to 2, but got 1 and 3")),
    ("splitString", "a,,b", ",", ["a", "", "b"]),
    ("splitString", "ab", "", ["a", "b"]),
    ("joinStrings", [1, "a"], "-", "1-a"),
)

test_matches_reads_javas_expressions = table(
    ("matches", "abc", "a.c", True),
    ("matches", "abc", "b", False),
    ("matches", "a\n", "a$", False),
    ("matches", 1, "1", None),
    ("matches", "a" * 200, "(a+)+b", False),
    ("matches", "aB1!", r"\p{Lower}[\p{Upper}_]\P{Alpha}\p{Punct}", True),
    ("matches", "é", r"\p{L}", True),
    ("matches", "é.", r"\u00e9\Q.\E", True),
    ("matches", "]", "[]a]", True),
    ("matches", "bc", "[^]a][a[c]]", True),
    ("matches", "ab", "(?!b).+", True),
    ("matches", "abab", r"(?<half>..)\k<half>", True),
    ("matches", "aa", "a*+a", False),
    ("matches", "a", "[a-z&&[^b]]", Refused("cannot intersect character classes")),
    ("matches", "a", "(", Refused('"(" is not a valid regular expression: missing ).')),
)


def test_a_whole_match_gives_its_named_groups():
    assert whole_match(r"(?P<word>\pL+)(?<rest>!)?", "né") == {"word": "né", "rest": None}
    assert whole_match("a", "a") == {}
    assert whole_match("a", "ab") is None


@pytest.mark.parametrize("expression", ["[", r"(a)\1", "(?=a)a", "\ud800"])
def test_a_bad_pattern_is_an_error_and_logs_nothing(expression, capfd):
    with pytest.raises(ModelError, match="not a valid regular expression"):
        whole_match(expression, "a")
    assert capfd.readouterr().err == ""
