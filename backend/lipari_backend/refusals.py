"""The one way in which the service says no."""

from collections.abc import Sequence
from typing import Literal, TypeAlias, cast

from lipari_backend.schemas.base import Failure, Problem, Schema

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

    def packed(self) -> "PackedRefusal":
        return PackedRefusal(failure=self.failure, is_outage=isinstance(self, OutageError))


class OutageError(RefusalError):
    """A part of the service is away or full, and the same request may well succeed later."""

    def __init__(self, message: str) -> None:
        super().__init__("unavailable", message)


class PackedRefusal(Schema):
    """A refusal on its way from one process to another."""

    failure: Failure
    is_outage: bool

    def unpacked(self) -> RefusalError:
        failure = self.failure
        if self.is_outage:
            return OutageError(failure.message)
        return RefusalError(cast("Code", failure.code), failure.message, failure.problems)


def not_found(thing: str) -> RefusalError:
    return RefusalError("not-found", f"There is no such {thing}. It may have been deleted.")
