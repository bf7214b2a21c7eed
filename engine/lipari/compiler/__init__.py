"""Turns the core tree into Python functions.

A model's own text only ever becomes a constant. Each piece of generated code carries, as its line
number, the index of the `Site` that it came from, so a traceback tells the place in the model.
Names in the templates that are not holes are provided by `lipari.runtime.support`.
"""
