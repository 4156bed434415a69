"""Opening the database, and transactions on it."""

import logging
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Self

from sqlalchemy import (
    URL,
    Connection,
    Engine,
    StaticPool,
    create_engine,
    event,
    exc,
    make_url,
    select,
)

from db.archive import pack, read_only, scratch_in, snapshot
from db.errors import StoreError
from db.schema import known_schemas, schema_of, upgrade
from db.tables import installation
from standards.errors import InputError

log = logging.getLogger(__name__)

_BUSY_SECONDS = 10
_WRITE_LOCK = 0x50495443  # any number that other programs on a PostgreSQL server will not pick


class Store:
    """A database. `open` gives it at the current schema."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine

    @classmethod
    def open(cls, url: str | URL) -> Self:
        """Connect, creating or upgrading the schema if need be."""
        store = cls.connect(url)
        try:
            if store._is_behind():
                store._migrate()
        except BaseException:
            store.close()
            raise
        return store

    @classmethod
    def connect(cls, url: str | URL) -> Self:
        """Take the database as it is, without migrating. A file of a newer schema is refused."""
        store = cls(_engine(url))
        if (file := store.file) and file.exists():
            # An ordinary connection may write: to change the journal's mode, or to checkpoint.
            # Whatever else is wrong with the file, the first real query will say.
            with (
                suppress(sqlite3.Error, exc.DBAPIError),
                closing(read_only(file)) as peek,
                engine_on(lambda: peek).connect() as connection,
            ):
                schema_of(connection)
        return store

    @property
    def file(self) -> Path | None:
        """None on PostgreSQL."""
        return Path(str(self.engine.url.database)) if self.engine.name == "sqlite" else None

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
                connection.exec_driver_sql(  # without a timeout, a lock would never be reported
                    f"SELECT set_config('lock_timeout', '{_BUSY_SECONDS}s', true),"
                    f" pg_advisory_xact_lock({_WRITE_LOCK})"
                )
            yield connection

    def identity(self) -> str:
        """Random text that tells this database from any other."""
        with self.reading() as connection:
            return str(connection.scalar(select(installation.c.id)))

    def close(self) -> None:
        self.engine.dispose()

    def _is_behind(self) -> bool:
        with self.reading() as connection:
            return schema_of(connection) != known_schemas()[-1]

    def _migrate(self) -> None:
        with self.writing() as connection:
            schema = schema_of(connection)
            if schema == known_schemas()[-1]:
                return  # another process came first
            if schema and (file := self.file):
                safe = file.with_name(f"{file.stem}-schema-{schema}.db.gz")
                with scratch_in(file.parent) as copy:
                    snapshot(file, copy)
                    pack(copy, safe)
                log.info("Migrating the database from schema %s; a copy is in %s", schema, safe)
            try:
                upgrade(connection)
            except Exception as error:
                cause = str(getattr(error, "orig", error)).partition("\n")[0]
                raise StoreError(
                    f"the database could not be migrated, and was left as it was: {cause}"
                ) from error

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


def engine_on(connect: Callable[[], sqlite3.Connection]) -> Engine:
    """For queries on one SQLite connection, exactly as it was opened. The caller closes it."""
    return create_engine("sqlite://", creator=connect, poolclass=StaticPool)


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
        raise StoreError("PostgreSQL needs its driver: pip install 'pitchline[postgres]'") from None


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # transactions are begun by `writing`, not by the driver
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")
