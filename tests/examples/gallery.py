"""Runs the gallery's examples, as they ship or with an edit that their notes suggest."""

import pytest

from lipari_backend.projects.gallery import examples
from tests.support.models import simulate

several_seeds = pytest.mark.parametrize("seed", range(1, 5))


def play(example, steps=200, *, edit=None, **options):
    """`edit` is a text and what replaces it, wherever it is in the example's files."""
    template = examples()[example]
    texts = dict(template.texts)
    if edit:
        assert any(edit[0] in text for text in texts.values())
        texts = {name: text.replace(*edit) for name, text in texts.items()}
    return simulate(texts.pop(template.main), steps, file=template.main, others=texts, **options)


def history(simulation, location):
    return [state.get(location) for state in simulation.states]


def starting_with(simulation, prefix):
    """The rest of each printed line that starts so."""
    return [line.removeprefix(prefix) for line in simulation.output if line.startswith(prefix)]
