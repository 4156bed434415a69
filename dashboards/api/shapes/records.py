"""Verdicts, readings, events, the quarantine and roll-ups."""

from datetime import date, datetime
from typing import Any, Literal

from pydantic import ConfigDict, Field

from dashboards.api.shapes.base import Paged, Passed, Shape
from dashboards.api.shapes.sent import READING_FIELDS
from db.reading_columns import COLUMNS
from spc.service.entries import Channel
from spc.service.event import EventKind
from spc.service.rollup import Per
from standards.terms import Kind, Result, Unit


class Reason(Shape):
    code: str
    text: str
    clause: str
    """Empty where no standard is involved."""


class GaugeFlag(Shape):
    gauge: str
    code: str
    text: str


class Verdict(Shape):
    id: str | None
    station: str | None
    result: Result
    marginal: bool
    thread: str | None
    thread_unit: Unit | None
    pitch_diameter: float | None
    lower: float | None
    upper: float | None
    reasons: list[Reason]
    notes: list[str]
    gauge_flags: list[GaugeFlag] = Field(default_factory=list)
    from_register: dict[str, float | None] = Field(default_factory=dict)
    """Fields that the gauge register put in place of the reading's own."""


class Receipt(Shape):
    id: str
    station: str
    result: Literal["recorded"]
    reasons: list[Reason]


def _with_sent_fields(schema: dict[str, Any]) -> None:
    own = schema["properties"]
    for column in COLUMNS:
        if column.name in own:
            own[column.name]["description"] = column.meaning
    own |= {name: field for name, field in READING_FIELDS.items() if name not in own}


class StoredReading(Verdict):
    """The verdict, and every field as it was sent. One that clashes is named `sent_<name>`."""

    model_config = ConfigDict(extra="allow", json_schema_extra=_with_sent_fields)

    seq: int
    part: str
    feature: str
    kind: Kind
    time: datetime
    received: datetime
    serial: str | None
    lot: str | None
    plan_revision: int
    version: str
    void: bool
    void_time: datetime | None
    void_by: str | None
    void_reason: str | None


class ReadingPage(Paged):
    items: list[StoredReading]


class StoredEvent(Shape):
    """The sender's other fields are given too."""

    model_config = ConfigDict(extra="allow")

    seq: int
    id: str
    station: str
    time: datetime
    received: datetime
    kind: EventKind
    reading: str | float | None
    """The id of the reading that it names."""
    part: str | None
    feature: str | None
    machine: str | None
    operator: str | None
    text: str | None
    """Its `text`, or else its `reason`."""


class EventPage(Paged):
    items: list[StoredEvent]


class Quarantined(Shape):
    seq: int
    received: datetime
    station: str
    channel: Channel
    id: str | None
    reason: str
    payload: str
    """The first 4 KiB."""
    size: int
    """In bytes, as sent."""
    replayed: datetime | None
    dismissed: datetime | None
    """The audit trail says by whom, and why."""


class QuarantinePage(Paged):
    items: list[Quarantined]


class Counts(Shape):
    readings: int
    passed: Passed
    fail: int
    incomplete: int


class Rollup(Counts):
    start: datetime
    end: datetime
    """Not included."""
    day: date
    """The plant's date at the start."""
    shift: str | None
    """Null outside the shifts, and per hour or day."""
    part: str
    feature: str
    thread_unit: Unit
    measured: int
    """How many readings gave a pitch diameter. The figures below are of these."""
    mean: float | None
    deviation: float | None
    """The sample standard deviation."""
    min: float | None
    max: float | None


class Rollups(Shape):
    per: Per
    timezone: str
    items: list[Rollup]
