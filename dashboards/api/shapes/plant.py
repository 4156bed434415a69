"""Health, stations, jobs, shifts, the plan and the audit trail."""

from datetime import date, datetime
from typing import Any

from pydantic import ConfigDict

from daq.job import Job
from dashboards.api.shapes.base import Paged, Shape
from dashboards.api.shapes.records import Counts
from db.stations import State


class Health(Shape):
    """Each part that is down adds its name, with the cause."""

    model_config = ConfigDict(extra="allow")

    ok: bool


class Instrument(Shape):
    driver: str | None
    source: str | None
    channel: int | str | None
    connected: bool | None
    fault: str | None
    notice: str | None = None


class Station(Shape):
    station: str
    state: State | None
    """Null if it has never sent a status."""
    online: bool | None
    since: datetime | None
    backlog: int | None
    instruments: list[Instrument]
    faults: list[str]
    last_reading: datetime | None


class Stations(Shape):
    items: list[Station]


class CurrentJob(Job):
    """What is not set is left out."""


class FeatureCounts(Counts):
    part: str
    feature: str


class ShiftSummary(Counts):
    seq: int
    shift: str
    day: date
    start: datetime
    end: datetime
    features: list[FeatureCounts]
    alarms: dict[str, int]
    """How many of each kind."""


class ShiftPage(Paged):
    items: list[ShiftSummary]


class PlanItem(Shape):
    part: str
    feature: str
    revision: int
    approved: bool
    plan: dict[str, Any]
    """The keys that were set, as in a plan file."""


class Plan(Shape):
    items: list[PlanItem]


class AuditEntry(Shape):
    seq: int
    time: datetime
    who: str
    action: str
    subject: str
    before: Any
    after: Any
    why: str


class AuditPage(Paged):
    items: list[AuditEntry]
