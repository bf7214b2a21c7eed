"""The plain steps of a sprint, stored column by column, which costs far less than step by step.

The record is `[count, columns]`. Where each site always writes one location, as most do, the
columns have that table in place of a location for every update.
"""

from collections.abc import Iterator
from itertools import islice
from operator import itemgetter
from typing import Any, Final

from lipari.recording.codec import revive
from lipari.runtime.sprint import SprintLog
from lipari.values.atoms import Value

_KEY: Final = itemgetter(0)
_VALUE: Final = itemgetter(1)
_SITE: Final = itemgetter(2)


def sprint_record(log: SprintLog, sites_used: set[int]) -> tuple[int, dict[str, Any]]:
    keys, sites = list(map(_KEY, log.updates)), list(map(_SITE, log.updates))
    columns = {
        "agent": log.agent,
        "lengths": log.lengths,
        "sites": sites,
        "values": list(map(_VALUE, log.updates)),
        "answers": log.answers,
    }
    table = dict(zip(sites, keys, strict=True))
    if list(map(table.get, sites)) == keys:
        columns["key_of_site"] = list(table.items())
    else:
        columns["keys"] = keys
    sites_used.update(table, (site for _, answers in log.answers for site, _ in answers))
    return len(log.lengths), columns


def is_sprint(record: list[Any]) -> bool:
    """Like what follows, it takes a record as JSON has it."""
    return type(record[1]) is dict


def shortened(record: list[Any], most: int) -> tuple[int, dict[str, Any]]:
    columns = dict(record[1])
    lengths = columns["lengths"] = columns["lengths"][:most]
    for name in columns.keys() & {"sites", "keys", "values"}:
        columns[name] = columns[name][: sum(lengths)]
    columns["answers"] = [each for each in columns["answers"] if each[0] < most]
    return len(lengths), columns


def moves_of_sprint(count: int, stored: dict[str, Any]) -> Iterator[tuple[Value, Any, Any]]:
    """Each step's one move."""
    columns = {name: revive(column) for name, column in stored.items()}
    sites, answers = columns["sites"], dict(columns["answers"])
    keys = columns.get("keys") or map(dict(columns["key_of_site"]).__getitem__, sites)
    updates = iter(list(zip(keys, columns["values"], sites, strict=True)))
    for index, length in zip(range(count), columns["lengths"], strict=True):
        yield columns["agent"], tuple(islice(updates, length)), answers.get(index, ())
