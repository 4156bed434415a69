"""The register's gauges, each with its history. Whatever writes needs `Store.writing`."""

import json
from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from functools import lru_cache

from sqlalchemy import Connection, select

from db import audit
from db.calibrations import Calibrated, calibrations_of
from db.tables import gauge_changes, gauges
from standards.calibration.gauge import Gauge
from standards.gauge_ids import spellings


class Act(StrEnum):
    ADDED = "added"
    CHANGED = "changed"
    WITHDRAWN = "withdrawn"
    RETURNED = "returned"


@dataclass(frozen=True)
class Change:
    time: datetime
    act: Act
    who: str
    why: str
    gauge: Gauge | None  # as the act left it, if it set its keys


@dataclass(frozen=True)
class Registered:
    """Changes and calibrations are oldest first."""

    gauge: Gauge
    added: datetime
    uses: int  # before its first calibration
    changes: tuple[Change, ...]
    calibrations: tuple[Calibrated, ...]


def registered(connection: Connection, gauge_id: str) -> Registered | None:
    """In whatever letter case the id is given."""
    found = register(connection, gauge_id)
    if not found and (ids := spellings(gauge_id, connection.scalars(select(gauges.c.id)))):
        found = register(connection, ids[0])
    return next(iter(found), None)


def register(connection: Connection, only: str | None = None) -> list[Registered]:
    """In the order of their ids."""
    listed, history = select(gauges), select(gauge_changes).order_by(gauge_changes.c.number)
    if only is not None:
        listed = listed.where(gauges.c.id == only)
        history = history.where(gauge_changes.c.gauge == only)
    if not (rows := connection.execute(listed).all()):
        return []
    changes, calibrated = defaultdict(list), defaultdict(list)
    for row in connection.execute(history):
        keys = _parsed(row.definition) if row.definition else None
        changes[row.gauge].append(Change(row.time, Act(row.act), row.who, row.why, keys))
    for each in calibrations_of(connection, only):
        calibrated[each.gauge].append(each)
    return [
        Registered(
            *(_parsed(row.definition), row.added, row.uses),
            *(tuple(changes[row.id]), tuple(calibrated[row.id])),
        )
        for row in sorted(rows, key=lambda row: row.id)
    ]


def record_act(connection: Connection, gauge: Gauge, act: Act, who: str, why: str) -> None:
    now, definition = datetime.now(UTC), None
    before, after = _states(connection, gauge, act)
    audit.record(
        connection,
        who=who,
        action=f"gauge_{act}",
        subject=f"gauge {gauge.id}",
        before=before,
        after=after,
        why=why,
    )
    if act in (Act.ADDED, Act.CHANGED):
        definition = gauge.model_dump_json(exclude_defaults=True)
    if act is Act.ADDED:
        row = {"id": gauge.id, "definition": definition, "added": now, "uses": 0}
        connection.execute(gauges.insert(), row)
    elif definition:
        connection.execute(
            gauges.update().where(gauges.c.id == gauge.id), {"definition": definition}
        )
    change = {"gauge": gauge.id, "time": now, "act": act.value, "who": who, "why": why}
    connection.execute(gauge_changes.insert().values(**change, definition=definition))


def _states(connection: Connection, gauge: Gauge, act: Act) -> tuple[audit.State, audit.State]:
    if act in (Act.WITHDRAWN, Act.RETURNED):
        return {"withdrawn": act is Act.RETURNED}, {"withdrawn": act is Act.WITHDRAWN}
    old = connection.scalar(select(gauges.c.definition).where(gauges.c.id == gauge.id))
    return json.loads(old or "null"), gauge.model_dump(mode="json", exclude_defaults=True)


@lru_cache(maxsize=4096)
def _parsed(definition: str) -> Gauge:
    return Gauge.model_validate_json(definition)
