"""Completes the name of another file, after `include`, `fetch from`, `import` and their like."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePath
from typing import Final

from lipari.core.source import Span
from lipari.language.answers import Completion, Suggestion
from lipari.language.names.index import Index
from lipari.language.renaming import is_own
from lipari.language.text import COMMENT
from lipari.language.vocabularies.vocabulary import Paths

_LONGEST: Final = 400


def complete(
    index: Index, file: str, offset: int, project: Callable[[], Iterable[str]]
) -> Completion | None:
    """None if no file is named here."""
    text, paths = index.text(file), index.vocabulary(file).paths
    start = text.line_start(offset)
    found = paths and re.search(f"(?:{paths.lead})$", text.raw[start:offset][-_LONGEST:])
    if not paths or not found or COMMENT in text.code[offset - len(found[0]) : offset]:
        return None
    is_quoted = bool(found.groupdict().get("quote"))
    suggestions = [
        Suggestion(name, "module", "file", template=None if is_quoted else _bare(name))
        for name in (sorted(_names(paths, file, project())) if is_own(file) else ())
    ]
    suggestions += [Suggestion(name, "module") for name in paths.built_in]
    return Completion(Span(file, offset - len(found["typed"]), offset), tuple(suggestions), True)


def _names(paths: Paths, origin: str, project: Iterable[str]) -> Iterator[str]:
    for path in project:
        if path != origin and path.lower().endswith(paths.extensions):
            try:
                name = os.path.relpath(path, PurePath(origin).parent).replace(os.sep, "/")
            except ValueError:  # It is on another drive.
                continue
            if paths.has_folders or "/" not in name:
                yield name if paths.has_extension else name.rpartition(".")[0]


def _bare(name: str) -> str | None:
    return f'"{name}"' if re.search(r"[\s(;]", name) else None
