"""The way in. A run never comes here."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Final

from lipari.advice.arms import incomplete_arms
from lipari.advice.census import Census
from lipari.advice.clashes import clashes
from lipari.advice.editing import respelt
from lipari.advice.idle_updates import idle_updates
from lipari.advice.impossible_guards import impossible_guards
from lipari.advice.names import capital_truths, misspelt_targets, never_written
from lipari.advice.silencing import Silence
from lipari.advice.states import control_states
from lipari.advice.unused import unaccepted_entries, unused_declarations, unused_entries
from lipari.core.diagnostics import Diagnostic
from lipari.core.reading import Reading
from lipari.core.recursion import allow_deep_recursion
from lipari.notations.problems import MOST_OF_A_SEVERITY

_ADVISERS: Final[tuple[Callable[[Census], Iterator[Diagnostic]], ...]] = (
    clashes,
    never_written,
    misspelt_targets,
    capital_truths,
    unused_declarations,
    unused_entries,
    unaccepted_entries,
    control_states,
    impossible_guards,
    incomplete_arms,
    idle_updates,
)


def advised(reading: Reading) -> Reading:
    """With advice among its diagnostics, and without those that a comment silences.

    A reading with errors gets no advice, since what could not be read would look unused.
    """
    silence = Silence(reading)
    found = [each for each in reading.diagnostics if not silence.covers(each)]
    if not reading.has_errors:
        allow_deep_recursion()
        census = Census(reading)
        for adviser in _ADVISERS:
            heard = (
                each
                for each in adviser(census)
                if census.is_users(each.span) and not silence.covers(each)
            )
            found += islice(heard, MOST_OF_A_SEVERITY)
    # A lowering may make several nodes of one piece of text.
    once = {(each.code, each.span, each.message): each for each in found}
    found = [silence.offered(respelt(each, reading.sources)) for each in once.values()]
    found += [respelt(each, reading.sources) for each in silence.unknown_codes()]
    rank = {file: index for index, file in enumerate(reading.sources)}
    found.sort(key=lambda each: (rank.get(each.span.file, 0), each.span.start))
    return replace(reading, diagnostics=tuple(found))
