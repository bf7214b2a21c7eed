"""Values that people type for inputs, read with the language's own parser."""

from lipari.core.nodes import descendants
from lipari.core.terms import Environment, Fetch, Instantiate, Pick, Read, Send
from lipari.notations.reader import read_term
from lipari.runtime.oracle import InputRequest
from lipari.runtime.run import Run
from lipari.runtime.scope import OUTERMOST
from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.text import brief, spelled


class AnswerError(Exception):
    """The text gives no value that the input can take. The message is a sentence for the user."""


def read_answer(run: Run, request: InputRequest, text: str) -> Value:
    if request.is_text:
        return text
    # Fresh elements and agents have no spelling but the one that they are shown in.
    options = request.options if request.options and len(request.options) <= 10_000 else ()
    for option in options:
        if spelled(option) == text.strip():
            return option
    return checked_answer(request, constant_value(run, text))


def checked_answer(request: InputRequest, value: Value) -> Value:
    if not request.admits(value):
        raise AnswerError(
            f"`{request.name}` takes a value in {request.domain}, not {brief(value)}."
        )
    return value


def constant_value(run: Run, text: str) -> Value:
    unit = run.linker.main
    term, problems = read_term(text, unit.specification)
    errors = [each.message for each in problems if each.severity == "error"]
    if term is None or errors:
        raise AnswerError(f"`{text}` is no value: {errors[0]}")
    for node in descendants(term):
        if isinstance(node, Read):
            raise AnswerError(
                f'`{node.function}` is no value. For the text, write "{node.function}" in quotes.'
            )
        if isinstance(node, Environment | Fetch | Instantiate | Pick | Send):
            raise AnswerError(f"`{text}` is no fixed value.")
    try:
        value: Value = run.linker.program.function(unit, term, False)(OUTERMOST)
    except ModelError as error:
        raise AnswerError(f"`{text}` has no value: {error}") from None
    return value
