import statistics
from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from db.listing import Selection
from spc.service.rollup import Per, roll_up
from spc.service.shifts import THREE_SHIFTS, ShiftRule, Shifts
from tests.rig.shop import BAD, GOOD, NAMES, Shop


def rolled(store, per, zone="Europe/Berlin", rules=THREE_SHIFTS, **filters):
    with store.reading() as connection:
        return roll_up(connection, Selection(**filters), per, Shifts(ZoneInfo(zone), rules))


def test_figures_are_those_of_the_readings_that_stand(store):
    shop, values, when = Shop(store), [8.9301, 8.9302, 8.9304, BAD], "2026-03-02T06:15:00Z"
    shop.gauge([8.8, *values, True], time=when)
    shop.gauge([GOOD], time=when, part="q")
    shop.event("void", reading="r0")
    first, second = rolled(store, Per.DAY)
    assert [first[n] for n in ("readings", "pass", "fail", "measured")] == [5, 4, 1, 4]
    assert [first[n] for n in ("mean", "deviation", "min", "max")] == pytest.approx(
        [statistics.mean(values), statistics.stdev(values), 8.9301, BAD], rel=1e-12
    )
    assert (second["part"], second["mean"], second["deviation"]) == ("q", GOOD, None)


def test_periods_follow_the_plants_clocks_over_both_changes(store):
    shop = Shop(store)
    for lot, midnight, hours in (
        ("spring", "2026-03-29T00:00+01:00", 23),
        ("autumn", "2026-10-25T00:00+02:00", 25),
    ):
        times = (
            datetime.fromisoformat(midnight) + timedelta(minutes=30 * n) for n in range(2 * hours)
        )
        shop.send([NAMES | {"value": GOOD, "lot": lot, "time": t.isoformat()} for t in times])

    def counts(per, lot, **more):
        return [item["readings"] for item in rolled(store, per, lot=lot, **more)]

    assert (counts(Per.DAY, "spring"), counts(Per.DAY, "autumn")) == ([46], [50])
    assert (counts(Per.HOUR, "spring"), counts(Per.HOUR, "autumn")) == ([2] * 23, [2] * 25)
    assert counts(Per.SHIFT, "spring") == [10, 16, 16, 4]
    assert counts(Per.SHIFT, "autumn") == [14, 16, 16, 4]
    twice = rolled(store, Per.HOUR, lot="autumn")[2:4]
    assert [item["start"][11:] for item in twice] == ["02:00:00+02:00", "02:00:00+01:00"]
    assert counts(Per.HOUR, "spring", zone="Asia/Kolkata") == [1, *[2] * 22, 1]
    days_only = rolled(store, Per.SHIFT, lot="spring", rules=[ShiftRule("day", time(8), time(16))])
    assert [(i["shift"], i["readings"]) for i in days_only] == [(None, 14), ("day", 16), (None, 16)]
