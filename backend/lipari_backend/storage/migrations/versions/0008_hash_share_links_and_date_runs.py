"""Hash share links, count arrivals, and note when a run last changed"""

import hashlib

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    link_secrets = op.create_table(
        "link_secrets",
        sa.Column("digest", sa.String(length=64), nullable=False),
        sa.Column("link_id", sa.String(length=32), nullable=False),
        sa.ForeignKeyConstraint(
            ["link_id"],
            ["share_links.id"],
            name=op.f("fk_link_secrets_link_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("digest", name=op.f("pk_link_secrets")),
    )
    op.create_index(op.f("ix_link_secrets_link_id"), "link_secrets", ["link_id"])
    links = op.get_bind().execute(sa.text("SELECT id, secret FROM share_links")).all()
    op.bulk_insert(
        link_secrets,
        [
            {"digest": hashlib.sha256(secret.encode()).hexdigest(), "link_id": link_id}
            for link_id, secret in links
        ],
    )
    with op.batch_alter_table("share_links") as share_links:
        share_links.drop_constraint(op.f("uq_share_links_secret"), type_="unique")
        share_links.drop_column("secret")

    op.create_table(
        "arrivals",
        sa.Column("id", sa.String(length=32), nullable=False),
        sa.Column("source", sa.String(length=64), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_arrivals")),
    )
    op.create_index(op.f("ix_arrivals_source"), "arrivals", ["source"])

    op.add_column("runs", sa.Column("changed_at", sa.DateTime(timezone=True), nullable=True))
