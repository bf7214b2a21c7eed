"""Small PlusCal models. Each that is explored is also converted, and must come out the same."""

from textwrap import dedent

from lipari.conversion.writing import as_lipari
from lipari.core.limits import Limits
from lipari.loading import load
from tests.support.explorations import explored
from tests.support.models import loader_for, simulate


def module(algorithm, after="", before=""):
    parts = (dedent(before), f"(* {dedent(algorithm).strip()} *)", dedent(after))
    return "---- MODULE M ----\n{}\n{}\n{}\n====\n".format(*parts)


def files(config="", **modules):
    return {"M.cfg": config, **{f"{name}.tla": text for name, text in modules.items()}}


def read(text, config="", **modules):
    return load("M.tla", loader_for(text, "M.tla", files(config, **modules)), Limits())


def problems(text, config="", **modules):
    """The code of each, and the text that it points at."""
    reading = read(text, config, **modules)
    return [
        (each.code, reading.sources[each.span.file].text[each.span.start : each.span.end])
        for each in reading.diagnostics
    ]


def run(text, config="", steps=200, **modules):
    """Also runs the converted model, which with the same seed must print the same."""
    source = simulate(text, steps, file="M.tla", others=files(config, **modules))
    converted = simulate(as_lipari(source.run.linker.main.specification, ""), steps)
    assert (converted.end, converted.output) == (source.end, source.output)
    return source


def explore(text, config="", **modules):
    source = explored(text, file="M.tla", others=files(config, **modules))
    converted = explored(as_lipari(source.reading.specification, ""))
    assert (converted.verdict, converted.statuses) == (source.verdict, source.statuses)
    assert converted.distinct_states == source.distinct_states
    return source


def evaluated(expression, before="", config="", **modules):
    """The run of an algorithm that prints it."""
    algorithm = f"--algorithm A {{ {{ print\n{dedent(expression)}\n}} }}"
    return run(module(algorithm, before=before), config, **modules)
