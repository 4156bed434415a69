import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from spc.chart import KINDS, control_chart
from spc.constants import deviation_moments, range_moments
from spc.errors import DataError


def signals(chart):
    return list(chart.signals.itertuples(index=False, name=None))


@pytest.mark.parametrize(
    ("size", "d2", "d3", "c4"),
    [(2, 1.128, 0.853, 0.7979), (10, 3.078, 0.797, 0.9727), (25, 3.931, 0.708, 0.9896)],
)
def test_constants_match_the_published_tables(size, d2, d3, c4):
    assert range_moments(size) == approx((d2, d3), abs=5e-4)
    assert deviation_moments(size)[0] == approx(c4, abs=5e-5)


def test_individuals_match_the_nist_flow_rate_example():
    chart = control_chart([49.6, 47.6, 49.9, 51.3, 47.8, 51.2, 52.6, 52.4, 53.6, 52.1])
    assert chart.center == approx([50.81] * 10)
    assert chart.lower == approx([45.8159] * 10, abs=5e-5)
    assert chart.upper == approx([55.8041] * 10, abs=5e-5)
    assert chart.spread.center == approx([1.8778] * 10, abs=5e-5)
    assert chart.spread.upper == approx([3.267 * 1.8778] * 10, rel=1e-3)


def test_unequal_subgroups_weigh_by_size_and_get_their_own_limits():
    chart = control_chart([9, 11] + [12] * 8, "xbar-r", subgroups=list("aabbbbbbbb"), sigma=1)
    assert chart.center == approx([11.6, 11.6])
    assert chart.upper - chart.center == approx([2.1213, 1.0607], abs=5e-5)


def test_subgroups_keep_the_order_in_which_they_first_appear():
    assert control_chart([1, 5, 2, 7], subgroups=[9, 1, 9, 1]).values == approx([1.5, 6])


def test_a_subgroup_of_one_has_a_mean_but_no_range():
    chart = control_chart([1, 3, None, None, 8], subgroups=2)
    assert chart.values == approx([2, np.nan, 8], nan_ok=True)
    assert chart.spread.values == approx([2, np.nan, np.nan], nan_ok=True)
    assert chart.sigma == approx(2 / 1.128)


def test_points_after_the_baseline_do_not_move_the_limits():
    chart = control_chart([10, 12, 10, 12, 10, 12, 17], baseline=6)
    assert chart.lower == approx([5.6809] * 7, abs=5e-5)
    assert chart.upper == approx([16.3191] * 7, abs=5e-5)
    assert signals(chart) == [(6, 1)]
    assert chart.warnings == ()


def test_an_excluded_point_is_judged_but_sets_no_limit():
    chart = control_chart([10, 12, 40, 10, 12], exclude=[2])
    assert chart.upper == approx([16.3191] * 5, abs=5e-5)
    assert signals(chart) == [(2, 1)]


def test_limits_are_provisional_until_the_baseline_is_full():
    assert "3 of 25" in control_chart([1, 3, 2], baseline=25).warnings[0]


@pytest.mark.parametrize(
    "values",
    [
        [10, 12, None, 20, 22],
        [10, 12, pd.NA, 20, 22],
        np.array([10, 12, np.nan, 20, 22]),
        np.ma.masked_equal([10, 12, 0, 20, 22], 0),
        pd.Series([10, 12, None, 20, 22], dtype="Int64", index=[5, 4, 3, 2, 1]),
    ],
)
def test_a_gap_is_not_bridged(values):
    chart = control_chart(values)
    assert chart.center == approx([16] * 5)
    assert chart.sigma == approx(1.773, abs=5e-4)
    assert np.isfinite(chart.upper).all()


@pytest.mark.parametrize("values", [[5] * 6, [0.1] * 40, [0.3, 0.1 + 0.2] * 20, [0] * 20])
@pytest.mark.parametrize("kind", ["i-mr", "ewma", "cusum"])
def test_constant_readings_give_a_warning_and_no_signals(values, kind):
    chart = control_chart(values, kind)
    assert signals(chart) == signals(chart.spread) == []
    assert "do not vary" in chart.warnings[0]


def test_only_the_first_rule_applies_to_moving_ranges():
    assert signals(control_chart([0, 1, 3, 6, 10, 15, 21]).spread) == []
    assert signals(control_chart([0, 1, 0, 9], sigma=1).spread) == [(3, 1)]


@pytest.mark.parametrize("baseline", [None, 9])
def test_a_coarse_gauge_gives_a_warning_and_no_alarm(baseline):
    chart = control_chart([10.00] * 9 + [10.01] + [10.00] * 10, baseline=baseline)
    assert "too coarse" in chart.warnings[0]
    assert chart.resolution == approx(0.01)
    assert signals(chart) == signals(chart.spread) == []


@pytest.mark.parametrize("sigma", [0.03, 0.06, 0.12, 0.18, 0.23, 0.25, 0.37])
@pytest.mark.parametrize("mean", [0.0, 0.06, 0.125])
def test_turns_read_to_a_quarter_cause_no_alarm_storm(mean, sigma):
    turns = np.round(np.random.default_rng(1).normal(mean, sigma, 5000) * 4) / 4
    assert control_chart(turns).signals["point"].nunique() < 0.05 * len(turns)


def test_a_coarse_gauge_still_shows_a_jump_and_a_lasting_shift():
    chart = control_chart([10.00] * 9 + [10.01, 10.00, 10.03, 10.00] + [10.01] * 9, baseline=11)
    assert signals(chart) == [(11, 1), (21, 2)]


def test_frozen_limits_judge_coarse_readings_as_the_baseline_did():
    values = [10.00] * 9 + [10.01] + [10.00] * 30
    first = control_chart(values)
    again = control_chart(
        values, center=first.center[0], sigma=first.sigma, resolution=first.resolution
    )
    assert again.as_dict() == first.as_dict()


def test_limits_can_follow_a_trend():
    trend = np.arange(12) * 5.0
    values = trend + np.tile([1, -1], 6)
    trend[:2] = np.nan
    chart = control_chart(values, center=trend)
    assert chart.upper == approx(trend + 3 * 2 / 1.128, nan_ok=True)
    assert signals(chart) == []


def test_memory_charts_hold_their_state_over_a_gap():
    known = {"center": 0, "sigma": 1}
    ewma = control_chart([2, None, 2], "ewma", weight=0.5, **known)
    assert ewma.values == approx([1, np.nan, 1.5], nan_ok=True)
    assert ewma.upper == approx([1.5, 1.5, 3 * np.sqrt(0.25 + 0.0625)])
    cusum = control_chart([-3, None, -3.5, 9], "cusum", **known)
    assert cusum.low_values == approx([-2.5, np.nan, -5.5, 0], nan_ok=True)
    assert signals(cusum) == [(2, 1), (3, 1)]


@pytest.mark.parametrize("weight", [0.001, 0.2, 1])
def test_a_long_ewma_with_gaps_agrees_with_pandas(weight):
    values = np.random.default_rng(1).normal(size=5000)
    values[::7] = np.nan
    means = pd.Series([0, *values]).ewm(alpha=weight, adjust=False, ignore_na=True).mean()
    chart = control_chart(values, "ewma", center=0, sigma=1, weight=weight)
    assert chart.values == approx(np.where(np.isnan(values), np.nan, means[1:]), nan_ok=True)


@pytest.mark.parametrize("form", [list, np.array, pd.Series])
def test_numbered_subgroups_keep_the_order_in_which_they_first_appear(form):
    chart = control_chart([1, 10, 3, 20, 12, 22], subgroups=form([7, 9, 7, 2, 9, 2]))
    assert chart.values.tolist() == [2, 11, 21]


def test_proportion_limits_stay_between_none_and_all():
    chart = control_chart([1, 50], "p", sizes=[2, 100])
    assert (chart.lower, chart.upper) == (approx([0, 0.35]), approx([1, 0.65]))


def test_rare_failures_cause_no_alarm_storm():
    assert (
        signals(control_chart([0] * 30 + [1] + [0] * 10 + [1] * 2, "p", sizes=50, center=0.008))
        == []
    )


def test_the_first_failure_after_a_clean_baseline_signals():
    assert signals(control_chart([0] * 20 + [1], "np", sizes=50, baseline=20)) == [(20, 1)]


@pytest.mark.parametrize(
    ("values", "settings", "cause"),
    [
        ([], {}, "no values"),
        ([None, None], {}, "no values"),
        ([1], {}, "two successive values"),
        ([1, "x"], {}, "must be numbers"),
        ([[1, 2], [3, 4]], {}, "flat list"),
        ([1, np.inf], {}, r"values\[1\] is inf"),
        ([1, 2], {"kind": "pie"}, "no chart of kind 'pie'"),
        ([1, 2], {"rules": "all"}, "rules must be"),
        ([1, 2], {"rules": [9]}, "rules must be"),
        ([1, 2], {"baseline": 0}, "baseline must be"),
        ([1, 2], {"baseline": 2.5}, "baseline must be"),
        ([None, 1, 2], {"baseline": 1}, "baseline holds no values"),
        ([1, 2], {"exclude": [2]}, "past the end"),
        ([1, 2], {"sigma": 0}, "sigma must be more than 0"),
        ([1, 2], {"center": np.nan}, "center must be a finite"),
        ([1, 2], {"center": [1, 2, 3]}, "center has 3 entries"),
        ([1, 2], {"kind": "i-mr", "subgroups": 2}, "takes no subgroups"),
        ([1, 2], {"kind": "xbar-s"}, "needs subgroups"),
        ([1, 2], {"subgroups": ["a"]}, "subgroups has 1 entries"),
        ([1, 2], {"subgroups": ["a", None]}, r"subgroups\[1\] is missing"),
        ([1, 2], {"subgroups": ["a", "b"]}, "a subgroup of two or more"),
        ([1, 2], {"kind": "ewma", "weight": 2}, "at most 1"),
        ([1, 2], {"kind": "cusum", "head_start": 6}, "head_start must be"),
        ([1, 2], {"kind": "p"}, "needs sizes"),
        ([1, 6], {"kind": "p", "sizes": 5}, "point 1 is more than"),
        ([1, 2], {"kind": "u", "sizes": [5, 0]}, "point 1 has no size"),
        ([0.1, 0.2], {"kind": "p", "sizes": 5}, "not a whole number"),
        ([1, 2], {"kind": "c", "sizes": [5, 6]}, "use a u chart"),
    ],
)
def test_bad_input_is_refused_with_its_cause(values, settings, cause):
    with pytest.raises(DataError, match=cause):
        control_chart(values, **settings)


@pytest.mark.filterwarnings("error")
@given(st.lists(st.none() | st.integers(0, 9), max_size=30), st.sampled_from(list(KINDS)))
def test_any_series_gives_strict_json_or_a_clear_refusal(values, kind):
    settings = {"subgroups": 3} if "xbar" in kind else {}
    if "sizes" not in KINDS[kind].refuses:
        settings["sizes"] = 9
    try:
        chart = control_chart(values, kind, **settings)
    except DataError:
        return
    sent = json.loads(json.dumps(chart.as_dict(), allow_nan=False))
    for value, lower, upper in zip(sent["values"], sent["lower"], sent["upper"], strict=True):
        assert value is None or lower <= upper
