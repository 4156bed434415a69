"""The gauge register."""

from datetime import datetime
from typing import Any, Literal

from dashboards.api.shapes.base import Shape
from db.calibrations import Calibrated
from standards.calibration.gauge import Gauge


class Wear(Shape):
    text: str
    per_year: float | None
    worn_out: datetime | None


class GaugeState(Gauge):
    state: str
    troubles: list[str]
    calibrated: datetime | None
    due: datetime | None
    uses: int
    gauge_limits: dict[str, Any] | None
    wear: Wear


class Gauges(Shape):
    items: list[GaugeState]


class GaugeChange(Shape):
    time: datetime
    act: str
    who: str
    why: str
    keys: dict[str, list[Any]]
    """Each key that changed, as [before, after]."""


class GaugeRecord(GaugeState):
    calibrations: list[Calibrated]
    changes: list[GaugeChange]


class RecalledLot(Shape):
    part: str
    lot: str | None
    named_by: Literal["reading", "plan"]
    first: datetime
    last: datetime
    readings: int
    without_serial: int
    serials: list[str]


class Recall(Shape):
    gauge: str
    since: datetime | None
    """Null if it has had no good calibration."""
    until: datetime | None
    lots: list[RecalledLot]
