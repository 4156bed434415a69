import csv
import doctest
import importlib
import pkgutil

import pytest

import standards
from standards.card import cards
from standards.catalog import limits
from standards.datafile import read_table
from standards.dryseal import tables as dryseal
from standards.limits import Range
from standards.terms import Side
from standards.whitworth import tables as whitworth

BS84 = read_table(whitworth.__file__, "bs84_limits.csv")


def diameters(found):
    return [(each.min, each.max) for each in (found.major, found.pitch_diameter, found.minor)]


@pytest.mark.parametrize(
    ("designation", "expected"),
    [
        ("M10x1.5-6g", [(9.732, 9.968), (8.862, 8.994), (None, 8.344)]),
        ("M10x1.5-6H", [(10, None), (9.026, 9.206), (8.376, 8.676)]),
        ("1/4 BSW medium external", [(0.2427, 0.2488), (0.2129, 0.2168), (0.1764, 0.1848)]),
        ("1 BSW normal", [(1, None), (0.92, 0.9302), (0.84, 0.872)]),
    ],
)
def test_limits_are_the_published_ones(designation, expected):
    assert diameters(limits(designation)) == expected


def test_every_published_metric_row_matches(reference):
    with (reference / "threads" / "metric_limits.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    assert len(rows) > 400
    for size, pitch, thread_class, *published in rows:
        found = limits(f"M{size}x{pitch}-{thread_class}")
        crest = found.major if found.side is Side.EXTERNAL else found.minor
        ours = [crest.min, crest.max, found.pitch_diameter.min, found.pitch_diameter.max]
        assert ours == [float(figure) for figure in published], found.designation


def test_every_printed_whitworth_row_is_reached_by_its_designation():
    assert len(BS84) == 330
    for row in BS84:
        found = limits("{size}-{tpi} {series} {thread_class}".format(**row), row["side"])
        printed = [float(cell) if cell else None for cell in list(row.values())[6:]]
        assert [end for ends in diameters(found) for end in ends] == printed
        assert found.clause == f"BS 84:2007, Table {row['table']}"


def test_bsf_above_three_inches_comes_from_the_formulas():
    # h = 0.1423; T = 0.002∛4 + 0.003√4 + 0.005√(1/4.5) = 0.0115
    found = limits("4 BSF medium external")
    assert found.pitch_diameter == Range(3.8462, 3.8577)
    assert "Annex B" in found.clause


def test_the_misprint_in_seven_eighths_bsw_close_is_corrected():
    assert limits("7/8 BSW close external").major.min == 0.8674


def test_coating_moves_only_the_limits_that_clause_7_names():
    coated = limits("1/4 BSW medium external after coating")
    assert diameters(coated) == [(0.2427, 0.25), (0.2129, 0.218), (0.1764, 0.186)]
    assert limits("1/4 BSW close ext before coating").pitch_diameter == Range(0.2144, 0.218)
    assert limits("1/4 BSW close ext after coating").pitch_diameter == Range(0.2154, 0.218)
    assert limits("1/4 BSW normal before coating").pitch_diameter == Range(0.218, 0.2238)


def test_after_coating_every_maximum_is_the_basic_size_that_close_class_prints():
    for row in BS84:
        if (row["side"], row["thread_class"]) == ("external", "close"):
            coated = limits("{size} {series} free after coating".format(**row))
            basic = [float(row[f"{name}_max"]) for name in ("major", "pitch", "minor")]
            assert [most for _, most in diameters(coated)] == basic, row


def test_whitworth_without_a_class_lists_every_class():
    assert len(cards("1/4 BSW")) == 6
    classes = [card.limits.thread_class for card in cards("1/4 BSW", "internal")]
    assert classes == ["close", "medium", "normal"]


@pytest.mark.parametrize(("side", "basic"), [("external", 0.61201), ("internal", 0.62701)])
def test_nptf_turn_limits_lie_a_sixteenth_of_a_pitch_about_basic(side, basic):
    found = limits("3/8-18 NPTF", side)
    assert diameters(found)[1] == pytest.approx((basic - 1 / 288, basic + 1 / 288), abs=5e-7)
    assert found.major == found.minor == Range(None, None)
    assert found.label == "turn limits as diameters"


def test_the_nptf_table_follows_its_formulas():
    for row in read_table(dryseal.__file__, "dryseal_nptf.csv"):
        d, e0, e1, l1, l2, tpi = (float(row[key]) for key in ("D", "E0", "E1", "L1", "L2", "tpi"))
        assert e0 == pytest.approx(d - (0.05 * d + 1.1) / tpi, abs=1e-5)
        assert e1 == pytest.approx(e0 + l1 / 16, abs=1e-5)
        assert l2 == pytest.approx((0.8 * d + 6.8) / tpi, abs=1e-4)


def test_the_examples_in_docstrings_hold():
    names = [module.name for module in pkgutil.walk_packages(standards.__path__, "standards.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)
