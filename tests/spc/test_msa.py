import json
import math

import numpy as np
import pytest
from pytest import approx

import pitchline
from pitchline import DataError

PARTS, PEOPLE = list("11112222"), list("AABBAABB")


def crossed(readings, **settings):
    parts, people, trials = np.indices(np.shape(readings)).reshape(3, -1) + 1
    return pitchline.gauge_rr(np.ravel(readings), parts, people, trials, **settings)


def simulated(scatter, people=3):
    noise = np.random.default_rng(1).normal(0, scatter, (10, people, 3))
    return np.linspace(8.87, 8.99, 10)[:, None, None] + noise


def test_a_large_interaction_is_kept():
    # Cell means 2, 4, 16, 12: mean squares 242 (part), 2 (appraiser), 18 and 2 (error).
    study = pitchline.gauge_rr([1, 3, 3, 5, 15, 17, 11, 13], PARTS, PEOPLE)
    assert not study.pooled
    assert vars(study.variance) == approx(
        {"repeatability": 2, "appraiser": 0, "interaction": 8, "part": 56}
    )
    assert (study.percent_grr, study.ndc) == (approx(100 * math.sqrt(10 / 66)), 3)


@pytest.mark.parametrize(
    ("keep", "expected"), [(False, (1.6, 1.6, 0, 49.6)), (True, (2, 2, 0, 50))]
)
def test_an_absent_interaction_is_pooled_unless_kept(keep, expected):
    # Mean squares 200, 8, 0 and 2; pooled, 8 / 5.
    values = np.array([1, 3, 3, 5, 11, 13, 13, 15]) + 1e6
    study = pitchline.gauge_rr(values, PARTS, PEOPLE, keep_interaction=keep)
    assert tuple(vars(study.variance).values()) == approx(expected)


def test_average_and_range_uses_the_constants_of_the_form():
    study = pitchline.gauge_rr([1, 3, 3, 5, 11, 13, 13, 15], PARTS, PEOPLE, method="average-range")
    ev = 2 * 0.8862
    expected = (ev**2, (2 * 0.7071) ** 2 - ev**2 / 4, 0, (10 * 0.7071) ** 2)
    assert tuple(vars(study.variance).values()) == approx(expected)


@pytest.mark.parametrize("method", ["anova", "average-range"])
@pytest.mark.parametrize(
    ("readings", "rating"),
    [
        (simulated(0.001), "acceptable"),
        (simulated(0.004), "marginal"),
        (simulated(0.02), "unacceptable"),
        (simulated(0.001, people=1), "inconclusive"),
        (simulated(0.02, people=1), "unacceptable"),
        (simulated(0), "inconclusive"),
        (simulated(0.0002).round(2), "inconclusive"),
        (np.full((10, 3, 3), 8.93), "inconclusive"),
    ],
)
def test_only_a_study_that_could_fail_passes_a_gauge(readings, rating, method):
    study = crossed(readings, tolerance=0.132, method=method)
    assert study.verdict.rating == rating
    assert "nan" not in json.dumps(study.as_dict(), allow_nan=False)


def test_one_stray_step_does_not_make_a_coarse_gauge_acceptable():
    readings = simulated(0).round(2)
    readings[0, 0, 0] += 0.01
    assert "too coarse" in crossed(readings, tolerance=0.132).verdict.text


def test_missing_cells_are_named():
    readings = simulated(0.001)
    readings[3, 1, 2] = readings[9, 0] = np.nan
    with pytest.raises(DataError) as refusal:
        crossed(readings)
    assert str(refusal.value).endswith(
        "part 4, appraiser 2, trial 3 is missing; part 10, appraiser 1, trials 1, 2, 3 are missing"
    )


def test_a_trial_given_twice_is_refused():
    with pytest.raises(DataError, match="part 2, appraiser B, trial 1 is given twice"):
        pitchline.gauge_rr(range(8), PARTS, PEOPLE, [1, 2, 1, 2, 1, 2, 1, 1])


def test_type_1_and_bias_follow_their_formulas():
    study = pitchline.type1_study([9, 10, 11], reference=9, tolerance=60)
    assert (study.cg, study.cgk, study.t) == approx((2, 5 / 3, math.sqrt(3)))
    assert study.interval == approx((1 - 4.3027 / 3**0.5, 1 + 4.3027 / 3**0.5), abs=1e-4)
    assert study.verdict.rating == "inconclusive"


@pytest.mark.parametrize("make", [pitchline.type1_study, pitchline.bias_study])
@pytest.mark.parametrize(
    ("values", "rating"),
    [
        ([8.929, 8.93, 8.931] * 10, "acceptable"),
        ([8.949, 8.95, 8.951] * 10, "unacceptable"),
        ([8.93] * 30, "inconclusive"),
        ([8.93] * 49 + [8.94], "inconclusive"),
    ],
)
def test_a_master_read_by_a_coarse_gauge_proves_nothing(make, values, rating):
    assert make(values, reference=8.93, tolerance=0.132).verdict.rating == rating


def test_linearity_is_the_regression_of_bias_on_reference():
    # Biases −1, 1 | 0, 2 | 1, 3: Sxx = 16, residual 6, total 10.
    study = pitchline.linearity_study([1, 3, 4, 6, 7, 9], [2, 2, 4, 4, 6, 6])
    found = (study.slope, study.intercept, study.s, study.r_squared, study.t_slope)
    assert found == approx((0.5, -1, 1.5**0.5, 0.4, 2 / 1.5**0.5))


@pytest.mark.parametrize(
    ("biases", "scatter", "rating"),
    [
        ([0, 0, 0], 0.01, "acceptable"),
        ([0.1, -0.2, 0.1], 0.01, "unacceptable"),
        ([0.1, 0.1, 0.1], 0.01, "unacceptable"),
        ([0, 0, 0], 0, "inconclusive"),
    ],
)
def test_a_level_line_is_not_enough_for_linearity(biases, scatter, rating):
    references = np.repeat([2.1, 4.1, 6.1], 9)
    values = references + np.repeat(biases, 9) + np.tile([-scatter, 0, scatter], 9)
    assert pitchline.linearity_study(values, references).verdict.rating == rating


def test_misses_are_of_bad_parts_and_false_alarms_of_good_ones():
    decisions, truth = [1, 1, 1, 0, 0, 1], [1, 1, 1, 1, 0, 0]
    study = pitchline.attribute_agreement(decisions, range(6), ["A"] * 6, references=truth)
    one = study.appraisers["A"]
    assert (one.miss_rate, one.false_alarm_rate, one.kappa) == approx((50, 25, 0.25))


@pytest.mark.parametrize(("bad", "rating"), [(10, "acceptable"), (0, "inconclusive")])
def test_perfect_agreement_counts_only_with_bad_parts_among_them(bad, rating):
    parts, people, _ = np.indices((30, 2, 2)).reshape(3, -1)
    study = pitchline.attribute_agreement(parts >= bad, parts, people, references=parts >= bad)
    assert study.verdict.rating == rating
    assert study.pairs[0].kappa == (1 if bad else None)


def test_a_result_has_its_figure_and_its_pdf():
    study = pitchline.gauge_rr([5] * 8, PARTS, [r"$\x$"] * 8)
    assert len(study.figure().axes) == 6
    assert study.pdf().startswith(b"%PDF")
