"""Backing up a database that is in use, by hand or on a schedule."""

import shutil
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Self

from sqlalchemy import Connection

from db.archive import SCRATCH, pack, scratch_in, snapshot
from db.schema import schema_of, upgrade
from db.store import Store, sqlite_url
from db.transfer import copy_tables, count_rows, tables_of
from standards.errors import InputError

_ABANDONED = timedelta(days=1)


@dataclass(frozen=True)
class Contents:
    schema: str
    rows: dict[str, int]
    """By table."""

    @classmethod
    def of(cls, connection: Connection) -> Self:
        rows = {name: count_rows(connection, each) for name, each in tables_of(connection).items()}
        return cls(str(schema_of(connection)), rows)

    def __str__(self) -> str:
        return (
            f"{self.rows['reading']:,} readings; "
            f"{sum(self.rows.values()):,} rows in {len(self.rows)} tables"
        )


def backup_name(kind: str, time: datetime) -> str:
    return f"{kind}-{time.astimezone(UTC):%Y%m%dT%H%M%SZ}.db.gz"


def back_up(store: Store, file: Path) -> Contents:
    """Write the database as it stands at one instant, at whichever schema it has."""
    if file.exists():
        raise InputError(f"{file} exists already, and a backup overwrites nothing")
    with store.reading() as connection:
        if (schema := schema_of(connection)) is None:
            raise InputError("that database has no tables of Pitchline's: nothing to back up")
    with scratch_in(file.parent) as copy:
        if store.file:
            snapshot(store.file, copy)
        with closing(Store.connect(sqlite_url(copy))) as kept, kept.writing() as target:
            if not store.file:
                upgrade(target, schema)
                with store.reading() as source:
                    source.execution_options(isolation_level="REPEATABLE READ")
                    copy_tables(source, target)
            contents = Contents.of(target)
        pack(copy, file)
    return contents


def back_up_in_turn(store: Store, folder: Path, keep: int, now: datetime) -> None:
    """Add a scheduled backup, and only then delete this database's oldest scheduled ones."""
    kind = f"scheduled-{store.identity()}"
    file = folder / backup_name(kind, now)
    if not file.exists():
        back_up(store, file)
    others = sorted(set(folder.glob(f"{kind}-*Z.db.gz")) - {file}, reverse=True)
    for old in others[keep - 1 :]:
        old.unlink(missing_ok=True)
    for scratch in folder.glob(f"{SCRATCH}*"):
        if scratch.stat().st_mtime < (now - _ABANDONED).timestamp():
            shutil.rmtree(scratch, ignore_errors=True)
