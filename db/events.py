"""Events, page by page."""

import json
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, select

from db.listing import Page, stamp, within
from db.sequence import last_seq
from db.tables import events


def list_events(
    connection: Connection,
    equal: Mapping[str, str | None],
    since: datetime | None,
    until: datetime | None,
    after: int,
    limit: int,
) -> Page:
    """`equal` gives columns the value that they must have; None lets every value through."""
    newest = last_seq(connection)
    query = select(events).where(events.c.seq > after, events.c.seq <= newest)
    query = query.where(*(events.c[name] == v for name, v in equal.items() if v is not None))
    query = query.where(*within(events.c.time, since, until)).order_by(events.c.seq).limit(limit)
    return Page.up_to(newest, [_item(row) for row in connection.execute(query)], after, limit)


def _item(row: Row[Any]) -> dict[str, Any]:
    ours = row._asdict() | {"time": stamp(row.time), "received": stamp(row.received)}
    sent: dict[str, Any] = json.loads(ours.pop("sent"))
    ours["reading"] = row.reading or sent.get("reading") or None  # a note may name one too
    kept = {f"sent_{name}": sent[name] for name in ("seq", "received") if name in sent}
    return sent | ours | kept
