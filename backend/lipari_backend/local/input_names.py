"""The names by which a person gives a model its inputs."""

from collections.abc import Iterator
from difflib import get_close_matches

from lipari.core import terms
from lipari.runtime.locations import location
from lipari.runtime.oracle import InputRequest
from lipari.runtime.run import Run


def complaint_about_input(run: Run, name: str) -> str | None:
    """Why that cannot be the name of one of its inputs."""
    declared, function = [each for _, each in run.linker.input_names()], function_in(name)
    reach = run.linker.main.reach
    # Prompts, and the inputs of fetched modules, have names that only the run will show.
    open_ended = reach.every(terms.Fetch) or any(
        getattr(node, "kind", None) == "input" for node in reach.every(terms.Environment)
    )
    if function in declared or open_ended:
        return None
    near = get_close_matches(function, declared, 1)
    hint = f" Did you mean `{near[0]}`?" if near else ""
    return f"The model has no input `{function}`.{hint}"


def spellings(request: InputRequest) -> Iterator[str]:
    """The names that it can be given by, the most exact first."""
    place = location(request.key)
    return map(without_spaces, (request.name, str(place._replace(owner=None)), place.function))


def function_in(name: str) -> str:
    return name.partition("(")[0].rpartition(".")[2]


def without_spaces(name: str) -> str:
    return "".join(name.split())
