"""Watermarks, leases, stations and shift summaries."""

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import SEQ, TIME, needed, optional, seq_key

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table("mark", _name(), *needed(SEQ, "value"))
    op.create_table("lease", _name(), *needed(sa.String, "holder"), *needed(TIME, "expires"))
    op.create_table(
        "station",
        _name(),
        *optional(sa.String, "state", "instruments"),
        *optional(TIME, "since", "started"),
        *optional(sa.Integer, "backlog"),
        *optional(SEQ, "last_reading"),
    )
    op.create_table(
        "shift_summary",
        seq_key(),
        *needed(TIME, "ended"),
        *needed(sa.String, "content"),
        sa.UniqueConstraint("ended", name="shift_summary_once"),
    )


def _name() -> sa.Column[str]:
    return sa.Column("name", sa.String, primary_key=True)
