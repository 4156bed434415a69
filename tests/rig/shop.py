"""Intake and the monitor on one database, driven by hand."""

from datetime import UTC, datetime, timedelta
from itertools import count
from zoneinfo import ZoneInfo

import pytest

from db.alarms import alarms_after
from db.plans import load_plans
from db.store import Store
from spc.service.entries import Channel, Entry
from spc.service.intake import Intake
from spc.service.monitor.worker import run_round
from standards.plan import FeaturePlan

# M10x1.5-6g runs from 8.862 to 8.994.
GOOD, BAD = 8.928, 9.0
NAMES = {"part": "p", "thread": "M10x1.5-6g"}


class Shop:
    def __init__(self, store):
        self.store = store
        self._numbers = count()
        self._start = datetime.now(UTC) - timedelta(hours=2)

    def plan(self, plan=None, **keys):
        with self.store.writing() as connection:
            plan = plan or FeaturePlan(**NAMES | keys)
            load_plans(connection, [plan], author="op-17", reason="test")

    def send(self, records, channel=Channel.READINGS, imported=False):
        """Records a second apart. Gives their ids."""
        entries = []
        for fields, number in zip(records, self._numbers, strict=False):
            time = self._start + timedelta(seconds=number)
            fields = {"id": f"r{number}", "time": time.isoformat()} | fields
            entries.append(Entry(fields, "lathe-1", fields["id"], time, channel, imported=imported))
        answers = Intake(self.store, ZoneInfo("UTC"), "test").take(entries)
        assert "rejected" not in [answer["result"] for answer in answers], answers
        return [entry.id for entry in entries]

    def gauge(self, values, *, imported=False, **fields):
        """Pitch diameters, or whether GO entered."""
        return self.send([NAMES | _found(value) | fields for value in values], imported=imported)

    def event(self, kind, **fields):
        self.send([{"kind": kind, **fields}], Channel.EVENTS)

    def alarms(self, kind=None):
        """Let the monitor catch up, and list what it has raised."""
        while run_round(self.store):
            pass
        with self.store.reading() as connection:
            return [a for a in alarms_after(connection, 0, 1000) if kind in (None, a["kind"])]


@pytest.fixture
def shop(tmp_path):
    """On SQLite, where `--data` with the test's folder finds it."""
    store = Store.open(f"sqlite:///{tmp_path}/pitchline.db")
    yield Shop(store)
    store.close()


def _found(value):
    if isinstance(value, bool):
        return {"go_enters": value, "nogo_enters": False}
    return {"value": round(float(value), 4)}
