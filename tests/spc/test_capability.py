import json

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from spc.capability import capability
from spc.errors import DataError
from spc.normality import normality_p


def warns(study, words):
    return any(words in warning for warning in study.warnings)


def test_one_limit_gives_only_the_one_sided_indices():
    study = capability([9, 10, 11], upper=16)
    assert (study.ppk, study.cpk) == approx((2.0, 2.256))
    assert (study.cp, study.pp, study.cpm) == (None, None, None)
    assert warns(study, "only one limit")
    assert warns(study, "small")


@pytest.mark.parametrize("value", [5, 5.1])
def test_constant_values_have_no_indices_and_say_why(value):
    study = capability([value] * 6, 4, 6)
    assert (study.cpk, study.ppk) == (None, None)
    assert warns(study, "do not vary")
    assert json.loads(json.dumps(study.as_dict(), allow_nan=False))["cpk"] is None


def test_limits_three_sigma_out_give_2700_ppm():
    study = capability([9, 10, None, 11], 7, 13)
    assert (study.count, study.pp, study.ppm_overall) == approx((3, 1, 2700), rel=1e-3)


def test_a_mean_outside_the_tolerance_gives_a_negative_index():
    study = capability([9, 10, 11], 0, 7)
    assert study.intervals["ppk"][0] < study.ppk == approx(-1)


def test_a_stable_normal_process_gets_no_warning():
    study = capability(np.random.default_rng(1).normal(0, 1, 500), -4, 4)
    assert study.warnings == ()
    assert study.percentile_ppk is None


def test_the_overall_intervals_hold_the_truth_as_often_as_they_say():
    studies = [capability(row, -3, 6) for row in np.random.default_rng(1).normal(size=(400, 50))]
    for index, truth in (("pp", 1.5), ("ppk", 1.0)):
        low, high = np.transpose([study.intervals[index] for study in studies])
        assert np.mean((low <= truth) & (truth <= high)) == approx(0.95, abs=0.03)


def test_a_wearing_process_is_called_unstable():
    values = np.linspace(-2, 2, 200) + np.random.default_rng(1).normal(0, 0.5, 200)
    assert warns(capability(values, -4, 4), "unstable")


@pytest.mark.parametrize("count", [1500, 100_000])
@pytest.mark.parametrize("sign", [1, -1])
def test_skewed_values_get_percentile_indices(count, sign):
    process = stats.gamma(4)
    values = sign * process.rvs(count, random_state=np.random.default_rng(2))
    study = capability(values, *sorted([-10 * sign, 15 * sign]))
    median, high = process.ppf([0.5, 0.99865])
    assert warns(study, "not normal")
    assert study.percentile_ppk == approx((15 - median) / (high - median), rel=0.12)
    assert study.percentile_ppk < 0.8 * study.ppk


@pytest.mark.parametrize("step", [None, 1.0])
def test_the_normality_check_fails_one_normal_sample_in_twenty_or_fewer(step):
    samples = np.random.default_rng(4).normal(size=(1000, 60))
    p = np.array([normality_p(row.round() if step else row, step) for row in samples])
    assert np.mean(p < 0.05) <= 0.065
    assert step or np.mean(p < 0.5) == approx(0.5, abs=0.05)


def test_a_coarse_gauge_does_not_flatter_the_process():
    study = capability([10.00] * 9 + [10.01] + [10.00] * 10, 9.97, 10.03)
    assert study.cp == approx(2)
    assert warns(study, "too coarse")


@pytest.mark.parametrize(
    ("values", "settings", "cause"),
    [
        ([1, 2], {}, "needs a lower limit"),
        ([1, None], {"upper": 3}, "at least two values"),
        ([1, 2], {"lower": 3, "upper": 0}, "must be below"),
        ([1, 2], {"upper": np.nan}, "upper must be a finite"),
        ([1, 2], {"upper": 3, "confidence": 95}, "between 0 and 1"),
    ],
)
def test_bad_input_is_refused_with_its_cause(values, settings, cause):
    with pytest.raises(DataError, match=cause):
        capability(values, **settings)
