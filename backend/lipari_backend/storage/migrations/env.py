"""What Alembic runs for each command. `storage.migrating` hands it the connection."""

from typing import Literal

from alembic import context

from lipari_backend.storage import explorations, modules, people, together  # noqa: F401
from lipari_backend.storage.tables import Instant, Table


def _render(kind: str, item: object, _context: object) -> str | Literal[False]:
    """A migration must go on working when the tables' module changes, so it imports none of it."""
    return "sa.DateTime(timezone=True)" if kind == "type" and isinstance(item, Instant) else False


context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Table.metadata,
    render_as_batch=True,
    render_item=_render,
)
context.run_migrations()
