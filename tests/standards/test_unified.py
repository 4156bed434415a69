import csv

import pytest

import pitchline
from standards.catalog import limits
from standards.terms import Side
from standards.unified.series import listed, size_name


def ends(found):
    crest = found.major if found.side is Side.EXTERNAL else found.minor
    return [crest.min, crest.max, found.pitch_diameter.min, found.pitch_diameter.max]


@pytest.mark.parametrize(
    ("designation", "crest_and_pitch_diameter"),
    [
        ("1/4-20 UNC-1A", [0.2367, 0.2489, 0.2108, 0.2164]),
        ("1/4-20 UNC-3A", [0.2419, 0.2500, 0.2147, 0.2175]),
        ("1/2-13 UNC-2A", [0.4876, 0.4985, 0.4435, 0.4485]),
        ("1/2-13 UNC-2AG after plating", [0.4876, 0.4985, 0.4435, 0.4485]),
        ("1/2-13 UNC-2A after plating", [0.4876, 0.5000, 0.4435, 0.4500]),
        ("1/2-13 UNC-2B", [0.417, 0.434, 0.4500, 0.4565]),
        ("#4-40 UNC-2B", [0.0849, 0.0939, 0.0958, 0.0991]),
        ("5/8-11 UNC-2A", [0.6113, 0.6234, 0.5589, 0.5644]),
        ("1 1/8-7 UNC-2A", [1.1064, 1.1228, 1.0228, 1.0300]),
    ],
)
def test_limits_are_the_published_ones(designation, crest_and_pitch_diameter):
    assert ends(limits(designation)) == crest_and_pitch_diameter


def test_every_published_row_that_follows_the_formulas_matches(reference):
    with (reference / "threads" / "unified_limits.csv").open() as file:
        rows = [row for row in csv.reader(file) if row[-1] == "exact"]
    assert len(rows) == 209
    for size, _, tpi, series, thread_class, *published, _ in rows:
        found = limits(f"{size}-{tpi} {series.lstrip('0123456789')}-{thread_class}")
        for ours, figure in zip(ends(found), published, strict=True):
            assert not figure or ours == float(figure), found.designation


def test_every_listed_size_is_reached_by_its_name():
    for (major, tpi), row in listed().items():
        found = limits(f"{size_name(major)}-{float(tpi):g} {row.series}-3A")
        assert (found.major.max, found.tpi) == (float(major), float(tpi))


def test_two_inch_unc_has_four_and_a_half_threads():
    assert [limits(f"{size} UNC-2A").tpi for size in ('2"', "2 1/4", "2 1/2")] == [4.5, 4.5, 4]


@pytest.mark.parametrize(("turns", "result"), [(3, "pass"), (3.25, "fail")])
def test_not_go_may_enter_three_turns(turns, result):
    reading = {"thread": "1/4 UNC-2B", "go_enters": True, "nogo_turns": turns}
    assert pitchline.score(reading).result == result
