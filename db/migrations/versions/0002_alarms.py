"""Alarms and the state of each feature."""

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import SEQ, TIME, needed, optional, seq_key

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "alarm",
        seq_key(),
        *needed(sa.String, "kind", "episode", "text"),
        *needed(TIME, "time", "raised"),
        *needed(sa.Boolean, "quiet", "withdrawn"),
        sa.Column("feature_id", sa.Integer, sa.ForeignKey("feature.id")),
        *optional(sa.String, "open_episode", "station", "machine"),
        *optional(SEQ, "reading_seq", "last_failure_seq"),
        *optional(TIME, "ended", "acknowledged"),
        *optional(sa.String, "acknowledged_by", "cause", "action"),
        sa.UniqueConstraint("open_episode", name="alarm_open_once"),
    )
    op.create_index("alarm_by_feature", "alarm", ["feature_id", "reading_seq"])
    op.create_table(
        "feature_state",
        sa.Column("feature_id", sa.Integer, sa.ForeignKey("feature.id"), primary_key=True),
        *optional(sa.String, "result"),
        *optional(TIME, "time"),
        *optional(sa.Float, "cpk", "parts_left"),
        *needed(sa.Boolean, "drifting"),
        *needed(sa.String, "sparkline"),
    )
