"""What the intake knew when it scored a stored reading."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Row, bindparam, select

from db.scored import as_scored
from db.sequence import last_seq
from db.store import Store
from db.tables import events, is_void, plan_revisions, readings
from standards.reading import Reading
from standards.scoring.piece import PIECE_DEPTH

_ROWS_A_QUERY = 2000

_ITS_REVISION = (plan_revisions.c.feature_id == readings.c.feature_id) & (
    plan_revisions.c.revision == readings.c.plan_revision
)
_WITH_PLAN = select(readings, plan_revisions.c.plan).outerjoin(plan_revisions, _ITS_REVISION)
_EARLIER = (
    select(readings.c.sent, readings.c.verdict)
    .where(readings.c.serial == bindparam("serial"), readings.c.feature_id == bindparam("feature"))
    .where(readings.c.seq < bindparam("seq"), ~is_void.where(events.c.seq < bindparam("seq")))
    .order_by(readings.c.seq.desc())
    .limit(PIECE_DEPTH)
)


def readings_with_plans(store: Store) -> Iterator[tuple[Row[Any], Iterator[Reading]]]:
    """Every reading stored by now, with its `plan` as JSON and its piece's earlier readings.

    Those are looked up only if asked for. No connection is held in between.
    """
    with store.reading() as connection:
        query = _WITH_PLAN.where(readings.c.seq <= last_seq(connection))
    query, after = query.order_by(readings.c.seq).limit(_ROWS_A_QUERY), 0
    while True:
        with store.reading() as connection:
            rows = connection.execute(query.where(readings.c.seq > after)).all()
        yield from ((row, _earlier(store, row)) for row in rows)
        if len(rows) < _ROWS_A_QUERY:
            return
        after = rows[-1].seq


def _earlier(store: Store, row: Row[Any]) -> Iterator[Reading]:
    """Oldest first. One that was voided only afterwards still counted then."""
    if row.serial:
        piece = {"serial": row.serial, "feature": row.feature_id, "seq": row.seq}
        with store.reading() as connection:
            newest_first = connection.execute(_EARLIER, piece).all()
        for sent, verdict in reversed(newest_first):
            yield as_scored(sent, verdict)
