"""Baselines, their frozen limits, excluded points, and the indexes that charts read by."""

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import TIME, needed, optional, seq_key

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    def of_feature() -> sa.Column[int]:
        return sa.Column("feature_id", sa.Integer, sa.ForeignKey("feature.id"), nullable=False)

    op.create_table(
        "baseline",
        seq_key(),
        of_feature(),
        *needed(sa.Integer, "plan_revision", "first_revision"),
        *optional(TIME, "since"),
        *needed(TIME, "time"),
        *needed(sa.String, "author", "reason"),
    )
    op.create_table(
        "frozen_limits",
        seq_key(),
        of_feature(),
        *needed(sa.String, "chart", "stage"),
        *needed(sa.Float, "center", "sigma"),
        *optional(sa.Float, "resolution"),
        *needed(sa.Integer, "points"),
        *needed(TIME, "until", "time"),
    )
    op.create_table(
        "exclusion",
        seq_key(),
        of_feature(),
        *needed(sa.String, "station", "reading"),
        *needed(TIME, "time"),
        *needed(sa.String, "author", "reason"),
    )
    for table in ("baseline", "frozen_limits", "exclusion"):
        op.create_index(f"{table}_by_feature", table, ["feature_id", "seq"])
    for name, first, test in (
        ("reading_measured", "feature_id", "IS NOT NULL"),
        ("reading_gauged", "feature_id", "IS NULL"),
        ("reading_measured_on", "machine", "IS NOT NULL AND machine IS NOT NULL"),
    ):
        where = sa.text(f"pitch_diameter {test}")
        columns = [first, "time", "seq"]
        op.create_index(name, "reading", columns, sqlite_where=where, postgresql_where=where)
