"""Text that goes on one line if it fits, and else breaks at its outermost marks first."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final, NamedTuple, TypeAlias

WIDTH: Final = 100
INDENT: Final = 2


class Break(NamedTuple):
    """A new line, or `flat` if the whole group fits."""

    flat: str


SPACE: Final = Break(" ")
TOUCH: Final = Break("")


class Group:
    def __init__(self, *parts: Text | Break) -> None:
        self.parts = parts
        self.width: int = sum(
            part.width if isinstance(part, Group) else len(part if type(part) is str else part[0])
            for part in parts
        )

    def flat(self) -> str:
        return "".join([flat(part) for part in self.parts])


Text: TypeAlias = str | Group


def flat(text: Text | Break) -> str:
    if isinstance(text, Break):
        return text.flat
    return text if isinstance(text, str) else text.flat()


def commas(items: Iterable[Text]) -> list[Text | Break]:
    parts: list[Text | Break] = []
    for item in items:
        parts += [",", SPACE, item] if parts else [item]
    return parts


def laid_out(text: Text, indent: int) -> list[str]:
    """Further lines are indented more than a block below the first, which they could pass for."""
    lines = [" " * indent]

    def write(part: Text, depth: int) -> None:
        if isinstance(part, str) or len(lines[-1]) + part.width <= WIDTH:
            lines[-1] += flat(part)
            return
        deeper = INDENT * any(isinstance(each, Break) for each in part.parts)
        for each in part.parts:
            if isinstance(each, Break):
                lines.append(" " * depth)
            else:
                write(each, min(depth + deeper, indent + WIDTH // 2))

    write(text, indent + 2 * INDENT)
    return lines
