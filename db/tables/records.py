"""The plan and what is taken in.

Readings, events and quarantined messages draw `seq` from one counter, in the order of commit.
"""

from datetime import datetime
from typing import Any

from sqlalchemy import Column, Index, UniqueConstraint, text
from sqlmodel import Field, SQLModel

from db.columns import SEQUENCE_NUMBER, UtcTime


def _seq() -> Any:
    return Field(sa_column=Column(SEQUENCE_NUMBER, primary_key=True, autoincrement=False))


def _in_time_order(name: str, first: str, where: str) -> Index:
    return Index(name, first, "time", "seq", sqlite_where=text(where), postgresql_where=text(where))


def _where_given(column: str, second: str) -> Index:
    given = text(f"{column} IS NOT NULL")
    return Index(f"reading_by_{column}", column, second, sqlite_where=given, postgresql_where=given)


class Installation(SQLModel, table=True):
    """One row. Every writer locks it first."""

    id: str = Field(primary_key=True)
    last_seq: int = Field(sa_column=Column(SEQUENCE_NUMBER, nullable=False))


class Feature(SQLModel, table=True):
    __table_args__ = (UniqueConstraint("part", "feature", name="feature_name"),)

    id: int | None = Field(default=None, primary_key=True)
    part: str
    feature: str
    revision: int


class PlanRevision(SQLModel, table=True):
    __tablename__ = "plan_revision"

    feature_id: int = Field(foreign_key="feature.id", primary_key=True)
    revision: int = Field(primary_key=True)
    time: datetime = Field(sa_type=UtcTime)
    plan: str  # JSON
    approved: bool
    author: str
    reason: str


class Reading(SQLModel, table=True):
    __table_args__ = (
        UniqueConstraint("station", "id", name="reading_identity"),
        Index("reading_by_time", "feature_id", "time", "seq"),
        _in_time_order("reading_measured", "feature_id", "pitch_diameter IS NOT NULL"),
        _in_time_order("reading_gauged", "feature_id", "pitch_diameter IS NULL"),
        _in_time_order(
            "reading_measured_on", "machine", "pitch_diameter IS NOT NULL AND machine IS NOT NULL"
        ),
        _where_given("serial", "feature_id"),
        Index("reading_by_station", "station", "seq"),
        _where_given("lot", "seq"),
    )

    seq: int = _seq()
    station: str
    id: str
    feature_id: int = Field(foreign_key="feature.id")
    plan_revision: int
    time: datetime = Field(sa_type=UtcTime)
    received: datetime = Field(sa_type=UtcTime)
    kind: str
    result: str
    pitch_diameter: float | None
    lower: float | None
    upper: float | None
    thread_unit: str
    serial: str | None
    lot: str | None
    operator: str | None
    machine: str | None
    tool: str | None
    subgroup: str | None
    stage: str | None  # as the reading stated it
    imported: bool  # from a file, not from a station
    sent: str  # JSON: the reading as it came
    verdict: str  # JSON: the verdict as it went
    version: str


class ReadingGauge(SQLModel, table=True):
    """A gauge that a reading names."""

    __tablename__ = "reading_gauge"
    __table_args__ = (Index("gauge_by_reading", "reading_seq"),)

    gauge: str = Field(primary_key=True)
    reading_seq: int = _seq()


class Event(SQLModel, table=True):
    """A void, tool change, offset or note. With no part it concerns its machine, or its station."""

    __table_args__ = (
        UniqueConstraint("station", "id", name="event_identity"),
        Index("event_by_reading", "station", "reading"),
        Index("event_by_time", "time"),
    )

    seq: int = _seq()
    station: str
    id: str
    time: datetime = Field(sa_type=UtcTime)
    received: datetime = Field(sa_type=UtcTime)
    kind: str
    reading: str | None  # set on a void alone
    part: str | None
    feature: str | None
    machine: str | None
    operator: str | None
    text: str | None
    sent: str  # JSON


class Quarantine(SQLModel, table=True):
    __table_args__ = (
        UniqueConstraint("digest", name="quarantine_identity"),
        Index("quarantine_by_id", "station", "id"),
    )

    seq: int = _seq()
    digest: str
    received: datetime = Field(sa_type=UtcTime)
    station: str
    channel: str
    id: str | None
    reason: str
    payload: bytes
    size: int  # as sent, which is more than the payload kept of a huge message
    replayed: datetime | None = Field(default=None, sa_type=UtcTime)
    dismissed: datetime | None = Field(default=None, sa_type=UtcTime)
