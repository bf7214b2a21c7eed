"""Why a location has its value: the last step that wrote it."""

import zlib
from typing import NamedTuple

from lipari.compiler.frame import Site
from lipari.debugging.views import QuestionError
from lipari.recording.codec import encode
from lipari.recording.history import segments_backwards
from lipari.recording.reader import Cursor
from lipari.recording.stored import StoredSegment
from lipari.runtime.locations import Key, as_shown, function_of, is_hidden, location
from lipari.values.atoms import Value


class Write(NamedTuple):
    step: int
    key: Key
    agent: Value = None
    site: Site | None = None
    is_input: bool = False
    is_first_value: bool = False


def key_named(cursor: Cursor, name: str) -> Key | None:
    """The location of that name, if it has a value or has just lost it."""
    wanted = as_shown(name)
    function = wanted.partition("(")[0].rpartition(".")[2]
    if not function:
        raise QuestionError(f"`{name}` is no location.")
    for key in (*cursor.earlier, *cursor.state):
        if function_of(key) == function and "".join(str(location(key)).split()) == wanted:
            return key
    return None


def last_write(cursor: Cursor, name: str) -> Write | None:
    """At or before the cursor's step."""
    known, wanted = key_named(cursor, name), as_shown(name)
    function = wanted.partition("(")[0].rpartition(".")[2]
    # Most segments can be passed over without being parsed.
    trace = encode(function if known is None else known).encode()

    def is_it(key: Key) -> bool:
        if known is not None:
            return bool(key == known)
        return not is_hidden(key) and "".join(str(location(key)).split()) == wanted

    for segment in segments_backwards(cursor.store, cursor.number):
        if trace not in zlib.decompress(segment.steps):
            continue
        for step in reversed(StoredSegment(segment).steps):
            if step.number > cursor.number:
                continue
            for move in reversed(step.moves):
                for key, _, site in move.updates:
                    if is_it(key):
                        where, is_first = step.sites.get(site), not step.is_counted
                        return Write(step.number, key, move.agent, where, False, is_first)
            for key, _ in step.inputs:
                if is_it(key):
                    return Write(step.number, key, is_input=True)
            for key, _ in step.before:
                if is_it(key):
                    return Write(0, key, is_first_value=True)
    return None
