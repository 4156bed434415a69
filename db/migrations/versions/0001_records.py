"""The plan, readings, events and quarantine."""

from uuid import uuid4

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import SEQ, TIME, needed, optional, seq_key

revision = "0001"
down_revision = None


def upgrade() -> None:
    installation = op.create_table(
        "installation", sa.Column("id", sa.String, primary_key=True), *needed(SEQ, "last_seq")
    )
    op.bulk_insert(installation, [{"id": uuid4().hex[:12], "last_seq": 0}])

    op.create_table(
        "feature",
        sa.Column("id", sa.Integer, primary_key=True),
        *needed(sa.String, "part", "feature"),
        *needed(sa.Integer, "revision"),
        sa.UniqueConstraint("part", "feature", name="feature_name"),
    )
    op.create_table(
        "plan_revision",
        sa.Column("feature_id", sa.Integer, sa.ForeignKey("feature.id"), primary_key=True),
        sa.Column("revision", sa.Integer, primary_key=True),
        *needed(TIME, "time"),
        *needed(sa.Boolean, "approved"),
        *needed(sa.String, "plan", "author", "reason"),
    )

    op.create_table(
        "reading",
        seq_key(),
        *needed(sa.String, "station", "id"),
        sa.Column("feature_id", sa.Integer, sa.ForeignKey("feature.id"), nullable=False),
        *needed(sa.Integer, "plan_revision"),
        *needed(TIME, "time", "received"),
        *needed(sa.String, "kind", "result", "thread_unit"),
        *optional(sa.Float, "pitch_diameter", "lower", "upper"),
        *optional(sa.String, "serial", "lot", "operator", "machine", "tool", "subgroup"),
        *optional(sa.String, "stage"),
        *needed(sa.Boolean, "imported"),
        *needed(sa.String, "sent", "verdict", "version"),
        sa.UniqueConstraint("station", "id", name="reading_identity"),
    )
    op.create_index("reading_by_time", "reading", ["feature_id", "time", "seq"])
    op.create_index("reading_by_serial", "reading", ["serial", "feature_id"])
    op.create_index("reading_by_lot", "reading", ["lot", "seq"])

    op.create_table(
        "event",
        seq_key(),
        *needed(sa.String, "station", "id", "kind"),
        *needed(TIME, "time", "received"),
        *optional(sa.String, "reading", "part", "feature", "machine", "operator", "text"),
        *needed(sa.String, "sent"),
        sa.UniqueConstraint("station", "id", name="event_identity"),
    )
    op.create_index("event_by_reading", "event", ["station", "reading"])
    op.create_index("event_by_time", "event", ["time"])

    op.create_table(
        "quarantine",
        seq_key(),
        *needed(sa.String, "digest", "station", "channel", "reason"),
        *optional(sa.String, "id"),
        *needed(TIME, "received"),
        *needed(sa.LargeBinary, "payload"),
        *needed(sa.Integer, "size"),
        *optional(TIME, "replayed"),
        sa.UniqueConstraint("digest", name="quarantine_identity"),
    )
