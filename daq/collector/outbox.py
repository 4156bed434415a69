"""The file that holds a station's readings and events until their verdicts come back."""

import asyncio
import sqlite3
import uuid
from collections.abc import AsyncIterator, Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeVar

from standards.errors import InputError

T = TypeVar("T")

_APPLICATION_ID = int.from_bytes(b"PLob")
_SCHEMA = (
    "CREATE TABLE owner (station TEXT NOT NULL, token TEXT NOT NULL)",
    # AUTOINCREMENT, because a position used twice would hide an entry behind the sender's cursor.
    """CREATE TABLE entry (position INTEGER PRIMARY KEY AUTOINCREMENT,
       id TEXT NOT NULL UNIQUE, topic TEXT NOT NULL, body BLOB NOT NULL)""",
    f"PRAGMA application_id = {_APPLICATION_ID}",
)
_MEMORY = "CREATE TABLE IF NOT EXISTS memory (one INTEGER PRIMARY KEY, body BLOB NOT NULL)"


@dataclass(frozen=True)
class Parcel:
    id: str
    topic: Literal["readings", "events"]
    body: bytes


class Outbox:
    """Its file is touched by one thread of its own, so the event loop never waits for the disk."""

    backlog: int
    token: str
    """Tells this outbox from another one of the same station."""
    memory: bytes | None
    """What the collector knew when it last added something: its job, and its place in it."""

    def __init__(self, path: Path) -> None:
        self.changed = asyncio.Event()
        self._path = path
        self._thread = ThreadPoolExecutor(1, "outbox")
        self._file: sqlite3.Connection

    async def add(self, entries: Sequence[Parcel], memory: bytes | None = None) -> None:
        """They are on disk when this returns. Adding one twice does no harm."""
        await self._run(lambda: self._add(entries, memory or self.memory))
        self.changed.set()

    async def after(self, position: int, count: int) -> list[tuple[int, Parcel]]:
        """The oldest entries beyond a position, each with its own."""
        query = "SELECT * FROM entry WHERE position > ? ORDER BY position LIMIT ?"
        rows = await self._run(lambda: self._file.execute(query, (position, count)).fetchall())
        return [(position, Parcel(*entry)) for position, *entry in rows]

    async def clear(self, ids: Iterable[str]) -> list[Parcel]:
        """Delete the entries with these ids, and return those that were there."""
        cleared = await self._run(lambda: self._clear(ids))
        self.changed.set()
        return cleared

    async def _run(self, work: Callable[[], T]) -> T:
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, work)
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise OSError(f"another collector is using the outbox {self._path}") from error
            raise OSError(f"cannot use the outbox {self._path}: {error}") from error

    def _add(self, entries: Sequence[Parcel], memory: bytes | None) -> None:
        with self._file:
            added = self._file.executemany(
                "INSERT OR IGNORE INTO entry (id, topic, body) VALUES (?, ?, ?)",
                [(entry.id, entry.topic, entry.body) for entry in entries],
            )
            if memory != self.memory:
                self._file.execute("REPLACE INTO memory VALUES (1, ?)", (memory,))
        self.memory = memory
        self.backlog += added.rowcount

    def _clear(self, ids: Iterable[str]) -> list[Parcel]:
        cleared = []
        with self._file:
            for id in ids:
                query = "SELECT id, topic, body FROM entry WHERE id = ?"
                if row := self._file.execute(query, (id,)).fetchone():
                    self._file.execute("DELETE FROM entry WHERE id = ?", (id,))
                    cleared.append(Parcel(*row))
        self.backlog -= len(cleared)
        return cleared

    def _open(self, station: str) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        self._file = file = sqlite3.connect(self._path, timeout=0)
        # The lock is held until the file is closed or the process dies, on any system.
        file.execute("PRAGMA locking_mode = EXCLUSIVE")
        file.execute("PRAGMA synchronous = FULL")
        with file:
            file.execute("BEGIN EXCLUSIVE")
            if not file.execute("SELECT 1 FROM sqlite_master").fetchone():
                for statement in _SCHEMA:
                    file.execute(statement)
                file.execute("INSERT INTO owner VALUES (?, ?)", (station, uuid.uuid4().hex[:8]))
            self._claim(station)
        file.execute("PRAGMA journal_mode = WAL")

    def _claim(self, station: str) -> None:
        if self._file.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise InputError(f"outbox: {self._path} is some other database, not an outbox")
        owner, self.token = self._file.execute("SELECT station, token FROM owner").fetchone()
        (self.backlog,) = self._file.execute("SELECT count(*) FROM entry").fetchone()
        # Sent under another name, a reading whose verdict was lost would be stored twice.
        if self.backlog and owner != station:
            raise InputError(
                f"outbox: {self._path} still holds readings of station {owner}; "
                f"deliver them under that name, or give {station} an outbox of its own"
            )
        self._file.execute(_MEMORY)
        if owner != station:
            self._file.execute("DELETE FROM memory")
        (self.memory,) = self._file.execute("SELECT max(body) FROM memory").fetchone()
        self._file.execute("UPDATE owner SET station = ?", (station,))

    def _close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()

    @classmethod
    @asynccontextmanager
    async def open(cls, path: Path, station: str) -> AsyncIterator["Outbox"]:
        """Open or create a station's outbox, and lock other collectors out of it."""
        outbox = cls(path)
        try:
            await outbox._run(lambda: outbox._open(station))
            yield outbox
        finally:
            await outbox._run(outbox._close)
            outbox._thread.shutdown()
