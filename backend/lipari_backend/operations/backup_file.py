"""The format of a backup: gzip of JSON lines, which knows no table by name and no kind of database.

    {"lipari_backup": 1, "release": "0.1.0", "schema": "0008", "taken_at": "…"}
    {"table": "accounts", "columns": ["id", "handle", …]}
    ["5f0c…", "owner", …]
    …
    {"rows": {"accounts": 1, …}}

A table comes after those that it refers to. Bytes are in Base64, times in ISO 8601 with their zone,
and a JSON column is a string of its text, so that `null` in it differs from no value.
"""

import base64
import gzip
import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import IO, Any, Final

from sqlalchemy import DateTime, LargeBinary
from sqlalchemy.types import TypeEngine

from lipari import __version__

FORMAT: Final = 1
_MAGIC: Final = "lipari_backup"
_LONGEST_HEADER: Final = 10_000
# Most bytes are runs' steps, which are compressed already, and a backup should be quick.
_COMPRESSION: Final = 3

Counts = dict[str, int]
"""The number of rows in each table."""


class BackupError(Exception):
    """The message ends a sentence for the user."""


@dataclass(frozen=True)
class Rows:
    table: str
    columns: Sequence[str]
    values: Iterable[Sequence[Any]]


def write_backup(sink: IO[bytes], schema: str, tables: Iterable[Rows]) -> Counts:
    counts: Counts = {}
    # Without a name, or gzip would note that of the temporary file.
    with gzip.GzipFile("", "wb", _COMPRESSION, sink, mtime=0) as packed:

        def write(line: object) -> None:
            text = json.dumps(line, ensure_ascii=False, separators=(",", ":"), default=_spell)
            packed.write(f"{text}\n".encode())

        taken_at = datetime.now(UTC).replace(microsecond=0)
        write({_MAGIC: FORMAT, "release": __version__, "schema": schema, "taken_at": taken_at})
        for rows in tables:
            write({"table": rows.table, "columns": rows.columns})
            counts[rows.table] = 0
            for row in rows.values:
                write(list(row))
                counts[rows.table] += 1
        write({"rows": counts})
    return counts


def _spell(value: object) -> str:
    match value:
        case datetime():
            return (value if value.tzinfo else value.replace(tzinfo=UTC)).isoformat()
        case bytes():
            return base64.b64encode(value).decode()
    raise TypeError(f"A backup has no spelling for {type(value).__name__}.")


def reader_for(kind: TypeEngine[Any]) -> Callable[[Any], Any]:
    """Undoes `_spell`, for a value that is not None."""
    if isinstance(kind, DateTime):
        return lambda text: datetime.fromisoformat(text).astimezone(UTC)
    if isinstance(kind, LargeBinary):
        return lambda text: base64.b64decode(text, validate=True)
    return lambda value: value


class BackupReader:
    """Reads in one pass, so that a backup can come through a pipe and be larger than memory."""

    def __init__(self, source: IO[bytes]) -> None:
        self._packed = gzip.GzipFile(mode="rb", fileobj=source)
        self.line_number = 0
        self.counts: Counts = {}
        try:
            header = self._read(_LONGEST_HEADER)
            version = header[_MAGIC]
        except (BackupError, KeyError, TypeError):
            raise BackupError("it is no backup of Lipari") from None
        if version != FORMAT:
            raise BackupError("a later release of Lipari has written it")
        self.schema, self.taken_at = str(header.get("schema")), str(header.get("taken_at"))
        self._next: Any = None

    def tables(self) -> Iterator[Rows]:
        """Each must be read to its end before the next. Only the last tells that all was whole."""
        self._next = self._read()
        while True:
            match self._next:
                case {"table": str(name), "columns": [*columns]} if name not in self.counts:
                    self.counts[name] = 0
                    yield Rows(name, columns, self._values(name))
                # Reading to the end also has gzip compare its checksum.
                case {"rows": counts} if counts == self.counts and not self._read_line():
                    return
                case _:
                    raise self.damaged()

    def damaged(self) -> BackupError:
        return BackupError(f"it is damaged or cut short, at line {self.line_number:,}")

    def _values(self, table: str) -> Iterator[list[Any]]:
        while isinstance(line := self._read(), list):
            self.counts[table] += 1
            yield line
        self._next = line

    def _read(self, most: int = -1) -> Any:
        self.line_number += 1
        try:
            return json.loads(self._read_line(most))
        except (ValueError, RecursionError):
            raise self.damaged() from None

    def _read_line(self, most: int = -1) -> bytes:
        try:
            return self._packed.readline(most)
        except (EOFError, gzip.BadGzipFile, zlib.error):
            raise self.damaged() from None
