"""Accounts and tokens. Every change goes to the audit trail, and no secret does."""

import re
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, Row, select

from daq.mqtt.topics import check_station
from db.audit import State, record
from db.listing import stamp
from db.store import Store
from db.tables import accounts, sessions, tokens
from spc.service.credentials import digest, hash_password, new_secret
from spc.service.signing import given
from standards.errors import InputError
from standards.wording import shown

NAME = re.compile(r"\w[\w.@-]{0,63}")


class Role(StrEnum):
    """Each may do what those before it may."""

    VIEWER = "viewer"
    INSPECTOR = "inspector"
    ENGINEER = "engineer"
    ADMIN = "admin"

    def covers(self, other: "Role") -> bool:
        return list(Role).index(self) >= list(Role).index(other)


@dataclass(frozen=True)
class Caller:
    """An account, or a station, which has no role."""

    name: str
    role: Role | None


def has_accounts(store: Store) -> bool:
    with store.reading() as connection:
        return connection.scalar(select(accounts.c.name).limit(1)) is not None


def caller_of_token(store: Store, token: str) -> Caller | None:
    owners = tokens.outerjoin(accounts, accounts.c.name == tokens.c.account)
    query = select(tokens.c.station, accounts.c.name, accounts.c.role).select_from(owners)
    with store.reading() as connection:
        row = connection.execute(query.where(tokens.c.digest == digest(token))).first()
    if row and row.station:
        return Caller(row.station, None)
    return Caller(row.name, Role(row.role)) if row and row.name else None


def list_accounts(store: Store) -> list[dict[str, Any]]:
    with store.reading() as connection:
        rows = connection.execute(select(accounts).order_by(accounts.c.name))
        return [{"name": r.name, "role": r.role, "created": stamp(r.created)} for r in rows]


def add_account(store: Store, name: str, role: str, password: str, *, who: str) -> None:
    if not NAME.fullmatch(name := name.lower()):
        raise InputError(f"{shown(name)}: a name has up to 64 letters, digits and . _ - @")
    row = {"name": name, "role": role_named(role), "password_hash": hash_password(password)}
    with store.writing() as connection:
        if connection.scalar(select(accounts.c.name).where(accounts.c.name == name)):
            raise InputError(f"there is already an account {name}")
        connection.execute(accounts.insert(), row | {"created": datetime.now(UTC)})
        _note(connection, who, "account_add", f"account {name}", None, {"role": row["role"]})


def set_role(store: Store, name: str, role: str, *, who: str) -> None:
    after = {"role": role_named(role)}
    with store.writing() as connection:
        old = _account(connection, name)
        connection.execute(accounts.update().where(accounts.c.name == old.name), after)
        _note(connection, who, "account_role", f"account {old.name}", {"role": old.role}, after)


def set_password(store: Store, name: str, password: str, *, who: str) -> None:
    """Ends the account's sessions. Its tokens stay."""
    hashed = {"password_hash": hash_password(password)}
    with store.writing() as connection:
        name = _account(connection, name).name
        connection.execute(accounts.update().where(accounts.c.name == name), hashed)
        connection.execute(sessions.delete().where(sessions.c.account == name))
        _note(connection, who, "account_password", f"account {name}", None, None)


def remove_account(store: Store, name: str, *, who: str) -> None:
    with store.writing() as connection:
        old = _account(connection, name)
        for table in (sessions, tokens):
            connection.execute(table.delete().where(table.c.account == old.name))
        connection.execute(accounts.delete().where(accounts.c.name == old.name))
        _note(connection, who, "account_remove", f"account {old.name}", {"role": old.role}, None)


def issue_token(
    store: Store,
    *,
    account: str | None = None,
    station: str | None = None,
    label: str = "",
    who: str,
) -> tuple[str, str]:
    """The token's id, by which it is revoked, and the token, which cannot be read again."""
    if (account is None) == (station is None):
        raise InputError("a token is either an account's or a station's: name one of the two")
    id_ = secrets.token_hex(6)
    token = f"pl_{id_}_{new_secret()}"
    with store.writing() as connection:
        state = {
            "account": None if account is None else _account(connection, account).name,
            "station": None if station is None else check_station(station),
            "label": label and given(label, "the label"),
        }
        made = {"id": id_, "digest": digest(token), "created": datetime.now(UTC)}
        connection.execute(tokens.insert(), state | made)
        _note(connection, who, "token_issue", f"token {id_}", None, state)
    return id_, token


def list_tokens(store: Store) -> list[dict[str, Any]]:
    with store.reading() as connection:
        rows = connection.execute(select(tokens).order_by(tokens.c.created))
        return [{"id": r.id, **_owner(r), "created": stamp(r.created)} for r in rows]


def revoke_token(store: Store, id_: str, *, who: str) -> None:
    with store.writing() as connection:
        # What was given is not repeated: it may be the token itself.
        if not (
            old := next((r for r in connection.execute(select(tokens)).all() if r.id == id_), None)
        ):
            raise InputError("no token has this id: `pitchline user tokens` lists them")
        connection.execute(tokens.delete().where(tokens.c.id == id_))
        _note(connection, who, "token_revoke", f"token {id_}", _owner(old), None)


def role_named(name: str) -> Role:
    try:
        return Role(name.lower())
    except ValueError:
        raise InputError(f"unknown role {shown(name)}: use {', '.join(Role)}") from None


def _account(connection: Connection, name: str) -> Row[Any]:
    query = select(accounts).where(accounts.c.name == name.lower())
    if not (NAME.fullmatch(name) and (row := connection.execute(query).first())):
        raise InputError(f"there is no account {shown(name)}")
    return row


def _owner(token: Row[Any]) -> dict[str, Any]:
    return {"account": token.account, "station": token.station, "label": token.label}


def _note(
    connection: Connection, who: str, action: str, subject: str, before: State, after: State
) -> None:
    who = given(who, "who")
    record(connection, who=who, action=action, subject=subject, before=before, after=after, why="")
