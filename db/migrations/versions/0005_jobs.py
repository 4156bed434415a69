"""The stations' jobs."""

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import needed, optional

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "job",
        sa.Column("station", sa.String, primary_key=True),
        *needed(sa.String, "id"),
        *optional(sa.String, "part", "assignment"),
    )
