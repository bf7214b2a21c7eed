"""Who has changed what, told from the digests on both sides and those on which they last agreed."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

Digests: TypeAlias = Mapping[str, str]


@dataclass
class Comparison:
    agreed: dict[str, str]
    """Brought up to date for the files that are alike on both sides."""
    due: list[str] = field(default_factory=list)
    """Changed, added or deleted by the giver alone."""
    ahead: list[str] = field(default_factory=list)
    """By the taker alone."""
    conflicts: list[str] = field(default_factory=list)

    def settle(self, path: str, digest: str | None) -> None:
        if digest is None:
            self.agreed.pop(path, None)
        else:
            self.agreed[path] = digest


def compare(agreed: Digests, giver: Digests, taker: Digests) -> Comparison:
    comparison = Comparison(dict(agreed))
    for path in sorted({*agreed, *giver, *taker}):
        before, given, held = agreed.get(path), giver.get(path), taker.get(path)
        if given == held:
            comparison.settle(path, given)
        elif given == before:
            comparison.ahead.append(path)
        else:
            (comparison.due if held == before else comparison.conflicts).append(path)
    return comparison


def change_in(path: str, before: Digests, after: Digests) -> str:
    return "deleted" if path not in after else "changed" if path in before else "added"


def moves(paths: Collection[str], before: Digests, after: Digests) -> dict[str, str]:
    """For each of `paths` that is gone, another that is new and has the same text."""
    added = {after[path]: path for path in paths if path in after and path not in before}
    gone = (path for path in paths if path in before and path not in after)
    return {path: new for path in gone if (new := added.pop(before[path], None))}
