from itertools import islice

import numpy as np
import pytest

from daq.simulator.processes import FITTING, HOLE, LATHE, STUD
from tests.rig.shop import GOOD

SIGMA = 0.005


def noise(count, sigma=SIGMA):
    return np.random.default_rng(4).normal(0, sigma, count)


def feed(shop, values, batch):
    for start in range(0, len(values), batch):
        shop.gauge(values[start : start + batch])
        shop.alarms()


def story(shop, kind):
    return [(int(alarm["reading"][1:]), alarm["open"]) for alarm in shop.alarms(kind)]


@pytest.mark.parametrize("batch", [3, 200])
def test_two_shifts_are_two_rule_alarms(shop, batch):
    values = GOOD + noise(90)
    values[40:52] += 7 * SIGMA
    values[85:] -= 7 * SIGMA
    feed(shop, values, batch)
    assert story(shop, "rule_broken") == [(40, False), (85, True)]


def test_a_shift_that_outlasts_the_window_stays_one_alarm(shop):
    values = GOOD + noise(400)
    values[40:] += 5 * SIGMA
    feed(shop, values, 20)
    assert [is_open for _, is_open in story(shop, "rule_broken")] == [True]


def test_voiding_a_stray_reading_ends_its_alarm(shop):
    *_, stray = shop.gauge([*(GOOD + noise(40)), GOOD + 10 * SIGMA])
    assert story(shop, "rule_broken") == [(40, True)]
    shop.event("void", reading=stray)
    assert story(shop, "rule_broken") == [(40, False)]


@pytest.mark.parametrize("batch", [4, 200])
def test_each_worn_tool_is_one_alarm_with_a_quarter_of_its_life_left(shop, batch):
    # From 8.880 at 0.0016 a part, trend + 3σ meets 8.994 at part 65.6; three quarters is 49.
    shop.plan(wears=True)
    feed(shop, 8.88 + 0.0016 * (np.arange(120) % 60) + noise(120, 0.003), batch)
    (first, first_open), (second, second_open) = story(shop, "tool_worn")
    assert (first, second - 60) == pytest.approx((49, 49), abs=3)
    assert (first_open, second_open) == (False, True)
    shop.event("tool_change")
    assert [alarm["open"] for alarm in shop.alarms("tool_worn")] == [False, False]


def test_the_plan_can_ask_for_a_warning_so_many_parts_ahead(shop):
    shop.plan(wears=True, parts_per_reading=10, alarm_parts_left=300)
    shop.gauge(8.88 + 0.0016 * np.arange(45) + noise(45, 0.003))
    assert story(shop, "tool_worn") == [(pytest.approx(36, abs=3), True)]


def test_an_imported_history_raises_nothing_even_when_a_live_reading_follows(shop):
    values = GOOD + noise(80)
    values[40:60] += 7 * SIGMA
    shop.gauge(values, imported=True)
    shop.gauge([GOOD])
    assert shop.alarms() == []


@pytest.mark.parametrize("batch", [10, 300])
def test_failures_rise_at_the_fifth_in_a_row_after_eighty_good_pieces(shop, batch):
    # Five failures all among the last 20 of 85: (20/85)^5 = 0.0007. Four give 0.0032.
    feed(shop, [True] * 80 + [False] * 6 + [True] * 40, batch)
    assert story(shop, "failures_rising") == [(84, False)]


def test_a_steady_failure_rate_is_not_rising(shop):
    shop.gauge([number % 6 > 0 for number in range(300)])
    assert story(shop, "failures_rising") == []


def test_low_capability_is_one_alarm_until_cpk_recovers(shop):
    feed(shop, GOOD + noise(90, 0.025), 15)  # Cpk 0.88
    assert [is_open for _, is_open in story(shop, "capability_low")] == [True]
    shop.gauge(GOOD + noise(200))
    assert [is_open for _, is_open in story(shop, "capability_low")] == [False]


def play(shop, process, count):
    shop.plan(process.plan)
    names = {"part": process.plan.part, "feature": process.plan.feature}
    for number, sample in enumerate(islice(process.samples(), count)):
        if sample.new_tool:
            shop.event("tool_change", **names)
        shop.send([{"id": f"n{number}", **names, **process.setup, **sample.fields}])
        if process is LATHE and number % 6 == 0:
            shop.alarms()
    return shop.alarms()


def test_in_the_demo_the_wear_alarm_comes_well_before_the_first_bad_part(shop):
    alarms = play(shop, LATHE, LATHE.history + 60)
    worn = [int(a["reading"][1:]) for a in alarms if a["kind"] == "tool_worn"]
    bad = [int(a["reading"][1:]) for a in alarms if a["kind"] == "out_of_tolerance"]
    assert len(worn) == 3
    assert worn[-1] < LATHE.history
    assert (bad[0] - worn[-1]) * LATHE.plan.parts_per_reading > 100
    assert "rule_broken" not in [alarm["kind"] for alarm in alarms]


@pytest.mark.parametrize("process", [STUD, FITTING, HOLE], ids=lambda process: process.station)
def test_in_the_demo_the_stable_features_stay_quiet(shop, process):
    assert play(shop, process, process.history + 200) == []


@pytest.mark.parametrize("keys", [{"subgroup_size": 3}, {"subgroup_by": "field"}], ids=str)
def test_a_shifted_subgroup_alarms_once_it_is_complete(shop, keys):
    shop.plan(**keys)
    for number, values in enumerate((GOOD + noise(93)).reshape(31, 3)):
        shop.gauge(values + 6 * SIGMA * (number == 30), subgroup=f"g{number}")
    shop.alarms()
    shop.gauge([GOOD], subgroup="next")
    assert story(shop, "rule_broken") == [(92, True)]
