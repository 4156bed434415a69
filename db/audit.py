"""The audit trail: who did what and why, with the state before and after.

Entries have their own numbers. Writers take turns, so these too appear in order.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, func, select

from db.listing import Page, stamp, within
from db.tables import audit, features

State = Mapping[str, Any] | None
"""In the types of JSON, or times. None where the subject did not exist."""


@dataclass(frozen=True)
class AuditSelection:
    """None lets every value through. `subject` matches any part of one, in either case."""

    who: str | None = None
    action: str | None = None
    subject: str | None = None
    since: datetime | None = None
    until: datetime | None = None

    def conditions(self) -> list[ColumnElement[bool]]:
        found = [c == v for c in (audit.c.who, audit.c.action) if (v := getattr(self, c.name))]
        if self.subject:
            found.append(audit.c.subject.icontains(self.subject, autoescape=True))
        return found + within(audit.c.time, self.since, self.until)


def record(
    connection: Connection,
    *,
    who: str,
    action: str,
    subject: str,
    before: State,
    after: State,
    why: str,
) -> None:
    """Call it in the act's own `Store.writing`, so that both are stored or neither."""
    row = {"time": datetime.now(UTC), "who": who, "action": action, "subject": subject, "why": why}
    connection.execute(audit.insert(), row | {"before": _text(before), "after": _text(after)})


def feature_subject(connection: Connection, feature_id: int) -> str:
    row = connection.execute(select(features).where(features.c.id == feature_id)).one()
    return f"feature {row.part} / {row.feature}"


def reading_subject(station: str, id_: str) -> str:
    return f"reading {station} / {id_}"


def list_audit(connection: Connection, selection: AuditSelection, after: int, limit: int) -> Page:
    query = select(audit).where(audit.c.seq > after, *selection.conditions())
    items = [_item(row) for row in connection.execute(query.order_by(audit.c.seq).limit(limit))]
    return Page(items, items[-1]["seq"] if items else after)


def newest_audit(
    connection: Connection, selection: AuditSelection, limit: int, skip: int
) -> list[dict[str, Any]]:
    query = select(audit).where(*selection.conditions()).order_by(audit.c.seq.desc())
    return [_item(row) for row in connection.execute(query.limit(limit).offset(skip))]


def count_audit(connection: Connection, selection: AuditSelection) -> int:
    query = select(func.count(audit.c.seq)).where(*selection.conditions())
    return connection.execute(query).scalar_one()


def actions(connection: Connection) -> list[str]:
    """Those that occur in the trail."""
    return sorted(connection.scalars(select(audit.c.action).distinct()))


def changes(item: Mapping[str, Any]) -> list[tuple[str, str | None, str | None]]:
    """The keys whose values differ, each with its value before and after in words."""
    before, after = item["before"] or {}, item["after"] or {}
    return [
        (key, _words(before.get(key)), _words(after.get(key)))
        for key in after | before
        if before.get(key) != after.get(key)
    ]


def _words(value: object) -> str | None:
    if value is None or isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False)


def _text(state: State) -> str | None:
    return None if state is None else json.dumps(dict(state), default=stamp, allow_nan=False)


def _item(row: Row[Any]) -> dict[str, Any]:
    states = {name: json.loads(getattr(row, name) or "null") for name in ("before", "after")}
    return row._asdict() | states | {"time": stamp(row.time)}
