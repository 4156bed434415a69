"""What runs all the time must not do more work as the record grows."""

from contextlib import closing
from datetime import UTC, datetime
from functools import partial
from zoneinfo import ZoneInfo

import pytest

from db.alarms import AlarmSelection, list_alarms, open_alarm
from db.checks import open_episodes
from db.freshness import newest_version
from db.lots import recent_lots
from db.sequence import last_seq
from db.series import Sort, latest_points, points_after
from db.store import Store, sqlite_url
from spc.service.entries import Entry
from spc.service.intake import Intake
from standards.terms import Stage, Unit

NOW = datetime(2026, 3, 2, tzinfo=UTC)


def steps_of(store, query):
    """How many instructions SQLite's virtual machine runs."""
    steps = []
    with store.reading() as connection:
        query(connection)
        connection.connection.set_progress_handler(lambda: steps.append(1), 1)
        query(connection)
        connection.connection.set_progress_handler(None, 1)
    return len(steps)


def add_ended_alarms(store, count):
    with store.writing() as connection:
        for _ in range(count):
            open_alarm(connection, kind="gauge_due", episode="e", text="", time=NOW, ended=NOW)


@pytest.mark.parametrize(
    "query",
    [
        newest_version,
        lambda connection: open_episodes(connection, "gauge_due"),
        lambda connection: list_alarms(connection, AlarmSelection(open=True), 0, 100),
    ],
    ids=["version", "episodes", "list"],
)
def test_ended_alarms_are_not_read_in_looking_for_open_ones(tmp_path, query):
    with closing(Store.open(sqlite_url(tmp_path / "plant.db"))) as store:
        add_ended_alarms(store, 1)
        few = steps_of(store, query)
        add_ended_alarms(store, 50)
        assert 0 < steps_of(store, query) <= few


def add_lots(store, numbers):
    readings = [
        {"part": "stud-40", "thread": "M10x1.5-6g", "value": 8.93, "lot": f"L-{number}"}
        for number in numbers
    ]
    entries = [Entry(fields, "bench-2", fields["lot"], NOW) for fields in readings]
    Intake(store, ZoneInfo("UTC"), "0").take(entries)


def test_old_readings_are_not_read_in_following_a_feature(tmp_path):
    sort = Sort(1, Unit.MM, Stage.AFTER_COATING, unstated=True, first_revision=1)

    def query(connection):
        assert len(points_after(connection, sort, last_seq(connection) - 2)) == 2
        assert len(latest_points(connection, sort, 1)) == 1

    with closing(Store.open(sqlite_url(tmp_path / "plant.db"))) as store:
        add_lots(store, range(10, 25))
        few = steps_of(store, query)
        add_lots(store, range(25, 90))
        assert 0 < steps_of(store, query) <= few


def test_old_lots_are_not_read_in_listing_the_recent_ones(tmp_path):
    query = partial(recent_lots, most=12, among=5)
    with closing(Store.open(sqlite_url(tmp_path / "plant.db"))) as store:
        add_lots(store, range(10, 20))
        few = steps_of(store, query)
        add_lots(store, range(20, 90))
        assert 0 < steps_of(store, query) <= few
