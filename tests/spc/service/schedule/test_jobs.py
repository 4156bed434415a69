import json
from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest

from db.alarms import alarms_after
from db.leases import Lease
from db.plans import load_plans
from db.quarantine import waiting
from db.stations import State, Status, record_status
from db.summaries import latest_summaries
from pitchline.background import jobs
from pitchline.settings import Settings
from spc.service.entries import Message, entries_of
from spc.service.intake import Intake
from spc.service.schedule.jobs import after_each_shift, daily, every
from spc.service.schedule.scheduler import Runner
from spc.service.shifts import Shifts
from standards.plan import FeaturePlan
from tests.rig.service import EXAMPLE

BERLIN = ZoneInfo("Europe/Berlin")
DAYS = [{"name": "day", "start": "06:00", "end": "14:00", "days": ["mon", "fri"]}]
sqlite_only = pytest.mark.parametrize("database", ["sqlite"], indirect=True)


class Plant:
    """Two workers on one database and one made-up clock."""

    def __init__(self, store, start, work=None, **settings):
        self.store, self.now = store, datetime.fromisoformat(start)
        work = work or jobs(Settings(timezone="Europe/Berlin", **settings), store)
        self.runners = [Runner(store, job, lambda: self.now) for job in work * 2]

    def wait(self, minutes, times=1):
        for _ in range(times):
            self.now += timedelta(minutes=minutes)
            for runner in self.runners:
                runner.wake()

    def gauge(self, **fields):
        reading = EXAMPLE | {"id": f"{self.now}{fields}", "time": self.now.isoformat()} | fields
        message = Message(json.dumps(reading).encode(), self.now, "lathe-1")
        [verdict] = Intake(self.store, BERLIN, "1").take(entries_of(message))
        assert verdict["result"] != "rejected"

    def plan(self, minutes):
        plan = FeaturePlan(part="stud-40", thread="M10x1.5-6g", check_every_minutes=minutes)
        with self.store.writing() as connection:
            load_plans(connection, [plan], author="op-17", reason="test")

    def report(self, state):
        with self.store.writing() as connection:
            record_status(connection, "lathe-1", Status(state), self.now)

    def alarms(self, kind):
        """Whether each is open."""
        with self.store.reading() as connection:
            return [a["open"] for a in alarms_after(connection, 0, 99) if a["kind"] == kind]


@sqlite_only
@pytest.mark.parametrize("start", ["2026-03-28T11:00Z", "2026-10-24T11:00Z"])
def test_over_a_clock_change_each_turn_comes_once(store, start):
    shifts, days, hours = [], [], []
    work = [
        after_each_shift("shift", Shifts(BERLIN), shifts.append),
        daily("day", time(2, 30), BERLIN, days.append),
        every("hour", timedelta(hours=1), hours.append),
    ]
    Plant(store, start, work).wait(30, times=40)
    assert [shift.name for shift in shifts] == ["early", "late", "night"]
    assert [f"{day:%H:%M}" for day in days] == ["01:00" if "-03-" in start else "00:30"]
    assert len(hours) == 20


def test_a_failed_turn_is_tried_again_and_a_dead_workers_lease_runs_out(store, caplog):
    tries = []

    def work(shift):
        tries.append(shift.name)
        if len(tries) <= 2:
            raise OSError("disk full")

    plant = Plant(store, "2026-03-02T12:00Z", [after_each_shift("pdf", Shifts(BERLIN), work)])
    with store.writing() as connection:
        Lease("job:pdf", timedelta(minutes=70)).take(connection, plant.now)
    plant.wait(65)
    assert tries == []
    plant.wait(10, times=3)
    assert tries == ["early"] * 3
    assert "The job pdf failed: disk full" in caplog.text


def test_shifts_missed_in_downtime_are_each_summarised_once(store, database, cli):
    plant = Plant(store, "2026-10-24T19:59Z", silence_minutes=0)
    plant.gauge()
    plant.wait(1)
    plant.gauge()
    plant.gauge(over_wires=10.4)
    plant.wait(18 * 60)
    plant.wait(1)
    with store.reading() as connection:
        summaries = latest_summaries(connection, 9)
    counts = [(each["shift"], each["pass"], each["fail"]) for each in summaries]
    assert counts == [("late", 1, 0), ("night", 1, 1), ("early", 0, 0)]
    assert (summaries[1]["start"], summaries[1]["end"]) == (
        "2026-10-24T20:00:00Z",
        "2026-10-25T05:00:00Z",
    )
    shown = cli("shifts", "--db", database, "--last", "2").out
    assert "stud-40 / thread: readings 2, pass 1, fail 1" in shown
    assert "late" not in shown


def test_silence_is_one_alarm_that_ends_with_the_next_reading(store):
    plant = Plant(store, "2026-03-02T08:00Z")
    plant.gauge()
    plant.wait(119)
    assert plant.alarms("station_silent") == []
    plant.report(State.ONLINE)
    plant.wait(121)
    plant.report(State.OFFLINE)
    plant.wait(5)
    plant.report(State.ONLINE)
    plant.wait(130, times=2)
    assert plant.alarms("station_silent") == [True]
    plant.gauge()
    plant.wait(1)
    plant.wait(120)
    assert plant.alarms("station_silent") == [False, True]


@sqlite_only
def test_a_collector_stopped_in_good_order_is_not_silent_and_starts_afresh(store):
    plant = Plant(store, "2026-03-02T08:00Z")
    plant.gauge()
    plant.report(State.STOPPED)
    plant.wait(600)
    plant.report(State.ONLINE)
    plant.wait(119)
    assert plant.alarms("station_silent") == []
    plant.wait(2)
    assert plant.alarms("station_silent") == [True]


def test_a_check_is_overdue_by_shift_time_until_it_is_made_or_the_run_is_over(store):
    plant = Plant(store, "2026-03-06T13:40+01:00", shift=DAYS)  # a Friday
    plant.plan(30)
    plant.gauge()
    plant.wait(64 * 60 + 29)  # Monday, 06:09
    assert plant.alarms("check_overdue") == plant.alarms("station_silent") == []
    plant.wait(2, times=3)
    assert plant.alarms("check_overdue") == [True]
    plant.gauge(time="2031-01-01T00:00Z")  # a wrong clock neither hides it nor excuses the next
    plant.wait(29)
    assert plant.alarms("check_overdue") == [False]
    plant.wait(2)
    assert plant.alarms("check_overdue") == [False, True]
    plant.wait(7 * 24 * 60, times=3)
    assert plant.alarms("check_overdue") == [False, False]


@pytest.mark.parametrize(("machine", "alarms"), [("m1", []), ("m2", [True])])
def test_a_feature_whose_machine_has_changed_over_is_not_overdue(store, machine, alarms):
    plant = Plant(store, "2026-03-02T08:00Z")
    plant.plan(30)
    plant.wait(60)
    plant.gauge(machine="m1")
    plant.wait(10)
    plant.gauge(part="stud-50", machine=machine)
    plant.wait(60)
    assert plant.alarms("check_overdue") == alarms


@sqlite_only
def test_the_service_takes_a_resent_reading_off_the_quarantine_list(store):
    plant = Plant(store, "2026-03-02T06:00:00+01:00")
    Intake(store, BERLIN, "1").take(entries_of(Message(b'{"id": "a1"}', plant.now, "lathe-1")))
    plant.gauge(id="a1")
    with store.reading() as connection:
        assert waiting(connection)
    plant.wait(1)
    with store.reading() as connection:
        assert not waiting(connection)
