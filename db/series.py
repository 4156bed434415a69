"""A feature's readings in the order they were taken, for charts. Every query has a limit."""

import json
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import (
    ColumnElement,
    Connection,
    FromClause,
    Row,
    Select,
    bindparam,
    case,
    exists,
    func,
    literal,
    or_,
    select,
    tuple_,
)

from db.tables import (
    events,
    features,
    is_void,
    reading_gauges,
    readings,
)
from standards.terms import Result, Stage, Unit

# How many times the readings wanted to look through: those of one stage may be rare or absent.
_SEARCH_DEPTH = 10
_SUGGESTED_FROM = 500
_EVER = literal(datetime.min.replace(tzinfo=UTC), readings.c.time.type)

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
    stage: str | None = None  # as the reading stated it


class Happening(NamedTuple):
    """A tool change, an offset or a note."""

    seq: int
    time: datetime
    station: str
    machine: str | None
    part: str | None
    kind: str
    text: str | None
    operator: str | None


class Made(NamedTuple):
    """A reading with the limits that it was scored by."""

    point: Point
    part: str
    feature: str
    lower: float
    upper: float


class Filter(NamedTuple):
    """Which of a feature's readings to show. None lets all through; `until` is not included."""

    since: datetime | None = None
    until: datetime | None = None
    lot: str | None = None
    machine: str | None = None
    operator: str | None = None
    gauge: str | None = None

    def conditions(self) -> list[ColumnElement[bool]]:
        named = (readings.c.lot, readings.c.machine, readings.c.operator)
        found = [column == value for column in named if (value := getattr(self, column.name))]
        if self.since:
            found.append(readings.c.time >= self.since)
        if self.until:
            found.append(readings.c.time < self.until)
        if self.gauge:
            used = reading_gauges.c
            found.append(
                exists().where(used.gauge == self.gauge, used.reading_seq == readings.c.seq)
            )
        return found


UNFILTERED = Filter()


class Sort(NamedTuple):
    """The readings that share a chart."""

    feature_id: int
    unit: Unit | None  # of their pitch diameter; None for those that give none
    stage: Stage
    unstated: bool  # whether a reading that states no stage is of this one
    first_revision: int

    def indexed(self, table: FromClause = readings) -> ColumnElement[bool]:
        diameter = table.c.pitch_diameter
        gives = diameter.is_not(None) if self.unit else diameter.is_(None)
        return (table.c.feature_id == bindparam("feature", self.feature_id)) & gives

    def holds(self, table: FromClause = readings) -> ColumnElement[bool]:
        staged = table.c.stage == self.stage.value
        if self.unstated:
            staged |= table.c.stage.is_(None)
        test = self.indexed(table) & staged & (table.c.plan_revision >= self.first_revision)
        return test & (table.c.thread_unit == self.unit.value) if self.unit else test


class ListedReading(NamedTuple):
    """One reading, as a list shows it."""

    seq: int
    time: datetime
    station: str
    serial: str | None
    lot: str | None
    machine: str | None
    operator: str | None
    pitch_diameter: float | None
    unit: str
    result: str
    reasons: tuple[str, ...]


_POINTS = select(
    *(readings.c[name] for name in Point._fields[:-2]),
    case((readings.c.result == Result.FAIL.value, readings.c.verdict)),
    readings.c.stage,
).where(~is_void)
_STAGES = select(readings.c.stage).where(readings.c.feature_id == bindparam("feature"), ~is_void)
_FIRST_STAGE = _STAGES.order_by(*_OLDEST_FIRST).limit(1)
_NEWEST_STAGE = _STAGES.order_by(*_NEWEST_FIRST).limit(1)


def first_points(
    connection: Connection, sort: Sort, since: datetime | None, until: datetime | None, count: int
) -> list[Point]:
    query = _POINTS.where(sort.holds())
    if since:
        query = query.where(readings.c.time >= since)
    if until:
        query = query.where(readings.c.time <= until)
    return _points(connection.execute(query.order_by(*_OLDEST_FIRST).limit(count)).all())


def latest_points(
    connection: Connection, sort: Sort, count: int, among: Filter = UNFILTERED
) -> list[Point]:
    """The newest `count`, oldest first."""
    if any(among):
        query = _newest(sort, count).where(*among.conditions())
    else:
        query = _unfiltered(sort._replace(feature_id=0), count)
    return _points(connection.execute(query, {"feature": sort.feature_id}).all())[::-1]


def _newest(sort: Sort, count: int) -> Select[*tuple[Any, ...]]:
    return _POINTS.where(sort.holds()).order_by(*_NEWEST_FIRST).limit(count)


@lru_cache(maxsize=128)
def _unfiltered(sort: Sort, count: int) -> Select[*tuple[Any, ...]]:
    """Features share it, because building a query takes longer than running a short one."""
    since = _end_of_search(sort, count).correlate(None).scalar_subquery()
    return _newest(sort, count).where(readings.c.time >= func.coalesce(since, _EVER))


@lru_cache(maxsize=128)
def _end_of_search(sort: Sort, count: int) -> Select[*tuple[Any, ...]]:
    times = select(readings.c.time).where(sort.indexed()).order_by(*_NEWEST_FIRST)
    return times.offset(_SEARCH_DEPTH * count).limit(1)


def is_within_search(connection: Connection, sort: Sort, count: int, point: Point) -> bool:
    """Whether `latest_points` looks as far back as this point."""
    query = _end_of_search(sort, count).where(readings.c.time > point.time)
    return connection.scalar(query) is None


def points_after(connection: Connection, sort: Sort, seq: int) -> list[Point]:
    """Those stored after a record, in no order."""
    return _points(connection.execute(_after(sort), {"after": seq}).all())


@lru_cache(maxsize=128)
def _after(sort: Sort) -> Select[*tuple[Any, ...]]:
    # Tested as a value, the sort cannot draw the search off the few new rows.
    return _POINTS.where(readings.c.seq > bindparam("after"), case((sort.holds(), 1)) == 1)


def pieces_before(
    connection: Connection, sort: Sort, since: datetime, point: Point, among: Filter = UNFILTERED
) -> int:
    """How many pieces had their latest reading from `since` on and before a point."""
    time, later = readings.c.time, readings.alias("later")
    voided = exists().where(events.c.station == later.c.station, events.c.reading == later.c.id)
    # Tested as a value, the sort cannot draw the search off the index of serials.
    again = exists().where(
        later.c.serial == readings.c.serial,
        later.c.feature_id == sort.feature_id,
        case((sort.holds(later) & (tuple_(later.c.time, later.c.seq) > tuple_(*_OLDEST_FIRST)), 1))
        == 1,
        ~voided,
    )
    before = time.between(since, point.time) & ((time < point.time) | (readings.c.seq < point.seq))
    query = select(func.count()).select_from(readings).where(sort.holds(), before, ~is_void, ~again)
    query = query.where(*among._replace(since=None).conditions())
    return int(connection.execute(query).scalar_one())


def points_named(
    connection: Connection, feature_id: int, id_: str, station: str | None
) -> list[Point]:
    query = _POINTS.where(readings.c.feature_id == feature_id, readings.c.id == id_)
    if station:
        query = query.where(readings.c.station == station)
    return _points(connection.execute(query.limit(10)).all())


def end_stage(connection: Connection, feature_id: int, *, newest: bool = False) -> Stage | None:
    """The stage that the feature's first reading stated, or its newest."""
    stage = connection.scalar(_NEWEST_STAGE if newest else _FIRST_STAGE, {"feature": feature_id})
    return Stage(stage) if stage else None


def made_on(connection: Connection, machine: str, count: int, *, newest: bool) -> list[Made]:
    """A machine's first or newest diameters that have two limits, oldest first."""
    column = readings.c
    query = (
        _POINTS.add_columns(features.c.part, features.c.feature, column.lower, column.upper)
        .join_from(readings, features)
        .where(
            column.machine == machine,
            column.pitch_diameter.is_not(None),
            column.lower < column.upper,
        )
        .order_by(*(_NEWEST_FIRST if newest else _OLDEST_FIRST))
    )
    rows = connection.execute(query.limit(count)).all()
    points = _points([row[:-4] for row in rows])
    found = [Made(point, *row[-4:]) for point, row in zip(points, rows, strict=True)]
    return found[::-1] if newest else found


def latest_entries(
    connection: Connection, feature_id: int, count: int, among: Filter = UNFILTERED
) -> list[ListedReading]:
    """The feature's newest readings, newest first, without the voided."""
    names = (*ListedReading._fields[:-3], "thread_unit", "result", "verdict")
    query = select(*(readings.c[name] for name in names))
    query = query.where(readings.c.feature_id == feature_id, ~is_void, *among.conditions())
    return [
        ListedReading._make((*fields, _reasons(verdict, "text")))
        for *fields, verdict in connection.execute(query.order_by(*_NEWEST_FIRST).limit(count))
    ]


def stored_reading(connection: Connection, feature_id: int, seq: int) -> Row[Any] | None:
    query = select(readings).where(readings.c.seq == seq, readings.c.feature_id == feature_id)
    return connection.execute(query.where(~is_void)).first() if 0 < seq < 2**63 else None


def recent_names(connection: Connection, feature_id: int) -> dict[str, list[str]]:
    """The lots, machines, operators and gauges of the newest readings, to suggest as filters."""
    newest = select(*readings.c["seq", "lot", "machine", "operator"])
    newest = newest.where(readings.c.feature_id == feature_id).order_by(*_NEWEST_FIRST)
    recent = newest.limit(_SUGGESTED_FROM).subquery()
    query = select(*recent.c["lot", "machine", "operator"], reading_gauges.c.gauge).outerjoin_from(
        recent, reading_gauges, reading_gauges.c.reading_seq == recent.c.seq
    )
    rows = connection.execute(query.distinct()).all()
    return {
        name: sorted({row[at] for row in rows if row[at]})
        for at, name in enumerate(query.selected_columns.keys())
    }


def happenings(
    connection: Connection,
    part: str,
    feature: str,
    since: datetime,
    until: datetime | None,
    count: int,
) -> list[Happening]:
    """The newest that name this feature, its part alone, or no part; oldest first."""
    query = select(*(events.c[name] for name in Happening._fields)).where(
        events.c.kind.in_(("tool_change", "offset", "note")),
        events.c.time.between(since, until) if until else events.c.time >= since,
        or_(events.c.part.is_(None), events.c.part == part),
        or_(events.c.feature.is_(None), events.c.feature == feature),
    )
    rows = connection.execute(
        query.order_by(events.c.time.desc(), events.c.seq.desc()).limit(count)
    )
    return [Happening(*row) for row in rows][::-1]


def feature_names(connection: Connection, part: str, count: int) -> list[str]:
    query = select(features.c.feature).where(features.c.part == part)
    return list(connection.scalars(query.order_by(features.c.feature).limit(count)))


def _points(rows: Sequence[Sequence[Any]]) -> list[Point]:
    """Column by column, which is several times quicker than row by row."""
    if not rows:
        return []
    *context, results, verdicts, stages = zip(*rows, strict=True)
    named = {result: Result(result) for result in set(results)}
    codes = [_reasons(verdict, "code") if verdict else () for verdict in verdicts]
    columns = (*context, map(named.get, results), codes, stages)
    return list(map(Point._make, zip(*columns, strict=True)))


def _reasons(verdict: str, field: str) -> tuple[str, ...]:
    return tuple(reason[field] for reason in json.loads(verdict)["reasons"])
