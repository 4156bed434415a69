"""A feature's readings in the order they were taken, for charts. Every query has a limit."""

import json
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, case, exists, func, or_, select

from db.tables import events, features, installation, is_void, readings
from standards.terms import Result, Unit

# How many readings back to look for those of one sort, which may be rare or absent.
_SEARCH_DEPTH = 50_000

_OLDEST_FIRST = (readings.c.time, readings.c.seq)
_NEWEST_FIRST = (readings.c.time.desc(), readings.c.seq.desc())


class Point(NamedTuple):
    """What a chart needs of one reading. Only a file's rows can lack a time."""

    seq: int
    time: datetime | None
    id: str | None
    station: str | None
    serial: str | None
    machine: str | None
    tool: str | None
    subgroup: str | None
    pitch_diameter: float | None
    result: Result
    codes: tuple[str, ...]  # of the reasons why it failed


class ToolChange(NamedTuple):
    seq: int
    time: datetime
    station: str
    machine: str | None
    part: str | None


class Entry(NamedTuple):
    """One reading, as a list shows it."""

    time: datetime
    station: str
    serial: str | None
    lot: str | None
    operator: str | None
    pitch_diameter: float | None
    unit: str
    result: str
    reasons: tuple[str, ...]


_POINTS = select(
    *(readings.c[name] for name in Point._fields[:-1]),
    case((readings.c.result == Result.FAIL.value, readings.c.verdict)),
).where(~is_void)


def first_diameters(connection: Connection, feature_id: int, unit: Unit, count: int) -> list[Point]:
    """The feature's oldest readings that give a pitch diameter."""
    query = _POINTS.where(readings.c.feature_id == feature_id, _gives_diameter(unit))
    return [_point(*row) for row in connection.execute(query.order_by(*_OLDEST_FIRST).limit(count))]


def latest_points(connection: Connection, feature_id: int, unit: Unit, count: int) -> list[Point]:
    """The newest `count` readings that give a pitch diameter and as many that give none."""
    of_feature = readings.c.feature_id == feature_id
    oldest = select(readings.c.time).where(of_feature).order_by(*_NEWEST_FIRST)
    since = connection.scalar(oldest.offset(_SEARCH_DEPTH).limit(1))
    query = _POINTS.where(of_feature).order_by(*_NEWEST_FIRST).limit(count)
    if since is not None:
        query = query.where(readings.c.time >= since)
    return [
        _point(*row)
        for sort in (_gives_diameter(unit), readings.c.pitch_diameter.is_(None))
        for row in connection.execute(query.where(sort))
    ]


def latest_entries(connection: Connection, feature_id: int, count: int) -> list[Entry]:
    """The feature's newest readings, newest first, without the voided."""
    names = (*Entry._fields[:-3], "thread_unit", "result", "verdict")
    query = select(*(readings.c[name] for name in names))
    query = query.where(readings.c.feature_id == feature_id, ~is_void)
    return [
        Entry._make((*fields, _reasons(verdict, "text")))
        for *fields, verdict in connection.execute(query.order_by(*_NEWEST_FIRST).limit(count))
    ]


def tool_changes(
    connection: Connection, part: str, feature: str, since: datetime, count: int
) -> list[ToolChange]:
    """The newest tool changes that name this feature, its part alone, or no part."""
    query = select(*(events.c[name] for name in ToolChange._fields)).where(
        events.c.kind == "tool_change",
        events.c.time >= since,
        or_(events.c.part.is_(None), events.c.part == part),
        or_(events.c.feature.is_(None), events.c.feature == feature),
    )
    rows = connection.execute(query.order_by(events.c.time.desc()).limit(count))
    return [ToolChange(*row) for row in rows]


def feature_names(connection: Connection, part: str, count: int) -> list[str]:
    query = select(features.c.feature).where(features.c.part == part)
    return list(connection.scalars(query.order_by(features.c.feature).limit(count)))


class Version(NamedTuple):
    """Changes whenever anything is stored or a plan is revised."""

    seq: int
    revisions: int

    def __str__(self) -> str:
        return f"{self.seq}-{self.revisions}"


def newest_version(connection: Connection) -> Version:
    revisions = select(func.coalesce(func.sum(features.c.revision), 0)).scalar_subquery()
    return Version(*connection.execute(select(installation.c.last_seq, revisions)).one())


def touched(connection: Connection, feature_id: int, after: int) -> bool:
    """Whether a reading of the feature, or any event, was stored after this sequence number."""
    # The + 0 keeps the search on the few new rows, off the index of the feature's whole history.
    reading = exists().where(readings.c.seq > after, readings.c.feature_id + 0 == feature_id)
    return bool(connection.scalar(select(reading | exists().where(events.c.seq > after))))


def _gives_diameter(unit: Unit) -> ColumnElement[bool]:
    # Another unit means that the plan then had another thread.
    return readings.c.pitch_diameter.is_not(None) & (readings.c.thread_unit == unit.value)


def _point(*row: Any) -> Point:
    *context, result, verdict = row
    codes = _reasons(verdict, "code") if verdict else ()
    return Point._make((*context, Result(result), codes))


def _reasons(verdict: str, field: str) -> tuple[str, ...]:
    return tuple(reason[field] for reason in json.loads(verdict)["reasons"])
