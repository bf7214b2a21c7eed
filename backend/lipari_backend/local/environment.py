"""The settings that matter at a terminal. The server's `Settings` would take too long to import."""

import os
from dataclasses import fields

from lipari.core.limits import Limits
from lipari_backend.local.errors import UsageError


def positive_setting(name: str, default: int) -> int:
    text = os.environ.get(name)
    if not text:
        return default
    if not text.strip().isdecimal() or int(text) < 1:
        raise UsageError(f"{name} must be a whole number above 0, not {text!r}.")
    return int(text)


def engine_limits() -> Limits:
    defaults = Limits()
    names = [each.name for each in fields(Limits)]
    return Limits(
        **{n: positive_setting(f"LIPARI_MAX_{n.upper()}", getattr(defaults, n)) for n in names}
    )
