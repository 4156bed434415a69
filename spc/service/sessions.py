"""Signing in and out. Sessions and attempts are in the database, for every web worker to see."""

import math
from datetime import UTC, datetime, timedelta

from sqlalchemy import Connection, select

from db.store import Store
from db.tables import accounts, sessions
from db.tables import sign_in_attempts as attempts
from spc.service.accounts import NAME, Caller, Role
from spc.service.credentials import digest, new_secret, password_matches
from standards.errors import InputError

WINDOW = timedelta(minutes=15)
# The first is low and the others high, so that one person's slips do not lock out the rest.
MOST_BY_NAME_AND_ADDRESS, MOST_BY_NAME, MOST_BY_ADDRESS = 5, 25, 50


class SignInError(InputError):
    def __init__(self) -> None:
        super().__init__("the name or the password is wrong")


class TooManyAttemptsError(InputError):
    def __init__(self, wait: timedelta) -> None:
        self.seconds = math.ceil(wait.total_seconds())
        super().__init__(f"too many attempts: try again in {math.ceil(self.seconds / 60)} min")


def sign_in(store: Store, name: str, password: str, address: str, lasting: timedelta) -> str:
    """The key of a new session. Slow on purpose, and alike for names with and without accounts."""
    name, now = name.strip().lower(), datetime.now(UTC)
    # People type passwords into the name's field, so too little is kept to test a guess against.
    key = digest(name)[:5]
    with store.reading() as connection:
        _check_attempts(connection, key, address, now)  # a flood must not hold up the writers
    with store.writing() as connection:
        _check_attempts(connection, key, address, now)
        connection.execute(attempts.delete().where(attempts.c.time <= now - WINDOW))
        attempt = {"id": new_secret(), "name_key": key, "address": address, "time": now}
        connection.execute(attempts.insert(), attempt)
        stored = _password_hash(connection, name)
    if not password_matches(stored, password):
        raise SignInError
    secret = new_secret()
    with store.writing() as connection:
        if _password_hash(connection, name) != stored:  # changed or removed meanwhile
            raise SignInError
        connection.execute(
            attempts.delete().where(attempts.c.name_key == key, attempts.c.address == address)
        )
        connection.execute(sessions.delete().where(sessions.c.expires <= now))
        session = {"digest": digest(secret), "account": name, "expires": now + lasting}
        connection.execute(sessions.insert(), session)
    return secret


def sign_out(store: Store, secret: str) -> None:
    with store.writing() as connection:
        connection.execute(sessions.delete().where(sessions.c.digest == digest(secret)))


def caller_of_session(store: Store, secret: str) -> Caller | None:
    query = select(accounts.c.name, accounts.c.role).where(
        accounts.c.name == sessions.c.account,
        sessions.c.digest == digest(secret),
        sessions.c.expires > datetime.now(UTC),
    )
    with store.reading() as connection:
        row = connection.execute(query).first()
    return Caller(row.name, Role(row.role)) if row else None


def _password_hash(connection: Connection, name: str) -> str | None:
    query = select(accounts.c.password_hash).where(accounts.c.name == name)
    return connection.scalar(query) if NAME.fullmatch(name) else None


def _check_attempts(connection: Connection, key: str, address: str, now: datetime) -> None:
    named, sent = attempts.c.name_key == key, attempts.c.address == address
    recent = select(attempts.c.time).where(attempts.c.time > now - WINDOW)
    limits = (
        (named & sent, MOST_BY_NAME_AND_ADDRESS),
        (named, MOST_BY_NAME),
        (sent, MOST_BY_ADDRESS),
    )
    for alike, most in limits:
        query = recent.where(alike).order_by(attempts.c.time.desc()).offset(most - 1).limit(1)
        if oldest := connection.scalar(query):
            raise TooManyAttemptsError(oldest + WINDOW - now)
