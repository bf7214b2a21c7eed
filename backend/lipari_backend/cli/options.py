"""What the options of several commands share."""

import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from typing import TypeAlias

NewCommand: TypeAlias = Callable[[str, str], ArgumentParser]
"""Takes a command's name and its summary."""


def whole_number(least: int, most: int = sys.maxsize) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            bounds = f"from {least} up" if most == sys.maxsize else f"from {least} to {most}"
            raise ArgumentTypeError(f"{text!r} is no whole number {bounds}")
        return int(text)

    return read


def declare_fetch_options(add: Callable[..., object]) -> None:
    add("--offline", action="store_true", help="fetch only what is locked and cached, and std")
    add("--locked", action="store_true", help="fail rather than add to lipari.lock")
