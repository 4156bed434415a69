"""Arrays of 500 readings through Mosquitto until their verdicts arrive, and the bytes stored."""

import asyncio
import json
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.figure import Figure
from benchmarks.service import serving
from benchmarks.traffic import ARRAY, STATIONS, answered_rate, arrays, mosquitto

ARRAYS = 100


def measure(runs: int) -> Iterator[Figure]:
    ours, floor = [], []
    with TemporaryDirectory() as name, mosquitto(folder := Path(name)) as broker:
        with serving(folder, "--broker", broker):
            asyncio.run(answered_rate(broker, arrays(STATIONS)))  # creates the features
            for run in range(runs):
                messages = arrays(ARRAYS)
                floor.append(_bare_rate(folder / f"bare-{run}.db", messages))
                ours.append(asyncio.run(answered_rate(broker, messages)))
        stored = _bytes_a_reading(folder / "pitchline.db")
    work = f"arrays of {ARRAY}, until the verdicts arrive"
    yield Figure(work, "readings/s", ours, "`json` and `executemany`", floor, at_least=0.1)
    yield Figure("stored for a reading, with indexes (SQLite)", "bytes", [stored])


def _bare_rate(file: Path, messages: Sequence[bytes]) -> float:
    """As durable as Pitchline, but with no index, check or verdict."""
    with closing(sqlite3.connect(file)) as database:
        database.executescript(
            "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;"
            "CREATE TABLE reading (id, time, part, thread, kind, over_wires, wire)"
        )
        began = time.perf_counter()
        for message in messages:
            rows = [tuple(reading.values()) for reading in json.loads(message)]
            database.executemany("INSERT INTO reading VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
            database.commit()
        return ARRAY * len(messages) / (time.perf_counter() - began)


def _bytes_a_reading(file: Path) -> float:
    with closing(sqlite3.connect(file)) as database:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        (count,) = database.execute("SELECT count(*) FROM reading").fetchone()
    return file.stat().st_size / count
