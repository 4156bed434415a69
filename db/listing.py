"""Readings as flat items, page by page."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, select

from db.sequence import last_seq
from db.tables import features, is_void, readings
from standards.reading import Reading


@dataclass(frozen=True)
class Page:
    items: list[dict[str, Any]]
    next: int


@dataclass(frozen=True)
class Selection:
    """None lets every value through. `since` and `until` bound the time taken."""

    part: str | None = None
    feature: str | None = None
    station: str | None = None
    lot: str | None = None
    serial: str | None = None
    result: str | None = None
    since: datetime | None = None
    until: datetime | None = None

    def conditions(self) -> list[ColumnElement[bool]]:
        columns = (
            features.c.part,
            features.c.feature,
            *(readings.c[name] for name in ("station", "lot", "serial", "result")),
        )
        found = [c == value for c in columns if (value := getattr(self, c.name)) is not None]
        if self.since:
            found.append(readings.c.time >= self.since)
        if self.until:
            found.append(readings.c.time < self.until)
        return found


def list_readings(connection: Connection, selection: Selection, after: int, limit: int) -> Page:
    newest = last_seq(connection)
    query = (
        select(readings, features.c.part, features.c.feature, is_void.label("void"))
        .join(features)
        .where(readings.c.seq > after, readings.c.seq <= newest, *selection.conditions())
        .order_by(readings.c.seq)
        .limit(limit)
    )
    items = [_item(row) for row in connection.execute(query)]
    # A short page has searched up to the newest record, and the next need not do so again.
    return Page(items, items[-1]["seq"] if len(items) == limit else max(after, newest))


def stamp(time: datetime) -> str:
    return time.isoformat().replace("+00:00", "Z")


def _item(row: Row[Any]) -> dict[str, Any]:
    sent: dict[str, Any] = json.loads(row.sent)
    ours: dict[str, Any] = json.loads(row.verdict) | {
        "seq": row.seq,
        "part": row.part,
        "feature": row.feature,
        "kind": row.kind,
        "time": stamp(row.time),
        "received": stamp(row.received),
        "serial": row.serial,
        "lot": row.lot,
        "plan_revision": row.plan_revision,
        "version": row.version,
        "void": row.void,
    }
    # A sender's own "result" or "version" must neither pass for ours nor get lost.
    clashing = sent.keys() & ours.keys() - Reading.model_fields.keys()
    return sent | ours | {f"sent_{name}": sent[name] for name in clashing}
