"""How two versions differ, and what an update would change."""

from collections.abc import Mapping
from dataclasses import dataclass
from difflib import unified_diff
from typing import Literal

from lipari_registry.interface import Change
from lipari_registry.lock import Pin
from lipari_registry.package import Package


@dataclass(frozen=True)
class FileDiff:
    path: str
    kind: Literal["added", "removed", "changed"]
    lines: tuple[str, ...]
    """The hunks of a unified diff: each line starts with `@`, `+`, `-` or a space."""


@dataclass(frozen=True)
class Update:
    address: str
    before: Pin | None
    """None for a dependency that a new version brings."""
    after: Pin
    changes: tuple[Change, ...] = ()
    files: tuple[FileDiff, ...] = ()


@dataclass(frozen=True)
class UpdatePlan:
    updates: tuple[Update, ...]
    problems: tuple[str, ...]
    """Why an address stays as it is locked."""


def texts_of(package: Package) -> dict[str, str]:
    return {**({"README.md": package.readme} if package.readme else {}), **package.files}


def diff_files(before: Mapping[str, str], after: Mapping[str, str]) -> tuple[FileDiff, ...]:
    return tuple(
        FileDiff(
            path,
            "added" if path not in before else "changed" if path in after else "removed",
            tuple(unified_diff(_lines(before.get(path)), _lines(after.get(path)), lineterm=""))[2:],
        )
        for path in sorted({*before, *after})
        if before.get(path) != after.get(path)
    )


def _lines(text: str | None) -> list[str]:
    return text.removesuffix("\n").split("\n") if text else []
