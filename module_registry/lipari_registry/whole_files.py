"""Writes a file in one step, so that a full disk or a Ctrl-C leaves the old one."""

import os
import secrets
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Final

_USUAL_MODE: Final = 0o666


def write_whole(file: Path, content: bytes, mode: int | None = None) -> None:
    """It gets exactly `mode`, or else the permissions that the umask gives a new file."""
    # Not named after the file, whose name may be as long as any can be.
    draft = file.with_name(f".lipari-{secrets.token_hex(8)}")
    opener = partial(os.open, mode=_USUAL_MODE if mode is None else mode)
    try:
        with open(draft, "xb", opener=opener) as stream:
            stream.write(content)
        if mode is not None:
            # Some file systems keep no permissions.
            with suppress(OSError):
                draft.chmod(mode)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)
