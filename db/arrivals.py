"""What the monitor asks: which records are new, and which alarms they bear on."""

import json
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, and_, case, func, select

from db.tables import alarm_is_open, alarms, events, feature_states, features, is_void, readings
from standards.terms import Result

FAILED = readings.c.result == Result.FAIL.value
PASSED = readings.c.result == Result.PASS.value


class Arrival(NamedTuple):
    seq: int
    time: datetime
    station: str
    machine: str | None
    serial: str | None
    result: str
    imported: bool
    failed_verdict: str | None

    @property
    def reasons(self) -> list[str]:
        verdict = json.loads(self.failed_verdict) if self.failed_verdict else {"reasons": []}
        return [reason["text"] for reason in verdict["reasons"]]


@dataclass(frozen=True)
class News:
    """What was stored about one feature since the sequence number `after`."""

    feature_id: int
    part: str
    feature: str
    after: int
    arrivals: Sequence[Arrival]  # in the order stored, without the voided
    voided_failures: Sequence[int]


class AlarmRow(NamedTuple):
    seq: int
    kind: str
    feature_id: int
    machine: str | None
    time: datetime
    ended: datetime | None
    quiet: bool
    reading_seq: int | None
    last_failure_seq: int | None


def features_failing(connection: Connection, after: int, upto: int) -> set[int]:
    """Those with a failed reading, or the void of one, in this range."""
    failed = select(readings.c.feature_id).where(FAILED)
    stored = failed.where(readings.c.seq.between(after + 1, upto))
    return set(connection.scalars(stored.union(failed.where(_voided_between(after, upto)))))


def _voided_between(after: int, upto: int) -> ColumnElement[bool]:
    return and_(
        events.c.seq.between(after + 1, upto),
        events.c.station == readings.c.station,
        events.c.reading == readings.c.id,
    )


def news_between(
    connection: Connection, after: int, upto: int, among: Collection[int] | None = None
) -> list[News]:
    """One entry for each feature that the records in this range touch."""
    arrivals, voided = defaultdict(list), defaultdict(list)
    columns = (readings.c[name] for name in Arrival._fields[:-1])
    new = select(readings.c.feature_id, *columns, case((FAILED, readings.c.verdict)))
    new = new.where(readings.c.seq.between(after + 1, upto), ~is_void).order_by(readings.c.seq)
    if among is not None:  # the + 0 keeps the search on the range, off the features' history
        new = new.where((readings.c.feature_id + 0).in_(among))
    for feature_id, *fields in connection.execute(new):
        arrivals[feature_id].append(Arrival(*fields))
    touched = set(arrivals)
    new_event = events.c.seq.between(after + 1, upto)
    voids = select(readings.c.feature_id, readings.c.seq, FAILED)
    voids = voids.where(_voided_between(after, upto))
    for feature_id, seq, failed in connection.execute(voids):
        touched.add(feature_id)
        if failed:
            voided[feature_id].append(seq)
    changes = select(events.c.part).where(new_event, events.c.kind.in_(("tool_change", "offset")))
    parts = set(connection.scalars(changes.distinct()))
    if None in parts:  # it may concern any feature, and matters to those with a forecast
        drifting = select(feature_states.c.feature_id).where(feature_states.c.drifting)
        touched.update(connection.scalars(drifting))
    return [
        News(id_, part, feature, after, arrivals[id_], voided[id_])
        for id_, part, feature in connection.execute(
            select(features.c.id, features.c.part, features.c.feature)
        )
        if (id_ in touched or part in parts) and (among is None or id_ in among)
    ]


def alarms_where(connection: Connection, *conditions: ColumnElement[bool]) -> list[AlarmRow]:
    query = select(*(alarms.c[name] for name in AlarmRow._fields)).where(*conditions)
    return [AlarmRow(*row) for row in connection.execute(query)]


def open_alarms(connection: Connection, feature_id: int, kind: str | None = None) -> list[AlarmRow]:
    # The + 0 keeps the search on the few open alarms, off the feature's whole history.
    found = alarms_where(connection, alarm_is_open, alarms.c.feature_id + 0 == feature_id)
    return [alarm for alarm in found if kind in (None, alarm.kind)]


def alarms_since(connection: Connection, feature_id: int, seq: int) -> list[AlarmRow]:
    """Those that this reading, or one stored later, raised."""
    return alarms_where(connection, alarms.c.feature_id == feature_id, alarms.c.reading_seq >= seq)


def alarms_spanning(connection: Connection, feature_id: int, seq: int) -> list[AlarmRow]:
    """The out-of-tolerance alarms among whose failures this reading may be."""
    spans = (alarms.c.reading_seq <= seq) & (alarms.c.last_failure_seq >= seq)
    return alarms_where(connection, alarms.c.feature_id == feature_id, spans)


def same_source(alarm: AlarmRow, *, by_time: bool = True) -> ColumnElement[bool]:
    """The readings of the alarm's feature and machine, without the voided."""
    return and_(
        (readings.c.feature_id if by_time else readings.c.feature_id + 0) == alarm.feature_id,
        func.coalesce(readings.c.machine, "") == (alarm.machine or ""),
        ~is_void,
    )


def own_failures(alarm: AlarmRow) -> ColumnElement[bool]:
    stored_within = readings.c.seq.between(alarm.reading_seq, alarm.last_failure_seq)
    return and_(same_source(alarm, by_time=False), stored_within, FAILED, ~readings.c.imported)


def failure_times(connection: Connection, alarm: AlarmRow) -> tuple[datetime, datetime] | None:
    """When the first and the last of its failures were taken; None if all are voided."""
    ends = select(func.min(readings.c.time), func.max(readings.c.time))
    first, last = connection.execute(ends.where(own_failures(alarm))).one()
    return (first, last) if first else None


def passes_since(
    connection: Connection, alarm: AlarmRow, time: datetime, upto: int, most: int
) -> int:
    """Passes taken from `time` on, and stored between the alarm's last failure and `upto`."""
    query = select(readings.c.seq).where(
        same_source(alarm),
        PASSED,
        ~readings.c.imported,
        readings.c.time >= time,
        readings.c.seq > alarm.last_failure_seq,
        readings.c.seq <= upto,
    )
    return len(connection.execute(query.limit(most)).all())
