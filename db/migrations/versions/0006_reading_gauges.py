"""The gauges that each reading names, and what a feature's state was worked out from."""

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import SEQ, optional

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "reading_gauge",
        sa.Column("gauge", sa.String, primary_key=True),
        sa.Column("reading_seq", SEQ, primary_key=True, autoincrement=False),
    )
    for column in (
        *optional(sa.Integer, "plan_revision"),
        *optional(SEQ, "seen"),
        *optional(sa.String, "stage", "outcomes"),
    ):
        op.add_column("feature_state", column)
