"""Whether anything has changed since a page or a chart was drawn."""

from zlib import crc32

from sqlalchemy import (
    Connection,
    exists,
    func,
    or_,
    select,
)

from db.jobs import job_rows
from db.tables import (
    alarm_is_open,
    baselines,
    events,
    exclusions,
    feature_states,
    features,
    installation,
    readings,
    stations,
)

_COUNTERS = select(
    installation.c.last_seq,
    *(
        select(counter).scalar_subquery()
        for counter in (
            func.sum(features.c.revision),
            func.sum(feature_states.c.seen + feature_states.c.plan_revision),
        )
    ),
    # Raising or acknowledging an alarm takes a number, but ending one does not.
    select(func.count()).where(alarm_is_open).scalar_subquery(),
)
_STATIONS = select(
    stations.c.name, stations.c.state, stations.c.backlog, stations.c.instruments
).order_by(stations.c.name)


def newest_version(connection: Connection) -> str:
    """A short text that changes whenever anything that a page shows does."""
    seq, *rest = connection.execute(_COUNTERS).one()
    rest += map(tuple, connection.execute(_STATIONS))
    rest += map(tuple, job_rows(connection))
    return f"{seq}-{crc32(ascii(rest).encode()):x}"


def touched(connection: Connection, feature_id: int, after: int) -> bool:
    """Whether its reading, baseline or exclusion, or any event, was stored after this number."""
    # The + 0 keeps the search on the few new rows, off the index of the feature's whole history.
    reading = exists().where(readings.c.seq > after, readings.c.feature_id + 0 == feature_id)
    acts = (
        exists().where(table.c.feature_id == feature_id, table.c.seq > after)
        for table in (baselines, exclusions)
    )
    return bool(
        connection.scalar(select(or_(reading, exists().where(events.c.seq > after), *acts)))
    )
