from itertools import pairwise

import numpy as np
import pytest

from spc.chart import control_chart


def points(z, rule, rules="nelson"):
    signals = control_chart(z, center=0, sigma=1, rules=rules).signals
    return signals["point"][signals["rule"] == rule].tolist()


@pytest.mark.parametrize(
    ("rule", "z", "expected"),
    [
        (1, [3, 3.1, -3, -3.1], [1, 3]),
        (2, [0.5] * 10, [8, 9]),
        (2, [0.5] * 5 + [0] + [0.5] * 5, []),
        (2, [0.5] * 5 + [None] + [0.5] * 5, []),
        (3, [1, 2, 3, 4, 5, 6, 7], [5, 6]),
        (3, [1, 2, 3, 3, 4, 5, 6], []),
        (4, [0.5, -0.5] * 7, [13]),
        (5, [2.5, 0, 2.5, 0], [2]),
        (5, [2.5, 2.5, 0], [1]),
        (5, [2.5, 0, -2.5], []),
        (6, [-1.5, -1.5, 0, -1.5, -1.5], [4]),
        (7, [0.5, 0, -0.5] * 5, [14]),
        (8, [1.5, -1.5] * 4, [7]),
        (8, [1.5] * 8, []),
    ],
)
def test_a_rule_marks_the_points_that_complete_its_pattern(rule, z, expected):
    assert points(z, rule) == expected


def test_a_point_reports_every_rule_that_it_breaks():
    signals = control_chart([1.5, 1.5, 2.5, 3.5], center=0, sigma=1).signals
    assert signals.to_numpy().tolist() == [[3, 1], [3, 5], [3, 6]]


def test_a_point_on_a_limit_is_inside_it_despite_binary_rounding():
    assert control_chart([8.906, 8.894], center=8.9, sigma=0.002, rules=[1]).signals.empty


def test_the_western_electric_set_needs_eight_on_a_side_and_has_no_trend_rule():
    z = np.linspace(0.1, 0.8, 8)
    assert points(z, 2, "western-electric") == [7]
    assert points(z, 3, "western-electric") == []


def broken_by_the_last(z):
    """Nelson's rules, word for word, on one point."""

    def last(count, test):
        return len(z) >= count and test(np.array(z[-count:]))

    def most(count, beyond):
        side = np.sign(z[-1])
        return abs(z[-1]) > beyond and sum(v * side > beyond for v in z[-count - 1 :]) >= count

    return {
        1: abs(z[-1]) > 3,
        2: last(9, lambda w: all(w > 0) or all(w < 0)),
        3: last(6, lambda w: all(np.diff(w) > 0) or all(np.diff(w) < 0)),
        4: last(14, lambda w: all(a * b < 0 for a, b in pairwise(np.diff(w)))),
        5: most(2, 2),
        6: most(4, 1),
        7: last(15, lambda w: all(abs(w) < 1)),
        8: last(8, lambda w: all(abs(w) > 1) and min(w) < 0 < max(w)),
    }


def test_the_rules_agree_with_a_point_by_point_reading_of_them():
    random = np.random.default_rng(3)
    shapes = [0, 1, np.tile([1.5, -1.5], 50), 3 * np.sin(np.arange(100) / 4)]
    blocks = [shape + random.normal(0, sigma, 100) for shape in shapes for sigma in (0.4, 1, 2)]
    z = np.concatenate(blocks).round(1)
    z[random.integers(0, len(z), 15)] = np.nan
    expected = [
        [point, rule]
        for point in range(len(z))
        for rule, broken in broken_by_the_last(z[: point + 1]).items()
        if broken
    ]
    assert {rule for _, rule in expected} == set(range(1, 9))
    assert control_chart(z, center=0, sigma=1).signals.to_numpy().tolist() == expected
