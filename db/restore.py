"""Filling an empty database, of either kind, from a backup."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path
from tempfile import gettempdir

from sqlalchemy import URL, Connection, exc, text

from db import audit
from db.archive import scratch_in, unpack
from db.backup import Contents
from db.errors import StoreError
from db.schema import NewerSchemaError, schema_of, upgrade
from db.sequence import last_seq
from db.store import Store, engine_on, sqlite_url
from db.tables import installation, leases, marks
from db.transfer import copy_tables, has_rows, tables_of
from standards.errors import InputError

# What a service leaves behind merely by starting.
_HOUSEKEEPING = {installation.name, leases.name, marks.name}
_OTHERS = text(
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
    "AND pid <> pg_backend_pid() AND usename IS NOT NULL"
)
_IN_USE = "the database is in use: stop Pitchline and its other clients, then restore again"


def restore(file: Path, url: str | URL, *, who: str) -> Contents:
    """All of it or nothing. An older backup is migrated on the way; its file is only read."""
    with (
        closing(Store.connect(url)) as target,
        scratch_in(target.file.parent if target.file else Path(gettempdir())) as copy,
    ):
        unpack(file, copy)
        try:
            source = Store.connect(sqlite_url(copy))
        except NewerSchemaError as error:
            raise InputError(f"{file} {error.cause}. Nothing was restored") from None
        with closing(source):
            contents = _prepare(source, file, who)
            if target.file:
                _fill_sqlite(copy, target.file)
            else:
                _fill_postgresql(source, target)
    return contents


def _prepare(source: Store, file: Path, who: str) -> Contents:
    with source.writing() as connection:
        if schema_of(connection) is None:
            raise InputError(f"{file} is not a Pitchline backup")
        upgrade(connection)
        contents = Contents.of(connection)
        audit.record(
            connection,
            who=who,
            action="restore",
            subject="database",
            before=None,
            after={"readings": contents.rows["reading"], "last_seq": last_seq(connection)},
            why=f"restored from {file.name}",
        )
    return contents


def _fill_sqlite(copy: Path, file: Path) -> None:
    try:
        with closing(sqlite3.connect(file, timeout=0.5, isolation_level=None)) as target:
            # Refused while anything else has the file open, and held until we close it.
            target.execute("PRAGMA locking_mode=EXCLUSIVE")
            target.executescript("BEGIN EXCLUSIVE; ROLLBACK")
            with engine_on(lambda: target).connect() as connection:
                _check_empty(connection)
            with closing(sqlite3.connect(copy)) as source:
                source.backup(target)
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise StoreError(_IN_USE) from None
        raise StoreError(f"database {file}: {error}") from error


def _fill_postgresql(source: Store, target: Store) -> None:
    try:
        with target.writing() as connection, source.engine.connect() as rows:
            _check_alone(connection)
            _check_empty(connection)
            upgrade(connection)
            copy_tables(rows, connection)
            connection.exec_driver_sql("ANALYZE")
    except (exc.DataError, exc.IntegrityError) as error:
        cause = str(error.orig).splitlines()[0]
        raise StoreError(f"PostgreSQL refused a row, and nothing was restored: {cause}") from error


def _check_alone(connection: Connection) -> None:
    for _ in range(10):  # a client that has just left is listed for a moment longer
        if not connection.scalar(_OTHERS):
            return
        time.sleep(0.05)
        connection.exec_driver_sql("SELECT pg_stat_clear_snapshot()")
    raise StoreError(_IN_USE)


def _check_empty(connection: Connection) -> None:
    schema_of(connection)
    tables = tables_of(connection)
    names = sorted(tables.keys() - _HOUSEKEEPING)
    if held := [name for name in names if has_rows(connection, tables[name])]:
        raise InputError(
            f"the database is not empty ({', '.join(held)}), and a restore overwrites nothing: "
            "name a new folder with --data, or an empty database with --db"
        )
