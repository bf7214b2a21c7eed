"""Load, run, step and explore Abstract State Machines.

>>> import lipari
>>> lipari.loads("function n initially 0  rule Main = n := n + 2").run(3).state
{'n': 6}

Only the names in `__all__` are public; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["Exploration", "LoadError", "Model", "Problem", "Run", "__version__", "load", "loads"]

__version__ = "0.1.0"

if TYPE_CHECKING:
    from lipari_backend.scripting import Exploration, LoadError, Model, Problem, Run, load, loads
else:
    # Imported when first asked for, since every command and worker starts through this file.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'lipari' has no attribute {name!r}")
        api = import_module("lipari_backend.scripting")
        for each in api.__all__:
            globals()[each] = getattr(api, each)
            # So that tracebacks and help show the name to use.
            globals()[each].__module__ = __name__
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
