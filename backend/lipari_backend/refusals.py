"""The one way in which the service says no."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

from lipari_backend.schemas.base import Failure, Problem

Code: TypeAlias = Literal[
    "signed-out",
    "wrong-password",
    "dead-link",
    "too-often",
    "not-found",
    "forbidden",
    "invalid",
    "conflict",
    "limit",
    "does-not-load",
    "bad-answer",
    "out-of-sync",
    "unavailable",
]


class RefusalError(Exception):
    """The message is a sentence for the user."""

    def __init__(self, code: Code, message: str, problems: Sequence[Problem] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.failure = Failure(code=code, message=message, problems=list(problems))


def not_found(thing: str) -> RefusalError:
    return RefusalError("not-found", f"There is no such {thing}. It may have been deleted.")
