"""Note the modules of explorations"""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    modules = sa.Column("modules", sa.JSON(none_as_null=True), nullable=True)
    op.add_column("explorations", modules)
