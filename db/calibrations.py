"""Calibrations, and the count of uses in the period that each one begins."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, func, select

from db import audit
from db.sequence import last_seq
from db.tables import calibrations, gauges, reading_gauges, readings


@dataclass(frozen=True)
class Calibrated:
    """What the register needs of a calibration."""

    number: int
    gauge: str
    time: datetime
    passed: bool
    size: float | None
    who: str
    uses: int


@dataclass(frozen=True)
class StoredCalibration(Calibrated):
    recorded: datetime
    record: dict[str, Any]


_column = calibrations.c
_BRIEF = select(*(_column[name] for name in Calibrated.__dataclass_fields__))


def calibration(connection: Connection, number: int) -> StoredCalibration | None:
    query = _BRIEF.add_columns(_column.recorded, _column.record).where(_column.number == number)
    row = connection.execute(query).first() if 0 < number < 2**31 else None
    if row is None:
        return None
    return StoredCalibration(**row._asdict() | {"record": json.loads(row.record)})


def calibrations_of(connection: Connection, gauge: str | None = None) -> list[Calibrated]:
    """Oldest first; with no gauge, those of all."""
    query = _BRIEF if gauge is None else _BRIEF.where(_column.gauge == gauge)
    rows = connection.execute(query.order_by(_column.time, _column.number))
    return [Calibrated(*row) for row in rows]


def add_calibration(
    connection: Connection,
    gauge: str,
    *,
    time: datetime,
    passed: bool,
    size: float | None,
    who: str,
    record: dict[str, Any],
) -> int:
    """It may be entered late: the uses since its time then move into its period."""
    others = calibrations_of(connection, gauge)
    before = [other.number for other in others if other.time <= time]
    until = next((other.time for other in others if other.time > time), None)
    uses = uses_between(connection, gauge, time, until)
    add_uses(connection, gauge, before[-1] if before else None, -uses)
    row = {"gauge": gauge, "time": time, "passed": passed, "size": size, "who": who, "uses": uses}
    row |= {"record": json.dumps(record, allow_nan=False), "recorded": datetime.now(UTC)}
    adding = calibrations.insert().values(**row, last_seq=last_seq(connection))
    number = int(connection.execute(adding.returning(_column.number)).scalar_one())
    audit.record(
        connection,
        who=who,
        action="calibration",
        subject=f"gauge {gauge}",
        before=_state(others[len(before) - 1]) if before else None,
        after=_state(Calibrated(number, gauge, time.astimezone(UTC), passed, size, who, uses)),
        why=record.get("certificate", f"measured here, certificate {number}"),
    )
    return number


def _state(of: Calibrated) -> audit.State:
    return {"calibration": of.number, "calibrated": of.time, "passed": of.passed, "size": of.size}


def uses_between(
    connection: Connection, gauge: str, start: datetime, end: datetime | None = None
) -> int:
    # What was stored before `start` was taken before it, so older history is not read.
    stored = select(func.max(_column.last_seq)).where(
        _column.gauge == gauge, _column.recorded <= start
    )
    query = (
        select(func.count())
        .select_from(reading_gauges.join(readings, readings.c.seq == reading_gauges.c.reading_seq))
        .where(reading_gauges.c.gauge == gauge, readings.c.time >= start)
        .where(reading_gauges.c.reading_seq > (connection.scalar(stored) or 0))
    )
    return connection.execute(query.where(readings.c.time < end) if end else query).scalar_one()


def add_uses(connection: Connection, gauge: str, number: int | None, uses: int) -> None:
    """To the period of a calibration, or with no number to that before the first."""
    table = gauges if number is None else calibrations
    which = gauges.c.id == gauge if number is None else _column.number == number
    connection.execute(table.update().where(which).values(uses=table.c.uses + uses))
