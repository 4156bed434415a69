"""What sets a feature's control limits. Rows are only added; the newest is in force."""

from datetime import datetime

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from db.columns import UtcTime
from db.tables.records import _seq


class Baseline(SQLModel, table=True):
    __table_args__ = (Index("baseline_by_feature", "feature_id", "seq"),)

    seq: int = _seq()
    feature_id: int = Field(foreign_key="feature.id")
    plan_revision: int
    first_revision: int  # readings scored under an earlier one are of another thread
    since: datetime | None = Field(sa_type=UtcTime)
    time: datetime = Field(sa_type=UtcTime)
    author: str
    reason: str


class FrozenLimits(SQLModel, table=True):
    """They belong to the feature's last baseline before them."""

    __tablename__ = "frozen_limits"
    __table_args__ = (Index("frozen_limits_by_feature", "feature_id", "seq"),)

    seq: int = _seq()
    feature_id: int = Field(foreign_key="feature.id")
    chart: str
    stage: str
    center: float
    sigma: float
    resolution: float | None
    points: int
    until: datetime = Field(sa_type=UtcTime)
    time: datetime = Field(sa_type=UtcTime)


class Exclusion(SQLModel, table=True):
    __table_args__ = (Index("exclusion_by_feature", "feature_id", "seq"),)

    seq: int = _seq()
    feature_id: int = Field(foreign_key="feature.id")
    station: str
    reading: str
    time: datetime = Field(sa_type=UtcTime)
    author: str
    reason: str
    excluded: bool  # false: this row undoes the reading's exclusion
