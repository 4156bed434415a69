import json
import subprocess
import sys

import pytest


def test_json_holds_the_limits_with_null_where_there_is_none(cli):
    found = json.loads(cli("limits", "M10", "--side", "internal", "--json").out)
    expected = {
        "designation": "M10x1.5-6H",
        "standard": "ISO 965-1",
        "side": "internal",
        "unit": "mm",
        "pitch": 1.5,
        "major": {"min": 10, "max": None},
        "pitch_diameter": {"min": 9.026, "max": 9.206},
        "minor": {"min": 8.376, "max": 8.676},
    }
    assert {key: found[key] for key in expected} == expected


def test_the_card_shows_limits_gauges_and_clause(cli):
    card = cli("limits", "1/4 BSW medium external").out
    assert all(text in card for text in ("0.2129", "0.2168", "NOT GO ring", "Table 4"))
    card = cli("limits", "3/8 NPTF", "--side", "internal").out
    assert all(text in card for text in ("L1 plug", "L3 plug", "turn limits as diameters"))


def test_whitworth_without_a_class_shows_every_class(cli):
    assert cli("limits", "1/4 BSW").out.count("1/4-20 BSW (") == 6
    found = json.loads(cli("limits", "1/4 BSW", "--side", "external", "--json").out)
    assert [each["class"] for each in found["classes"]] == ["close", "medium", "free"]


def test_a_wrong_designation_gets_one_line_and_status_2(cli):
    outcome = cli("limits", "1/2-13 BSW", "--json")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err == "pitchline: thread '1/2-13 BSW': 1/2 BSW has 12 tpi; 1/2-13 is UNC\n"


def test_a_missing_designation_is_a_usage_error(cli):
    assert cli("limits").status == 2
    assert "--side" in cli("limits", "--help").out


def test_limits_loads_no_heavy_library_and_no_other_command():
    command = [sys.executable, "-X", "importtime", "-m", "pitchline", "limits", "M10-6g"]
    run = subprocess.run(command, capture_output=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.decode().splitlines()}
    assert "standards.catalog" in loaded
    assert loaded & {"pydantic", "numpy", "pandas", "daq.files", "pitchline.cli.options"} == set()


def test_the_card_has_the_profile_lead_angle_tap_drill_and_wires(cli):
    found = json.loads(cli("limits", "M10x1.5-6g", "--wire", "0,895", "--json").out)
    assert found["basic"] == {"major": 10, "pitch_diameter": 9.026, "minor": 8.376, "depth": 0.92}
    assert (found["lead_angle"], found["tap_drill"]["diameter"]) == (3.028, 8.5)
    assert found["best_wire"] == 0.866
    # M = d2 + 3w − 0.866025P: 10.24796 and 10.37996, rounded inward.
    assert found["over_wires"] == {"wire": 0.895, "min": 10.248, "max": 10.379, "notes": []}


def test_converted_limits_are_rounded_inward(cli):
    # 0.2129 and 0.2168 in are 5.40766 and 5.50672 mm.
    found = json.loads(cli("limits", "1/4 BSW medium ext", "--unit", "mm", "--json").out)
    assert (found["unit"], found["pitch_diameter"]) == ("mm", {"min": 5.408, "max": 5.506})
    assert (found["pitch"], found["basic"]["major"]) == (1.27, 6.35)


def test_the_stage_moves_the_limits_and_shows_in_the_name(cli):
    found = json.loads(cli("limits", "1/2 UNC-2A", "--stage", "after-plating", "--json").out)
    assert found["designation"] == "1/2-13 UNC-2A after coating"
    assert found["pitch_diameter"] == {"min": 0.4435, "max": 0.45}


@pytest.mark.parametrize(
    "thread", ["M16xPh3P1.5-6g", "#10-32-2B", "G1/2 A", "1/4 BSW trunc.", "3/8 NPTF-2 ext"]
)
def test_a_card_fits_80_columns_uncut(cli, thread):
    card = cli("limits", thread).out
    assert max(map(len, card.splitlines())) <= 80
    assert "…" not in card
    assert "Lead angle" in card


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        (["M10-6g", "--wire", "0.034"], "cannot measure"),
        (["M10-6g", "--wire", "nan"], "wire must be a number above zero"),
        (["M10-6H", "--wire", "0.866"], "external threads only"),
        (["M10-6g", "--unit", "cm"], "unit must be mm or in"),
        (["M10-6g", "--l1-basic", "4"], "l1_basic applies only to"),
        (["M10-6g after plating", "--stage", "before_coating"], "the thread says"),
    ],
)
def test_a_flag_that_does_not_suit_is_refused(cli, flags, says):
    outcome = cli("limits", *flags)
    assert (outcome.status, says in outcome.err) == (2, True)


def test_stainless_lowers_a_large_whitworth_bolt_by_a_thousandth(cli):
    found = json.loads(cli("limits", "1 BSW medium ext", "--stainless", "--json").out)
    assert found["pitch_diameter"] == {"min": 0.9122, "max": 0.919}


def test_the_card_gives_one_range_of_wires_rounded_inward(cli):
    # 0.56 P is 0.7112 mm.
    card = cli("limits", "1/2 UNF-2A", "--unit", "mm", "--wire", "0.7").out
    assert card.count("0.712 to 1.143") == 2
