"""The databases of a simulated plant: its first day, and that day lived a hundred times.

The first day goes through the real intake and monitor. The others are copied from it by SQL.
"""

import random
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from db.marks import set_mark
from db.plans import load_plans
from db.sequence import last_seq
from db.store import Store, sqlite_url
from pitchline import __version__
from spc.service.entries import Entry
from spc.service.intake import Intake
from spc.service.monitor.worker import FAILURES_MARK, MARK, run_round
from spc.service.schedule.watch import Watch
from spc.service.shifts import Shifts
from standards.plan import FeaturePlan

FEATURES = 500
A_DAY = 50_000
FIRST_DAY = date(2026, 1, 5)
_STATIONS = 100
_FAILING = 0.002
_ZONE = ZoneInfo("UTC")

# Ids get a new ending. The date is in the times, the serial, the lot and the two JSON texts.
_NEW_ID = "substr(id, 1, 28) || printf('-%03d', :day)"
_READING_COPY = {
    "seq": "seq + :shift",
    "id": _NEW_ID,
    **{name: f"replace({name}, :first, :date)" for name in ("time", "received", "serial", "lot")},
    **{
        name: f"replace(replace({name}, :first, :date), id, {_NEW_ID})"
        for name in ("sent", "verdict")
    },
}
_ALARM_COPY = {
    **{name: f"{name} + :shift" for name in ("seq", "reading_seq", "last_failure_seq")},
    "time": "replace(time, :first, :date)",
}


def part_of(feature: int) -> str:
    return f"stud-{feature:03}"


def readings(day: int, seed: int) -> Iterator[dict[str, Any]]:
    """One a second from the start of this day, of each feature in turn."""
    chance, midnight = random.Random(seed), _midnight(day)
    today = midnight.date()
    for number in range(A_DAY):
        feature, fails = number % FEATURES, chance.random() < _FAILING
        yield {
            "id": f"{chance.getrandbits(128):032x}",
            "station": f"st-{feature % _STATIONS}",
            "time": (midnight + timedelta(seconds=number)).isoformat(),
            "part": part_of(feature),
            "serial": f"{today}-{number}",
            "lot": f"{today}-{feature}",
            "machine": f"lathe-{feature % _STATIONS}",
            "operator": f"op-{feature % 20}",
            "value": 9.01 if fails else round(chance.gauss(8.928, 0.01), 4),
        }


def database(folder: Path, days: int) -> Path:
    """The file that holds this many days. It is made once, and kept in `folder`."""
    file = folder / f"plant-{days}-days.db"
    if not file.exists():
        draft = file.with_suffix(".draft")
        draft.unlink(missing_ok=True)
        if days == 1:
            _live_first_day(draft)
        else:
            shutil.copy(database(folder, 1), draft)
            _repeat_first_day(draft, days)
        draft.rename(file)
    return file


def _live_first_day(file: Path) -> None:
    plans = (FeaturePlan(part=part_of(each), thread="M10x1.5-6g") for each in range(FEATURES))
    entries = (
        Entry(fields, fields["station"], fields["id"], datetime.fromisoformat(fields["time"]))
        for fields in readings(0, seed=0)
    )
    with closing(Store.open(sqlite_url(file))) as store:
        with store.writing() as connection:
            load_plans(connection, plans, author="op-1", reason="simulated")
        intake = Intake(store, _ZONE, __version__)
        while batch := list(islice(entries, 5000)):
            intake.take(batch)
        run_round(store)  # every feature gets its baseline and state, and some an alarm
        _catch_up(store, 1)


def _repeat_first_day(file: Path, days: int) -> None:
    with closing(sqlite3.connect(file)) as db, db:
        for pragma in ("journal_mode=OFF", "synchronous=OFF", "cache_size=-2000000"):
            db.execute(f"PRAGMA {pragma}")
        [(last,)] = db.execute("SELECT last_seq FROM installation")
        copies = (
            _copy(db, "reading", _READING_COPY),
            _copy(db, "alarm", _ALARM_COPY) + " AND ended IS NOT NULL",
        )
        for day in range(1, days):
            dates = {"first": str(FIRST_DAY), "date": str(FIRST_DAY + timedelta(day))}
            for copy in copies:
                db.execute(copy, {"day": day, "shift": day * last, "last": last} | dates)
        db.execute("UPDATE installation SET last_seq = ?", [days * last])
        [(newest,)] = db.execute("SELECT max(seq) FROM reading")
    with closing(Store.open(sqlite_url(file))) as store:
        with store.writing() as connection:
            for mark in (MARK, FAILURES_MARK):
                set_mark(connection, mark, newest - FEATURES)
        run_round(store)  # on each feature's last reading, which renews its state
        _catch_up(store, days)


def _catch_up(store: Store, days: int) -> None:
    """Leave no backlog for the monitor, or for the job that watches the stations."""
    evening = _midnight(days - 1) + timedelta(seconds=A_DAY)
    Watch(store, Shifts(_ZONE), silence=timedelta()).stations(evening)
    with store.writing() as connection:
        for mark in (MARK, FAILURES_MARK):
            set_mark(connection, mark, last_seq(connection))


def _midnight(day: int) -> datetime:
    return datetime.combine(FIRST_DAY + timedelta(day), time(), UTC)


def _copy(db: sqlite3.Connection, table: str, changed: dict[str, str]) -> str:
    names = [row[1] for row in db.execute(f"PRAGMA table_info({table})")]
    columns = ", ".join(changed.get(name, name) for name in names)
    return f"INSERT INTO {table} SELECT {columns} FROM {table} WHERE seq <= :last"
