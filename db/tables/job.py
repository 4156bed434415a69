"""What each station is to gauge."""

from sqlalchemy import Column
from sqlmodel import Field, SQLModel

from db.columns import SEQUENCE_NUMBER


class Job(SQLModel, table=True):
    """An ended job leaves its row, so that a station that was away learns of the end."""

    station: str = Field(primary_key=True)
    id: str
    part: str | None
    assignment: str | None  # JSON
    after_seq: int | None = Field(sa_column=Column(SEQUENCE_NUMBER))  # the last record before it
