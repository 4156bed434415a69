"""What the stations have gauged, by ranges of `seq`. A file is no station."""

from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, case, func, select

from db.tables import features, readings

# A clock that runs ahead must not make its reading the newest for days.
_TIME = case((readings.c.time > readings.c.received, readings.c.received), else_=readings.c.time)
_READINGS = select(
    *readings.c["seq", "station", "id", "kind", "result", "serial", "lot"],
    *readings.c["pitch_diameter", "lower", "upper", "thread_unit"],
    *features.c["part", "feature"],
    _TIME.label("time"),
).join_from(readings, features)


def station_readings(connection: Connection, after: int, up_to: int, limit: int) -> list[Row[Any]]:
    query = _READINGS.where(_within(after, up_to)).order_by(readings.c.seq).limit(limit)
    return list(connection.execute(query))


def newest_of_each_feature(connection: Connection, after: int, up_to: int) -> list[Row[Any]]:
    """For each station and feature, the reading taken last, and the `total` of readings."""
    each = (readings.c.feature_id, readings.c.station)
    order = (_TIME.desc(), readings.c.seq.desc())
    ranked = (
        select(
            readings.c.seq,
            func.row_number().over(partition_by=each, order_by=order).label("place"),
            func.count().over(partition_by=each).label("total"),
        )
        .where(_within(after, up_to))
        .subquery()
    )
    query = _READINGS.add_columns(ranked.c.total).join(ranked, ranked.c.seq == readings.c.seq)
    return list(connection.execute(query.where(ranked.c.place == 1).order_by(readings.c.seq)))


def _within(after: int, up_to: int) -> ColumnElement[bool]:
    return (readings.c.seq > after) & (readings.c.seq <= up_to) & ~readings.c.imported
