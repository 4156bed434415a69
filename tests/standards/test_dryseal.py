from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from standards.catalog import limits, read_designation
from standards.dryseal.tables import SHORT, STRAIGHT, Series, sizes, tap_drill
from standards.errors import InputError
from standards.plan import FeaturePlan, dump_plan, parse_plan
from standards.reading import parse_reading
from standards.scoring import disposition
from standards.terms import Side
from tests.rig.scoring import outcome, verdict

PIPE, PORT, PORT_2 = "3/8 NPTF external", "3/8 NPTF internal", "3/8 NPTF-2 internal"
SHORT_PIPE, SHORT_PORT = "3/8 PTF-SAE SHORT external", "3/8 PTF-SAE SHORT internal"
DRAWN = "3/8-18 NPTF-1, L1 RING GAGE LIMITS 2¾ to 4¼ turns engagement after plating"
DRAWN_L3 = "3/8-18 NPTF-1, L3 PLUG GAGE LIMITS 2¼ to 3¼ turns beyond actual L1"
STAGED = f"{DRAWN}; L1 RING GAGE LIMITS 3¾ to 5¼ turns engagement before plating"
BASIC, BEFORE = {"l1": 0, "l3": 0}, {"stage": "before_plating"}
STEPS, FLATS = {"crest": "B", "root": "B"}, {"crest_flat": 0.004, "root_flat": 0.006}
ASKS = "incomplete missing_check"


@pytest.mark.parametrize("series", Series)
def test_every_size_reads_back_from_its_canonical_form(series):
    for size in sizes(series):
        for thread in read_designation(f"{float(size)} {series}").threads:
            assert read_designation(thread.designation).threads == (thread,)
            assert (thread.series, thread.size) == (series, size)


@pytest.mark.parametrize(
    ("typed", "canonical"),
    [
        ("⅛–27 dryseal n.p.t.f. class 2 male", "1/8-27 NPTF-2 external"),
        ("1/8 ptf sae short int", "1/8-27 PTF-SAE SHORT internal"),
        ("1/8-27 PTF-SPL EXTRA SHORT ext", "1/8-27 PTF-SPL EXTRA SHORT external"),
        ("1/2-27 SPL-PTF, O.D. 0,5 ext", "1/2-27 SPL-PTF, OD 0.500 external"),
        ("1-11 1/2 NPSF", "1-11 1/2 NPSF internal"),
        (DRAWN, DRAWN.replace("-1,", "-1 external,")),
        (
            "3/8 nptf l3 plug gauge limits: 2.25-3.25 turns beyond L1.",
            DRAWN_L3.replace("-1,", "-1 internal,"),
        ),
    ],
)
def test_designations_are_read_as_people_type_them(typed, canonical):
    assert limits(typed).designation == canonical
    assert limits(canonical) == limits(typed)


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        *((f"3/8 {npt}", "another thread") for npt in ("NPT", "NPT (F)", "NPT-F", "FNPT", "NPTM")),
        ("1/4-27 NPTF", "1/4-27 is F-PTF"),
        ("1/8 PTF", "PTF-SAE SHORT"),
        ("1/8 NPSF-2", "no classes"),
        ("2 NPSF", "no such size"),
        ("1/2-27 SPL-PTF, OD 0.625", "OD 0.500"),
        ("3/8 NPTF L1 PLUG GAGE LIMITS 3 to 4 turns", "it is internal"),
        ("3/8 NPTF L1 RING GAGE LIMITS 4 to 3 turns", "fewer turns to more"),
        ("3/8 NPTF L2 RING GAGE LIMITS 3 to 4 turns engagement", "beyond actual L1"),
        ("3/8 NPTF L1 RING GAGE LIMITS about 3", "write"),
        (f"{DRAWN}, L3 PLUG GAGE LIMITS 2 to 3 turns beyond L1", "both sides"),
        (f"{DRAWN}, L1 RING GAGE LIMITS 2 to 3 turns", "given twice"),
        ("3/8 NPTF before plating L1 ring 4 to 5 turns after plating L1 ring 3 to 4 turns", "end"),
        ("3/8 PTF-SPL SHORT L2 RING GAGE LIMITS 2 to 3 turns beyond L1", "no L2 gauge"),
        ("M10-6g L1 RING GAGE LIMITS 3 to 4 turns", "only Dryseal"),
    ],
)
def test_a_wrong_designation_is_told_why(typed, says):
    with pytest.raises(InputError, match=says):
        limits(typed, Side.EXTERNAL)


WORDS = ("L1 ring", "L3 plug", "limits", "to", "turns", "beyond L1", "before plating", "OD", "-")
FIGURES = ("0", "2¾", "1/0", "3", ".", "9" * 40)


@given(st.sampled_from(Series), st.lists(st.sampled_from(WORDS + FIGURES)))
def test_no_drawing_text_raises_anything_but_an_input_error(series, words):
    try:
        assert limits(f"1/2 {series} {' '.join(words)}", "internal").standard == "ANSI B1.20.3"
    except InputError as error:
        assert str(error).startswith("thread ")


@pytest.mark.parametrize("series", sorted(STRAIGHT))
def test_the_turn_limits_of_straight_threads_meet_their_table(series):
    for size in sizes(series):
        found = limits(f"{float(size)} {series}")
        table = found.pitch_diameter.min, found.pitch_diameter.max
        assert tuple(map(float, found.gauges.diameters(None))) == pytest.approx(table, abs=1e-4)


def test_short_threads_lie_one_turn_from_nptf():
    for size, short in sizes(Series.SAE_SHORT).items():
        full = sizes(Series.NPTF)[size]
        moved = (short.e0 - full.e0) * 16, (full.e1 - short.e1) * 16, full.l1 - short.l1
        assert list(map(float, moved)) == pytest.approx([1 / full.tpi] * 3, abs=2e-4)


@pytest.mark.parametrize("series", [Series.FINE, Series.SPECIAL])
def test_fine_and_special_threads_taper_from_e0_to_e1(series):
    for basic in sizes(series).values():
        assert basic.e1 == pytest.approx(basic.e0 + basic.l1 / 16, abs=Decimal("5e-5"))


def test_tap_drills_follow_the_series():
    assert tap_drill(Series.NPTF, Fraction(3)) == "3 15/64 in, or 3 13/64 in before a taper reamer"
    assert tap_drill(Series.NPSF, Fraction(1, 8)) == "letter R"
    assert tap_drill(Series.FINE, Fraction(1, 4)) is None


@pytest.mark.parametrize("series", Series)
def test_l1_passes_on_a_limit_and_fails_just_outside(series):
    least, most = (-1.5, 0) if series in {*SHORT, "NPSF"} else (-0.5 if series == "NPSI" else -1, 1)
    for thread in read_designation(f"1/2 {series}").threads:
        tight, loose = ("undersize", "oversize")[:: 1 if thread.side == "internal" else -1]
        stops = (least - 0.01, least, most, most + 0.01)
        found = [outcome(thread.designation, {"l1": l1}, checks=["l1"]) for l1 in stops]
        assert found == [f"fail {tight}", "pass", "pass", f"fail {loose}"]


@pytest.mark.parametrize(
    ("thread", "sure"),
    [
        (PORT, [3.25, 3.5, 3.75, 4, 4.25]),
        (SHORT_PORT, [1.75, 2, 2.25]),
        ("3/8 NPSI", [3.75, 4, 4.25]),
    ],
)
def test_a_pass_on_an_assumed_count_lies_half_a_turn_inside_both_limits(thread, sure):
    counts = [quarters / 4 for quarters in range(24)]
    found = [outcome(thread, {"l1_engaged": count}, checks=["l1"]) for count in counts]
    assert [count for count, result in zip(counts, found, strict=True) if result == "pass"] == sure
    assert found.count(ASKS) == 4


@pytest.mark.parametrize(
    ("thread", "reading", "expected"),
    [
        (SHORT_PIPE, {"l1": -1}, ASKS),
        (SHORT_PIPE, {"l1": -1.5, "l2": -2}, "pass"),
        (SHORT_PORT, {"l1": -1, "l3": 0}, "fail taper"),
        ("3/8 PTF-SPL SHORT internal", {"l1": -1}, "pass"),
        ("3/8 NPSF", {"l1": -1}, "pass"),
        ("3/8 NPSF", {"value": 0.6257}, "pass"),
        ("3/8 NPSF", {"value": 0.62571}, "fail oversize"),
        ("3/8 NPSI", {"value": 0.581, "element": "minor"}, "fail undersize"),
        (DRAWN, {"l1_engaged": 2.75, "l2_engaged": 5.75}, "pass"),
        (DRAWN, {"l1_engaged": 4.25, "l2_engaged": 7.25}, "pass"),
        (DRAWN, {"l1_engaged": 4.5}, "fail undersize"),
        (DRAWN, {"l1_engaged": 2.5, "l1_basic": 3}, "fail oversize"),
        (DRAWN, {"l1": 0.5, "l2": 0.5}, ASKS),
        (DRAWN, {"l1": 0.5, "l2": 0.5, "l1_basic": 3.75}, "pass"),
        (DRAWN, {"l1_engaged": 4.5} | BEFORE, "fail undersize"),
        (STAGED, {"l1_engaged": 5, "l2_engaged": 8} | BEFORE, "pass"),
        (STAGED, {"l1_engaged": 3} | BEFORE, "fail oversize"),
        (STAGED, {"l1_engaged": 5}, "fail undersize"),
        (DRAWN_L3, {"l1_engaged": 4, "l3_engaged": 6.25}, "pass"),
        (DRAWN_L3, {"l1_engaged": 4, "l3_engaged": 7.5}, "fail taper"),
        (DRAWN_L3, {"l1": 0, "l3": 0.5}, "fail taper"),
        (PORT_2, BASIC, f"{ASKS} missing_check"),
        (PORT_2, BASIC | STEPS, "pass"),
        (PORT_2, BASIC | FLATS, "pass"),
        (PORT_2, BASIC | {"crest": "MX", "root": "none"}, "fail crest root"),
        (PORT_2, BASIC | FLATS | {"crest": "none"}, "pass"),
        (PORT_2, BASIC | STEPS | {"root_flat": 0.0071}, "fail root"),
        (PORT_2, BASIC | {"crest_flat": 0.0762, "root_flat": 0.1778, "unit": "mm"}, "pass"),
        (PORT_2, {"l1": 0.33, "l3": 0} | STEPS, "pass"),
        (PORT_2, {"l1": 0.34, "l3": 0, "crest": "MX", "root": "B"}, "fail root"),
        ("3/8 NPTF-2 external", {"l1": 0.5, "l2": 0.5, "crest": "MN", "root": "MN"}, "pass"),
        (PORT, BASIC | {"crest_flat": 0.0029}, "fail crest"),
        (PORT, BASIC | {"taper": 0.0675}, "pass"),
        (PORT, BASIC | {"taper": 0.0676}, "fail taper"),
        (PORT, BASIC | {"taper": 0.0575}, "pass"),
        (PORT, BASIC | {"taper": 0.0574}, "fail taper"),
    ],
)
def test_a_reading_is_judged_by_its_series_and_drawing(thread, reading, expected):
    assert outcome(thread, reading) == expected


@pytest.mark.parametrize(
    ("thread", "reading", "says"),
    [
        ("3/8 PTF-SPL SHORT internal", BASIC, "takes l1 alone"),
        ("3/8 NPSF", {"taper": 0.06}, "no taper"),
        (SHORT_PORT, {"crest": "B"}, "give crest_flat"),
        (PORT, {"taper": 0.75}, "not diameter per length"),
        (PORT, {"crest_flat": 0.1}, "looks like millimetres"),
        (PIPE, {"l1": 0, "thread": DRAWN}, "the plan does not have these L1 limits"),
    ],
)
def test_what_cannot_be_judged_is_rejected(thread, reading, says):
    found = verdict(thread, reading)
    assert found.result == "rejected"
    assert says in found.reasons[0].text


@pytest.mark.parametrize(("sign", "fault"), [(1, "oversize"), (-1, "undersize")])
def test_turns_are_judged_up_to_one_pitch_of_diameter_outside_the_limits(sign, fault):
    # The limit is 1 turn, and on a taper of 1 in 16 a pitch of diameter is 16 more.
    assert outcome(PORT, {"l1": sign * 17}) == f"fail {fault}"
    assert verdict(PORT, {"l1": sign * 17.01}).result == "rejected"


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ([BASIC, {"crest": "B"}, {"root_flat": 0.006}], "pass"),
        ([{"crest": "MX", "root": "MX"}, {"l1": 0.5}, {"l3": 0.5}], "pass"),
        ([STEPS, {"l1": 0.5}, {"l3": 0.5}], "fail"),
        ([BASIC | {"crest": "none", "root": "B"}, {"crest_flat": 0.004}], "pass"),
        ([FLATS, BASIC | {"crest": "none"}], "pass"),
        ([{"crest_flat": 0.009}, BASIC | STEPS], "fail"),
        ([BASIC | {"crest": "none"}, BASIC | FLATS], "pass"),
        ([STEPS], "incomplete"),
    ],
)
def test_crest_and_root_may_be_sent_apart_and_flats_overrule(readings, expected):
    assert verdict(PORT_2, *readings).result == expected
    assert disposition(map(parse_reading, readings), FeaturePlan(thread=PORT_2)) == expected


def test_a_direct_diameter_does_not_pass_class_2_by_itself():
    assert verdict(PORT_2, {"value": 0.627}, at_basic_plane=True).result == "incomplete"


def test_plan_keys_give_drawing_limits_and_survive_toml():
    keys = {"l1_limits": [2.75, 4.25], "l1_limits_before_plating": [3.75, 5.25], "checks": ["l1"]}
    assert outcome(PIPE, {"l1_engaged": 5} | BEFORE, **keys) == "pass"
    assert outcome(PIPE, {"l1_engaged": 4.25, "thread": DRAWN}, **keys) == "pass"
    (reason,) = verdict(PIPE, {"l1_engaged": 5}, **keys).reasons
    assert reason.text == (
        "L1 ring engages 5 turns, but the drawing has 2¾ to 4¼ turns engagement: part is small"
    )
    plan = FeaturePlan(part="nipple", thread=PIPE, **keys)
    assert parse_plan(dump_plan([plan])) == [plan]


@pytest.mark.parametrize(
    ("thread", "keys", "says"),
    [
        (PIPE, {"l3_limits": [2, 3]}, "no L3 gauge"),
        (DRAWN, {"l1_limits": [2, 3]}, "given twice"),
        (DRAWN, {"limits": {"pitch_diameter": [0.61, 0.615]}}, "not both"),
        ("M10-6g", {"l1_limits": [2, 3]}, "does not apply"),
    ],
)
def test_a_plan_whose_gauge_limits_cannot_hold_is_refused(thread, keys, says):
    with pytest.raises(ValueError, match=says):
        FeaturePlan(thread=thread, **keys)


def test_a_count_on_a_drawing_limit_charts_on_that_limit():
    found = verdict(DRAWN, {"l1_engaged": 4.25, "l1_basic": 4})
    assert found.pitch_diameter == found.lower == round(0.61201 - 0.25 / 288, 6)


@pytest.mark.parametrize(
    ("thread", "reading", "says"),
    [
        (SHORT_PIPE, {"l1": -1}, "less engagement (inferred)"),
        ("3/8 PTF-SPL SHORT internal", {"l1": -1}, "PTF-SAE SHORT (inferred)"),
        (PIPE, {"l1_engaged": 4, "l2_engaged": 7, "l1_basic": 4}, "3 turns beyond L1 (inferred)"),
        (PORT_2, BASIC | STEPS, "(second-hand)"),
        (PORT, BASIC | BEFORE, "0.00087 in of it takes up one turn"),
    ],
)
def test_a_verdict_says_what_it_rests_on(thread, reading, says):
    assert any(says in note for note in verdict(thread, reading).notes)


def test_a_plan_that_waives_the_crest_and_root_of_class_2_is_noted():
    found = verdict(PORT_2, BASIC, checks=["l1", "l3"])
    assert found.result == "pass"
    assert "the plan's checks leave out the crest and root of NPTF-2" in found.notes
