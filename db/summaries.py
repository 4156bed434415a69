"""End-of-shift summaries: counting, storing and listing."""

import json
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, func, select

from db.listing import Page
from db.sequence import take_numbers
from db.tables import alarms, features, is_void, readings, shift_summaries
from standards.terms import Result

COUNTS = ("readings", Result.PASS.value, Result.FAIL.value, Result.INCOMPLETE.value)


def count_readings(connection: Connection, start: datetime, end: datetime) -> list[dict[str, Any]]:
    """For each feature that was gauged in this span, its readings by result."""
    results = (func.count().filter(readings.c.result == result) for result in COUNTS[1:])
    query = select(func.count(), *results).where(
        readings.c.time >= start, readings.c.time < end, ~is_void
    )
    found = []
    for row in connection.execute(select(features).order_by("part", "feature")).all():
        counts = connection.execute(query.where(readings.c.feature_id == row.id)).one()
        if counts[0]:
            named = {"part": row.part, "feature": row.feature}
            found.append(named | dict(zip(COUNTS, counts, strict=True)))
    return found


def count_alarms(connection: Connection, start: datetime, end: datetime) -> dict[str, int]:
    query = select(alarms.c.kind, func.count()).where(alarms.c.time >= start, alarms.c.time < end)
    return {row[0]: row[1] for row in connection.execute(query.group_by("kind").order_by("kind"))}


def store_summary(connection: Connection, ended: datetime, summary: dict[str, Any]) -> None:
    """The first one of a shift stays."""
    known = select(shift_summaries.c.seq).where(shift_summaries.c.ended == ended)
    if connection.scalar(known) is None:
        row = {"seq": take_numbers(connection, 1)[0], "ended": ended}
        connection.execute(shift_summaries.insert(), row | {"content": json.dumps(summary)})


def list_summaries(
    connection: Connection, after: int, limit: int, since: datetime | None = None
) -> Page:
    """Oldest first. `since` leaves out the shifts that had ended by then."""
    query = select(shift_summaries).where(shift_summaries.c.seq > after)
    if since:
        query = query.where(shift_summaries.c.ended > since)
    rows = connection.execute(query.order_by(shift_summaries.c.seq).limit(limit))
    items = [{"seq": row.seq} | json.loads(row.content) for row in rows]
    return Page(items, items[-1]["seq"] if items else after)


def latest_summaries(connection: Connection, count: int) -> list[dict[str, Any]]:
    newest_first = select(shift_summaries.c.seq).order_by(shift_summaries.c.seq.desc())
    before = connection.scalar(newest_first.offset(count).limit(1))
    return list_summaries(connection, before or 0, count).items
