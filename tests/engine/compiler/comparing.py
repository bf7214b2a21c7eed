"""Runs a model with every shortcut, and with none."""

from lipari.runtime.leaps import Leaps
from tests.support.models import start


def ended(run, output):
    return run.steps, run.state, output, run.outcome, run.evaluation.oracle.draws


def plainly(text, steps, **options):
    run, output = start(text, **options), []
    run.linker.program.optimises = False
    while run.outcome is None and (run.steps < steps or not run.has_started):
        output += getattr(run.step(), "output", ())
    return ended(run, output)


def with_shortcuts(text, steps, **options):
    """Also tells how many steps were handed out singly."""
    run, output, calls = start(text, **options), [], 0
    way = Leaps(run)
    while run.outcome is None and (run.steps < steps or not run.has_started):
        output += getattr(way.next(steps - run.steps), "output", ())
        calls += 1
    return ended(run, output), calls


def assert_same(text, steps=40, **options):
    ending, calls = with_shortcuts(text, steps, **options)
    assert ending == plainly(text, steps, **options)
    return calls
