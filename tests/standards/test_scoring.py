from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from standards.catalog import limits
from standards.plan import FeaturePlan
from standards.reading import parse_reading
from standards.scoring import disposition
from standards.terms import Element
from tests.rig.scoring import outcome, verdict

STUD, NUT = "M10x1.5-6g", "M10x1.5-6H"
BSW = "1/4 BSW medium external"
PIPE, PORT = "3/8-18 NPTF external", "3/8-18 NPTF internal"
WIRES = {"over_wires": 10.230, "wire": 0.866}
GO, GO_STOPS = {"go_enters": True}, {"go_enters": False}
NOGO, NOGO_ENTERS = {"nogo_enters": False}, {"nogo_enters": True}
MAJOR = {"element": "major", "value": 9.9}


def test_a_reading_over_wires_gives_its_pitch_diameter():
    found = verdict(STUD, {"id": "a1", "station": "lathe-1", **WIRES}).as_dict()
    assert "simple pitch diameter" in found.pop("notes")[0]
    assert found == {
        "id": "a1",
        "station": "lathe-1",
        "result": "pass",
        "marginal": False,
        "gauge_flags": [],
        "thread": "M10x1.5-6g",
        "thread_unit": "mm",
        "pitch_diameter": 8.93104,
        "lower": 8.862,
        "upper": 8.994,
        "reasons": [],
    }


def test_whitworth_wires_use_the_55_degree_constants_in_either_unit():
    expected = pytest.approx(0.2560 - 3.16568 * 0.0282 + 0.96049 * 0.05, abs=1e-6)
    assert verdict(BSW, {"over_wires": 0.2560, "wire": 0.0282}).pitch_diameter == expected
    metric = {"over_wires": 6.5024, "wire": 0.71628, "unit": "mm"}
    assert verdict(BSW, metric).pitch_diameter == expected


def test_a_possible_but_unusual_wire_is_noted():
    found = verdict(STUD, {"over_wires": 10.032, "wire": 0.8})
    assert (found.result, found.pitch_diameter) == ("pass", 8.93104)
    assert "outside the usual 0.840 to 1.350 mm" in found.notes[-1]


@pytest.mark.parametrize(
    ("thread", "reading", "expected"),
    [
        (STUD, GO | NOGO, "pass"),
        (STUD, GO_STOPS | NOGO, "fail oversize"),
        (STUD, GO | NOGO_ENTERS, "fail undersize"),
        (NUT, GO_STOPS, "fail undersize"),
        (NUT, NOGO_ENTERS, "fail oversize"),
        (NUT, GO_STOPS | NOGO_ENTERS, "fail undersize oversize"),
        (STUD, GO, "incomplete missing_check"),
        (STUD, NOGO, "incomplete missing_check"),
        (BSW, GO | {"nogo_turns": 2}, "pass"),
        (BSW, GO | {"nogo_turns": 2.25}, "fail undersize"),
        (STUD, GO_STOPS | {"element": "major"}, "fail oversize"),
        (NUT, GO | NOGO_ENTERS | {"element": "minor"}, "fail oversize"),
        (STUD, NOGO | {"element": "major"}, "incomplete missing_check"),
        (BSW, NOGO | {"element": "major"}, "pass"),
        (STUD, {"value": 10.494}, "fail oversize"),
        (STUD, {"value": 7.362}, "fail undersize"),
        (STUD, {"value": 8.2, "element": "minor"}, "pass"),
        (NUT, {"value": 9.99, "element": "major"}, "fail undersize"),
        (STUD, {"value": 8.994000000000002}, "pass"),
        (STUD, WIRES | {"temperature": 20, "lean_correction": False}, "pass"),
        (BSW, {"value": 0.2175}, "fail oversize"),
        (BSW, {"value": 0.2175, "stage": "after_coating"}, "pass"),
        (BSW, {"value": 0.2175, "thread": "1/4 BSW after plating"}, "pass"),
        (PIPE, {"l1": 1, "l2": 1.5}, "pass"),
        (PORT, {"l1": -1, "l3": -1.5}, "pass"),
        (PIPE, {"l1": 0.6, "l2": 1.1}, "pass"),
        (PIPE, {"l1": 1.25, "l2": 1.25}, "fail undersize"),
        (PIPE, {"l1": -1.25}, "fail oversize"),
        (PORT, {"l1": 1.25}, "fail oversize"),
        (PORT, {"l1": -1.25, "l3": 0}, "fail undersize taper"),
        (PORT, {"l1": 0.5, "l3": -0.25}, "fail taper"),
        (PORT, {"l1": 0}, "incomplete missing_check"),
        (PORT, {"l3": 0}, "incomplete missing_check"),
        (PORT, {"l1_engaged": 4.25, "l3_engaged": 7.5}, "pass"),
        (PIPE, {"l1_engaged": 3.25, "l2_engaged": 6.25}, "pass"),
        (PORT, {"l1_engaged": 4.5, "l3_engaged": 7.5}, "incomplete missing_check"),
        (PORT, {"l1_engaged": 3.75, "l3_engaged": 6.25}, "incomplete missing_check"),
        (PORT, {"l1_engaged": 4.75, "l3_engaged": 8.25, "l1_basic": 3.75}, "pass"),
        (PORT, {"l1_engaged": 5, "l3_engaged": 8}, "fail oversize"),
        (PORT, {"l1_engaged": 3.75, "l3_engaged": 6}, "fail taper"),
        (PORT, {"l1": 0.25, "l3_engaged": 7}, "pass"),
        # L2 goes (0.4018 − 0.2278) · 18 = 3.13, so 3¼ turns further.
        ("1/4 NPTF external", {"l1_engaged": 4, "l2_engaged": 7.75, "l1_basic": 4}, "pass"),
    ],
)
def test_a_reading_is_judged_by_its_standard(thread, reading, expected):
    assert outcome(thread, reading) == expected


@pytest.mark.parametrize(
    ("thread", "reading", "text"),
    [
        (STUD, {"value": 9.00204}, "pitch diameter 0.008 mm over the maximum 8.994"),
        (STUD, {"value": 8.99404}, "pitch diameter 0.00004 mm over the maximum 8.994"),
        (STUD, {"value": 9.006}, "pitch diameter 0.012 mm over the maximum 8.994"),
        (BSW, MAJOR | {"value": 0.2417}, "major diameter 0.0010 in under the minimum 0.2427"),
        (PIPE, {"l1": -1.5}, "L1 ring stops 1½ turns short: part is large"),
        (PORT, {"l1": 0}, "still to check: the L3 plug"),
    ],
)
def test_a_reason_is_in_shop_words_and_names_its_clause(thread, reading, text):
    (reason,) = verdict(thread, reading).reasons
    assert reason.text == text
    assert reason.clause.startswith(limits(thread).standard)


@pytest.mark.parametrize(
    ("thread", "reading", "says"),
    [
        (STUD, WIRES | {"over_wires": 0.4021}, "0.4021 looks like inches, but the unit is mm"),
        (STUD, {"over_wires": 0.4021, "wire": 0.0341}, "wire 0.0341 looks like inches"),
        (BSW, {"value": 5.45}, "value 5.45 looks like millimetres, but the unit is in"),
        (STUD, {"value": 8.9, "unit": "in"}, "looks like millimetres"),
        (STUD, {"value": 10.495}, "more than one pitch"),
        (STUD, {"value": -8.9}, "more than one pitch"),
        (NUT, {"value": 25, "element": "major"}, "more than one pitch"),
        (STUD, WIRES | {"over_wires": 13}, "more than one pitch"),
        (PORT, {"l1": 17.25}, "more than one pitch"),
        (STUD, WIRES | {"wire": 0.757}, "use 0.758 to 1.515 mm, best 0.866"),
        (BSW, {"over_wires": 0.3, "wire": 0.043}, "cannot measure"),
        (NUT, WIRES, "external threads only"),
        (PIPE, WIRES, "gauged in turns"),
        (PIPE, GO, "gauged in turns"),
        (PIPE, {"value": 0.612}, "at_basic_plane"),
        (PIPE, MAJOR | {"value": 0.66}, "no limits on its major diameter"),
        (PIPE, {"l1": 0, "l3": 0}, "no L3 gauge"),
        (PORT, {"l2_engaged": 7}, "no L2 gauge"),
        (STUD, {"l1": 0}, "not gauged in turns"),
        (STUD, GO | {"element": "minor"}, "plain gauges check the crests"),
        (STUD, {"nogo_turns": 1, "element": "major"}, "no turns"),
        (STUD, GO | NOGO | {"nogo_turns": 3}, "disagree"),
        (STUD, WIRES | {"thread": "M10x1.25-6g"}, "contradicts the plan"),
        (STUD, WIRES | {"thread": "M10-6g-LH"}, "contradicts the plan"),
        (STUD, WIRES | {"thread": "banana"}, "unknown thread"),
        (STUD, WIRES | {"side": "internal"}, "side is internal"),
    ],
)  # fmt: skip
def test_what_cannot_be_a_measurement_of_this_thread_is_rejected(thread, reading, says):
    found = verdict(thread, reading | {"id": "r1"})
    assert (found.result, found.id) == ("rejected", "r1")
    assert says in found.reasons[0].text


@given(
    st.sampled_from([STUD, NUT, "M3-4g6g", "M64-6H", BSW, "7/8 BSF normal", "4 BSF free"]),
    st.sampled_from(Element),
    st.booleans(),
)
def test_a_value_on_a_limit_passes_and_one_step_outside_fails(thread, element, in_mm):
    found = limits(thread)
    scale = Decimal("25.4") if in_mm and found.unit == "in" else 1
    ends = found.of(element)
    for end, step, code in ((ends.min, "-1e-7", "undersize"), (ends.max, "1e-7", "oversize")):
        if end is not None:
            on = Decimal(str(end)) * scale
            reading = {"element": element, "unit": "mm" if in_mm else found.unit}
            assert outcome(thread, reading | {"value": float(on)}) == "pass"
            assert outcome(thread, reading | {"value": float(on + Decimal(step))}) == f"fail {code}"


def test_inches_meet_a_metric_limit_exactly():
    plan = {"limits": {"pitch_diameter": [8.89, 8.9408]}}
    results = [
        outcome(STUD, {"value": value, "unit": "in"}, **plan)
        for value in (0.3499999, 0.35, 0.352, 0.3520001)
    ]
    assert results == ["fail undersize", "pass", "pass", "fail oversize"]


def test_turns_become_pitch_diameter_with_opposite_signs_for_ring_and_plug():
    assert verdict(PIPE, {"l1": 0.5}).pitch_diameter == round(0.61201 - 0.5 / 288, 6)
    assert verdict(PORT, {"l1": 0.5}).pitch_diameter == round(0.62701 + 0.5 / 288, 6)


def test_only_diameters_of_the_flanks_give_a_pitch_diameter():
    found = verdict(STUD, MAJOR)
    assert (found.pitch_diameter, found.lower, found.upper) == (None, 9.732, 9.968)
    assert verdict(STUD, GO | NOGO).pitch_diameter is None


def test_an_assumed_count_is_declared_and_a_known_one_is_not():
    counted = {"l1_engaged": 3.75, "l3_engaged": 6.75}
    assert "assumed to be 3¾ turns (inferred)" in verdict(PORT, counted).notes[-1]
    assert "assumed" not in " ".join(verdict(PORT, counted, l1_basic=3.75).notes)


def test_go_stopping_while_nogo_enters_is_explained():
    assert "bell mouth" in verdict(NUT, GO_STOPS | NOGO_ENTERS).notes[0]


@pytest.mark.parametrize(
    ("thread", "plan", "reading", "expected"),
    [
        (PORT, {"checks": ["l1"]}, {"l1": 0}, "pass"),
        (PORT, {"checks": ["l1"]}, {"l1": 0, "l3": 1}, "fail taper"),
        (PORT, {"checks": ["l3"]}, {"l3": 0}, "incomplete missing_check"),
        (STUD, {"checks": ["go"]}, GO, "pass"),
        (STUD, {"checks": ["wires", "go"]}, WIRES, "incomplete missing_check"),
        (STUD, {"nogo_turns": 3}, GO | {"nogo_turns": 3}, "pass"),
        (STUD, {"nogo_turns": 0}, GO | {"nogo_turns": 0.5}, "fail undersize"),
        (PORT, {"l1_basic": 4.25}, {"l1_engaged": 5.25, "l3_engaged": 8.25}, "pass"),
        (PORT, {"l1_basic": 4.25}, {"l1_engaged": 5.25, "l1_basic": 4}, "fail oversize"),
        (PIPE, {"at_basic_plane": True}, {"value": 0.612}, "pass"),
        (PIPE, {"limits": {"major": [0.65, 0.66]}}, MAJOR | {"value": 0.67}, "fail oversize"),
        (PORT, {"limits": {"pitch_diameter": [0.626, 0.628]}}, {"l1": 0.5}, "fail oversize"),
        (STUD, {"limits": {"pitch_diameter": [8.94, 9.0]}}, WIRES, "fail undersize"),
        (BSW, {"stage": "after_coating"}, {"value": 0.218}, "pass"),
        (STUD, {}, WIRES | {"thread": "m10", "side": "external"}, "pass"),
    ],
)
def test_the_plan_rules_over_the_standards_defaults(thread, plan, reading, expected):
    assert outcome(thread, reading, **plan) == expected


@pytest.mark.parametrize(
    ("thread", "readings", "expected"),
    [
        (STUD, [GO, NOGO], "pass"),
        (STUD, [NOGO, {"value": 99}, GO], "pass"),
        (STUD, [GO_STOPS, NOGO], "fail oversize"),
        (STUD, [{"value": 9.1}, GO, NOGO], "fail oversize"),
        (STUD, [GO_STOPS, GO | NOGO], "pass"),
        (STUD, [GO_STOPS, GO, NOGO], "pass"),
        (STUD, [GO, NOGO, GO], "incomplete missing_check"),
        (STUD, [GO | {"element": "major"}, NOGO], "incomplete missing_check missing_check"),
        (STUD, [GO | {"stage": "before_coating"}, NOGO], "incomplete missing_check"),
        (PORT, [{"l1": 0.75}, {"l3": 1.25}], "pass"),
        (PORT, [{"l1": 0.75}, {"l3": 0}], "fail taper"),
        (PORT, [{"l3": 0}, {"l1": 0.75}], "fail taper"),
        (PORT, [{"l1_engaged": 5, "l1_basic": 4.25}, {"l3_engaged": 8.5}], "pass"),
        (PORT, [{"l1_engaged": 5}, {"l3_engaged": 8, "l1_basic": 4.25}], "fail oversize"),
    ],
)
def test_checks_sent_apart_complete_each_other_within_a_round(thread, readings, expected):
    assert outcome(thread, *readings) == expected


def test_a_verdict_says_when_earlier_checks_were_used():
    assert verdict(STUD, GO, NOGO).notes == ("judged together with this piece's earlier go",)
    assert verdict(STUD, GO, GO | NOGO).notes == ()


def test_plain_gauges_meet_a_plans_call_for_the_crest_diameter():
    plain = GO | NOGO | {"element": "minor"}
    assert outcome(NUT, GO | NOGO, plain, checks=["go", "nogo", "minor"]) == "pass"


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ([], "incomplete"),
        ([{"value": 99}], "rejected"),
        ([GO], "incomplete"),
        ([MAJOR], "incomplete"),
        ([GO, NOGO], "pass"),
        ([{"value": 9.1}, WIRES], "pass"),
        ([WIRES, {"value": 9.1}], "fail"),
        ([GO_STOPS, WIRES], "fail"),
        ([MAJOR | {"value": 10}, WIRES, WIRES], "fail"),
        ([MAJOR | {"value": 10}, WIRES, MAJOR], "pass"),
    ],
)
def test_a_piece_fails_until_the_failed_check_is_made_again(readings, expected):
    assert disposition(map(parse_reading, readings), FeaturePlan(thread=STUD)) == expected


NUMBERS = st.floats(-1e8, 1e8) | st.floats(0, 11)
SIZES = st.floats(1e-300, 1e8)
READINGS = st.one_of(
    st.fixed_dictionaries({"value": NUMBERS, "element": st.sampled_from(Element)}),
    st.fixed_dictionaries({"over_wires": NUMBERS, "wire": st.just(0.866) | SIZES}),
    st.fixed_dictionaries({"nogo_turns": SIZES}),
    st.fixed_dictionaries({"l1_engaged": SIZES | st.just(4)}, optional={"l1_basic": SIZES}),
    st.fixed_dictionaries({"l3": NUMBERS}, optional={"l1_basic": SIZES}),
)


@given(st.sampled_from([STUD, BSW, PORT]), st.lists(READINGS, min_size=1, max_size=3))
def test_any_readings_get_a_verdict_with_reasons_unless_it_is_a_pass(thread, readings):
    found = verdict(thread, *readings)
    assert bool(found.reasons) == (found.result != "pass")
