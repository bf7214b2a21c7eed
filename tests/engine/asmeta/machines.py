"""Small AsmetaL machines from their parts."""

from lipari.core.limits import Limits
from lipari.loading import load
from tests.support.models import loader_for, simulate

SIGNATURE = """
  enum domain Colour = {RED | GREEN}
  abstract domain Item
  domain Digit subsetof Integer
  controlled a: Integer
  controlled b: Integer
  controlled digit: Digit
  controlled f: Integer -> Integer
"""


def machine(main, definitions="", signature="", init=""):
    return (
        f"asm main\nimport StandardLibrary\nsignature:{SIGNATURE}{signature}\n"
        f"definitions:\ndomain Digit = {{0 : 9}}\n{definitions}\nmain rule r_Main = {main}\n"
        f"default init s0:\nfunction a = 1\nfunction b = 2\n{init}\n"
    )


def run(main, *parts, steps=1, inputs=None, **named):
    return simulate(machine(main, *parts, **named), steps, file="main.asm", inputs=inputs)


def changes(main, *parts, **named):
    """What one step changes."""
    simulation = run(main, *parts, **named)
    assert simulation.end in ("limit", "fixpoint"), simulation.message
    return dict(
        item for item in simulation.state.items() if item not in simulation.states[0].items()
    )


def reading_of(text, others=None):
    return load("main.asm", loader_for(text, "main.asm", others), Limits())


def problems(text, others=None):
    """Each as its code, the text that it marks, and its message."""
    reading = reading_of(text, others)
    return [
        (each.code, reading.sources[each.span.file].text[slice(*each.span[1:])], each.message)
        for each in reading.diagnostics
    ]
