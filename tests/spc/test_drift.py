import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from spc.drift import drift
from spc.errors import DataError

RAMP = 8.900 + 0.001 * np.arange(40)
M10 = {"lower": 8.862, "upper": 8.994}


def wear(count, seed=1):
    """A simulated run in a tolerance of 0 to 1, whose trend + 3σ touches 1 at part 340."""
    return 0.2 + 0.002 * np.arange(count) + np.random.default_rng(seed).normal(0, 0.04, count)


def half_worn(random, strays):
    """Up to three simulated worn-out tools, one at half life, and the parts it has left."""
    sigma, first = random.uniform(0.03, 0.06), random.uniform(0.18, 0.30)
    lives = random.integers(150, 601, random.integers(1, 5))
    trend = np.concatenate([np.linspace(first, 1 - 3 * sigma, life, False) for life in lives])
    unmade = lives[-1] // 2
    values = random.normal(trend[:-unmade], sigma)
    stray = random.random(len(values)) < strays
    values += stray * random.choice([-1, 1], len(values)) * random.uniform(5, 15) * sigma
    return values if random.random() < 0.5 else 1 - values, unmade + 1


@pytest.mark.parametrize("strays", [0, 0.02])
def test_the_forecast_is_accurate_and_its_interval_honest(strays):
    random, errors, held = np.random.default_rng(1), [], []
    for _ in range(400):
        values, truth = half_worn(random, strays)
        run = drift(values, 0, 1)
        soonest, latest = run.parts_left_interval or (0, 0)
        errors.append(abs((run.parts_left or 0) / truth - 1))
        held.append(soonest <= truth <= latest)
    print(f"median error {np.median(errors):.1%}, interval holds {np.mean(held):.1%}")
    assert np.median(errors) <= 0.06
    assert 0.85 <= np.mean(held) <= 0.96


STABLE = {
    "normal": lambda random: random.normal(size=random.integers(75, 301)),
    "short": lambda random: random.normal(size=random.integers(5, 20)),
    "coarse": lambda random: random.normal(random.random(), 0.3, 100).round(),
    "heavy tails": lambda random: random.standard_t(4, 100),
    "wandering": lambda random: np.convolve(random.normal(size=320), 0.6 ** np.arange(20), "valid"),
}


@pytest.mark.parametrize("process", STABLE)
def test_a_stable_process_is_rarely_called_drifting(process):
    random = np.random.default_rng(2)
    share = np.mean([drift(STABLE[process](random)).drifting for _ in range(400)])
    print(f"{process}: {share:.2%} called drifting")
    assert share <= 0.02


def test_an_exact_ramp_gives_the_exact_forecast():
    run = drift(RAMP, **M10)
    assert (run.drifting, run.start, run.direction, run.limit) == (True, 0, "up", 8.994)
    assert run.trend == approx(RAMP)
    assert (run.slope, run.parts_left, run.offset) == approx((0.001, 55, -0.039))
    assert run.parts_left_interval == approx((55, 55))


def test_a_falling_trend_heads_for_the_lower_limit():
    run = drift(RAMP[::-1], **M10, target=8.928)
    assert (run.direction, run.limit) == ("down", 8.862)
    assert (run.parts_left, run.offset) == approx((38, 0.028))


def test_no_limit_ahead_gives_no_forecast():
    run = drift(RAMP, lower=8.862)
    assert run.drifting
    assert (run.parts_left, run.parts_left_interval) == (None, None)


def test_a_worn_out_tool_has_no_parts_left():
    run = drift(wear(400), 0, 1)
    assert (run.parts_left, run.parts_left_interval) == (0, (0, 0))


def test_the_offset_never_leads_too_near_the_other_limit():
    run = drift(wear(200), 0.2, 1)
    assert run.trend[-1] + run.offset == approx(0.2 + 3 * run.sigma)


@pytest.mark.parametrize("form", [list, pd.Series, lambda times: [None, *times[1:]]])
def test_parts_between_readings_and_times_scale_the_forecast(form):
    times = [datetime(2026, 3, 2, tzinfo=UTC) + timedelta(minutes=6 * n) for n in range(40)]
    run = drift(RAMP, **M10, times=form(times), parts_per_reading=10)
    assert (run.slope, run.slope_per_hour) == approx((0.0001, 0.01))
    assert (run.parts_left, run.hours_left) == approx((550, 5.5))


@pytest.mark.parametrize("form", [list, pd.Series, lambda times: [pd.NaT, *times[1:-1], pd.NA]])
def test_the_pace_is_right_across_a_change_of_the_clocks(form):
    night, zone = datetime(2026, 3, 29, tzinfo=UTC), ZoneInfo("Europe/Berlin")
    times = [(night + timedelta(minutes=6 * n)).astimezone(zone) for n in range(40)]
    run = drift(RAMP, times=form(times))
    assert run.slope_per_hour == approx(10 * run.slope)


def test_equal_times_give_no_rate_per_hour():
    assert drift(RAMP, times=[datetime(2026, 3, 2)] * 40).slope_per_hour is None


@pytest.mark.parametrize("since", [3, 4, 10, 15, 23, 100])
def test_an_unrecorded_tool_change_is_found_from_its_third_reading(since):
    values = np.concatenate([*(wear(300, seed) for seed in range(6)), wear(since, 9)])
    run = drift(values, 0, 1)
    assert (run.start, len(run.trend)) == (1800, since)


def test_a_recorded_change_starts_the_run_though_the_data_do_not_show_it():
    assert drift(wear(200), tool_changes=[120, 50]).start == 120


def test_an_unrecorded_change_after_a_recorded_one_is_found():
    assert drift(np.concatenate([wear(300), wear(80)]), tool_changes=[50]).start == 300


def test_a_new_tool_that_is_not_gauged_yet_has_no_forecast():
    run = drift(wear(200), 0, 1, tool_changes=[200])
    assert (run.drifting, run.start, len(run.trend)) == (False, 200, 0)


def test_a_shift_is_a_new_run_and_not_a_drift():
    values = np.random.default_rng(1).normal(np.repeat([0, 4], 100))
    run = drift(values)
    assert (run.drifting, run.start) == (False, 100)


@pytest.mark.parametrize("points", [(0,), (80,), (169,), (168, 169)])
@pytest.mark.parametrize("error", [-0.4, 90])
def test_stray_readings_leave_the_forecast_alone(points, error):
    values = wear(170)
    clean = drift(values, 0, 1)
    values[list(points)] += error
    run = drift(values, 0, 1)
    assert (run.start, run.strays) == (0, points)
    assert run.parts_left == approx(clean.parts_left, rel=0.02)


def test_missing_readings_still_count_as_parts():
    values = RAMP.copy()
    values[[0, 3, *range(10, 25), 39]] = np.nan
    run = drift(values, **M10)
    assert run.trend == approx(RAMP)
    assert run.parts_left == approx(55)


def test_the_stairs_of_a_coarse_gauge_are_one_run():
    run = drift(np.floor(np.arange(400) / 80) / 4, -1, 2)
    assert (run.drifting, run.start) == (True, 0)
    assert run.slope == approx(0.25 / 80, rel=0.05)


@pytest.mark.parametrize(
    "values",
    [[5], [1, 2, 3, 4], [0] * 50, [8.931] * 50, [10.0] * 19 + [10.01], [0.3, 0.1 + 0.2] * 9],
)
def test_short_or_flat_series_are_not_drifting(values):
    run = drift(values, -20, 20)
    assert (run.drifting, run.parts_left, run.offset) == (False, None, None)


@pytest.mark.filterwarnings("error")
@given(st.lists(st.none() | st.integers(0, 3) | st.floats(-1e9, 1e9), max_size=40), st.booleans())
def test_any_series_gives_a_trend_for_each_point_of_its_run(values, rising):
    values = [*sorted(filter(None, values)), 1.0] if rising else [*values, 1.0]
    run = drift(values, -10, 10)
    sent = json.loads(json.dumps(run.as_dict(), allow_nan=False))
    assert len(sent["trend"]) == len(values) - run.start
    assert None not in sent["trend"]
    if run.drifting:
        assert 0 <= run.parts_left_interval[0] <= run.parts_left <= run.parts_left_interval[1]


@pytest.mark.parametrize(
    ("values", "settings", "cause"),
    [
        ([], {}, "no values"),
        ([1, 2], {"lower": 2, "upper": 2}, "must be below"),
        ([1, 2], {"parts_per_reading": 0}, "more than 0"),
        ([1, 2], {"tool_changes": [-1]}, "points of the series"),
        ([1, 2], {"times": [datetime(2026, 3, 2)]}, "times has 1 entries"),
        ([1, 2], {"times": [0, 60]}, "not plain numbers"),
        ([1, 2], {"times": ["2026-03-02T06:00", "2026-03-02T07:00Z"]}, "all with a zone"),
    ],
)
def test_bad_input_is_refused_with_its_cause(values, settings, cause):
    with pytest.raises(DataError, match=cause):
        drift(values, **settings)
