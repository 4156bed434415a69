"""The audit trail. Triggers refuse to change or delete its rows."""

from datetime import datetime

from sqlalchemy import Column, Index
from sqlmodel import Field, SQLModel

from db.columns import SEQUENCE_NUMBER, UtcTime


class Audit(SQLModel, table=True):
    __table_args__ = (Index("audit_by_subject", "subject", "seq"),)

    seq: int | None = Field(default=None, sa_column=Column(SEQUENCE_NUMBER, primary_key=True))
    time: datetime = Field(sa_type=UtcTime)
    who: str
    action: str
    subject: str
    before: str | None  # JSON
    after: str | None  # JSON
    why: str
