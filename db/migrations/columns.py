"""Shorthand for migrations. Released migrations rest on it, so it is only ever added to."""

from typing import Any

import sqlalchemy as sa

SEQ = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
TIME = sa.DateTime(timezone=True)


def needed(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names]


def optional(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names]


def seq_key() -> sa.Column[int]:
    return sa.Column("seq", SEQ, primary_key=True, autoincrement=False)
