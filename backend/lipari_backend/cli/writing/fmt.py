"""`lipari fmt`."""

import os
import sys
from collections import Counter
from collections.abc import Iterator
from difflib import unified_diff
from pathlib import Path
from typing import Final

from lipari.core.decoding import decode
from lipari.core.diagnostics import render
from lipari.core.limits import Limits
from lipari.core.source import Source, SourceUnavailableError
from lipari.formatting.formatter import FormatError, formatted
from lipari.notations.recognition import LIPARI, by_extension
from lipari_backend.cli.status import ALL_WELL, BAD_CALL, MODEL_FAILED
from lipari_backend.local.disk import DiskLoader
from lipari_backend.local.environment import engine_limits
from lipari_backend.local.errors import UsageError
from lipari_backend.local.wording import counted
from lipari_registry.references import is_url
from lipari_registry.whole_files import write_whole

_STANDARD_INPUT: Final = "-"
_BYTES_PER_LETTER: Final = 4


def fmt(paths: list[str], only_checks: bool, shows_diff: bool) -> int:
    if _STANDARD_INPUT in paths and len(paths) > 1:
        raise UsageError("fmt reads either standard input (-) or files, not both.")
    limits, only_checks = engine_limits(), only_checks or shows_diff
    outcomes: Counter[str] = Counter()
    for name in dict.fromkeys(file for path in paths for file in _files_at(path)):
        try:
            source = _read(name, limits)
            text = _formatted(source, limits)
            if text is not None:
                _deliver(source, text, name, only_checks=only_checks, shows_diff=shows_diff)
        except SourceUnavailableError as error:
            print(f"lipari: {error}", file=sys.stderr)
            text = None
        outcomes["refused" if text is None else "kept" if text == source.text else "changed"] += 1
    if paths != [_STANDARD_INPUT]:
        print(_summary(outcomes, only_checks=only_checks), file=sys.stderr)
    if outcomes["refused"]:
        return BAD_CALL
    return MODEL_FAILED if only_checks and outcomes["changed"] else ALL_WELL


def _files_at(path: str) -> Iterator[str]:
    if is_url(path):
        raise UsageError(f"fmt changes files on this machine, and {path} is an address.")
    if path == _STANDARD_INPUT or not os.path.isdir(path):  # noqa: PTH112 - `Path`'s can raise.
        yield os.path.normpath(path)
        return
    for folder, subfolders, names in os.walk(path):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        models = (name for name in sorted(names) if by_extension(name) is LIPARI)
        yield from (str(Path(folder, name)) for name in models)


def _read(name: str, limits: Limits) -> Source:
    if name != _STANDARD_INPUT:
        return Source(name, DiskLoader(limits).read(name))
    # What is cut off here is past the limit in any encoding, and so refused.
    content = sys.stdin.buffer.read(2 * (limits.source_bytes + 2) * _BYTES_PER_LETTER)
    return Source("<stdin>", decode(content, "The input"))


def _formatted(source: Source, limits: Limits) -> str | None:
    try:
        return formatted(source, limits)
    except FormatError as error:
        for problem in error.diagnostics:
            print(render(problem, {source.name: source}), end="\n\n", file=sys.stderr)
        return None


def _deliver(source: Source, text: str, name: str, *, only_checks: bool, shows_diff: bool) -> None:
    if name == _STANDARD_INPUT and not only_checks:
        sys.stdout.buffer.write(text.encode())
    elif text == source.text:
        return
    elif shows_diff:
        old, new = (each.removesuffix("\n").split("\n") for each in (source.text, text))
        lines = list(unified_diff(old, new, source.name, source.name, lineterm=""))
        print(*lines or [f"{source.name} lacks its last line end."], sep="\n")
    else:
        if not only_checks:
            _rewrite(name, text)
        print(source.name)


def _rewrite(name: str, text: str) -> None:
    """It keeps CRLF line ends, and its permissions."""
    path = Path(name).resolve()
    try:
        # Opened for writing too, since replacing a file would not mind that it is read-only.
        with path.open("r+b") as old:
            line_end = "\r\n" if b"\r" in old.readline() else "\n"
        write_whole(path, text.replace("\n", line_end).encode(), path.stat().st_mode & 0o777)
    except OSError as error:
        raise SourceUnavailableError(f"{name} cannot be written: {error.strerror}.") from None


def _summary(outcomes: Counter[str], *, only_checks: bool) -> str:
    words = {
        "changed": "would change" if only_checks else "changed",
        "kept": "in order",
        "refused": "refused",
    }
    parts = [
        f"{outcomes[outcome]:,} {word}" for outcome, word in words.items() if outcomes[outcome]
    ]
    files = counted(outcomes.total(), "file")
    return f"Read {files}: {', '.join(parts)}." if parts else "There is no .lip file there."
