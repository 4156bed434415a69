"""Raising, ending and listing alarms. Whatever writes needs a `Store.writing` connection."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, func, select

from db.listing import Page, stamp, within
from db.sequence import last_seq, take_numbers
from db.tables import alarm_is_open, alarms, features, readings

_INTERNAL = ("episode", "open_episode", "feature_id", "reading_seq", "last_failure_seq")
_SOURCE = alarms.outerjoin(features).outerjoin(readings, readings.c.seq == alarms.c.reading_seq)
_ITEMS = select(
    features.c.part,
    features.c.feature,
    *(column for column in alarms.c if column.name not in _INTERNAL),
    readings.c.id.label("reading"),
    readings.c.serial,
    readings.c.lot,
).select_from(_SOURCE)
# As a list of numbers, so that a query in their order still starts from the few open alarms.
_OPEN = alarms.c.seq.in_(select(alarms.c.seq).where(alarm_is_open).correlate(None))


@dataclass(frozen=True)
class AlarmSelection:
    """None lets every value through. `lot` and `serial` are of the reading that raised it."""

    part: str | None = None
    feature: str | None = None
    station: str | None = None
    kind: str | None = None
    open: bool | None = None
    acknowledged: bool | None = None
    since: datetime | None = None
    until: datetime | None = None
    machine: str | None = None
    lot: str | None = None
    serial: str | None = None

    def conditions(self) -> list[ColumnElement[bool]]:
        columns = (
            features.c.part,
            features.c.feature,
            alarms.c.station,
            alarms.c.kind,
            alarms.c.machine,
            readings.c.lot,
            readings.c.serial,
        )
        found = [c == value for c in columns if (value := getattr(self, c.name)) is not None]
        if self.open is not None:
            found.append(_OPEN if self.open else alarms.c.open_episode.is_(None))
        if self.acknowledged is not None:
            answered = alarms.c.acknowledged
            found.append(answered.is_not(None) if self.acknowledged else answered.is_(None))
        return found + within(alarms.c.time, self.since, self.until)


def open_alarm(
    connection: Connection,
    *,
    kind: str,
    episode: str,
    text: str,
    time: datetime,
    feature_id: int | None = None,
    station: str | None = None,
    quiet: bool = False,
    machine: str | None = None,
    reading_seq: int | None = None,
    last_failure_seq: int | None = None,
    ended: datetime | None = None,
) -> bool:
    """Raise an alarm, unless its episode has one open. One that has `ended` is always recorded."""
    still_open = select(alarms.c.seq).where(alarms.c.open_episode == episode)
    if ended is None and connection.scalar(still_open) is not None:
        return False
    row = {
        "seq": take_numbers(connection, 1)[0],
        "kind": kind,
        "episode": episode,
        "open_episode": None if ended else episode,
        "text": text,
        "time": time,
        "raised": datetime.now(UTC),
        "feature_id": feature_id,
        "station": station,
        "machine": machine,
        "quiet": quiet,
        "reading_seq": reading_seq,
        "last_failure_seq": last_failure_seq,
        "withdrawn": False,
        "ended": ended,
    }
    connection.execute(alarms.insert(), row)
    return True


def close_alarm(connection: Connection, episode: str, time: datetime) -> bool:
    """End an episode. False if it had no open alarm."""
    ending = alarms.update().where(alarms.c.open_episode == episode)
    return bool(connection.execute(ending.values(open_episode=None, ended=time)).rowcount)


def amend_alarm(connection: Connection, seq: int, **columns: object) -> None:
    connection.execute(alarms.update().where(alarms.c.seq == seq).values(**columns))


def alarms_after(connection: Connection, seq: int, limit: int) -> list[dict[str, Any]]:
    """The next alarms, as they are published."""
    return list_alarms(connection, AlarmSelection(), seq, limit).items


def list_alarms(connection: Connection, selection: AlarmSelection, after: int, limit: int) -> Page:
    newest = last_seq(connection)
    query = _ITEMS.where(alarms.c.seq > after, alarms.c.seq <= newest, *selection.conditions())
    items = [_item(row) for row in connection.execute(query.order_by(alarms.c.seq).limit(limit))]
    return Page.up_to(newest, items, after, limit)


def newest_alarms(
    connection: Connection, selection: AlarmSelection, limit: int, skip: int = 0
) -> list[dict[str, Any]]:
    """Those whose episode goes on come first; then the newest."""
    order = (alarms.c.open_episode.is_(None), alarms.c.seq.desc())
    query = _ITEMS.where(*selection.conditions()).order_by(*order).limit(limit).offset(skip)
    return [_item(row) for row in connection.execute(query)]


def count_alarms(connection: Connection, selection: AlarmSelection) -> int:
    query = select(func.count()).select_from(_SOURCE)
    return connection.execute(query.where(*selection.conditions())).scalar_one()


def find_alarm(connection: Connection, seq: int) -> dict[str, Any] | None:
    row = connection.execute(_ITEMS.where(alarms.c.seq == seq)).first() if 0 < seq < 2**63 else None
    return _item(row) if row else None


def _item(row: Row[*tuple[Any, ...]]) -> dict[str, Any]:
    fields = {k: stamp(v) if isinstance(v, datetime) else v for k, v in row._asdict().items()}
    return fields | {"open": row.ended is None}
