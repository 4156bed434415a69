"""Alarms, and what the monitor last found for each feature."""

from datetime import datetime

from sqlalchemy import Column, Index, UniqueConstraint
from sqlmodel import Field, SQLModel

from db.columns import SEQUENCE_NUMBER, UtcTime


class Alarm(SQLModel, table=True):
    __table_args__ = (
        UniqueConstraint("open_episode", name="alarm_open_once"),
        Index("alarm_by_feature", "feature_id", "reading_seq"),
    )

    seq: int = Field(sa_column=Column(SEQUENCE_NUMBER, primary_key=True, autoincrement=False))
    kind: str
    episode: str
    open_episode: str | None  # the episode for as long as it lasts
    text: str
    time: datetime = Field(sa_type=UtcTime)  # when it happened
    raised: datetime = Field(sa_type=UtcTime)
    feature_id: int | None = Field(foreign_key="feature.id")
    station: str | None
    machine: str | None
    quiet: bool  # listed, but sent to nobody
    reading_seq: int | None = Field(sa_column=Column(SEQUENCE_NUMBER))  # the one that raised it
    last_failure_seq: int | None = Field(sa_column=Column(SEQUENCE_NUMBER))
    withdrawn: bool  # all its failed readings were voided
    ended: datetime | None = Field(sa_type=UtcTime)
    acknowledged: datetime | None = Field(sa_type=UtcTime)
    acknowledged_by: str | None
    cause: str | None
    action: str | None


class FeatureState(SQLModel, table=True):
    __tablename__ = "feature_state"

    feature_id: int = Field(foreign_key="feature.id", primary_key=True)
    result: str | None
    time: datetime | None = Field(sa_type=UtcTime)
    cpk: float | None
    parts_left: float | None
    drifting: bool
    sparkline: str  # JSON
    outcomes: str | None  # JSON
    stage: str | None
    plan_revision: int | None
    seen: int | None = Field(sa_column=Column(SEQUENCE_NUMBER))  # the newest record at the time
