"""Readings without a serial or a lot stay out of those two indexes."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    for column, second in (("serial", "feature_id"), ("lot", "seq")):
        name, given = f"reading_by_{column}", sa.text(f"{column} IS NOT NULL")
        op.drop_index(name, "reading")
        op.create_index(
            name, "reading", [column, second], sqlite_where=given, postgresql_where=given
        )
