"""Inserting many rows at once."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import lru_cache
from itertools import chain
from typing import Any

from sqlalchemy import Connection, Table

from db.columns import UtcTime

_MOST_ROWS = 256


def insert_rows(connection: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
    """The rows name the same columns in the same order. Values are Python's own, not numpy's."""
    if connection.dialect.name != "sqlite":
        connection.execute(table.insert(), rows)
        return
    # SQLAlchemy's work on each value costs more than SQLite's, and `executemany` gives up the
    # interpreter at every row, to wait for it again behind whichever thread is busy.
    columns = {}
    for name, values in zip(rows[0], zip(*map(dict.values, rows), strict=True), strict=True):
        if values.count(None) == len(rows):
            continue  # the driver is slow to bind None
        is_time = isinstance(table.c[name].type, UtcTime)
        columns[name] = _as_stored(values) if is_time else values
    flat = tuple(chain.from_iterable(zip(*columns.values(), strict=True)))
    width, done = len(columns), 0
    while left := len(rows) - done:
        count = min(1 << left.bit_length() - 1, _MOST_ROWS)  # few sizes, so few to prepare
        statement = _statement(table.name, tuple(columns), count)
        connection.exec_driver_sql(statement, flat[done * width : (done + count) * width])
        done += count


@lru_cache(maxsize=128)
def _statement(table: str, columns: tuple[str, ...], count: int) -> str:
    names, row = '", "'.join(columns), f"({','.join('?' * len(columns))})"
    return f'INSERT INTO "{table}" ("{names}") VALUES {",".join([row] * count)}'


def _as_stored(times: Sequence[datetime | None]) -> tuple[str | None, ...]:
    """The text that `UtcTime` writes. The readings of one message share their time of arrival."""
    texts: list[str | None] = []
    last = text = None
    for time in times:
        if time is not last:
            if time and time.tzinfo is None:
                raise ValueError(f"{time} has no time zone")
            text = time.astimezone(UTC).isoformat(" ", "microseconds")[:-6] if time else None
            last = time
        texts.append(text)
    return tuple(texts)
