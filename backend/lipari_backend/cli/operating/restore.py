"""`lipari restore`."""

import sys
from contextlib import nullcontext
from pathlib import Path

from lipari_backend.cli.operating.installation import (
    describe_rows,
    explaining,
    opened,
    place_of,
    read_settings,
)
from lipari_backend.cli.status import ALL_WELL
from lipari_backend.operations import backing_up


def restore(file: str, data: Path | None) -> int:
    settings = read_settings(data=data)
    with (
        explaining(f"{file} cannot be restored to {place_of(settings)}"),
        nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as source,
        opened(settings, may_be_new=True) as engine,
    ):
        restored = backing_up.restore(engine, source)
    for column, count in restored.mended.items():
        note = f"PostgreSQL keeps no NUL character. In {count:,} of {column}, it is now U+FFFD."
        print(note, file=sys.stderr)
    summary = f"Restored {describe_rows(restored.holdings)}, as of {restored.taken_at}."
    print(summary, file=sys.stderr)
    return ALL_WELL
