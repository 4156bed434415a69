"""Gauge limits and calibrations. Expected values are worked by hand, in the comments."""

import csv
import re
import tomllib
from pathlib import Path

import pytest

from standards.calibration.findings import Calibration, Outcome
from standards.calibration.gauge import Gauge, Role
from standards.calibration.judging import judge
from standards.calibration.limits import gauge_limits, standard_limits
from standards.calibration.sheet import blank_file, parse_file
from standards.errors import InputError

SAMPLES = Path(__file__).parents[2] / "docs" / "samples"
PLUG = {"id": "P-M8-GO", "type": "plug", "thread": "M8x1.25-6H", "role": "go"}
RING = {"id": "R-M10-GO", "type": "ring", "thread": "M10x1.5-6g", "role": "go"}
POSITIONS = ("start", "middle", "end")
# The median load, and neither lean nor temperature: formula (1) alone.
UNCORRECTED = {"wires.force": 9.8, "wires.contact_length": 7, "wires.lean_correction": False}
UNCORRECTED |= {"temperature": 20}


def calibrated(keys, changes=None, **more):
    gauge = Gauge.checked(keys | more)
    typed = parse_file((SAMPLES / f"{gauge.type}.toml").read_text(encoding="utf-8"), gauge)
    return judge(gauge, typed | (changes or {}))


def values(found, item):
    return [each.value for each in found.findings if each.item == item]


def figures(limits):
    return [float(size) for size in (limits.least, limits.most, limits.worn)]


def test_metric_gauge_limits_are_those_of_published_certificates(reference):
    with (reference / "threads" / "metric_gauge_limits.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        for role, name in ((Role.GO, "go"), (Role.NOGO, "notgo")):
            expected = [float(row[f"{name}_{end}_mm"]) for end in ("new_min", "new_max", "worn")]
            assert figures(standard_limits(row["thread"], None, role)) == expected


@pytest.mark.parametrize(
    ("thread", "role", "expected"),
    [
        # D2 5.350 to 5.500: ZPL 12, TPL 11, WGO 17.5 and WNG 11.5 µm.
        ("M6-6H", Role.GO, [5.3565, 5.3675, 5.3445]),
        ("M6-6H", Role.NOGO, [5.5, 5.511, 5.494]),
        # d2 5.212 to 5.324: ZR 2, TR 14, WGO 16 and WNG 12 µm.
        ("M6-6g", Role.GO, [5.315, 5.329, 5.338]),
        ("M6-6g", Role.NOGO, [5.198, 5.212, 5.217]),
        # 0.0003 inside 0.4500 to 0.4565, and inside 0.4435 to 0.4485.
        ("1/2-13 UNC-2B", Role.GO, [0.45, 0.4503, 0.45]),
        ("1/2-13 UNC-2B", Role.NOGO, [0.4562, 0.4565, 0.4562]),
        ("1/2-13 UNC-2A", Role.GO, [0.4482, 0.4485, 0.4485]),
        ("1/2-13 UNC-2A", Role.NOGO, [0.4435, 0.4438, 0.4438]),
        ("1-8 UNC-2B", Role.GO, [0.9188, 0.9192, 0.9188]),
        ("#4-40 UNC-2B", Role.GO, [0.0958, 0.096, 0.0958]),
    ],
)
def test_gauge_limits_follow_from_the_designation(thread, role, expected):
    assert figures(standard_limits(thread, None, role)) == expected


@pytest.mark.parametrize("thread", ["1 1/4-12 UNF-2B", "#2-56 UNC-2B", "G1/2", "1/4 BSW"])
def test_limits_that_are_not_carried_must_be_typed(thread):
    with pytest.raises(InputError, match="Type the limits"):
        gauge_limits(Gauge.checked(PLUG | {"thread": thread}))


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ({"limits": [0.283, 0.284]}, "wrong unit"),
        ({"limits": [7.19, 7.2], "wear_limit": 7.21}, "wears smaller"),
        ({"role": "l1"}, "go or nogo"),
        ({"thread": "M8-6g"}, "external"),
        ({"pitch_tolerance": 5}, "give it in mm"),
        ({"minor_limits": [6.6, 6.7]}, "does not apply"),
    ],
)
def test_a_gauge_that_cannot_be_is_refused(keys, why):
    with pytest.raises(InputError, match=why):
        Gauge.checked(PLUG | keys)


def test_a_plug_is_measured_at_every_position():
    found = calibrated(PLUG, UNCORRECTED)
    # M − 3 × 0.722 + 0.866025 × 1.25 = M − 1.083468
    assert values(found, "Pitch diameter") == [7.19453, 7.20003, 7.20153]
    assert found.size == 7.19453
    # The threads lie 0, 0.5, 1.2, 0.8, 2.1, 2.6, 1.8 and 2.2 µm late.
    assert values(found, "Largest single pitch error") == [0.0013]
    assert values(found, "Largest cumulative pitch error") == [0.0026]
    # tan ψ = 1.25/(π × 7.188) = 0.055354, and (1/cos ψ − 1) × sin a × cos a is 0.0380°.
    assert values(found, "Half angle") == pytest.approx([29.988, 30.058], abs=2e-4)
    assert Calibration.model_validate(found.model_dump(mode="json")) == found


def test_lean_and_temperature_are_corrected_for_and_named():
    changes = UNCORRECTED | {"wires.lean_correction": True, "temperature": 22}
    found = calibrated(PLUG, changes)
    # Lean: 0.361 × 1.5 × 1.0478 × 0.052673² = 1.573 µm. Warmth: 8.278 × 3.5e-6 × 2 = 0.058 µm.
    assert found.size == pytest.approx(7.194532 - 0.001573 - 0.000058, abs=1e-5)
    assert "lean correction -0.00157 mm" in " ".join(found.corrections)


def test_cumulative_error_is_between_any_two_threads_counted_either_way():
    pitch = {"pitch.complete_threads": 4, "pitch.positions": "10 8.747 7.501 6.253"}
    found = calibrated(PLUG, pitch, pitch_tolerance=0.005)  # 0, +3, −1 and −3 µm
    assert values(found, "Largest cumulative pitch error") == [-0.006]
    assert found.items(Outcome.FAIL) == ["Largest cumulative pitch error"]


@pytest.mark.parametrize(
    ("condition", "over_wires", "passed"),
    [
        ("new", 8.2779, False),
        ("in_use", 8.2779, True),
        ("in_use", 8.265968, True),  # on the wear limit, 7.1825
        ("in_use", 8.2659, False),
        ("in_use", 8.2891, False),
    ],
)
def test_a_gauge_in_use_is_judged_against_its_wear_limit(condition, over_wires, passed):
    changes = UNCORRECTED | {"condition": condition, "over_wires.start": over_wires}
    assert calibrated(PLUG, changes).passed is passed


def test_items_without_limits_are_not_judged_until_limits_are_typed():
    found = calibrated(PLUG)
    assert found.headline == "PASS on the items judged"
    assert len(found.items(Outcome.NOT_JUDGED)) == 4
    typed = {"major_limits": [8.001, 8.023], "pitch_tolerance": 0.005, "angle_tolerance": 13}
    assert calibrated(PLUG, **typed).headline == "PASS"
    tight = calibrated(PLUG, major_limits=[8.01, 8.02], angle_tolerance=3)
    assert tight.items(Outcome.FAIL) == ["Major diameter", "Half angle"]


def test_a_g_plug_has_55_degrees_and_the_exact_pitch():
    changes = UNCORRECTED | {"wires.diameter": 1.023}
    changes |= {f"over_wires.{at}": 21.3 for at in POSITIONS}
    changes |= {f"major.{at}": 20.96 for at in POSITIONS}
    changes |= {"half_angle.left": 27.5, "half_angle.right": "27 30"}
    changes |= {"pitch.positions": [n * 25.4 / 14 for n in range(8)]}
    found = calibrated(PLUG, changes, thread="G1/2", limits=[19.8, 19.81])
    # 21.3 − 1.023 × 3.165681 + 1.814286 × 0.960491
    assert found.size == pytest.approx(19.80411, abs=1e-5)
    assert values(found, "Largest cumulative pitch error") == [0]


@pytest.mark.parametrize(
    ("keys", "changes", "why"),
    [
        (PLUG, {"over_wires.start": ""}, "missing: Over wires at the start (over_wires.start)"),
        (PLUG, {"major.end": "", "inspection.hardness": ""}, "(major.end) and Hardness"),
        (PLUG, {"pitch.complete_threads": 9}, "every complete thread"),
        (PLUG, {"pitch.complete_threads": 3, "pitch.positions": "0 1.25 3.75"}, "threads 2 and 3"),
        (PLUG, {"over_wires.end": 0.326}, "wrong unit"),
        (PLUG, {"half_angle.left": 60}, "near 30°"),
        (PLUG, {"major.midle": 8}, "did you mean major.middle"),
        (PLUG, {"wires.wire_expansion": ""}, "all three"),
        (PLUG, {"temperature": 68}, "°C"),
        (RING, {"condition": "new"}, "check_plugs.nogo_enters"),
        (RING, {"minor.go_enters": ""}, "minor.go_enters"),
        (RING, {"minor.go_enters": "", "minor.nogo_enters": ""}, "minor.diameter"),
        (RING | {"thread": "1/4 BSW"}, {}, "outside certificate"),
        (RING | {"id": "other"}, {}, "the file is for gauge 'R-M10-GO'"),
    ],
)
def test_a_gap_or_a_slip_is_named(keys, changes, why):
    with pytest.raises(InputError, match=re.escape(why)):
        calibrated(keys, changes)


def test_a_not_go_plug_may_leave_out_the_start():
    found = calibrated(PLUG, {"over_wires.start": "", "major.start": ""}, role="nogo")
    assert len(values(found, "Pitch diameter")) == 2


@pytest.mark.parametrize(
    ("changes", "failed"),
    [
        ({}, []),
        ({"check_plugs.nogo_enters": True}, []),
        (
            {"check_plugs.nogo_enters": True, "condition": "new"},
            ["NOT GO check plug", "Pitch diameter"],
        ),
        ({"check_plugs.wear_enters": True}, ["Wear check plug"]),
        ({"check_plugs.go_enters": False}, ["GO check plug"]),
        ({"check_plugs.pitch_diameter": 9.008}, ["Pitch diameter"]),
        ({"minor.nogo_enters": True}, ["Minor diameter"]),
        ({"inspection.relief": "fail"}, ["Relief"]),
    ],
)
def test_a_ring_fails_on_any_item(changes, failed):
    assert calibrated(RING, changes).items(Outcome.FAIL) == failed


@pytest.mark.parametrize("keys", [PLUG, RING])
def test_a_blank_file_has_the_samples_entries_and_passes_nothing(keys):
    gauge = Gauge.checked(keys)
    blank = blank_file(gauge)
    assert tomllib.loads(blank)["gauge"] == gauge.id
    assert parse_file(blank, gauge).keys() >= calibrated(keys).entered.keys()
    with pytest.raises(InputError, match="missing: Date"):
        judge(gauge, parse_file(blank, gauge))
