"""Hashing passwords with argon2id, and the limit on guessing them."""

import asyncio
import math
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from typing import Final

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from lipari_backend.refusals import RefusalError
from lipari_backend.settings import Settings
from lipari_backend.storage.database import Database
from lipari_backend.storage.people import SignInAttemptRow
from lipari_backend.storage.tables import digest_of, now

_SHORTEST: Final = 10
_WINDOW: Final = timedelta(minutes=1)
_HASHER: Final = PasswordHasher()
# A hash takes 64 MB, so a crowd at the door must queue.
_THREADS: Final = ThreadPoolExecutor(2, "password-hasher")


async def hash_password(password: str) -> str:
    if len(password) < _SHORTEST:
        raise RefusalError("invalid", f"A password needs at least {_SHORTEST} characters.")
    return await asyncio.wrap_future(_THREADS.submit(_HASHER.hash, _as_bytes(password)))


async def is_right_password(
    database: Database, settings: Settings, source: str, hashed: str | None, password: str
) -> bool:
    """`source` says who tries which account. A try counts as failed until it has succeeded, so
    that many at once gain nothing.
    """
    attempt = await database.write(_count_attempt, settings, digest_of(source))
    if is_right := await asyncio.wrap_future(_THREADS.submit(_verify, hashed, password)):
        await database.write(_forget_attempt, attempt)
    return is_right


def _as_bytes(password: str) -> bytes:
    """Keyboards differ in how they spell an accented letter."""
    return unicodedata.normalize("NFKC", password).encode()


def _verify(hashed: str | None, password: str) -> bool:
    if hashed is None:
        # Takes as long as a wrong password would.
        _HASHER.hash(password)
        return False
    try:
        return _HASHER.verify(hashed, _as_bytes(password))
    except VerificationError:
        return False


def _count_attempt(session: Session, settings: Settings, source: str) -> str:
    session.execute(delete(SignInAttemptRow).where(SignInAttemptRow.created_at < now() - _WINDOW))
    failures = session.scalars(select(SignInAttemptRow.created_at).filter_by(source=source)).all()
    if len(failures) >= settings.max_failed_sign_ins:
        seconds = math.ceil((min(failures) + _WINDOW - now()).total_seconds())
        limit = settings.describe("failed_sign_ins")
        message = f"Too many wrong passwords in a minute: {limit}. Try again in {seconds} s."
        raise RefusalError("too-often", message)
    session.add(attempt := SignInAttemptRow(source=source))
    session.flush()
    return attempt.id


def _forget_attempt(session: Session, attempt_id: str) -> None:
    session.execute(delete(SignInAttemptRow).filter_by(id=attempt_id))
