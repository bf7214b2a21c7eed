"""Strings. Positions count code points, from 0."""

from typing import Final

from lipari.library.checks import as_items, wrong
from lipari.library.java_regex import matches_as_in_java
from lipari.library.shelf import Shelf
from lipari.values.atoms import Value, truth
from lipari.values.lists import make_list
from lipari.values.text import brief, printed

shelf: Final = Shelf()


@shelf.function("String", "toString")
def to_string(value: Value) -> Value:
    """A value as `print` would write it."""
    return printed(value)


@shelf.function("String", "strlen")
def length(text: Value) -> Value:
    """The number of characters in a string, and `undef` for anything else."""
    return len(text) if isinstance(text, str) else None


@shelf.function("String", "substring")
def substring(text: Value, start: Value, end: Value) -> Value:
    """The characters of a string from a position, counted from 0, up to but not with another."""
    if not (isinstance(text, str) and type(start) is int and type(end) is int):
        return None
    if not 0 <= start <= end <= len(text):
        raise wrong(
            f"substring of {brief(text)}", f"rising positions from 0 to {len(text)}", start, end
        )
    return text[start:end]


@shelf.function("String", "matches")
def matches(text: Value, expression: Value) -> Value:
    """Whether the whole of a string fits a regular expression."""
    if not (isinstance(text, str) and isinstance(expression, str)):
        return None
    return truth(matches_as_in_java(expression, text))


@shelf.function("Lipari", "splitString")
def split_string(text: Value, separator: Value) -> Value:
    """The list of the parts of a string between the occurrences of a separator."""
    if not (isinstance(text, str) and isinstance(separator, str)):
        raise wrong("splitString", "two strings", text, separator)
    return make_list(text.split(separator) if separator else text)


@shelf.function("Lipari", "joinStrings")
def join_strings(collection: Value, separator: Value) -> Value:
    """The items of a collection as one string, with a separator between them."""
    items = as_items("joinStrings", collection)
    if not isinstance(separator, str):
        raise wrong("joinStrings", "a string as its separator", separator)
    return separator.join([printed(item) for item in items])
