"""Who may come in. Passwords, tokens and session keys are kept only as hashes."""

from datetime import datetime

from sqlmodel import Field, SQLModel

from db.columns import UtcTime


class Account(SQLModel, table=True):
    name: str = Field(primary_key=True)
    role: str
    password_hash: str
    created: datetime = Field(sa_type=UtcTime)


class Token(SQLModel, table=True):
    """Of an account or of a station."""

    digest: str = Field(primary_key=True)
    id: str
    label: str
    account: str | None
    station: str | None
    created: datetime = Field(sa_type=UtcTime)


class WebSession(SQLModel, table=True):
    __tablename__ = "web_session"

    digest: str = Field(primary_key=True)
    account: str
    expires: datetime = Field(sa_type=UtcTime)


class SignInAttempt(SQLModel, table=True):
    """One that failed or is under way."""

    __tablename__ = "sign_in_attempt"

    id: str = Field(primary_key=True)
    name_key: str
    address: str
    time: datetime = Field(sa_type=UtcTime)
