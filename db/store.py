"""Opening the database, and transactions on it."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url, select

from db.errors import StoreError
from db.schema import upgrade
from db.tables import installation
from standards.errors import InputError

_BUSY_SECONDS = 10
_WRITE_LOCK = 0x50495443  # any number that other programs on a PostgreSQL server will not pick


class Store:
    """A database at the current schema."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    @classmethod
    def open(cls, url: str | URL) -> Self:
        """Connect, creating or upgrading the schema if need be."""
        store = cls(_engine(url))
        try:
            with store.writing() as connection:
                upgrade(connection)
        except BaseException:
            store.close()
            raise
        return store

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A connection that never blocks a writer."""
        with self._plain_errors(), self.engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """A transaction, committed at the end of the block.

        Writers take turns, across processes too. So what one has looked up stays true until it
        commits, and sequence numbers become visible in order.
        """
        with self._plain_errors(), self.engine.begin() as connection:
            if self.engine.name == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
            yield connection

    def identity(self) -> str:
        """Random text that tells this database from any other."""
        with self.reading() as connection:
            return str(connection.scalar(select(installation.c.id)))

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (exc.DataError, exc.IntegrityError):
            raise  # the statement is at fault, and trying again would not help
        except (exc.DBAPIError, exc.TimeoutError) as error:
            url = self.engine.url
            name = url.database if self.engine.name == "sqlite" else url.set(query={})
            cause = str(getattr(error, "orig", error)).splitlines()[0]
            raise StoreError(f"database {name}: {cause}") from error


def sqlite_url(file: Path) -> URL:
    return URL.create("sqlite", database=str(file))


def _engine(address: str | URL) -> Engine:
    try:
        url = make_url(address)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unknown")
    backend = url.get_backend_name()
    if backend == "sqlite" and url.database and url.database != ":memory:":
        Path(url.database).parent.mkdir(parents=True, exist_ok=True)
        engine = create_engine(url, connect_args={"timeout": _BUSY_SECONDS})
        event.listen(engine, "connect", _prepare_sqlite)
        return engine
    if backend not in ("postgres", "postgresql"):
        raise InputError(
            "the database must be written as sqlite:///FILE or postgresql://user@host/name"
        )
    try:
        return create_engine(
            url.set(drivername="postgresql+psycopg"),
            pool_pre_ping=True,
            connect_args={"connect_timeout": _BUSY_SECONDS},
        )
    except ImportError:
        raise StoreError("PostgreSQL needs its driver: pip install 'psycopg[binary]'") from None


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # transactions are begun by `writing`, not by the driver
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")
