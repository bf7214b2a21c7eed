"""Find a file's last edit at once"""

from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.create_index(op.f("ix_edits_file_id_id"), "edits", ["file_id", "id"])
    op.drop_index(op.f("ix_edits_file_id"), "edits")
