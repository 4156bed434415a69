import csv
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from standards.catalog import limits
from standards.errors import InputError
from standards.plan import dump_plan, parse_plan
from standards.wires import geometry_of, over_wires_limits
from standards.wires.corrections import Expansion, Setup, corrections
from standards.wires.elastic import ALL_STEEL, standard_load
from tests.standards.test_scoring import BSW, NUT, PIPE, STUD, WIRES, outcome, verdict
from tests.standards.test_whitworth import table

THREADS = [STUD, "M3-6g", "M16xPh3P1.5-6g", "M10xPh6P1.5-6g", BSW, "1-6 Whit. free", "G1/2 A"]
STEEL_ON_ALUMINIUM = {"part_expansion": 23, "instrument_expansion": 11.5}


def shift(reading, **plan):
    """In µm, on the stud."""
    return (verdict(STUD, WIRES | reading, **plan).pitch_diameter - 8.931038) * 1000


def rows(reference, name):
    with (reference / "threads" / name).open() as file:
        found = list(csv.DictReader(file))
    assert len(found) >= 8
    for row in found:
        name = row.pop("thread")
        suffix = {"M": "-6g", "G": " A"}.get(name[0], " close" if "BSW" in name else "-2A")
        thread = limits(name + suffix, "external")
        yield thread, 25.4 if thread.unit == "in" else 1, {k: float(v) for k, v in row.items()}


def applied(thread, mm, row, diameter, setup):
    """In µm."""
    geometry = geometry_of(thread)
    found = corrections(thread, geometry, Decimal(row["wire_mm"] / mm), setup)
    true = Decimal(diameter / mm)
    return float(true - found.uncorrected(true)) * mm * 1000


def test_the_elastic_correction_matches_its_reference(reference):
    for thread, mm, row in rows(reference, "wires_elastic.csv"):
        found = applied(thread, mm, row, row["d2_mm"], Setup(row["F_N"], row["L_mm"]))
        assert found == pytest.approx(row["C2_um"], abs=0.01), row


def test_the_lean_correction_matches_its_reference(reference):
    for thread, mm, row in rows(reference, "wires_lean.csv"):
        found = applied(thread, mm, row, row["true_d2_mm"], Setup(lean=True))
        assert -found == pytest.approx(row["C1_um"], abs=0.01), row
        reading = {"over_wires": row["over_wires_mm"], "wire": row["wire_mm"], "unit": "mm"}
        scored = verdict(thread.designation, reading, lean_correction=True).pitch_diameter
        assert scored * mm == pytest.approx(row["true_d2_mm"], abs=2.5e-5)


@pytest.mark.parametrize(
    ("reading", "plan", "micrometres", "says"),
    [
        ({"force": 1}, {}, -2.209, "elastic correction -0.00221 mm: 1 N on 7 mm (assumed)"),
        ({"force": 10.8, "contact_length": 6}, {}, 0, "is a standard load"),
        # 7.058e-5 · ∛(1/0.866) · (9.8/2 − 9.8/7)
        ({"contact_length": 2}, {}, 0.259, "A.3"),
        # 1.5 · (4.1e-5 − 4.705e-5) · ∛(1/0.866) · 9.8/7
        ({}, {"anvil_material": "Carbide"}, -0.013, "A.2, inferred"),
        # 4.705e-5 · ∛(1/0.866) · (9.8/18 − 9.8/14)
        ({}, {"gauge_block": True}, -0.008, "A.2, inferred"),
        # Steel's flanks give 2.707 µm at 9.8 N, and S^(2/3) is 1.5086 times steel's.
        ({}, {"part_material": [70000, 0.33]}, 1.377, "A.2, inferred"),
        ({"lean_correction": False}, {"lean_correction": True}, 0, "simple"),
        # 8.931 · −23e-6 · 10, and the pitch term's 1.299 · 11.5e-6 · 10 beside the scale's share
        ({"temperature": 30}, STEEL_ON_ALUMINIUM, -0.878, "correction to 20 °C -0.00088 mm"),
        ({"temperature": 30}, {"part_expansion": 11, "instrument_expansion": 11}, 0, "30 °C"),
        ({"temperature": 68}, {}, 0, "no correction to 20 °C was made"),
    ],
)
def test_a_verdict_lists_each_correction(reading, plan, micrometres, says):
    assert shift(reading, **plan) == pytest.approx(micrometres, abs=0.01)
    assert says in " ".join(verdict(STUD, WIRES | reading, **plan).notes)


def test_an_inch_reading_is_corrected_as_its_metric_twin_is():
    inch = {"over_wires": 0.256, "wire": 0.0282, "contact_length": 0.1, "force": 2}
    metric = {"over_wires": 6.5024, "wire": 0.71628, "contact_length": 2.54, "force": 2}
    assert verdict(BSW, inch) == verdict(BSW, metric | {"unit": "mm"})


@pytest.mark.parametrize(
    ("pitch", "tpi", "median"),
    [
        *[(0.55, None, (2, 5)), (1.1, None, (4.9, 5)), (8, None, (9.8, 9))],
        *[(0.577, 44, (4.9, 5)), (1.15, 22, (4.9, 5)), (4.23, 6, (9.8, 7))],
        *[(0.15, None, None), (9, None, None), (7.26, 3.5, None), (0.28, 90, None)],
    ],
)
def test_the_standard_load_is_the_finer_rows_and_none_beyond_the_table(pitch, tpi, median):
    found = standard_load(pitch, tpi)
    assert (found and found.median) == median


def test_beyond_the_table_of_forces_a_verdict_says_that_nothing_was_corrected():
    found = verdict("3 BSW free", {"over_wires": 3.05, "wire": 0.161, "force": 20})
    assert "no elastic correction was made" in found.notes[-1]


@pytest.mark.parametrize(
    ("thread", "says"),
    [("M16xPh3P1.5-6g", "2 starts"), ("1-6 Whit. free", "coarser"), ("M10xPh6P1.5-6g", "approx")],
)
def test_steep_threads_are_corrected_for_lean_unasked(thread, says):
    shown = over_wires_limits(limits(thread))
    reading = {"over_wires": shown.most, "wire": shown.wire, "lean_correction": False}
    note = verdict(thread, reading).notes[1]
    assert note.startswith("lean correction -")
    assert says in note


SETUPS = st.builds(
    Setup,
    contact=st.just(ALL_STEEL),
    contact_length=st.none(),
    force=st.none() | st.floats(0.5, 30),
    lean=st.booleans(),
    temperature=st.none() | st.floats(10, 40),
    expansion=st.just(Expansion(23, 11.5, 11.5)),
)
SHARES = st.decimals("0.51", "0.85", places=2)


@given(st.sampled_from(THREADS), SHARES, SETUPS, st.decimals(0, 1, places=3))
def test_over_wires_and_pitch_diameter_invert_each_other(name, share, setup, place):
    thread = limits(name)
    geometry, wire = geometry_of(thread), Decimal(thread.pitch) * share
    least, most = map(Decimal, thread.pitch_diameter.as_dict().values())
    true, found = least + place * (most - least), corrections(thread, geometry, wire, setup)
    over_wires = geometry.over_wires(found.uncorrected(true), wire)
    assert abs(found.corrected(geometry.pitch_diameter(over_wires, wire)) - true) < 1e-9


@given(st.sampled_from(THREADS), SHARES, SETUPS)
def test_a_shown_limit_passes_and_two_steps_outside_it_fail(name, share, setup):
    thread = limits(name)
    shown = over_wires_limits(thread, round(Decimal(thread.pitch) * share, 5), setup)
    reading = {"wire": shown.wire, "force": setup.force, "temperature": setup.temperature}
    # One step can still round onto the limit.
    outside = 2 * Decimal(10) ** -thread.decimals
    results = [
        outcome(name, reading | {"over_wires": m}, lean_correction=setup.lean, **STEEL_ON_ALUMINIUM)
        for m in (shown.least - outside, shown.least, shown.most, shown.most + outside)
    ]
    assert results == ["fail undersize", "pass", "pass", "fail oversize"]


def test_the_limits_over_the_best_wire_are_rounded_inward():
    # 8.862 and 8.994, plus 3 · 0.866 − 1.299038
    shown = over_wires_limits(limits(STUD))
    assert shown.as_dict() == {"wire": 0.866, "min": 10.161, "max": 10.292, "notes": []}
    with pytest.raises(InputError, match=r"use 0\.758 to 1\.515 mm"):
        over_wires_limits(limits(STUD), Decimal(2))


@pytest.mark.parametrize(
    ("thread", "reading", "expected"),
    [
        # 0.2168 − (1.921 · 0.0005 + 0.0105 · 0.05 · 1.5) = 0.215052
        (BSW, {"value": 0.215052, "pitch_error": -0.0005, "flank_errors": [1, -0.5]}, "pass"),
        (BSW, {"value": 0.215053, "pitch_error": 5e-4, "flank_errors": [1, 0.5]},
         "fail virtual_size"),
        (BSW, {"value": 0.2128, "pitch_error": 0.001}, "fail undersize"),
        # 9.026 + 1.732 · 0.01 + 0.0131 · 1.5 · 1 = 9.06297
        (NUT, {"value": 9.06297, "pitch_error": 0.01, "flank_errors": [0.5, 0.5]}, "pass"),
        (NUT, {"value": 9.06296, "pitch_error": 0.01, "flank_errors": [1, 0]}, "fail virtual_size"),
        (STUD, WIRES | {"pitch_error": 0.036}, "pass"),
        (STUD, WIRES | {"pitch_error": 0.037}, "fail virtual_size"),
        (STUD, WIRES | {"flank_errors": [2, -2]}, "fail virtual_size"),
    ],
)  # fmt: skip
def test_the_virtual_diameter_may_not_pass_the_maximum_material_limit(thread, reading, expected):
    assert outcome(thread, reading) == expected


def test_a_guard_band_holds_for_the_virtual_diameter_too():
    plan = {"uncertainty": 0.002, "acceptance": "guard_band"}
    assert outcome(STUD, WIRES | {"pitch_error": 0.036}, **plan) == "fail guard_band"


def test_a_plan_that_requires_the_virtual_size_needs_both_errors():
    plan, pitch = {"checks": ["virtual_size"]}, WIRES | {"pitch_error": 0}
    assert outcome(STUD, pitch, **plan) == "incomplete missing_check"
    assert outcome(STUD, pitch | {"flank_errors": [0, 0]}, **plan) == "pass"


@pytest.mark.parametrize(
    ("thread", "reading", "says"),
    [
        (STUD, WIRES | {"force": 500}, "newtons"),
        (STUD, WIRES | {"contact_length": 0.25}, "wrong unit"),
        (STUD, WIRES | {"temperature": 68}, "give it in °C"),
        (STUD, WIRES | {"pitch_error": 12}, "more than a pitch"),
        (STUD, WIRES | {"flank_errors": [30.1, 29.8]}, "departure from 30°"),
        (STUD, WIRES | {"over_wires": 0.866, "lean_correction": True}, "more than one pitch"),
        (STUD, {"value": 9.9, "element": "major", "pitch_error": 0}, "pitch diameter"),
        ("M10xPh15P1.5-6g", WIRES, "only up to 25°"),
    ],
)
def test_a_slip_that_would_move_a_verdict_is_rejected(thread, reading, says):
    found = verdict(thread, reading, **STEEL_ON_ALUMINIUM)
    assert found.result == "rejected"
    assert says in found.reasons[0].text


@pytest.mark.parametrize(
    ("thread", "keys", "says"),
    [
        (STUD, "part_expansion = 23", "needs both"),
        (STUD, "part_expansion = 23e-6\ninstrument_expansion = 11.5", "part_expansion is in µm"),
        (STUD, 'part_material = "brass"', "must be steel or carbide, not 'brass'; give any other"),
        (STUD, "wire_material = [210, 0.3]", "modulus in N/mm²"),
        (STUD, "anvil_material = [70000, 0.3]", "must be steel or carbide"),
        (NUT, "gauge_block = true", "does not apply"),
        (PIPE, "lean_correction = true", "does not apply"),
    ],
)
def test_a_plan_with_unusable_wire_settings_is_refused(thread, keys, says):
    with pytest.raises(InputError, match=says):
        parse_plan(table(thread, keys))


def test_wire_settings_survive_a_dump():
    plans = parse_plan(table(STUD, 'part_material = [70000, 0.33]\nwire_material = "carbide"'))
    assert parse_plan(dump_plan(plans)) == plans
