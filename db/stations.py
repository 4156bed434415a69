"""The present state of each station."""

import json
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, Row, func, select

from db.listing import stamp
from db.tables import readings, stations


class State(StrEnum):
    ONLINE = "online"
    OFFLINE = "offline"
    STOPPED = "stopped"  # in good order


@dataclass(frozen=True)
class Status:
    """What is None was not reported."""

    state: State
    backlog: int | None = None
    instruments: list[dict[str, Any]] | None = None
    job_fault: str | None = None


_STATIONS = (
    select(stations, readings.c.received, readings.c.feature_id)
    .outerjoin(readings, readings.c.seq == stations.c.last_reading)
    .order_by(stations.c.name)
)


def record_status(connection: Connection, name: str, status: Status, now: datetime) -> None:
    """A retained status comes again on every reconnection, so a repeat changes nothing."""
    before = connection.scalar(select(stations.c.state).where(stations.c.name == name))
    values: dict[str, object] = {"state": status.state.value, "job_fault": status.job_fault}
    if before != status.state:
        values["since"] = now
    if status.state is State.ONLINE and before in (None, State.STOPPED):
        values["started"] = now
    if status.backlog is not None:
        values["backlog"] = status.backlog
    if status.instruments is not None or status.state is not State.ONLINE:
        values["instruments"] = json.dumps(status.instruments or [])
    _put(connection, name, values)


def disconnect_all(connection: Connection, now: datetime) -> None:
    online = stations.update().where(stations.c.state == State.ONLINE.value)
    connection.execute(
        online.values(state=State.OFFLINE.value, since=now, instruments=None, job_fault=None)
    )


def newest_by_station(connection: Connection, after: int, up_to: int) -> dict[str, int]:
    """The last of each station's readings in this range of `seq`. A file is no station."""
    # The empty suffix keeps the search on the new rows, off the index of all stations' history.
    station = readings.c.station.concat("").label("sender")
    query = select(station, func.max(readings.c.seq)).group_by(station)
    query = query.where(readings.c.seq > after, readings.c.seq <= up_to, ~readings.c.imported)
    return {row[0]: row[1] for row in connection.execute(query)}


def record_reading(connection: Connection, name: str, seq: int) -> None:
    _put(connection, name, {"last_reading": seq})


def station_rows(connection: Connection) -> list[Row[Any]]:
    """Each with `received` and `feature_id` of its last reading."""
    return list(connection.execute(_STATIONS))


def list_stations(connection: Connection) -> list[dict[str, Any]]:
    return [_item(row) for row in station_rows(connection)]


def _item(row: Row[Any]) -> dict[str, Any]:
    instruments = json.loads(row.instruments or "[]")
    return {
        "station": row.name,
        "state": row.state,
        "online": row.state and row.state == State.ONLINE,
        "since": row.since and stamp(row.since),
        "backlog": row.backlog,
        "instruments": instruments,
        "faults": list(filter(None, (row.job_fault, *(each["fault"] for each in instruments)))),
        "last_reading": row.received and stamp(row.received),
    }


def _put(connection: Connection, name: str, values: dict[str, object]) -> None:
    if not connection.execute(stations.update().where(stations.c.name == name), values).rowcount:
        connection.execute(stations.insert(), values | {"name": name})
