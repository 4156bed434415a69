"""Whole readings, voided ones too, by lot, serial or time. Every query has a limit."""

import json
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, func, or_, select

from db.plans import StoredPlan
from db.scored import as_scored
from db.tables import events, features, is_void, plan_revisions, readings
from standards.plan import FeaturePlan
from standards.reading import Reading
from standards.terms import Result

_BATCH = 500
_NAMED = readings.join(features)


class Void(NamedTuple):
    time: datetime
    operator: str | None
    reason: str | None


@dataclass(frozen=True)
class Taken:
    """A stored reading, with the plan that it was scored by."""

    seq: int
    time: datetime
    station: str
    id: str
    serial: str | None
    lot: str | None
    operator: str | None
    result: Result
    stored: StoredPlan
    sent: str
    answer: str
    void: Void | None

    @cached_property
    def reading(self) -> Reading:
        return as_scored(self.sent, self.answer)

    @cached_property
    def verdict(self) -> dict[str, Any]:
        verdict: dict[str, Any] = json.loads(self.answer)
        return verdict


class RecentLot(NamedTuple):
    lot: str
    part: str
    time: datetime  # of its latest reading


def of_lot(lot: str, part: str | None = None) -> ColumnElement[bool]:
    return (readings.c.lot == lot) & (features.c.part == part) if part else readings.c.lot == lot


def of_serial(serial: str, part: str | None = None) -> ColumnElement[bool]:
    named = readings.c.serial == serial
    return named & (features.c.part == part) if part else named


def during(start: datetime, end: datetime) -> ColumnElement[bool]:
    # Naming every feature lets the search use the index of feature and time.
    every = readings.c.feature_id.in_(select(features.alias().c.id))
    return every & (readings.c.time >= start) & (readings.c.time < end)


def notable() -> ColumnElement[bool]:
    """Failed, voided or marginal. A quote inside a user's text is escaped, so it cannot match."""
    marginal = (readings.c.verdict.contains(f'"marginal":{gap}true') for gap in ("", " "))
    return or_(readings.c.result == Result.FAIL.value, is_void, *marginal)


def voided(feature_id: int, first: datetime, last: datetime) -> ColumnElement[bool]:
    return (readings.c.feature_id == feature_id) & readings.c.time.between(first, last) & is_void


def numbered(seqs: list[int]) -> ColumnElement[bool]:
    return readings.c.seq.in_(seqs)


def count_taken(connection: Connection, which: ColumnElement[bool], most: int) -> int:
    """Counting stops at `most`."""
    some = select(readings.c.seq).select_from(_NAMED).where(which).limit(most).subquery()
    return connection.execute(select(func.count()).select_from(some)).scalar_one()


def taken(connection: Connection, which: ColumnElement[bool], most: int) -> list[Taken]:
    """Oldest first."""
    query = select(readings, is_void.label("voided")).select_from(_NAMED).where(which)
    rows = connection.execute(query.order_by(readings.c.time, readings.c.seq).limit(most)).all()
    revisions = {(row.feature_id, row.plan_revision) for row in rows}
    plans = {key: _revision(connection, *key) for key in revisions}
    return [
        Taken(
            *(row.seq, row.time, row.station, row.id, row.serial, row.lot, row.operator),
            Result(row.result),
            plans[row.feature_id, row.plan_revision],
            row.sent,
            row.verdict,
            _void(connection, row.station, row.id) if row.voided else None,
        )
        for row in rows
    ]


def taken_outside(
    connection: Connection, lot: str, part: str, serials: list[str], most: int
) -> list[Taken]:
    """These pieces' readings that name no lot, or another."""
    found: list[Taken] = []
    outside = (features.c.part == part) & readings.c.lot.is_distinct_from(lot)
    for at in range(0, len(serials), _BATCH):
        which = readings.c.serial.in_(serials[at : at + _BATCH]) & outside
        found += taken(connection, which, most - len(found))
    return found


def lots_among(connection: Connection, which: ColumnElement[bool], most: int) -> list[RecentLot]:
    """The lots that these readings name, the latest first."""
    latest = func.max(readings.c.time)
    # The empty suffix keeps the search on these readings, off the index of all lots' history.
    lot = readings.c.lot.concat("").label("lot_named")
    query = select(lot, features.c.part, latest).select_from(_NAMED)
    query = query.where(which, lot > "").group_by(lot, features.c.part)
    return [
        RecentLot(*row) for row in connection.execute(query.order_by(latest.desc()).limit(most))
    ]


def recent_lots(connection: Connection, most: int, among: int = 20_000) -> list[RecentLot]:
    """Those named by the last `among` readings to be stored."""
    newest = connection.scalar(select(func.max(readings.c.seq))) or 0
    return lots_among(connection, readings.c.seq > newest - among, most)


def _revision(connection: Connection, feature_id: int, revision: int) -> StoredPlan:
    column = plan_revisions.c
    query = select(column.approved, column.plan)
    row = connection.execute(
        query.where(column.feature_id == feature_id, column.revision == revision)
    ).one()
    return StoredPlan(feature_id, revision, row.approved, FeaturePlan.model_validate_json(row.plan))


def _void(connection: Connection, station: str, id_: str) -> Void:
    query = select(events.c.time, events.c.operator, events.c.text)
    query = query.where(events.c.station == station, events.c.reading == id_)
    return Void(*connection.execute(query.order_by(events.c.seq).limit(1)).one())
