"""What each station is to gauge."""

from sqlmodel import Field, SQLModel


class Job(SQLModel, table=True):
    """An ended job leaves its row, so that a station that was away learns of the end."""

    station: str = Field(primary_key=True)
    id: str
    part: str | None
    assignment: str | None  # JSON
