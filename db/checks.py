"""When a feature was last checked, and whether its machine has gone on to other work."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, exists, select

from db.tables import alarm_is_open, alarms, features, is_void, readings


@dataclass(frozen=True)
class LastCheck:
    seq: int
    time: datetime
    station: str
    machine: str | None


def last_check(
    connection: Connection, feature_id: int, since: datetime, now: datetime
) -> LastCheck | None:
    """Voided and imported readings do not count. One dated ahead counts from its arrival."""
    found = []
    for time, span in (
        (readings.c.time, readings.c.time.between(since, now)),
        (readings.c.received, readings.c.time > now),
    ):
        query = select(readings.c.seq, time, readings.c.station, readings.c.machine).where(
            readings.c.feature_id == feature_id, span, ~readings.c.imported, ~is_void
        )
        found += [LastCheck(*r) for r in connection.execute(query.order_by(time.desc()).limit(1))]
    return max(found, key=lambda check: check.time, default=None)


def changed_over(connection: Connection, part: str, check: LastCheck) -> bool:
    """Whether another part from the same machine has been gauged since."""
    if check.machine is None:
        return False
    other_part = exists().where(
        readings.c.seq > check.seq,
        readings.c.time > check.time,
        readings.c.machine == check.machine,
        readings.c.feature_id + 0 == features.c.id,  # + 0: search the newer rows alone
        features.c.part != part,
        ~readings.c.imported,
        ~is_void,
    )
    return bool(connection.scalar(select(other_part)))


def open_episodes(connection: Connection, kind: str) -> set[str]:
    return set(
        connection.scalars(select(alarms.c.episode).where(alarm_is_open, alarms.c.kind == kind))
    )
