"""Semantic versions, and the ranges that an address can ask for."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Final

from semver import Version

from lipari_registry.errors import RegistryError, printable

__all__ = ["ANY", "Range", "Version", "nearest", "parse_range", "parse_version"]

_LONGEST: Final = 64
_NEAREST: Final = 3
_NUMBER: Final = "(0|[1-9][0-9]{0,8})"
_RANGE: Final = re.compile(rf"([\^~]?){_NUMBER}(?:\.{_NUMBER}(?:\.{_NUMBER})?)?")


def parse_version(text: str) -> Version:
    # Versions that differ only after a `+` count as equal, so each would be ambiguous.
    if len(text) <= _LONGEST and re.fullmatch(r"[0-9A-Za-z.-]+", text) and Version.is_valid(text):
        return Version.parse(text)
    raise RegistryError(f"`{printable(text)}` is not a version such as 1.2.0 or 2.0.0-beta.1.")


@dataclass(frozen=True)
class Range:
    text: str
    least: Version
    below: Version | None
    is_exact: bool = False

    def admits(self, version: Version) -> bool:
        """A pre-release has to be asked for by its full version."""
        if self.is_exact:
            return version == self.least
        is_below = self.below is None or version < self.below
        return not version.prerelease and self.least <= version and is_below

    def newest(self, versions: Iterable[Version]) -> Version | None:
        return max(filter(self.admits, versions), default=None)


ANY: Final = Range("", Version(0), None)


def parse_range(text: str) -> Range:
    """`1`, `1.2`, `1.2.3`, `^1.2.3` (up to the next major) or `~1.2.3` (up to the next minor)."""
    match = _RANGE.fullmatch(text)
    if match is None or (match[4] and not match[1]):
        try:
            return Range(text, parse_version(text), None, is_exact=True)
        except RegistryError:
            message = f"`@{printable(text)}` is not a range such as @1, @1.2, @^1.2 or @1.2.0."
            raise RegistryError(message) from None
    sign, major, minor, patch = match.groups()
    least = Version(int(major), int(minor or 0), int(patch or 0))
    keeps_minor = minor is not None and sign != "^"
    return Range(text, least, least.bump_minor() if keeps_minor else least.bump_major())


def nearest(wanted: Range, versions: Iterable[Version]) -> list[Version]:
    """Those on either side of a range, the oldest first."""
    ordered = sorted(versions)
    after = sum(version < wanted.least for version in ordered)
    start = max(0, min(after - 1, len(ordered) - _NEAREST))
    return ordered[start : start + _NEAREST]
