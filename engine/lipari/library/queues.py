"""Lists as queues and stacks: the parts of `enqueue`, `dequeue`, `push`, `pop` and `shift`."""

from typing import Final

from lipari.library.checks import as_list
from lipari.library.shelf import Shelf
from lipari.values.atoms import Value
from lipari.values.errors import ModelError
from lipari.values.lists import LIST_TYPES, ListValue, concatenate, sublist
from lipari.values.text import brief

shelf: Final = Shelf()


def _with_an_item(sequence: Value) -> ListValue:
    if not isinstance(sequence, LIST_TYPES):
        raise ModelError(f"No item can be taken from {brief(sequence)}: it is not a list.")
    if not sequence:
        raise ModelError("No item can be taken from an empty list.")
    return sequence


@shelf.operator("enqueued")
def enqueued(queue: Value, item: Value) -> Value:
    """A list with one more item at its end."""
    return concatenate(as_list("enqueue", queue), (item,))


@shelf.operator("pushed")
def pushed(stack: Value, item: Value) -> Value:
    """A list with one more item at its front."""
    return concatenate((item,), as_list("push", stack))


@shelf.operator("taken-first")
def taken_first(sequence: Value) -> Value:
    """The first item of a list that has one."""
    return _with_an_item(sequence)[0]


@shelf.operator("without-first")
def without_first(sequence: Value) -> Value:
    """What is left of a list when its first item is taken."""
    items = _with_an_item(sequence)
    return sublist(items, 1, len(items))


@shelf.operator("taken-last")
def taken_last(sequence: Value) -> Value:
    """The last item of a list that has one."""
    return _with_an_item(sequence)[-1]


@shelf.operator("without-last")
def without_last(sequence: Value) -> Value:
    """What is left of a list when its last item is taken."""
    items = _with_an_item(sequence)
    return sublist(items, 0, len(items) - 1)


@shelf.function("Stack", "peek")
def peek(stack: Value) -> Value:
    """The item on top of a stack, or `undef` if it is empty."""
    items = as_list("peek", stack)
    return items[0] if items else None
