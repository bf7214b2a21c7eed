"""The Python API. Import its names from `lipari`, which is where they are promised to stay.

It lies here, not in the engine, because it reads files and fetches modules as the command does.
"""

from lipari_backend.scripting.exploration import Exploration
from lipari_backend.scripting.model import Model, load, loads
from lipari_backend.scripting.problems import LoadError, Problem
from lipari_backend.scripting.run import Run

__all__ = ["Exploration", "LoadError", "Model", "Problem", "Run", "load", "loads"]
