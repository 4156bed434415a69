"""Published cases and run lengths. The reference's indices count from 1."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from spc.capability import capability
from spc.chart import control_chart
from spc.rules import Zones, choose_rules, find_breaches


@pytest.fixture
def case(reference):
    def load(name):
        found = json.loads((reference / "spc" / "expected.json").read_text())[name]
        figures = {
            key: approx(figure["value"], abs=figure.get("abs_tol", 1e-8))
            for key, figure in found["figures"].items()
        }
        return pd.read_csv(reference / "spc" / found["file"]), figures

    return load


def beyond(chart):
    return (chart.signals["point"][chart.signals["rule"] == 1] + 1).tolist()


def assert_shewhart(chart, figures):
    for key, line in (("center", chart.center), ("lcl", chart.lower), ("ucl", chart.upper)):
        assert (line if np.ndim(figures[key].expected) else line[0]) == figures[key], key
    if "std_dev" in figures:
        assert chart.sigma == figures["std_dev"]
    if "beyond_limits" in figures:
        assert beyond(chart) == figures["beyond_limits"]


def rings(data, kind, **settings):
    return control_chart(data["diameter"], kind, subgroups=data["sample"], baseline=25, **settings)


def test_individuals(case):
    data, figures = case("nist_individuals")
    chart = control_chart(data["flowrate"])
    assert_shewhart(chart, figures)
    assert chart.spread.center[0] == figures["mr_bar"]


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("pistonrings_xbar", "xbar-r"),
        ("pistonrings_unequal_UWAVE-R", "xbar-r"),
        ("pistonrings_unequal_UWAVE-SD", "xbar-s"),
    ],
)
def test_means(case, name, kind):
    data, figures = case(name)
    assert_shewhart(rings(data[data["trial"]] if "unequal" in name else data, kind), figures)


def test_pooled_sigma(case):
    data, figures = case("pistonrings_unequal_RMSDF")
    assert_shewhart(rings(data[data["trial"]], "xbar-s", pooled=True), figures)


@pytest.mark.parametrize(
    ("name", "kind"), [("pistonrings_R", "xbar-r"), ("pistonrings_S", "xbar-s")]
)
def test_spreads(case, name, kind):
    data, figures = case(name)
    if kind == "xbar-r":  # the source's d3 for five is 0.8640855; the integral gives 0.8640819
        figures["ucl"] = approx(figures["ucl"].expected, abs=2e-7)
    assert_shewhart(rings(data, kind).spread, figures)


@pytest.mark.parametrize(
    ("name", "kind", "count", "exclude"),
    [
        ("orangejuice_p", "p", "D", []),
        ("orangejuice_p_revised", "p", "D", [14, 22]),
        ("orangejuice_np", "np", "D", []),
        ("circuit_c", "c", "x", []),
        ("circuit_c_revised", "c", "x", [5, 19]),
        ("dyedcloth_u", "u", "x", []),
    ],
)
def test_counts(case, name, kind, count, exclude):
    data, figures = case(name)
    data = data[data["trial"]] if "trial" in data else data
    assert_shewhart(control_chart(data[count], kind, sizes=data["size"], exclude=exclude), figures)


def test_laney_limits_allow_for_scatter_between_large_samples(case):
    data, figures = case("laney_p_prime")
    chart = control_chart(data["r"], "laney-p", sizes=data["n"])
    assert_shewhart(chart, figures)
    assert chart.sigma == figures["sigma_z"]
    plain = control_chart(data["r"], "p", sizes=data["n"])
    assert beyond(plain) == figures["plain_p_chart_beyond_limits"]


@pytest.mark.parametrize(("name", "width"), [("L3", 3), ("L2_7", 2.7)])
def test_ewma_of_subgroups(case, name, width):
    data, figures = case(f"pistonrings_ewma_{name}")
    chart = rings(data, "ewma", width=width)
    assert chart.values == figures["z"]
    assert chart.lower == figures["lcl"]
    assert chart.upper == figures["ucl"]
    assert beyond(chart) == figures["signals"]


def test_ewma_of_single_values(case):
    data, figures = case("nist_ewma")
    chart = control_chart(data["x"], "ewma", center=50, sigma=2.0539, weight=0.3)
    assert chart.values == figures["z"]
    assert chart.lower[-1] == figures["lcl"]
    assert chart.upper[-1] == figures["ucl"]
    assert beyond(chart) == figures["signals"]


def test_cusum_of_subgroups(case):
    data, figures = case("pistonrings_cusum")
    chart = rings(data, "cusum")
    assert chart.values == figures["upper"]
    assert chart.low_values == figures["lower"]
    assert beyond(chart) == figures["signals_upper"]


def test_cusum_of_single_values(case):
    data, figures = case("nist_cusum")
    chart = control_chart(data["mean"], "cusum", center=325, sigma=0.635, interval=4.1959 / 0.635)
    # The last sum is 19.035, exactly half a digit from the printed figure.
    assert chart.values * 0.635 == approx(figures["s_hi"].expected, abs=0.00501)
    assert chart.low_values * -0.635 == figures["s_lo"]
    assert beyond(chart) == figures["signals_upper"]


def test_capability(case):
    data, figures = case("pistonrings_capability")
    data = data[data["trial"]]

    def study(lower=73.95, upper=74.05, **settings):
        return capability(data["diameter"], lower, upper, subgroups=data["sample"], **settings)

    both = study()
    for index, key in (("cp", "Cp"), ("cpk", "Cp_k"), ("cpm", "Cpm")):
        assert [getattr(both, index), *both.intervals[index]] == figures[key]
    assert (both.pp, both.ppk) == (figures["Pp"], figures["Ppk"])
    assert study(target=74.02).cpm == figures["Cpm_target_74.02"]
    # The source's one-sided intervals spend the whole 5% on each end.
    for key, absent in (("Cp_l", "upper"), ("Cp_u", "lower")):
        one = study(**{absent: None}, confidence=0.9)
        assert [one.cpk, *one.intervals["cpk"]] == figures[key]


@pytest.mark.parametrize(
    ("table", "column", "settings"),
    [
        ("shewhart_runs", "beyond3", {"rules": "limits"}),
        ("shewhart_runs", "beyond3_or_2of3", {"rules": [1, 5]}),
        ("shewhart_runs", "beyond3_or_4of5", {"rules": [1, 6]}),
        ("cusum", "k0.5_h4", {"kind": "cusum", "interval": 4}),
        ("cusum", "k0.5_h4_headstart2", {"kind": "cusum", "interval": 4, "head_start": 2}),
        ("ewma", "lambda0.5_L3.071", {"kind": "ewma", "weight": 0.5, "width": 3.071}),
    ],
)
@pytest.mark.parametrize("shift", [0, 1])
def test_simulated_run_lengths_agree_with_the_tables(reference, table, column, settings, shift):
    expected = pd.read_csv(reference / "spc" / f"arl_{table}.csv", index_col=0)[column][shift]
    assert_run_length(
        lambda values: control_chart(values, center=0, sigma=1, **settings).signals["point"],
        shift,
        expected,
    )


def assert_run_length(signals, shift, expected):
    series = np.random.default_rng(5).normal(shift, 1, (300, int(12 * expected)))
    lengths = [np.asarray(signals(values))[0] + 1 for values in series]
    assert np.mean(lengths) == approx(expected, abs=3 * np.std(lengths) / np.sqrt(len(lengths)))


@pytest.mark.parametrize("shift", [0, 1])
def test_run_lengths_of_eight_on_one_side(reference, shift):
    table = pd.read_csv(reference / "spc" / "arl_shewhart_runs.csv", index_col=0)
    rules = choose_rules("western-electric")[:2]
    assert_run_length(
        lambda values: find_breaches(rules, Zones(values, np.zeros(1), np.ones(1))).point,
        shift,
        table["beyond3_or_8_same_side"][shift],
    )


@pytest.mark.parametrize("shift", [0, 1])
def test_run_lengths_of_a_slow_ewma(reference, shift):
    def signals(values):
        # The table is for limits that are fully open from the start.
        settled = np.append(np.zeros(300), values)
        chart = control_chart(settled, "ewma", center=0, sigma=1, weight=0.03, width=2.437)
        return chart.signals["point"] - 300

    table = pd.read_csv(reference / "spc" / "arl_ewma.csv", index_col=0)
    assert_run_length(signals, shift, table["lambda0.03_L2.437"][shift])
