"""The Sparkplug outlet that the settings ask for, joined to the database."""

from collections.abc import Callable, Coroutine
from dataclasses import fields
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any, TypeVar

from sqlalchemy import Connection, Row

from daq.mqtt.address import Broker
from daq.sparkplug.history import History, StoredReading, Tally
from daq.sparkplug.names import NodeId
from db.leases import Lease
from db.marks import begin_mark, read_mark, set_mark
from db.sequence import last_seq
from db.station_feed import newest_of_each_feature, station_readings
from db.stations import State, station_rows
from db.store import Store
from pitchline.settings import Settings
from standards.errors import InputError

T = TypeVar("T")

_WATERMARK = "outlet:sparkplug"
_CONNECTIONS = "sparkplug connections"
_LEASE_LENGTH = timedelta(seconds=20)


def outlet(
    settings: Settings, store: Store
) -> Callable[[Broker], Coroutine[Any, Any, None]] | None:
    """None unless it is asked for. Run it with the service's own broker."""
    group, node = settings.sparkplug_group, settings.sparkplug_node
    host, url = settings.sparkplug_primary_host, settings.sparkplug_broker
    if settings.role == "web" or not (group or node or host or url):
        return None
    if not (group and node):
        raise InputError("Sparkplug needs both settings sparkplug_group and sparkplug_node")
    node_id = NodeId(group, node, host or None)
    other = settings.broker_at("sparkplug_broker")
    try:
        from daq.sparkplug.node import EdgeNode
    except ImportError:
        raise InputError("Sparkplug needs protobuf: pip install 'pitchline[sparkplug]'") from None
    with store.writing() as connection:
        begin_mark(connection, _WATERMARK, last_seq(connection))
    edge = EdgeNode(node_id, history(store), f"pitchline-sparkplug-{store.identity()}")
    return lambda own: edge.run(other or own)


def history(store: Store) -> History:
    lease = Lease(_WATERMARK, _LEASE_LENGTH)

    def read(query: Callable[..., T], *arguments: object) -> T:
        with store.reading() as connection:
            return query(connection, *arguments)

    def write(change: Callable[..., T], *arguments: object) -> T:
        with store.writing() as connection:
            return change(connection, *arguments)

    return History(
        last_seq=partial(read, last_seq),
        readings=partial(read, _readings),
        tallies=partial(read, _tallies),
        online=partial(read, _online),
        watermark=partial(read, read_mark, _WATERMARK),
        set_watermark=partial(write, set_mark, _WATERMARK),
        connections=partial(read, read_mark, _CONNECTIONS),
        set_connections=partial(write, set_mark, _CONNECTIONS),
        claim=partial(write, lambda connection: lease.take(connection, datetime.now(UTC))),
        release=partial(write, lease.release),
    )


def _readings(connection: Connection, after: int, up_to: int, limit: int) -> list[StoredReading]:
    return [_reading(row) for row in station_readings(connection, after, up_to, limit)]


def _tallies(connection: Connection, after: int, up_to: int) -> list[Tally]:
    rows = newest_of_each_feature(connection, after, up_to)
    return [Tally(_reading(row), row.total) for row in rows]


def _online(connection: Connection) -> dict[str, bool]:
    return {row.name: row.state == State.ONLINE for row in station_rows(connection) if row.state}


def _reading(row: Row[Any]) -> StoredReading:
    return StoredReading(*(getattr(row, field.name) for field in fields(StoredReading)))
