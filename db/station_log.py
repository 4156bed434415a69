"""What one station has sent lately."""

from typing import Any

from sqlalchemy import Connection, Row, select

from db.tables import features, is_void, quarantine, readings

_READINGS = select(readings, features.c.part, features.c.feature, is_void.label("void")).join(
    features
)


def latest_readings(connection: Connection, station: str, count: int) -> list[Row[Any]]:
    """Oldest first, voided ones too. A file is no station."""
    query = _READINGS.where(readings.c.station == station, ~readings.c.imported)
    return list(connection.execute(query.order_by(readings.c.seq.desc()).limit(count)))[::-1]


def find_reading(connection: Connection, station: str, id_: str) -> Row[Any] | None:
    query = _READINGS.where(readings.c.station == station, readings.c.id == id_)
    return connection.execute(query).first()


def latest_reject(connection: Connection, station: str, after: int) -> Row[*tuple[Any, ...]] | None:
    """The `reason` and `received` of the last reading to be quarantined after this number."""
    held = quarantine.c
    query = select(held.seq, held.reason, held.received).where(
        held.seq > after, held.station == station, held.channel == "readings"
    )
    return connection.execute(query.order_by(held.seq.desc()).limit(1)).first()
