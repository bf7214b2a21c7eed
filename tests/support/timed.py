"""Runs small models in Timed ASM in this process."""

from lipari.runtime.timed.layout import DRAWS, Usage
from lipari.values.text import printed
from tests.support.models import Simulation, reported_state, start


def model(*machines, variables="Integer n := 0;", resources="power := [0, 100];", more=""):
    """Each of `machines` is the rules of a main machine. They are named A, B, and so on."""
    mains = (f"MAIN MACHINE: {chr(65 + i)} RULES: {rules}" for i, rules in enumerate(machines))
    heading = f"ENVIRONMENT: RESOURCES: {resources} VARIABLES: {variables}"
    return "\n".join([heading, *mains, more])


def timed(text, steps=100, *, draws=None, **options):
    """A `Simulation` with `time`, `resources` and `changes`, which are (instant, name, value)."""
    simulation = Simulation(run := start(text, file="main.tasm", **options))
    run.usage, simulation.changes = Usage(), []
    if draws:
        run.presets[DRAWS] = draws
    run.step()
    while run.outcome is None and run.steps < steps:
        step = run.step()
        time = Usage().report(run.state)["time"]
        changes = (pair for move in (step.moves if step else ()) for pair in move.changes.items())
        simulation.changes += [(time, name, printed(value)) for name, value in changes]
    simulation.states.append(reported_state(run))
    vars(simulation).update(run.usage.report(run.state))
    return simulation
