"""The gauge register. `uses` counts the readings of one period between calibrations."""

from datetime import datetime

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from db.columns import SEQUENCE_NUMBER, UtcTime


class Gauge(SQLModel, table=True):
    id: str = Field(primary_key=True)
    definition: str  # JSON
    added: datetime = Field(sa_type=UtcTime)
    uses: int  # before its first calibration


class GaugeChange(SQLModel, table=True):
    __tablename__ = "gauge_change"
    __table_args__ = (Index("gauge_change_by_gauge", "gauge"),)

    number: int | None = Field(default=None, primary_key=True)
    gauge: str = Field(foreign_key="gauge.id")
    time: datetime = Field(sa_type=UtcTime)
    act: str
    definition: str | None  # JSON, where the act set it
    who: str
    why: str


class Calibration(SQLModel, table=True):
    __table_args__ = (Index("calibration_by_gauge", "gauge"),)

    number: int | None = Field(default=None, primary_key=True)
    gauge: str = Field(foreign_key="gauge.id")
    time: datetime = Field(sa_type=UtcTime)
    passed: bool
    size: float | None
    who: str
    record: str  # JSON
    recorded: datetime = Field(sa_type=UtcTime)
    last_seq: int = Field(sa_type=SEQUENCE_NUMBER)  # of the newest record at that moment
    uses: int  # until the next calibration
