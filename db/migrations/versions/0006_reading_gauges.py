"""The gauges that each reading names, and what a feature's state was worked out from."""

import json

import sqlalchemy as sa
from alembic import op

from db.migrations.columns import SEQ, optional
from standards.gauge_ids import gauge_ids

revision = "0006"
down_revision = "0005"

_ROWS_A_QUERY = 10_000


def upgrade() -> None:
    table = op.create_table(
        "reading_gauge",
        sa.Column("gauge", sa.String, primary_key=True),
        sa.Column("reading_seq", SEQ, primary_key=True, autoincrement=False),
    )
    reading = sa.table("reading", sa.column("seq"), sa.column("sent", sa.String))
    naming = sa.select(reading).where(reading.c.sent.contains('"gauge":'))
    naming, after = naming.order_by(reading.c.seq).limit(_ROWS_A_QUERY), 0
    while rows := op.get_bind().execute(naming.where(reading.c.seq > after)).all():
        used = [
            {"gauge": gauge, "reading_seq": seq}
            for seq, sent in rows
            if (named := json.loads(sent).get("gauge")) is not None
            for gauge in set(gauge_ids(named))
        ]
        op.bulk_insert(table, used)
        after = rows[-1].seq
    for column in (
        *optional(sa.Integer, "plan_revision"),
        *optional(SEQ, "seen"),
        *optional(sa.String, "stage", "outcomes"),
    ):
        op.add_column("feature_state", column)
