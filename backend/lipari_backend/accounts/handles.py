"""Handles, which people and teams draw from one stock because both are scopes in the registry."""

import re
import unicodedata
from itertools import count
from typing import Final

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from lipari_backend.refusals import RefusalError
from lipari_backend.storage.people import HandleRow

_LONGEST: Final = 32
_SHAPE: Final = re.compile(r"[a-z0-9]+(-[a-z0-9]+)*")
_MOST_PER_HOLDER: Final = 5
# The registry's own modules are under `std`.
_RESERVED: Final = frozenset({"lipari", "std"})


def spelled(typed: str) -> str:
    return typed.strip().removeprefix("@").lower()


def claim_handle(session: Session, holder_id: str, typed: str) -> str:
    """Takes a handle for a person or team, for good, and gives its one spelling."""
    handle = spelled(typed)
    if len(handle) > _LONGEST or not _SHAPE.fullmatch(handle):
        rule = f"up to {_LONGEST} letters from a to z and digits, with single hyphens between"
        raise RefusalError("invalid", f"A handle is {rule}.")
    held = session.get(HandleRow, handle)
    if held and held.holder_id == holder_id:
        return handle
    if held or handle in _RESERVED:
        raise RefusalError("conflict", f"The handle {handle} is taken.")
    earlier = session.scalar(select(func.count()).where(HandleRow.holder_id == holder_id)) or 0
    if earlier >= _MOST_PER_HOLDER:
        raise RefusalError("conflict", f"Nobody may hold more than {_MOST_PER_HOLDER} handles.")
    session.add(HandleRow(handle=handle, holder_id=holder_id))
    return handle


def free_handle_like(session: Session, wish: str) -> str:
    plain = unicodedata.normalize("NFKD", wish).encode("ascii", "ignore").decode().lower()
    stem = "-".join(re.findall(r"[a-z0-9]+", plain))[: _LONGEST - 8].rstrip("-") or "person"
    candidates = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(
        each for each in candidates if each not in _RESERVED and not session.get(HandleRow, each)
    )
