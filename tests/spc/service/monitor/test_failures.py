from datetime import UTC, datetime, timedelta

import pytest

from db.alarms import alarms_after
from db.feature_states import all_states
from db.marks import read_mark
from spc.service.alarms import containment
from spc.service.monitor import worker
from spc.service.monitor.worker import Allowance, run_round
from tests.rig.shop import BAD, GOOD, Shop

KIND = "out_of_tolerance"
TWO_EPISODES = [GOOD, BAD, BAD, *[GOOD] * 4, BAD, *[GOOD] * 5, BAD]


def held(shop, alarm):
    with shop.store.reading() as connection:
        return containment(connection, alarm["seq"])


@pytest.mark.parametrize("batch", [1, 4, 100])
def test_five_passes_end_an_episode_however_the_readings_are_batched(shop, batch):
    for start in range(0, len(TWO_EPISODES), batch):
        shop.gauge(TWO_EPISODES[start : start + batch])
        alarms = shop.alarms(KIND)
    assert [(alarm["reading"], alarm["open"]) for alarm in alarms] == [("r1", False), ("r13", True)]


def test_another_machine_neither_ends_nor_joins_an_episode(shop):
    shop.gauge([BAD], machine="a")
    shop.gauge([GOOD] * 6 + [BAD], machine="b")
    assert [(a["machine"], a["open"]) for a in shop.alarms(KIND)] == [("a", True), ("b", True)]


def test_a_failure_at_the_start_of_a_long_backlog_is_seen(shop, monkeypatch):
    monkeypatch.setattr(worker, "ROUND", 1500)
    shop.gauge([BAD] + [GOOD] * 2100 + [BAD])
    assert [alarm["reading"] for alarm in shop.alarms(KIND)] == ["r0", "r2101"]


def test_two_workers_on_the_same_records_raise_one_alarm(store, monkeypatch):
    shop = Shop(store)
    shop.gauge([BAD] + [GOOD] * 5)
    follow = worker.follow_failures

    def overtaken(*arguments):
        monkeypatch.setattr(worker, "follow_failures", follow)
        follow(*arguments)
        run_round(store)

    monkeypatch.setattr(worker, "follow_failures", overtaken)
    run_round(store)
    assert len(shop.alarms()) == 1


def test_a_failure_does_not_wait_for_the_studies_of_a_long_round(shop, monkeypatch):
    monkeypatch.setattr(worker, "_FAILURE_SECONDS", 0)
    shop.gauge([GOOD])
    shop.gauge([GOOD], part="q")
    listed = []

    def go_on():
        with shop.store.reading() as connection:
            listed.append(len(alarms_after(connection, 0, 10)))
        shop.gauge([BAD], part="late")
        return True

    run_round(shop.store, go_on)
    assert listed == [0, 1]


def test_what_the_monitor_counts_as_done_has_had_its_failure_alarm(shop, monkeypatch):
    shop.gauge([GOOD])
    look = worker.raise_failures

    def overtaken(store):
        monkeypatch.setattr(worker, "raise_failures", look)
        look(store)
        shop.gauge([BAD])

    monkeypatch.setattr(worker, "raise_failures", overtaken)
    for _ in range(2):
        run_round(shop.store)
        with shop.store.reading() as connection:
            failure_is_done = read_mark(connection, worker.MARK) >= 2
            assert failure_is_done == bool(alarms_after(connection, 0, 10))
    assert failure_is_done


def test_a_round_that_is_called_off_loses_nothing(shop):
    shop.gauge([BAD])
    assert not run_round(shop.store, go_on=lambda: False)
    assert len(shop.alarms()) == 1


def test_a_study_that_fails_stops_neither_its_failures_nor_other_features(shop, monkeypatch):
    review = worker.review
    monkeypatch.setattr(worker, "review", lambda *a: 1 / 0 if a[2].part == "p" else review(*a))
    shop.gauge([BAD])
    shop.gauge([GOOD, BAD], part="q")
    assert [alarm["part"] for alarm in shop.alarms()] == ["p", "q"]
    with shop.store.reading() as connection:
        (state,) = all_states(connection).values()
    assert (state.result, state.sparkline) == ("fail", (GOOD, BAD))


def test_imports_raise_nothing_and_a_quiet_alarm_hides_no_live_failure(shop):
    shop.gauge([BAD], imported=True)
    assert shop.alarms() == []
    shop.gauge([BAD, BAD], time=(datetime.now(UTC) - timedelta(hours=5)).isoformat())
    assert [alarm["quiet"] for alarm in shop.alarms()] == [True]
    shop.gauge([BAD])
    assert [(a["quiet"], a["open"]) for a in shop.alarms()] == [(True, False), (False, True)]


def test_containment_runs_from_the_last_good_check_and_follows_voids(store):
    shop = Shop(store)
    ids = {}
    for serial, value in enumerate([GOOD, GOOD, BAD, GOOD, BAD, GOOD, GOOD]):
        (ids[serial],) = shop.gauge([value], serial=f"s{serial}", lot=f"L{serial}", machine="a")
        shop.gauge([GOOD], serial=f"other{serial}", lot="other", machine="b")
    (alarm,) = shop.alarms()
    found = held(shop, alarm)
    assert (found["last_good"]["serial"], found["next_good"]["serial"]) == ("s1", "s5")
    assert found["serials"] == ["s2", "s3", "s4"]
    assert found["lots"] == ["L1", "L2", "L3", "L4", "L5"]

    shop.event("void", reading=ids[2])
    assert shop.alarms()[0]["open"]
    assert held(shop, alarm)["serials"] == ["s4"]

    shop.event("void", reading=ids[4])
    assert [(a["open"], a["withdrawn"]) for a in shop.alarms()] == [(False, True)]
    assert held(shop, alarm)["lots"] == []


def test_a_pass_on_the_failed_piece_or_by_another_gauge_is_no_good_check(shop):
    shop.gauge([GOOD], serial="s0")
    shop.gauge([True], serial="s1")
    shop.gauge([GOOD, BAD], serial="s2")
    assert held(shop, shop.alarms()[0])["serials"] == ["s1", "s2"]


def test_steady_work_is_held_to_a_tenth_of_the_clock_and_a_lone_job_waits_for_nothing():
    allowance, clock = Allowance(0, 0, 0), 0
    assert allowance.rest(0, 0, 0) == 0
    for job in range(1, 1001):
        clock += 0.1
        rest = allowance.rest(clock, 0.1 * job, 0.1 * job)
        assert rest == 0 or job > 1
        clock += rest
    assert 100 / clock == pytest.approx(0.1, rel=0.01)


@pytest.mark.parametrize(("by_others", "rest"), [(0, 0), (60, 2.7)])
def test_the_monitor_saves_up_no_burst_while_the_intake_is_hard_at_work(by_others, rest):
    allowance = Allowance(0, 0, 0)
    assert allowance.rest(60, 0, by_others) == 0
    assert allowance.rest(60.3, 0.3, by_others + 0.3) == pytest.approx(rest)
