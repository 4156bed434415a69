"""The warning that a gauge falls due."""

from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from db.gauges import register
from db.store import Store
from spc.service.gauges.state import State, condition
from spc.service.schedule.watch import settle

KIND = "gauge_due"


def warn_of_due(store: Store, zone: ZoneInfo, now: datetime) -> None:
    """One alarm for each gauge and interval. It ends at the calibration or the withdrawal."""
    found: dict[str, dict[str, Any] | None] = {}
    with store.reading() as connection:
        entries = register(connection)
    for entry in entries:
        id_, its = entry.gauge.id, condition(entry, now, zone)
        if its.state in (State.DUE, State.OVERDUE):
            episode = f"{KIND}:{its.last.number if its.last else 0}:{id_}"
            found[episode] = {"text": f"Gauge {id_} {its.troubles[its.state]}"}
    settle(store, KIND, found, now)
