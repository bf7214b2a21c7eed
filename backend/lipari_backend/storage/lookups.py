"""Questions that one statement answers at once, such as who is calling, and with which role."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from sqlalchemy import Select
from sqlalchemy.orm import Session

T = TypeVar("T")


class Lookup(NamedTuple, Generic[T]):
    """Ask it `within` a transaction, or by itself with `Database.look_up`, which is far cheaper."""

    statement: Select[*tuple[Any, ...]]
    """Built once. It finds its row through indexes, and its columns have names of their own."""
    values: Mapping[str, object]
    interpret: Callable[[Any], T]
    """Is given the row, or None."""

    def within(self, session: Session) -> T:
        session.flush()
        return self.interpret(session.connection().execute(self.statement, self.values).first())
