"""Alarms and containment."""

from datetime import datetime

from dashboards.api.shapes.base import Paged, Shape
from standards.terms import Result


class Alarm(Shape):
    seq: int
    kind: str
    text: str
    part: str | None
    feature: str | None
    station: str | None
    machine: str | None
    time: datetime
    """When it happened."""
    raised: datetime
    open: bool
    """Its episode goes on."""
    ended: datetime | None
    quiet: bool
    """Listed, but sent to nobody."""
    withdrawn: bool
    """All its failed readings were voided."""
    reading: str | None
    """The id of the reading that raised it, whose serial and lot follow."""
    serial: str | None
    lot: str | None
    acknowledged: datetime | None
    acknowledged_by: str | None
    cause: str | None
    action: str | None


class AlarmPage(Paged):
    items: list[Alarm]


class Gauged(Shape):
    id: str
    station: str
    time: datetime
    serial: str | None
    lot: str | None
    result: Result


class Containment(Shape):
    alarm: Alarm
    last_good: Gauged | None
    next_good: Gauged | None
    lots: list[str]
    serials: list[str]
    readings: list[Gauged]
    truncated: bool
    """There are more readings than are listed. Lots and serials are whole."""
