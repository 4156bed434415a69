"""All that is known of one gauge, for the command, the pages and the API."""

from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from typing import Any, Self
from zoneinfo import ZoneInfo

from db.gauges import Registered, register
from db.listing import stamp
from db.store import Store
from spc.service.gauges.acts import find_gauge
from spc.service.gauges.state import Condition, State, condition
from spc.service.gauges.wear import Wear, wear
from standards.calibration.gauge import Gauge
from standards.calibration.limits import GaugeLimits, gauge_limits
from standards.errors import InputError


@dataclass(frozen=True)
class GaugeSheet:
    entry: Registered
    condition: Condition
    limits: GaugeLimits | None
    lacks: str | None
    """Why a plug or a ring has no limits."""
    wear: Wear
    zone: ZoneInfo

    @classmethod
    def of(cls, entry: Registered, zone: ZoneInfo) -> Self:
        limits, lacks = None, None
        try:
            limits = gauge_limits(entry.gauge)
        except InputError as error:
            lacks = str(error) if entry.gauge.role else None
        now = condition(entry, datetime.now(UTC), zone)
        return cls(entry, now, limits, lacks, wear(entry.calibrations, limits, zone), zone)

    @property
    def gauge(self) -> Gauge:
        return self.entry.gauge

    def day(self, time: datetime) -> str:
        return str(time.astimezone(self.zone).date())

    def facts(self) -> dict[str, str]:
        gauge, now = self.gauge, self.condition
        allowed = f" of {gauge.interval_uses:,}" if gauge.interval_uses else ""
        facts = {
            "Kind": gauge.kind,
            "Thread": gauge.thread,
            "Marking": gauge.marking,
            "Diameter": gauge.diameter and f"{gauge.diameter:.10g} {gauge.length_unit}",
            "Basic count": gauge.basic_count and f"{gauge.basic_count:g} turns",
            "Offset from master": gauge.offset and f"{gauge.offset:+g} turns",
            "Calibrated": self.day(now.last.time) if now.last else "never",
            "Due": now.due and f"{self.day(now.due)} (every {gauge.interval_days} days)",
            "Uses": f"{now.uses:,}{allowed}",
            "Limits": f"{self.limits} · {self.limits.source}" if self.limits else self.lacks,
        }
        return {label: text for label, text in facts.items() if text}

    def changes(self) -> list[dict[str, Any]]:
        """Oldest first. `keys` holds each key that changed, as [before, after]."""
        found = []
        old: dict[str, Any] = {}
        for change in self.entry.changes:
            new = change.gauge.model_dump(mode="json") if change.gauge else old
            keys = {k: [old[k], new[k]] for k in new if old[k] != new[k]} if old else {}
            signed = {"act": change.act.value, "who": change.who, "why": change.why}
            found.append({"time": stamp(change.time), **signed, "keys": keys})
            old = new
        return found

    def as_dict(self, *, history: bool = False) -> dict[str, Any]:
        now, worn_out = self.condition, self.wear.worn_out
        found = self.gauge.model_dump(mode="json") | {
            "state": now.state.value,
            "troubles": list(now.troubles.values()),
            "calibrated": stamp(now.last.time) if now.last else None,
            "due": stamp(now.due) if now.due else None,
            "uses": now.uses,
            "gauge_limits": self.limits.as_dict() if self.limits else None,
            "wear": {
                "text": self.wear.text,
                "per_year": self.wear.per_year,
                "worn_out": stamp(worn_out) if worn_out else None,
            },
        }
        if history:
            made = [asdict(each) | {"time": stamp(each.time)} for each in self.entry.calibrations]
            found |= {"calibrations": made, "changes": self.changes()}
        return found


def gauge_sheet(store: Store, gauge_id: str, zone: ZoneInfo) -> GaugeSheet:
    with store.reading() as connection:
        return GaugeSheet.of(find_gauge(connection, gauge_id), zone)


def gauge_sheets(store: Store, zone: ZoneInfo) -> list[GaugeSheet]:
    """Those that need attention first, and the withdrawn last."""
    order = [State.FAILED, State.OVERDUE, State.DUE, State.IN_SERVICE, State.WITHDRAWN]
    with store.reading() as connection:
        sheets = [GaugeSheet.of(entry, zone) for entry in register(connection)]
    return sorted(sheets, key=lambda sheet: order.index(sheet.condition.state))
