"""Looking into the quarantine."""

from collections.abc import Collection
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, LargeBinary, Row, func, select

from db.listing import Page, stamp, within
from db.marks import set_mark
from db.tables import events, marks, quarantine, readings

_SHOWN_BYTES = 4096
_START = func.substr(quarantine.c.payload, 1, _SHOWN_BYTES, type_=LargeBinary).label("payload")
_ITEMS = select(*(_START if c.name == "payload" else c for c in quarantine.c if c.name != "digest"))
_UNSTORED = quarantine.c.replayed.is_(None)
_WAITS = _UNSTORED & quarantine.c.dismissed.is_(None)
_COUNT = "quarantine waiting"


def list_quarantine(
    connection: Connection,
    after: int,
    limit: int,
    *,
    station: str | None = None,
    replayed: bool | None = None,
    since: datetime | None = None,
    until: datetime | None = None,
) -> Page:
    """`since` and `until` bound the time received."""
    query = _ITEMS.where(quarantine.c.seq > after, *within(quarantine.c.received, since, until))
    if station is not None:
        query = query.where(quarantine.c.station == station)
    if replayed is not None:
        query = query.where(~_UNSTORED if replayed else _UNSTORED)
    query = query.order_by(quarantine.c.seq).limit(limit)
    items = [_item(row) for row in connection.execute(query)]
    return Page(items, items[-1]["seq"] if items else after)


def held(connection: Connection, seq: int) -> Row[Any] | None:
    return connection.execute(select(quarantine).where(quarantine.c.seq == seq)).first()


def waiting(connection: Connection) -> list[int]:
    """The numbers of everything that is neither replayed nor dismissed."""
    query = select(quarantine.c.seq).where(_WAITS)
    return list(connection.scalars(query.order_by(quarantine.c.seq)))


def newest_waiting(connection: Connection, limit: int, skip: int) -> list[dict[str, Any]]:
    query = _ITEMS.where(_WAITS).order_by(quarantine.c.seq.desc()).limit(limit).offset(skip)
    return [_item(row) for row in connection.execute(query)]


def count_waiting(connection: Connection) -> int:
    kept: int | None = connection.scalar(select(marks.c.value).where(marks.c.name == _COUNT))
    if kept is not None:
        return kept
    return connection.execute(select(func.count(quarantine.c.seq)).where(_WAITS)).scalar_one()


def keep_count(connection: Connection, change: int = 0) -> None:
    """Call before the rows change. The count is kept, because a flood makes counting slow."""
    set_mark(connection, _COUNT, count_waiting(connection) + change)


def stored_later(connection: Connection, after: int) -> list[int]:
    """The numbers of those whose id has since been stored, by a record later than `after`."""
    found: list[int] = []
    for channel, table in (("readings", readings), ("events", events)):
        same = (table.c.station == quarantine.c.station) & (table.c.id == quarantine.c.id)
        query = select(quarantine.c.seq).join(table, same).where(table.c.seq > after)
        # One that came after its namesake was refused for the clash, and is not stored.
        query = query.where(table.c.seq > quarantine.c.seq, quarantine.c.channel == channel)
        found += connection.scalars(query.where(_UNSTORED))
    return found


def mark_replayed(connection: Connection, *seqs: int) -> None:
    _stop_waiting(connection, seqs)
    first_time = quarantine.c.seq.in_(seqs) & _UNSTORED
    connection.execute(quarantine.update().where(first_time).values(replayed=datetime.now(UTC)))


def mark_dismissed(connection: Connection, seq: int) -> bool:
    """False, with nothing changed, if it was not waiting."""
    if waited := _stop_waiting(connection, [seq]):
        record = quarantine.update().where(quarantine.c.seq == seq)
        connection.execute(record.values(dismissed=datetime.now(UTC)))
    return waited


def _stop_waiting(connection: Connection, seqs: Collection[int]) -> bool:
    query = select(func.count()).where(quarantine.c.seq.in_(seqs), _WAITS)
    if waited := connection.execute(query).scalar_one():
        keep_count(connection, -waited)
    return waited > 0


def _item(row: Row[Any]) -> dict[str, Any]:
    return dict(row._mapping) | {
        "received": stamp(row.received),
        "replayed": row.replayed and stamp(row.replayed),
        "dismissed": row.dismissed and stamp(row.dismissed),
        "payload": bytes(row.payload or b"").decode(errors="backslashreplace"),
    }
