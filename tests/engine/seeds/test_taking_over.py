"""A run that takes over the code of an earlier one goes exactly as a new one would."""

import pytest

from lipari.loading import Files
from lipari.recording import places
from lipari.runtime.oracle import SeededOracle
from lipari.runtime.run import Run
from lipari.seeds.trying import try_seeds
from lipari_backend.projects.gallery import examples
from tests.support.models import DEFAULT_LIMITS, TextLoader


def traits(run):
    ending = run.outcome and places.ending(run.outcome, run.linker.sources)
    return run.steps, ending, dict(run.state), run.evaluation.oracle.draws


@pytest.mark.parametrize("example", examples())
def test_each_example_goes_the_same_and_is_not_compiled_again(example):
    template = examples()[example]
    files = Files(TextLoader(template.texts), DEFAULT_LIMITS)
    reading = files.runnable(template.main)

    def played(seed, earlier=None):
        run = Run(reading, files, SeededOracle(seed), DEFAULT_LIMITS, earlier=earlier)
        try_seeds(lambda _: run, [seed], 30, lambda: False)
        return run

    run = played(2, played(1))
    assert traits(run) == traits(played(2))
    names = len(run.linker.program.names)
    assert len(played(2, run).linker.program.names) == names
