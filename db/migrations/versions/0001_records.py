"""The plan, readings, events and quarantine."""

from typing import Any
from uuid import uuid4

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

SEQ = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
TIME = sa.DateTime(timezone=True)


def _needed(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def _seq() -> sa.Column[int]:
    return sa.Column("seq", SEQ, primary_key=True, autoincrement=False)


def upgrade() -> None:
    installation = op.create_table(
        "installation", sa.Column("id", sa.String, primary_key=True), *_needed(SEQ, "last_seq")
    )
    op.bulk_insert(installation, [{"id": uuid4().hex[:12], "last_seq": 0}])

    op.create_table(
        "feature",
        sa.Column("id", sa.Integer, primary_key=True),
        *_needed(sa.String, "part", "feature"),
        *_needed(sa.Integer, "revision"),
        sa.UniqueConstraint("part", "feature", name="feature_name"),
    )
    op.create_table(
        "plan_revision",
        sa.Column("feature_id", sa.Integer, sa.ForeignKey("feature.id"), primary_key=True),
        sa.Column("revision", sa.Integer, primary_key=True),
        *_needed(TIME, "time"),
        *_needed(sa.Boolean, "approved"),
        *_needed(sa.String, "plan", "author", "reason"),
    )

    op.create_table(
        "reading",
        _seq(),
        *_needed(sa.String, "station", "id"),
        sa.Column("feature_id", sa.Integer, sa.ForeignKey("feature.id"), nullable=False),
        *_needed(sa.Integer, "plan_revision"),
        *_needed(TIME, "time", "received"),
        *_needed(sa.String, "kind", "result", "thread_unit"),
        *_optional(sa.Float, "pitch_diameter", "lower", "upper"),
        *_optional(sa.String, "serial", "lot", "operator", "machine", "tool", "subgroup"),
        *_needed(sa.String, "sent", "verdict", "version"),
        sa.UniqueConstraint("station", "id", name="reading_identity"),
    )
    op.create_index("reading_by_time", "reading", ["feature_id", "time", "seq"])
    op.create_index("reading_by_serial", "reading", ["serial", "feature_id"])
    op.create_index("reading_by_lot", "reading", ["lot", "seq"])

    op.create_table(
        "event",
        _seq(),
        *_needed(sa.String, "station", "id", "kind"),
        *_needed(TIME, "time", "received"),
        *_optional(sa.String, "reading", "part", "feature", "machine", "operator", "text"),
        *_needed(sa.String, "sent"),
        sa.UniqueConstraint("station", "id", name="event_identity"),
    )
    op.create_index("event_by_reading", "event", ["station", "reading"])
    op.create_index("event_by_time", "event", ["time"])

    op.create_table(
        "quarantine",
        _seq(),
        *_needed(sa.String, "digest", "station", "channel", "reason"),
        *_optional(sa.String, "id"),
        *_needed(TIME, "received"),
        *_needed(sa.LargeBinary, "payload"),
        *_needed(sa.Integer, "size"),
        *_optional(TIME, "replayed"),
        sa.UniqueConstraint("digest", name="quarantine_identity"),
    )
