import numpy as np
import pytest
from pytest import approx

from pitchline import DataError, capability, control_chart, percent_of_tolerance, wear_trend

TOOTH = np.linspace(0.2, 0.8, 100)
SAW = np.tile(TOOTH, 3)


def noisy(seed=1):
    return SAW + np.random.default_rng(seed).normal(0, 0.03, len(SAW))


def beyond(values, starts=()):
    chart = control_chart(values, center=wear_trend(values, starts), sigma=0.03, rules="limits")
    return chart.signals["point"].tolist()


@pytest.mark.parametrize("starts", [(), (100, 200)])
def test_a_sawtooth_signals_no_more_than_chance(starts):
    assert wear_trend(SAW, starts) == approx(SAW)
    assert np.mean([len(beyond(noisy(seed), starts)) for seed in range(20)]) / 300 < 0.005


@pytest.mark.parametrize("size", [0.2, -0.2])
@pytest.mark.parametrize("after", [1, 5, 20])
def test_a_stray_and_a_jump_signal_however_long_ago(size, after):
    stray, jump = noisy()[: 280 + after], noisy()[: 280 + after]
    stray[280] += size
    jump[280:] += size
    assert 280 in beyond(stray)
    assert 280 in beyond(jump)
    assert 280 not in beyond(jump, [280])


def test_cpk_of_a_sawtooth_is_taken_at_the_end_of_the_tools_life():
    values = SAW + np.resize([0.01, -0.01], 300)
    study = capability(values, 0, 1.2, trend=SAW)
    assert study.cpk == approx(0.2 / (3 * 0.02 / 1.128))
    assert (study.about_trend, study.cpm) == (True, None)


def test_percent_of_tolerance_needs_both_limits():
    assert percent_of_tolerance([1.5, 12], [1, 10], [2, 18]).tolist() == [50, 25]
    with pytest.raises(DataError, match="value 1 needs two limits"):
        percent_of_tolerance([1.5, 12], [1, None], [2, 18])
