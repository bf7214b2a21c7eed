from lipari.advice.advising import advised
from lipari.core.diagnostics import edited
from lipari.core.limits import Limits
from lipari.loading import load
from tests.engine.notations.support import assert_marked
from tests.support.models import loader_for


def checked(text, file="main.lip", others=None):
    reading = load(file, loader_for(text, file, others), Limits())
    assert not reading.has_errors, [each.message for each in reading.diagnostics]
    return advised(reading)


def codes(text, file="main.lip", others=None):
    return [each.code for each in checked(text, file, others).diagnostics]


def assert_advice(annotated, file="main.lip"):
    """Just the marked advice is given. Every fix of it loads, and takes it away."""

    def check(reading):
        text, found = reading.sources[file].text, advised(reading).diagnostics
        for problem in found:
            for fix in problem.fixes:
                after = codes(edited(text, fix.edits), file)
                assert after.count(problem.code) < [each.code for each in found].count(problem.code)
        return found

    assert_marked(annotated, file, check)


def fixed(text, file="main.lip"):
    """The text after each fix of its first problem, other than the one that silences it."""
    reading = checked(text, file)
    fixes = reading.diagnostics[0].fixes[:-1]
    return [edited(reading.sources[file].text, fix.edits) for fix in fixes]
