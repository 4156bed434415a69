"""The pieces that a failure puts in doubt. The list is made on request, so it follows voids."""

from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, Row, exists, select, tuple_

from db.arrivals import PASSED, AlarmRow, alarms_where, own_failures, same_source
from db.listing import stamp
from db.tables import alarms, events, readings
from standards.serials import marking
from standards.terms import Result

MOST_READINGS = 10_000

_TAKEN = (readings.c.time, readings.c.seq)
_NEWEST_FIRST = tuple(column.desc() for column in _TAKEN)
_SHOWN = ("id", "station", "serial", "lot", "result")
_ROWS = select(
    *_TAKEN, readings.c.kind, readings.c.pitch_diameter, *(readings.c[name] for name in _SHOWN)
)
_other = readings.alias()
_PIECE_FAILED = exists().where(
    _other.c.serial == readings.c.serial,
    _other.c.feature_id == readings.c.feature_id,
    _other.c.result == Result.FAIL.value,
    ~exists().where(events.c.station == _other.c.station, events.c.reading == _other.c.id),
)


def suspects(connection: Connection, seq: int) -> dict[str, Any]:
    """Everything between the good checks on either side of an alarm's failures."""
    (alarm,) = alarms_where(connection, alarms.c.seq == seq)
    if not (span := _span(connection, alarm)):
        empty: dict[str, Any] = {name: [] for name in ("lots", "serials", "readings")}
        return {"last_good": None, "next_good": None, "truncated": False} | empty
    before, after, between = span
    rows = connection.execute(
        _ROWS.where(*between).order_by(*_TAKEN).limit(MOST_READINGS + 1)
    ).all()
    # Parts made next to a good check, and never gauged, belong to its lot.
    lots = [before.lot] if before else []
    lots += _distinct(connection, "lot", between)
    lots += [after.lot] if after else []
    return {
        "last_good": _item(before) if before else None,
        "next_good": _item(after) if after else None,
        "lots": [lot for lot in dict.fromkeys(lots) if lot],
        "serials": list(filter(marking, _distinct(connection, "serial", between))),
        "readings": [_item(row) for row in rows[:MOST_READINGS]],
        "truncated": len(rows) > MOST_READINGS,
    }


def alarms_holding(connection: Connection, name: Literal["lot", "serial"], text: str) -> list[int]:
    """The alarms whose list has this lot, or this serial, newest first."""
    named = readings.c[name] == text
    gauged = alarms.c.feature_id.in_(select(readings.c.feature_id).where(named))
    holding = []
    for alarm in alarms_where(connection, gauged, alarms.c.last_failure_seq.is_not(None)):
        if span := _span(connection, alarm):
            before, after, between = span
            beside = name == "lot" and any(good.lot == text for good in (before, after) if good)
            if beside or connection.execute(_ROWS.where(named, *between).limit(1)).first():
                holding.append(alarm.seq)
    return sorted(holding, reverse=True)


def _span(
    connection: Connection, alarm: AlarmRow
) -> tuple[Row[Any] | None, Row[Any] | None, list[ColumnElement[bool]]] | None:
    """The two good checks, and what selects the readings between. None if no failure stands."""
    failures = _ROWS.where(own_failures(alarm)).limit(1)
    first = connection.execute(failures.order_by(*_TAKEN)).first()
    last = connection.execute(failures.order_by(*_NEWEST_FIRST)).first()
    if not first or not last:
        return None
    taken = tuple_(*_TAKEN)
    before = _good_check(connection, alarm, first, taken < _place(first), _NEWEST_FIRST)
    after = _good_check(connection, alarm, last, taken > _place(last), _TAKEN)
    between = [same_source(alarm)]
    between += [taken > _place(before)] if before else []
    between += [taken < _place(after)] if after else []
    return before, after, between


def _good_check(
    connection: Connection,
    alarm: AlarmRow,
    failure: Row[Any],
    side: ColumnElement[bool],
    order: tuple[Any, ...],
) -> Row[Any] | None:
    """The nearest pass that could have shown the same fault, on a piece that never failed."""
    measured = readings.c.pitch_diameter.is_not(None)
    alike = measured if failure.pitch_diameter is not None else ~measured
    if failure.pitch_diameter is None:
        alike &= readings.c.kind == failure.kind
    query = _ROWS.where(same_source(alarm), side, PASSED, alike, ~_PIECE_FAILED)
    return connection.execute(query.order_by(*order).limit(1)).first()


def _distinct(connection: Connection, name: str, between: list[ColumnElement[bool]]) -> list[str]:
    column = readings.c[name]
    return sorted(connection.scalars(select(column).where(*between, column > "").distinct()))


def _place(row: Row[Any]) -> tuple[Any, ...]:
    return row.time, row.seq


def _item(row: Row[Any]) -> dict[str, Any]:
    return {"time": stamp(row.time)} | {name: getattr(row, name) for name in _SHOWN}
