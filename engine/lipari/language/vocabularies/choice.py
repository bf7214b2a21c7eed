"""Which vocabulary a file has. Each is imported late, as its reader is."""

import re
from collections.abc import Iterable

from lipari.core.source import Source
from lipari.language.vocabularies import native
from lipari.language.vocabularies.vocabulary import Vocabulary
from lipari.notations import recognition
from lipari.notations.recognition import names_configuration, notation_of


def vocabulary_of(source: Source, together: Iterable[Source]) -> Vocabulary:
    """`together` are the files of its model, whose `use` lines count for all of them."""
    match notation_of(source):
        case recognition.COREASM:
            uses = (re.findall(r"(?m)^[ \t]*use[ \t]+(\w+)", each.text) for each in together)
            return native.coreasm(frozenset().union(*uses))
        case recognition.ASMETAL | recognition.AVALLA as notation:
            from lipari.language.vocabularies import asmeta

            return asmeta.ASMETAL if notation is recognition.ASMETAL else asmeta.AVALLA
        case recognition.TIMED:
            from lipari.language.vocabularies.timed import TIMED

            return TIMED
        case recognition.PLUSCAL:
            from lipari.language.vocabularies import pluscal

            if names_configuration(source.name):
                return pluscal.CONFIGURATION
            has_braces = re.search(r"\balgorithm\s+\w+\s*\{", source.text)
            return pluscal.PLUSCAL_WITH_BRACES if has_braces else pluscal.PLUSCAL
    return native.lipari()
