"""Readings as flat items, page by page.

Writers take turns, so every record up to `last_seq` is committed and none can appear among them
later. Each listing looks no further than that number, which makes it a snapshot.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, Select, exists, select

from db.scored import FROM_REGISTER
from db.sequence import last_seq
from db.tables import events, features, is_void, reading_gauges, readings
from standards.reading import Reading
from standards.validation import text

_ROWS_A_QUERY = 2000
_OWN_COLUMNS = ("station", "lot", "serial", "result", "machine", "operator", "kind")


class Void(NamedTuple):
    """The event that voided a reading."""

    seq: int
    time: datetime
    operator: str | None
    text: str | None
    sent: str

    @property
    def why(self) -> str | None:
        reason = json.loads(self.sent).get("reason")
        return (None if reason is None else text(reason)) or self.text or None


_void, _earlier = events.alias("first_void"), events.alias("earlier_void")
_FIRST_VOID = (
    (_void.c.station == readings.c.station)
    & (_void.c.reading == readings.c.id)
    & ~exists().where(
        _earlier.c.station == _void.c.station,
        _earlier.c.reading == _void.c.reading,
        _earlier.c.seq < _void.c.seq,
    )
)
_ITEMS = select(
    readings,
    features.c.part,
    features.c.feature,
    *(_void.c[name].label(f"void_{name}") for name in Void._fields),
)


@dataclass(frozen=True)
class Page:
    items: list[dict[str, Any]]
    next: int

    @classmethod
    def up_to(cls, newest: int, items: list[dict[str, Any]], after: int, limit: int) -> "Page":
        """A short page has searched up to the newest record, and the next need not do so again."""
        return cls(items, items[-1]["seq"] if len(items) == limit else max(after, newest))


def every_item(page_after: Callable[[int, int], Page]) -> Iterator[dict[str, Any]]:
    """A listing from its start to its end. It is called with the cursor and a limit."""
    after = 0
    while (page := page_after(after, _ROWS_A_QUERY)).items:
        yield from page.items
        after = page.next


@dataclass(frozen=True)
class Selection:
    """None lets every value through. `since` and `until` bound the time taken."""

    part: str | None = None
    feature: str | None = None
    station: str | None = None
    lot: str | None = None
    serial: str | None = None
    result: str | None = None
    since: datetime | None = None
    until: datetime | None = None
    machine: str | None = None
    operator: str | None = None
    gauge: str | None = None
    kind: str | None = None
    void: bool | None = None

    def conditions(self, voided: ColumnElement[bool] = is_void) -> list[ColumnElement[bool]]:
        columns = (features.c.part, features.c.feature, *(readings.c[n] for n in _OWN_COLUMNS))
        found = [c == value for c in columns if (value := getattr(self, c.name)) is not None]
        if self.gauge is not None:
            named = reading_gauges.c
            found.append(
                exists().where(named.gauge == self.gauge, named.reading_seq == readings.c.seq)
            )
        if self.void is not None:
            found.append(voided if self.void else ~voided)
        return found + within(readings.c.time, self.since, self.until)


def within(
    time: ColumnElement[datetime], since: datetime | None, until: datetime | None
) -> list[ColumnElement[bool]]:
    return ([time >= since] if since else []) + ([time < until] if until else [])


def list_readings(connection: Connection, selection: Selection, after: int, limit: int) -> Page:
    """What is new after a cursor.

    A void moves its reading to the void's place. So whoever has fetched the reading meets it
    again, and whoever has not meets it once.
    """
    newest = last_seq(connection)
    found = _changes(connection, selection, after, newest, limit)
    following = found[-1].place if len(found) == limit else max(after, newest)
    # One that is both stored and voided within this page can keep its own place.
    found.sort(key=lambda row: row.seq if row.seq > after else row.place)
    return Page([as_item(row, _void_of(row)) for row in found], following)


def outcomes(connection: Connection, selection: Selection) -> Iterator[Sequence[Any]]:
    """Part, feature, unit, time, result and pitch diameter of each reading that stands."""
    own = (readings.c[name] for name in ("thread_unit", "time", "result", "pitch_diameter"))
    query = select(features.c.part, features.c.feature, *own).select_from(readings.join(features))
    query = query.where(~is_void, *selection.conditions())
    query = query.order_by(readings.c.feature_id, readings.c.time)
    with connection.execute(query.execution_options(yield_per=_ROWS_A_QUERY)) as rows:
        yield from rows


def stamp(time: datetime) -> str:
    return time.isoformat().replace("+00:00", "Z")


def _changes(
    connection: Connection,
    selection: Selection,
    after: int,
    newest: int,
    limit: int,
) -> list[Row[Any]]:
    """The next readings by `place`: the void's number if voided, else their own."""
    voided = _void.c.seq.is_not(None)
    moved = _void.c.seq > readings.c.seq  # a void may come before its reading

    def fetch(query: Select[Any], place: ColumnElement[int], last: int) -> list[Row[Any]]:
        query = query.add_columns(place.label("place")).where(place > after, place <= last)
        query = query.where(*selection.conditions(voided)).order_by(place).limit(limit)
        return list(connection.execute(query))

    source = readings.join(features)
    own = _ITEMS.select_from(source.outerjoin(_void, _FIRST_VOID & (_void.c.seq <= newest)))
    found = fetch(own.where(~voided | ~moved), readings.c.seq, newest)
    again = _ITEMS.select_from(source.join(_void, _FIRST_VOID)).where(moved)
    found += fetch(again, _void.c.seq, found[-1].place if len(found) == limit else newest)
    return sorted(found, key=lambda row: row.place)[:limit]


def _void_of(row: Row[Any]) -> Void | None:
    return (
        None if row.void_seq is None else Void(*(getattr(row, f"void_{n}") for n in Void._fields))
    )


def as_item(row: Row[Any], void: Void | None) -> dict[str, Any]:
    """`row` has a reading's columns, with `part` and `feature`."""
    sent: dict[str, Any] = json.loads(row.sent)
    ours: dict[str, Any] = json.loads(row.verdict) | {
        "seq": row.seq,
        "part": row.part,
        "feature": row.feature,
        "kind": row.kind,
        "time": stamp(row.time),
        "received": stamp(row.received),
        "serial": row.serial,
        "lot": row.lot,
        "plan_revision": row.plan_revision,
        "version": row.version,
        "void": void is not None,
        "void_time": stamp(void.time) if void else None,
        "void_by": void.operator if void else None,
        "void_reason": void.why if void else None,
    }
    # A sender's own "result" or "version" must neither pass for ours nor get lost.
    clashing = sent.keys() & {*ours, FROM_REGISTER} - Reading.model_fields.keys()
    renamed = {f"sent_{name}": sent.pop(name) for name in clashing}
    return sent | ours | renamed
