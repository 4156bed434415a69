"""Every lot and serial that a gauge passed since its last good calibration."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row

from daq.collector.suiting import checks_made
from db.gauges import Registered
from db.listing import stamp
from db.recall import passed_naming, passed_under, plans_naming
from db.store import Store
from spc.service.gauges.acts import find_gauge
from standards.errors import InputError
from standards.gauge_ids import gauge_ids, spellings
from standards.serials import marking
from standards.terms import Check
from standards.wording import shown


@dataclass
class Lot:
    """One part's readings in one lot, or in none, that lead to the gauge in the same way."""

    part: str
    lot: str | None
    named_by: str  # "reading" or "plan"
    first: datetime
    last: datetime
    readings: int = 0
    without_serial: int = 0
    serials: set[str] = field(default_factory=set)

    def add(self, time: datetime, serial: str | None) -> None:
        self.first, self.last = min(self.first, time), max(self.last, time)
        self.readings += 1
        if serial:
            self.serials.add(serial)
        else:
            self.without_serial += 1

    def as_dict(self) -> dict[str, Any]:
        times = {"first": stamp(self.first), "last": stamp(self.last)}
        return vars(self) | times | {"serials": sorted(self.serials)}


@dataclass(frozen=True)
class Recall:
    gauge: str
    since: datetime | None  # None: it has had no good calibration, so everything is in doubt
    until: datetime | None
    lots: list[Lot]

    def as_dict(self) -> dict[str, Any]:
        return {
            "gauge": self.gauge,
            "since": stamp(self.since) if self.since else None,
            "until": stamp(self.until) if self.until else None,
            "lots": [lot.as_dict() for lot in self.lots],
        }


def recall(store: Store, gauge_id: str, calibration: int | None = None) -> Recall:
    """Up to now; or, around an earlier calibration, between the good ones on either side."""
    lots: dict[tuple[str, str | None, str], Lot] = {}
    with store.reading() as connection:
        entry = find_gauge(connection, gauge_id)
        id_, (since, until) = entry.gauge.id, _doubtful(entry, calibration)
        for named_by, rows in (
            ("reading", passed_naming(connection, id_, since, until)),
            ("plan", _by_plan(connection, id_, since, until)),
        ):
            for row in rows:
                if (key := (row.part, row.lot, named_by)) not in lots:
                    lots[key] = Lot(*key, row.time, row.time)
                lots[key].add(row.time, marking(row.serial))
    return Recall(id_, since, until, sorted(lots.values(), key=lambda lot: (lot.part, lot.first)))


def _doubtful(entry: Registered, number: int | None) -> tuple[datetime | None, datetime | None]:
    made = entry.calibrations
    at = len(made)
    if number is not None:
        numbers = [each.number for each in made]
        if number not in numbers:
            raise InputError(f"gauge {shown(entry.gauge.id)} has no calibration {number}")
        at = numbers.index(number)
    since = next((each.time for each in reversed(made[:at]) if each.passed), None)
    return since, next((each.time for each in made[at:] if each.passed), None)


def _by_plan(
    connection: Connection, gauge: str, since: datetime | None, until: datetime | None
) -> Iterator[Row[Any]]:
    """Readings that name no gauge, of a check for which their plan named this one."""
    for feature_id, revision, named in plans_naming(connection, gauge):
        for row in passed_under(connection, feature_id, revision, since, until):
            sent = json.loads(row.sent)
            if sent.get("gauge") is not None and gauge_ids(sent["gauge"]):
                continue
            checks = (Check(check) for _, check in checks_made(sent))
            if named.for_all or spellings(gauge, named.making(checks)):
                yield row
