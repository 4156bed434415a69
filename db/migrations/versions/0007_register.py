"""The gauge register and its calibrations."""

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import SEQ, TIME, needed, optional

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.create_table(
        "gauge",
        sa.Column("id", sa.String, primary_key=True),
        *needed(sa.String, "definition"),
        *needed(TIME, "added"),
        *needed(sa.Integer, "uses"),
    )
    own = {
        "gauge_change": [*needed(sa.String, "act", "why"), *optional(sa.String, "definition")],
        "calibration": [
            *needed(sa.Boolean, "passed"),
            *optional(sa.Float, "size"),
            *needed(sa.String, "record"),
            *needed(TIME, "recorded"),
            *needed(SEQ, "last_seq"),
            *needed(sa.Integer, "uses"),
        ],
    }
    for name, columns in own.items():
        op.create_table(
            name,
            sa.Column("number", sa.Integer, primary_key=True),
            sa.Column("gauge", sa.String, sa.ForeignKey("gauge.id"), nullable=False),
            *needed(TIME, "time"),
            *needed(sa.String, "who"),
            *columns,
        )
        op.create_index(f"{name}_by_gauge", name, ["gauge"])
