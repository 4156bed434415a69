"""The file of a backup: an SQLite database, in gzip for its size and for its checksum."""

import gzip
import os
import shutil
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from db.disk import sync_folder
from db.errors import StoreError
from standards.errors import InputError

SCRATCH = ".pitchline-unfinished-"
"""Starts the name of a folder of work in progress."""

_SQLITE, _GZIP = b"SQLite format 3\0", b"\x1f\x8b"
_CHUNK = 1 << 20


def read_only(file: Path) -> sqlite3.Connection:
    """Unlike an ordinary connection, it does not even move the log into the file on closing."""
    return sqlite3.connect(f"{file.absolute().as_uri()}?mode=ro", uri=True, timeout=10)


@contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    """A name for a database that is deleted afterwards."""
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=SCRATCH, dir=folder) as scratch:
        yield Path(scratch) / "pitchline.db"


def snapshot(file: Path, copy: Path) -> None:
    """Copy a database as it stands at one instant. Its writers go on meanwhile."""
    try:
        with closing(read_only(file)) as source, closing(sqlite3.connect(copy)) as target:
            source.backup(target)
    except sqlite3.Error as error:
        raise StoreError(f"cannot copy the database {file}: {error}") from error


def pack(copy: Path, file: Path) -> None:
    """Check a database in a scratch folder, and make it the backup `file`, whole or not at all."""
    if damage := _damage(copy):
        raise StoreError(f"{file} was not written, because the database is damaged: {damage}")
    packed = copy.with_suffix(".gz")
    with copy.open("rb") as source, packed.open("wb") as raw:
        with gzip.GzipFile(copy.name, "wb", compresslevel=1, fileobj=raw) as target:
            shutil.copyfileobj(source, target, _CHUNK)
        raw.flush()
        os.fsync(raw.fileno())
    with gzip.open(packed) as written:
        while written.read(_CHUNK):  # its end compares the checksum
            pass
    packed.replace(file)
    with suppress(OSError):  # some shares cannot sync a folder
        sync_folder(file.parent)


def unpack(file: Path, copy: Path) -> None:
    """Get a sound database out of a backup, which may have been unzipped already."""
    if not file.is_file():
        raise InputError(f"there is no file {file}")
    with file.open("rb") as source:
        start = source.read(len(_SQLITE))
    damage = None
    try:
        if start == _SQLITE:
            snapshot(file, copy)
        elif start.startswith(_GZIP):
            with gzip.open(file) as unzipped, copy.open("wb") as target:
                shutil.copyfileobj(unzipped, target, _CHUNK)
        else:
            raise InputError(f"{file} is not a Pitchline backup")
    except (gzip.BadGzipFile, EOFError, zlib.error, StoreError) as error:
        damage = str(error)
    if damage := damage or _damage(copy):
        raise InputError(f"{file} is damaged, and nothing was restored: {damage}")


def _damage(copy: Path) -> str | None:
    try:
        with closing(sqlite3.connect(copy)) as connection:
            connection.execute("PRAGMA journal_mode=DELETE")  # everything in the one file
            (found,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
            orphan = connection.execute("PRAGMA foreign_key_check").fetchone()
    except sqlite3.DatabaseError as error:
        return str(error)
    if found != "ok":
        return " ".join(found.split())
    return f"a row of {orphan[0]} refers to a missing {orphan[2]}" if orphan else None
