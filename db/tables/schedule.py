"""What background work keeps: how far it has come, who is at it, and what it has found."""

from datetime import datetime

from sqlalchemy import Column, UniqueConstraint
from sqlmodel import Field, SQLModel

from db.columns import SEQUENCE_NUMBER, UtcTime


class Mark(SQLModel, table=True):
    name: str = Field(primary_key=True)
    value: int = Field(sa_column=Column(SEQUENCE_NUMBER, nullable=False))


class Lease(SQLModel, table=True):
    name: str = Field(primary_key=True)
    holder: str
    expires: datetime = Field(sa_type=UtcTime)


class Station(SQLModel, table=True):
    """The present state of a station, overwritten as it changes."""

    name: str = Field(primary_key=True)
    state: str | None  # none if it has never sent a status
    since: datetime | None = Field(default=None, sa_type=UtcTime)  # in this state
    started: datetime | None = Field(default=None, sa_type=UtcTime)  # first, or after a stop
    backlog: int | None
    instruments: str | None  # JSON
    job_fault: str | None = None
    last_reading: int | None = Field(default=None, sa_column=Column(SEQUENCE_NUMBER))


class ShiftSummary(SQLModel, table=True):
    __tablename__ = "shift_summary"
    __table_args__ = (UniqueConstraint("ended", name="shift_summary_once"),)

    seq: int = Field(sa_column=Column(SEQUENCE_NUMBER, primary_key=True, autoincrement=False))
    ended: datetime = Field(sa_type=UtcTime)
    content: str  # JSON
