from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from standards.card import cards
from standards.catalog import limits, read_designation
from standards.datafile import read_table
from standards.errors import InputError
from standards.inch_size import inch_number
from standards.limits import Range
from standards.plan import FeaturePlan, parse_plan
from standards.specification import specification
from standards.terms import Side
from standards.whitworth import formulas, tables
from standards.whitworth.pairs import pairing_advice
from tests.standards.test_scoring import GO, NOGO, NOGO_ENTERS, outcome, verdict

TRUNCATED = read_table(tables.__file__, "bs84_truncated.csv")
CLASSES = [(each.limits.side, each.limits.thread_class) for each in cards("1 BSW")]
BOLT = "1 BSW medium external"


def diameters(found):
    return [(each.min, each.max) for each in (found.major, found.pitch_diameter, found.minor)]


def planned(thread, **keys):
    return specification(FeaturePlan(thread=thread, **keys)).limits


def table(thread, keys):
    return f'[[feature]]\npart = "a"\nthread = "{thread}"\n{keys}'


@pytest.mark.parametrize(
    ("designation", "expected"),
    [
        ("1.25-12 Whit. S. close external", [(1.2429, 1.25), (1.1924, 1.1966), (1.1352, 1.1432)]),
        ("1.25-12 Whit. S. medium internal", [(1.25, None), (1.1966, 1.2028), (1.1432, 1.1669)]),
        ("0.5-20 Whit. S. free", [(0.4896, 0.4986), (0.4598, 0.4666), (0.4233, 0.4346)]),
        ("0.5-20 Whit. S. normal", [(0.5, None), (0.468, 0.4748), (0.436, 0.453)]),
    ],
)
def test_the_standards_worked_examples_come_out_exactly(designation, expected):
    assert diameters(limits(designation)) == expected


def test_the_printed_rows_follow_annex_b_within_a_tenth_of_a_thousandth():
    for row in read_table(tables.__file__, "bs84_limits.csv"):
        size, tpi, kind = inch_number(row["size"]), Fraction(row["tpi"]), row["thread_class"]
        side, quarter = Side(row["side"]), Fraction(1, 4)
        tolerances = formulas.computed_tolerances(size, tpi, side, kind, size)
        if size < quarter:
            pitch = tables.sizes(row["series"])[quarter]
            allowance = formulas.computed_tolerances(quarter, pitch, side, kind, quarter).allowance
            tolerances = tolerances._replace(allowance=allowance)
        for name, found in formulas.toleranced(size, tpi, tolerances)._asdict().items():
            for end, figure in found.as_dict().items():
                if figure:
                    assert figure == pytest.approx(float(row[f"{name}_{end}"]), abs=1.01e-4), row


def test_the_selected_tolerances_follow_annex_b_in_the_middle_of_each_band():
    for row in read_table(tables.__file__, "bs84_selected_tolerances.csv"):
        size = (Fraction(row["above"]) + Fraction(row["up_to"])) / 2
        tpi = Fraction(row["tpi"].split()[-1])
        for side, kind in CLASSES:
            if listed := tables.selected_tolerances(size, tpi, side, kind):
                computed = formulas.computed_tolerances(size, tpi, side, kind, 10 / tpi)
                ours, printed = ([float(x or 0) for x in each] for each in (computed, listed))
                assert ours == pytest.approx(printed, abs=4.01e-4), (row, kind)


def test_every_truncated_row_is_reached_and_follows_annex_a():
    assert len(TRUNCATED) == 55
    for row in TRUNCATED:
        for side, kind in CLASSES:
            name = f"{row['size']} {row['series']} {kind} {side}"
            full, cut = limits(name), limits(f"{name} trunc.")
            column = "close_major" if kind == "close" else "medium_free_major"
            column, crest = (column, 0) if side is Side.EXTERNAL else ("internal_minor", 2)
            expected = diameters(full)
            expected[crest] = (float(row[f"{column}_min"]), float(row[f"{column}_max"]))
            assert diameters(cut) == expected
            whole = formulas.Diameters(full.major, full.pitch_diameter, full.minor)
            computed = formulas.truncated_crest(whole, Fraction(row["tpi"]), side)
            assert (computed.min, computed.max) == pytest.approx(expected[crest], abs=1.01e-4), name


def test_other_sizes_are_truncated_by_formula():
    # U = 0.0074 at 20 tpi, and the tolerance is 0.013 − U.
    assert limits("1/2-20 Whit. S. trunc. free").major == Range(0.4856, 0.4912)
    assert limits("1/2-20 Whit. S. trunc. normal").minor == Range(0.4434, 0.453)


def test_a_coat_does_not_restore_a_truncated_crest():
    assert limits("1/4 BSW trunc. free after coating").major == Range(0.2358, 0.2426)


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ([GO | NOGO], "incomplete missing_check"),
        ([NOGO | {"element": "major"}, GO | NOGO], "pass"),
        ([{"element": "major", "value": 0.24}, GO | NOGO], "pass"),
        ([NOGO_ENTERS | {"element": "major"}, GO | NOGO], "fail undersize"),
        ([{"element": "major", "value": 0.245}], "fail oversize"),
    ],
)
def test_the_truncated_form_needs_its_crests_gauged(readings, expected):
    assert outcome("1/4 BSW trunc. free", *readings) == expected


def test_a_non_standard_thread_takes_the_table_if_it_can_and_else_the_formulas():
    assert limits("0.67 in — 20 Whit. free").pitch_diameter == Range(0.6293, 0.6365)
    # h = 0.0337; T = 0.002∛0.67 + 0.003√(10/19) + 0.005√(1/19) = 0.00507; allowance 0.0015
    assert limits("0.67-19 Whit. medium ext").pitch_diameter == Range(0.6297, 0.6348)
    assert "Annex B" in limits("24-4 Whit. free").clause
    assert "Annex B" in limits("1/4-32 Whit. S. free").clause


def test_a_verdict_says_that_the_band_is_inferred():
    assert "inferred" in verdict("1-20 Whit. S. free", {"value": 0.965}).notes[0]


@pytest.mark.parametrize(
    ("typed", "canonical"),
    [
        ("1 in — 20 Whit. S. (free) external thread", "1-20 Whit. S. (free) external"),
        ("1.4x12 WHITS free", "1.4-12 Whit. S. (free) external"),
        ("7/16 whit s normal", "7/16-26 Whit. S. (normal) internal"),
        ("0,67 in — 20 Whit. trunc., LH free", "0.67-20 Whit. trunc. LH (free) external"),
        ("1/4-20 Whitworth truncated free", "1/4-20 BSW trunc. (free) external"),
        ("1/4 BSF Whitworth form free", "1/4-26 BSF (free) external"),
        ("1-20 Whit. free", "1-20 Whit. S. (free) external"),
    ],
)
def test_designations_come_to_one_form(typed, canonical):
    assert limits(typed).designation == limits(canonical).designation == canonical


@given(st.decimals("0.5", "30", places=3), st.sampled_from(["6", "11.5", "19", "20", "7.3", "100"]))
def test_any_non_standard_thread_prints_as_it_parses(size, tpi):
    for thread in read_designation(f"{size}-{tpi} Whit. trunc.").threads:
        assert read_designation(thread.designation).threads == (thread,)
        ranges = diameters(limits(thread.designation))
        assert all(0 < least < (most or 99) for least, most in ranges)


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        ("1 Whit. S.", "1 Whit. S. has 12, 16, 20 or 26 tpi"),
        ("1-8 Whit. S.", "1-8 is BSW"),
        ("1-20 BSF", "1-20 is Whit. S."),
        ("0.67-20 Whit. S.", "nearest are 5/8 and 11/16; .* written 0.67-20 Whit."),
        ("1/4 Whit.", "1/4-20 BSW, 1/4-26 BSF or 1/4-32 Whit. S."),
        ("1/4-4 Whit.", "too coarse"),
        ("0-20 Whit.", "too coarse"),
        ("1-0 Whit.", "1 to 100 tpi"),
        ("1 BSW Whit. S.", "more than one series"),
    ],
)
def test_a_wrong_designation_is_told_its_choices(typed, says):
    with pytest.raises(InputError, match=says):
        cards(typed)


def test_a_long_engagement_widens_only_the_pitch_diameter():
    assert diameters(planned(BOLT, engagement_length=1.875)) == diameters(limits(BOLT))
    # T = 0.002 + 0.003√4 + 0.005√(1/8) = 0.00977
    long, usual = planned(BOLT, engagement_length=4), limits(BOLT)
    assert long.pitch_diameter == Range(0.9102, 0.92)
    assert (long.major, long.minor) == (usual.major, usual.minor)
    assert planned("1 BSW normal", engagement_length=4).pitch_diameter == Range(0.92, 0.9347)


def test_a_short_engagement_narrows_only_the_selected_series():
    assert diameters(planned(BOLT, engagement_length=0.16)) == diameters(limits(BOLT))
    # T = 0.002 + 0.003√0.16 + 0.005√0.05 = 0.00432
    short = planned("1-20 Whit. S. medium ext", engagement_length=0.16)
    assert short.pitch_diameter == Range(0.9637, 0.968)


def test_stainless_lowers_large_external_threads_and_warns_of_small_close_ones():
    assert planned(BOLT, stainless=True).pitch_diameter == Range(0.9122, 0.919)
    for thread in ("3/4 BSW close external", "3/4 BSW free", "1 BSW normal"):
        assert diameters(planned(thread, stainless=True)) == diameters(limits(thread))
    assert "not advised" in planned("3/4 BSW close external", stainless=True).notes[0]


def test_a_thick_coat_is_judged_only_by_the_plans_own_limits():
    coated = {"value": 0.918, "stage": "after_coating"}
    assert outcome(BOLT, coated, coating_thickness=0.00035) == "pass"
    own = {"pitch_diameter": [0.91, 0.917]}
    assert outcome(BOLT, coated, coating_thickness=0.001, limits=own) == "fail oversize"


@pytest.mark.parametrize(
    ("thread", "keys", "says"),
    [
        (BOLT, "coating_thickness = 0.00036", "over the 0.00035 in"),
        (BOLT, "engagement_length = 50", "give it in inches"),
        ("M10-6g", "stainless = true", "stainless does not apply"),
    ],
)
def test_a_plan_outside_the_standard_is_refused(thread, keys, says):
    with pytest.raises(InputError, match=says):
        parse_plan(table(thread, keys))


def test_three_pairs_of_classes_are_recommended():
    pairs = [(a, b) for a in ("close", "medium", "free") for b in ("close", "medium", "normal")]
    recommended = [pair for pair in pairs if pairing_advice(*pair) is None]
    assert recommended == [("close", "medium"), ("medium", "normal"), ("free", "normal")]
